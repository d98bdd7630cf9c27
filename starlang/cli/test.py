"""`starlang test`."""

from typing import TYPE_CHECKING, Annotated, Any

from starlang.base.text import printable
from starlang.cli.flags import ReadingFlags
from starlang.cli.parsing import argument, call, flag
from starlang.cli.run import RunFlags
from starlang.errors import InputError, StarError, unknown_choice

if TYPE_CHECKING:
    from starlang.runner.cases.comments import Case

DEFAULT_MAX_STEPS = 5_000_000
_ENGINES = ("interp", "native")


def command(
    paths: Annotated[
        list[str] | None,
        argument("PATH", "Files or folders. Default: the bundled programs and library."),
    ] = None,
    engine: Annotated[
        str | None, flag("--engine", "NAME", "interp or native. Default: both.")
    ] = None,
    max_steps: Annotated[
        int,
        flag("--max-steps", "N", f"For cases that set none. Default: {DEFAULT_MAX_STEPS:,}."),
    ] = DEFAULT_MAX_STEPS,
) -> None:
    """Run the '// test:' cases in STAR files, on both engines.

    Example: starlang test my.star
    """
    from starlang.base.numbers import whole_number
    from starlang.files import bundled
    from starlang.lang.loading import read_unit
    from starlang.runner.cases.comments import find_cases
    from starlang.runner.cases.trial import try_case
    from starlang.runner.programs import find_sources

    engines = _engines(engine)
    whole_number(max_steps, "--max-steps", 0)
    files = find_sources(paths or [bundled("programs"), bundled("stdlib")])
    passed = failed = unread = 0
    for path in files:
        try:
            unit = read_unit(path)
            cases = [(case, _read_flags(case, max_steps)) for case in find_cases(unit)]
        except StarError as error:
            _show(f"error: {error}\n")
            unread += 1
            continue
        reports = [try_case(path, case, keywords, engines) for case, keywords in cases]
        for failure in (failure for report in reports for failure in report):
            _show(f"failed: {failure}\n")
        bad = sum(map(bool, reports))
        passed, failed = passed + len(cases) - bad, failed + bad
        if len(files) > 1 and (cases or str(path) in (paths or ())):
            _show(f"{unit.source.name}: {_tally(len(cases) - bad, bad)}")
    if not passed + failed + unread:
        raise InputError(
            f"there is no test in {', '.join(paths or ['the bundled files'])}. "
            "A case is a line '// test: FLAGS', and then lines such as '// expect k = 2'."
        )
    unreadable = f"; {unread} file{'s' * (unread > 1)} could not be read" if unread else ""
    _show(f"{_tally(passed, failed)} on {' and '.join(engines)}{unreadable}")
    if failed or unread:
        raise SystemExit(2 if unread else 1)


def _engines(asked: str | None) -> list[str]:
    from starlang.engines.choose import check_engine, native_is_available
    from starlang.feedback import note

    if asked is not None:
        if asked not in _ENGINES:
            raise unknown_choice("engine", asked, _ENGINES)
        check_engine(asked)
        return [asked]
    if native_is_available():
        return list(_ENGINES)
    note("llvmlite is not installed, so the native engine is not tested")
    return ["interp"]


def _read_flags(case: "Case", max_steps: int) -> dict[str, Any]:
    from starlang.lang.source import Diagnostic, SourceError

    try:
        keywords = call(_keywords, case.flags)
    except InputError as error:
        raise SourceError([Diagnostic(case.span, str(error))]) from None
    if keywords.pop("engine") != "auto":
        help = "to try one engine, run starlang test --engine NAME"
        raise SourceError([Diagnostic(case.span, "a case takes no --engine", help)])
    if keywords["max_steps"] is None:
        keywords["max_steps"] = max_steps
    return keywords


def _keywords(flags: RunFlags, reading: ReadingFlags) -> dict[str, Any]:
    """A case takes the very flags that `run` has."""
    return flags.keywords() | vars(reading)


def _tally(passed: int, failed: int) -> str:
    return f"{passed} passed" + (f", {failed} failed" if failed else "")


def _show(text: str) -> None:
    print(printable(text, keep="\n\t"), flush=True)
