"""Run every proof at its full size: python -m proofs [library | operators | programs | NAME]..."""

import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from proofs.library import prove_routine
from proofs.operators import SUITES, full_sizes, prove_suite
from proofs.programs import bundled_cases, prove_case
from proofs.routines import library_routines
from proofs.verdicts import NotProvedError
from starlang.base.errors import StarError


def _routine(name: str, folder: Path) -> str:
    (rows, bits), bound, worst, is_reached, can_fail = prove_routine(name, folder, is_quick=False)
    reached = "reached" if is_reached else f"not reached: the worst case is {worst}"
    return f"{rows} x {bits} bits; {bound}, {reached}" + "; fails as specified" * can_fail


def _suite(name: str, folder: Path) -> str:
    sizes = full_sizes(name)
    for size in sizes:
        prove_suite(name, folder, size)
    return f"{len(SUITES[name].statements)} statements, at {len(sizes)} pairs of widths"


def _case(name: str, folder: Path) -> str:
    prove_case(request := bundled_cases()[name])
    stated = {flag: getattr(request, flag) for flag in ("vertices", "rows", "bits")}
    sizes = (f"--{flag} {count}" for flag, count in stated.items() if count)
    return " ".join([*filter(None, [request.entry, request.algebra]), *sizes])


def _proofs(wanted: list[str], folder: Path) -> Iterator[tuple[str, Callable[[], str]]]:
    groups = {
        "library": (library_routines(), _routine),
        "operators": (SUITES, _suite),
        "programs": (bundled_cases(), _case),
    }
    for group, (names, prove) in groups.items():
        for name in names:
            if not wanted or {group, name, *name.replace("/", " ").split()} & {*wanted}:
                yield name, partial(prove, name, folder)


def main(wanted: list[str]) -> int:
    folder = Path(tempfile.mkdtemp(prefix="starlang-proofs-"))
    proofs, failed = list(_proofs(wanted, folder)), 0
    for name, prove in proofs:
        start = time.process_time()
        try:
            outcome = prove()
        except (NotProvedError, StarError) as error:
            outcome, failed = f"NOT PROVED: {error}", failed + 1
        print(f"{name:38}{time.process_time() - start:6.1f} s  {outcome}", flush=True)
    if not failed:  # Otherwise a counterexample's command may name a file in it.
        shutil.rmtree(folder)
    if not proofs:
        print(f"No proof has such a name. {__doc__}", file=sys.stderr)
        return 2
    print(f"{len(proofs) - failed} of {len(proofs)} proved, in {time.process_time():.0f} s of CPU")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
