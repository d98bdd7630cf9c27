"""All that can be said of a file without running it."""

from pathlib import Path

from starlang.binding.interface.directives import interface_of
from starlang.lang import syntax
from starlang.lang.loading import PathLike, analyse_text, load_program, read_unit
from starlang.lang.scopes import Analysis
from starlang.lang.source import Diagnostic, SourceError
from starlang.study.cases.comments import find_trials
from starlang.study.cases.proofs import proof_request_of

EMPTY_ENTRY = "\nprocedure _; begin end;"


def check_file(path: Path, algebra: PathLike | None = None) -> tuple[str, list[Diagnostic]]:
    """The file's name and its warnings. Raises for errors in its code, directives or cases."""
    unit = read_unit(path)
    if _has_only_constants(unit):
        analysis = check_text(str(path), unit.source.text)
        if analysis.program is None:
            raise SourceError(analysis.diagnostics)
        return unit.source.name, analysis.diagnostics
    program = load_program(path, algebra=algebra)
    interface_of(program)
    _check_cases(unit)
    return unit.source.name, program.warnings


def check_text(name: str, text: str) -> Analysis:
    """As `analyse_text`, with the errors in directives and cases too."""
    analysis = analyse_text(name, text)
    if analysis.units and _has_only_constants(analysis.units[0]):
        analysis = analyse_text(name, text + EMPTY_ENTRY)
    try:
        if analysis.program:
            interface_of(analysis.program)
            _check_cases(analysis.units[0])
    except SourceError as error:
        return analysis._replace(program=None, diagnostics=list(error.diagnostics))
    return analysis


def _check_cases(unit: syntax.Unit) -> None:
    for case in find_trials(unit):
        if case.is_proof:
            proof_request_of(case, Path(unit.source.name))


def _has_only_constants(unit: syntax.Unit) -> bool:
    """Such a unit is sound, though it has nothing to run."""
    kinds = {type(declaration) for declaration in unit.declarations}
    return syntax.Definition in kinds and syntax.Routine not in kinds
