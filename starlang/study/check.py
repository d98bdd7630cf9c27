"""All that can be said of a file without running it."""

from pathlib import Path

from starlang.binding.directives import interface_of
from starlang.lang import syntax
from starlang.lang.loading import PathLike, load_program, load_text, read_unit
from starlang.lang.source import Diagnostic
from starlang.study.cases.comments import find_cases


def check_file(path: Path, algebra: PathLike | None = None) -> tuple[str, list[Diagnostic]]:
    """The file's name and its warnings. Raises for errors in its code, directives or cases."""
    unit = read_unit(path)
    kinds = {type(declaration) for declaration in unit.declarations}
    if syntax.Definition in kinds and syntax.Routine not in kinds:
        # A unit of constants is sound, though it has nothing to run.
        program = load_text(str(path), f"{unit.source.text}\nprocedure _; begin end;")
    else:
        program = load_program(path, algebra=algebra)
    interface_of(program)
    find_cases(unit)
    return unit.source.name, program.warnings
