"""Find a program and its units, and check them."""

import gc
import os
import pickle
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from starlang.cache import cached
from starlang.decoding import decode
from starlang.errors import InputError, did_you_mean, unknown_choice
from starlang.files import bundled
from starlang.lang import syntax
from starlang.lang.checker import check
from starlang.lang.limits import MAX_SOURCE_BYTES
from starlang.lang.source import Diagnostic, Source, source_error
from starlang.lang.tree import Program

ALGEBRA_UNIT = "algebra"
"""`uses algebra` loads the unit that `--algebra` names."""
DEFAULT_ALGEBRA = "shortest"

PathLike = str | os.PathLike[str]


def star_files(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.star")) if os.path.isfile(path)}


def find_program(name: PathLike) -> Path:
    """A path or, where there is no such file, a bundled program's name."""
    given = os.fspath(name)
    for candidate in (given, f"{given}.star"):
        if os.path.exists(candidate) and not os.path.isdir(candidate):
            return Path(candidate)
    programs, stem = star_files(bundled("programs")), given.removesuffix(".star")
    if stem in programs:
        return programs[stem]
    if os.path.isdir(given):
        raise InputError(f"{given} is a folder. Give a .star file.")
    from starlang.host.catalog import ALGORITHMS

    if given in ALGORITHMS:
        raise InputError(f"{given} is a host algorithm. Run it with: starlang solve {given}")
    advice = did_you_mean(stem, [*programs, *star_files(Path())])
    advice = advice or "`starlang list` shows the bundled ones."
    raise InputError(f"there is no file or bundled program '{given}'. {advice}")


def find_sources(names: Iterable[PathLike]) -> list[Path]:
    """Each program that is named, and each .star file under a folder that is."""
    found: list[Path] = []
    for name in names:
        files = sorted(Path(name).rglob("*.star")) if os.path.isdir(name) else [find_program(name)]
        if not files:
            raise InputError(f"there is no .star file in {os.fspath(name)}")
        found += [file for file in files if os.path.exists(file) and not os.path.isdir(file)]
    return list(dict.fromkeys(found))


def is_bundled(path: Path, folder: str = "programs") -> bool:
    return path.resolve().is_relative_to(bundled(folder).resolve())


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A tree holds no garbage, and searching it for some doubles the time of a large source."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def load_program(path: Path, entry: str | None = None, algebra: PathLike | None = None) -> Program:
    """Parse and check the file at `path`, with every unit that it uses."""
    return _check(read_unit(path), path, entry, algebra)


def load_text(name: str, text: str) -> Program:
    """Parse and check text, as if it were the file `name`."""
    return _check(_parse(name, text, False), Path(name), None, None)


@_collector_paused()
def _check(main: syntax.Unit, path: Path, entry: str | None, algebra: PathLike | None) -> Program:
    units, folders = {path.resolve(): main}, {main.source: path.parent}
    algebra_path = _find_algebra(algebra or DEFAULT_ALGEBRA)
    used_names = set()

    def load(found: Path) -> syntax.Unit:
        if found.resolve() not in units:
            unit = units[found.resolve()] = read_unit(found)
            folders[unit.source] = found.parent
        return units[found.resolve()]

    def find_unit(name: syntax.Name) -> syntax.Unit:
        used_names.add(name.text.lower())
        if name.text.lower() == ALGEBRA_UNIT:
            return load(algebra_path)
        return load(_find_unit(name, folders[name.span.source]))

    program = check(main, load(bundled("stdlib") / "basic.star"), find_unit, _unit_with, entry)
    if algebra is not None and ALGEBRA_UNIT not in used_names:
        raise InputError(
            f"--algebra has no effect on {main.source.name}, which does not say 'uses algebra'"
        )
    return program


def read_unit(path: Path) -> syntax.Unit:
    """Parse one file. A bundled file's name does not depend on where starlang is installed."""
    library, name = is_bundled(path, "stdlib"), str(path)
    if library or (path.is_absolute() and is_bundled(path)):
        name = path.resolve().relative_to(bundled("stdlib").resolve().parent).as_posix()
    try:
        with path.open("rb") as file:
            data = file.read(MAX_SOURCE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None
    if len(data) > MAX_SOURCE_BYTES:
        raise InputError(f"{name} is too large: the limit is {MAX_SOURCE_BYTES:,} bytes of source")
    parse = _parse_bundled if library or is_bundled(path) else _parse
    return parse(name, decode(data, name), library)


@lru_cache(maxsize=16)
@_collector_paused()
def _parse(name: str, text: str, library: bool) -> syntax.Unit:
    from starlang.lang.parser import parse

    return parse(Source(name, text, library), cached)


@lru_cache(maxsize=64)
def _parse_bundled(name: str, text: str, library: bool) -> syntax.Unit:
    """Through the cache, since parsing the library would be a third of a small run."""
    makers = ("star.lark", "parser.py", "syntax.py", "source.py")
    code = [Path(syntax.__file__).with_name(maker).read_text("utf-8") for maker in makers]
    key = "\n".join([*code, name, str(library), text])
    unit: syntax.Unit = pickle.loads(
        cached("tree", key, lambda: pickle.dumps(_parse(name, text, library), protocol=5))
    )
    return unit


def _find_unit(name: syntax.Name, beside: Path) -> Path:
    """Beside the file that names it, else in the standard library."""
    known: dict[str, Path] = {}
    for folder in (beside, bundled("stdlib")):
        files = star_files(folder)
        alike = [path for stem, path in files.items() if stem.casefold() == name.text.casefold()]
        if name.text in files or len(alike) == 1:
            return files.get(name.text, alike[0])
        known |= files
    help = did_you_mean(name.text, known) or f"put {name.text}.star beside this file"
    raise source_error([Diagnostic(name.span, f"there is no unit '{name.text}'", help)])


def _unit_with(routine: str) -> str | None:
    for name, path in star_files(bundled("stdlib")).items():
        for item in read_unit(path).declarations:
            if isinstance(item, syntax.Routine) and item.name.text.lower() == routine.lower():
                return name
    return None


def _find_algebra(name: PathLike) -> Path:
    given = os.fspath(name)
    algebras = star_files(bundled("stdlib") / "algebras")
    if given in algebras or given == DEFAULT_ALGEBRA:
        return bundled("stdlib") / "algebras" / f"{given}.star"
    if given.endswith(".star"):
        return Path(given)
    raise unknown_choice("algebra", given, [*algebras, "a .star file of your own"])
