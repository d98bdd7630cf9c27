"""`starlang test`."""

from typing import Annotated

from starlang.base.errors import InputError, StarError, unknown_choice
from starlang.base.feedback import each_note_once, note
from starlang.base.files import bundled
from starlang.base.numbers import whole_number
from starlang.base.options import argument, flag
from starlang.base.text import counted
from starlang.cli.terminal import show
from starlang.engines.choose import check_engine, native_is_available
from starlang.lang.loading import read_unit
from starlang.runner.programs import find_sources
from starlang.study.cases.comments import find_trials
from starlang.study.cases.proofs import why_no_proofs
from starlang.study.cases.trial import DEFAULT_MAX_STEPS, attempt_of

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
    no_proofs: Annotated[bool, flag("--no-proofs", None, "Skip the '// prove:' cases.")] = False,
) -> None:
    """Run the '// test:' cases in STAR files on both engines, and the '// prove:' cases.

    Example: starlang test my.star
    """
    engines = _engines(engine)
    whole_number(max_steps, "--max-steps", 0)
    files = find_sources(paths or [bundled("programs"), bundled("stdlib")])
    passed = failed = unread = skipped = 0
    skips_proofs = no_proofs or why_no_proofs() is not None
    for path in files:
        try:
            unit = read_unit(path)
            found = [(case, attempt_of(case, path, max_steps)) for case in find_trials(unit)]
        except StarError as error:
            show(f"error: {error}\n")
            unread += 1
            continue
        cases = [attempt for case, attempt in found if not (case.is_proof and skips_proofs)]
        skipped += len(found) - len(cases)
        with each_note_once():
            reports = [attempt(engines) for attempt in cases]
        for failure in (failure for report in reports for failure in report):
            show(f"failed: {failure}\n")
        bad = sum(map(bool, reports))
        passed, failed = passed + len(cases) - bad, failed + bad
        if len(files) > 1 and (cases or str(path) in (paths or ())):
            show(f"{unit.source.name}: {_tally(len(cases) - bad, bad)}")
    if skipped and not no_proofs:
        note(f"skipped {counted(skipped, 'proof')}: {why_no_proofs()}")
    if not passed + failed + unread + skipped:
        raise InputError(
            f"there is no test in {', '.join(paths or ['the bundled files'])}. "
            "A case is a line '// test: FLAGS', and then lines such as '// expect k = 2'."
        )
    unreadable = f"; {counted(unread, 'file')} could not be read" if unread else ""
    show(f"{_tally(passed, failed)} on {' and '.join(engines)}{unreadable}")
    if failed or unread:
        raise SystemExit(2 if unread else 1)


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


def _tally(passed: int, failed: int) -> str:
    return f"{passed} passed" + (f", {failed} failed" if failed else "")
