"""Find a program and its units, and check them."""

import gc
import os
import pickle
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache, lru_cache, partial
from pathlib import Path
from stat import S_ISREG

from starlang.base.cache import cached
from starlang.base.errors import InputError, did_you_mean, unknown_choice
from starlang.base.files import bundled
from starlang.data.decoding import decode
from starlang.lang import syntax
from starlang.lang.checker import Checker
from starlang.lang.limits import MAX_SOURCE_BYTES
from starlang.lang.names import find_name
from starlang.lang.scopes import Analysis
from starlang.lang.source import OPERATORS_UNIT, Source, SourceError, refusal
from starlang.lang.tree import CheckedProgram

ALGEBRA_UNIT = "algebra"
"""`uses algebra` loads the unit that `--algebra` names."""
DEFAULT_ALGEBRA = "shortest"

PathLike = str | os.PathLike[str]
Hint = Callable[[str], str]
"""What else a name that is no program's may be, as a message, or ""."""

Sightings = dict[tuple[Callable[[str], object], str], object]
"""What a check saw of each file and folder that it depends on, by how to look at it again."""


_giving_way: ContextVar[frozenset[Path]] = ContextVar("giving_way", default=frozenset())


@contextmanager
def library_before(files: frozenset[Path]) -> Iterator[None]:
    """In this block, none of these files stands in for the bundled unit of the same name."""
    token = _giving_way.set(files)
    try:
        yield
    finally:
        _giving_way.reset(token)


def star_files(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.star")) if os.path.isfile(path)}


@cache
def bundled_programs() -> dict[str, Path]:
    """Each by its name. The folder that it lies in is its subject."""
    return {path.stem: path for path in sorted(bundled("programs").glob("*/*.star"))}


@cache
def _library_units() -> dict[str, Path]:
    return star_files(bundled("stdlib"))


def find_program(name: PathLike, hint: Hint | None = None) -> Path:
    """A path or, where there is no such file, a bundled program's name."""
    given = os.fspath(name)
    for candidate in (given, f"{given}.star"):
        if os.path.exists(candidate) and not os.path.isdir(candidate):
            return Path(candidate)
    programs, stem = bundled_programs(), given.removesuffix(".star")
    if os.path.dirname(stem) and is_bundled(Path(stem).parent):
        stem = os.path.basename(stem)  # programs/dijkstra.star, without its subject's folder
    if stem in programs:
        return programs[stem]
    if os.path.isdir(given):
        raise InputError(f"{given} is a folder. Give a .star file.")
    if hint and hint(given):
        raise InputError(hint(given))
    advice = did_you_mean(stem, [*programs, *star_files(Path())])
    advice = advice or "`starlang list` shows the bundled ones."
    raise InputError(f"there is no file or bundled program '{given}'. {advice}")


def find_sources(names: Iterable[PathLike], hint: Hint | None = None) -> list[Path]:
    """Each program that is named, and each .star file under a folder that is."""
    found: list[Path] = []
    for name in names:
        is_folder = os.path.isdir(name)
        files = sorted(Path(name).rglob("*.star")) if is_folder else [find_program(name, hint)]
        if not files:
            raise InputError(f"there is no .star file in {os.fspath(name)}")
        found += [file for file in files if os.path.exists(file) and not os.path.isdir(file)]
    return list(dict.fromkeys(found))


def is_bundled(path: Path, folder: str = "programs") -> bool:
    return path.resolve().is_relative_to(bundled(folder).resolve())


@contextmanager
def collector_paused() -> Iterator[None]:
    """A tree holds no garbage, and searching it for some doubles the time of a large source."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def load_program(
    path: Path, entry: str | None = None, algebra: PathLike | None = None
) -> CheckedProgram:
    """Parse and check the file at `path`, with every unit that it uses. Raises for any error.

    While no file's text changes, this gives the same object, and so the same compiled code.
    """
    key = path, os.path.realpath(path), entry, None if algebra is None else os.fspath(algebra)
    for seen, program in (remembered := _last_checked(*key))[:1]:
        if all(look(place) == old for (look, place), old in seen.items()):
            return program
    seen = {}
    _watch(seen, _contents, path)
    program = _sound(_check(read_unit(path), path, entry, algebra, seen))
    # What is not a plain file, such as a pipe, cannot be looked at twice.
    remembered[:] = [] if None in seen.values() else [(seen, program)]
    return program


@lru_cache(maxsize=32)
def _last_checked(*key: object) -> list[tuple[Sightings, CheckedProgram]]:
    """Room for one result."""
    return []


def _watch(seen: Sightings, look: Callable[[str], object], place: Path) -> None:
    """Look before the check reads, so that a change meanwhile is never missed."""
    if (look, str(place)) not in seen:
        seen[look, str(place)] = look(str(place))


def _contents(file: str) -> bytes | None:
    with suppress(OSError):
        if S_ISREG((status := os.stat(file)).st_mode):
            with open(file, "rb", buffering=0) as stream:
                return stream.read(min(status.st_size, MAX_SOURCE_BYTES) + 1)
    return None


def _star_names(folder: str) -> set[str] | None:
    with suppress(OSError), os.scandir(folder) as items:
        return {item.name for item in items if item.name.endswith(".star") and item.is_file()}
    return None


def load_text(
    name: str, text: str, entry: str | None = None, algebra: PathLike | None = None
) -> CheckedProgram:
    """Parse and check `text`, as if it were the file `name`. Raises for any error."""
    return _sound(analyse_text(name, text, entry, algebra))


def analyse_text(
    name: str, text: str, entry: str | None = None, algebra: PathLike | None = None
) -> Analysis:
    """As `load_text`, but gives the faults of the source, and raises only for those of the call."""
    _refuse_too_large(name, len(text))
    try:
        return _check(_parse(name, text, False), Path(name), entry, algebra, {})
    except SourceError as error:
        return Analysis(None, list(error.diagnostics), {})


def _sound(analysis: Analysis) -> CheckedProgram:
    if analysis.program is None:
        raise SourceError(analysis.diagnostics)
    return analysis.program


def _refuse_too_large(name: str, size: int) -> None:
    if size > MAX_SOURCE_BYTES:
        raise InputError(f"{name} is too large: the limit is {MAX_SOURCE_BYTES:,} bytes of source")


@collector_paused()
def _check(
    main: syntax.Unit, path: Path, entry: str | None, algebra: PathLike | None, seen: Sightings
) -> Analysis:
    units, folders = {path.resolve(): main}, {main.source: path.parent}
    algebra_path = _find_algebra(algebra or DEFAULT_ALGEBRA)
    used_names = set()

    def load(found: Path) -> syntax.Unit:
        _watch(seen, _contents, found)
        if found.resolve() not in units:
            unit = units[found.resolve()] = read_unit(found)
            folders[unit.source] = found.parent
        return units[found.resolve()]

    def find_unit(name: syntax.Name) -> syntax.Unit:
        used_names.add(name.text.lower())
        if name.text.lower() == ALGEBRA_UNIT:
            return load(algebra_path)
        _watch(seen, _star_names, folders[name.span.source])
        return load(_find_unit(name, folders[name.span.source]))

    basic = load(bundled("stdlib") / "basic.star")
    operators = partial(load, bundled("stdlib") / OPERATORS_UNIT)
    checker = Checker(basic, find_unit, _unit_with, operators)
    analysis = checker.analyse(main, entry)
    if analysis.program and algebra is not None and ALGEBRA_UNIT not in used_names:
        raise InputError(
            f"--algebra has no effect on {main.source.name}, which does not say 'uses algebra'"
        )
    return analysis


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
    _refuse_too_large(name, len(data))
    parse = _parse_bundled if library or is_bundled(path) else _parse
    return parse(name, decode(data, name), library)


@lru_cache(maxsize=16)
@collector_paused()
def _parse(name: str, text: str, library: bool) -> syntax.Unit:
    from starlang.lang.parser import parse

    return parse(Source(name, text, library))


@lru_cache(maxsize=64)
def _parse_bundled(name: str, text: str, library: bool) -> syntax.Unit:
    """Through the cache, since parsing the library would be a third of a small run."""
    makers = ("star.lark", "lalr.py", "parser.py", "syntax.py", "source.py")
    code = [Path(syntax.__file__).with_name(maker).read_text("utf-8") for maker in makers]
    key = "\n".join([*code, name, str(library), text])
    unit: syntax.Unit = pickle.loads(
        cached("tree", key, lambda: pickle.dumps(_parse(name, text, library), protocol=5))
    )
    return unit


def _find_unit(name: syntax.Name, beside: Path) -> Path:
    """Beside the file that names it, else in the standard library, else a bundled program."""
    known: dict[str, Path] = {}
    found = []
    for files in (star_files(beside), _library_units(), bundled_programs()):
        found += [files[stem]] if (stem := find_name(name.text, files)) else []
        if found and found[-1].resolve() not in _giving_way.get():
            return found[-1]
        known |= files
    if found:
        return found[-1]
    help = did_you_mean(name.text, known) or f"put {name.text}.star beside this file"
    raise refusal(name.span, f"there is no unit '{name.text}'", help)


def _unit_with(routine: str) -> str | None:
    for name, path in _library_units().items():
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
