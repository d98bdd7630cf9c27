"""`starlang test`."""

import sys
from typing import Annotated, Any

from starlang.base.errors import InputError, StarError, unknown_choice
from starlang.base.feedback import each_note_once, note
from starlang.base.files import bundled
from starlang.base.numbers import whole_number
from starlang.base.options import argument, flag
from starlang.base.text import counted
from starlang.cli.terminal import show
from starlang.engines.choose import check_engine, native_is_available
from starlang.lang.loading import read_unit
from starlang.report.json_report import write_object
from starlang.runner.programs import find_sources
from starlang.study.cases.comments import Trial, find_trials
from starlang.study.cases.proofs import why_no_proofs
from starlang.study.cases.trial import DEFAULT_MAX_STEPS, attempt_of

_ENGINES = ("interp", "native")
_FORMATS = ("text", "json")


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
    no_proofs: Annotated[bool, flag("--no-proofs", None, "Skip the '// prove:' cases.")] = False,
    format: Annotated[str, flag("--format", "NAME", "text or json.")] = "text",
) -> None:
    """Run the '// test:' cases in STAR files on both engines, and the '// prove:' cases.

    Example: starlang test my.star
    """
    engines = _engines(engine)
    whole_number(max_steps, "--max-steps", 0)
    files = find_sources(paths or [bundled("programs"), bundled("stdlib")])
    if format not in _FORMATS:
        raise unknown_choice("output format", format, _FORMATS)
    tell = show if format == "text" else lambda text: None
    cases: list[dict[str, Any]] = []
    unread: dict[str, str] = {}
    skipped, skips_proofs = 0, no_proofs or why_no_proofs() is not None
    for path in files:
        try:
            unit = read_unit(path)
            found = [(case, attempt_of(case, path, max_steps)) for case in find_trials(unit)]
        except StarError as error:
            tell(f"error: {error}\n")
            unread[str(path)] = str(error)
            continue
        with each_note_once():
            tried = [
                _record(case, attempt(engines))
                for case, attempt in found
                if not (case.is_proof and skips_proofs)
            ]
        skipped += len(found) - len(tried)
        cases += tried
        for failure in (failure for case in tried for failure in case["failures"]):
            tell(f"failed: {failure}\n")
        if len(files) > 1 and (tried or str(path) in (paths or ())):
            tell(f"{unit.source.name}: {_tally(tried)}")
    if skipped and not no_proofs:
        note(f"skipped {counted(skipped, 'proof')}: {why_no_proofs()}")
    if not (cases or unread or skipped):
        raise InputError(
            f"there is no test in {', '.join(paths or ['the bundled files'])}. "
            "A case is a line '// test: FLAGS', and then lines such as '// expect k = 2'."
        )
    unreadable = f"; {counted(len(unread), 'file')} could not be read" if unread else ""
    tell(f"{_tally(cases)} on {' and '.join(engines)}{unreadable}")
    failed = sum(not case["passed"] for case in cases)
    if format == "json":
        counts = {"passed": len(cases) - failed, "failed": failed, "skipped": skipped}
        write_object(counts | {"engines": engines, "cases": cases, "errors": unread}, sys.stdout)
    if failed or unread:
        raise SystemExit(2 if unread else 1)


def _record(case: Trial, failures: list[str]) -> dict[str, Any]:
    place = {"file": case.span.source.name, "line": case.span.line, "flags": case.flags}
    return place | {"passed": not failures, "failures": failures}


def _engines(asked: str | None) -> list[str]:
    if asked is not None:
        if asked not in _ENGINES:
            raise unknown_choice("engine", asked, _ENGINES)
        check_engine(asked)
        return [asked]
    if native_is_available():
        return list(_ENGINES)
    note("llvmlite is not installed, so the native engine is not tested")
    return ["interp"]


def _tally(cases: list[dict[str, Any]]) -> str:
    passed = sum(case["passed"] for case in cases)
    return f"{passed} passed" + (f", {len(cases) - passed} failed" if passed < len(cases) else "")
