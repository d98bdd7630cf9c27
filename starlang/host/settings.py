"""Check the settings of a run, and choose those that were left open."""

from math import ceil, sqrt
from numbers import Integral, Real

from starlang.errors import InputError, unknown_choice
from starlang.feedback import note
from starlang.host.catalog import Algorithm, MachineKind
from starlang.host.machines.interface import Times
from starlang.host.machines.ranks import core_count, given_ranks, require_mpi

_LONGEST_TIME = 10**12
# A smaller block is not worth handing out, and three larger ones do not fit a core's cache.
_LEAST_REAL_BLOCK, _MOST_REAL_BLOCK = 128, 256


def whole_number(flag: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{flag} takes a whole number of at least {least}, not {value!r}")
    return int(value)


def check_options(
    algorithm: Algorithm, *, block: int | None, start: str | None, seed: int | None, closure: str
) -> None:
    if block is not None:
        whole_number("--block", block, 1)
    if seed is not None:
        whole_number("--seed", seed, 0)
    if start not in (None, "b", "zero"):
        raise unknown_choice("start", str(start), ("b", "zero"))
    if closure not in ("strong", "weak"):
        raise unknown_choice("closure", str(closure), ("strong", "weak"))
    for name, value in (("block", block), ("start", start), ("seed", seed)):
        if value is not None and name not in algorithm.options:
            note(f"--{name} has no effect on {algorithm.name}")
    if closure == "weak" and algorithm.problem == "spanning-tree":
        note(f"--closure has no effect on {algorithm.name}")


def choose_procs(machine: MachineKind, procs: int | None) -> int:
    if procs is not None:
        procs = whole_number("--procs", procs, 1)
    if machine.name == "mpi":
        require_mpi()
        if given := given_ranks():
            if procs and procs > given:
                note(f"mpiexec gave {given:,} ranks, so --procs {procs} has no effect")
            return min(procs or given, given)
    if procs is None:
        return machine.procs or min(core_count(), machine.most_procs)
    if procs > machine.most_procs:
        noun = "clients" if machine.name == "transputer" else "processors"
        raise InputError(
            f"--procs {procs} is too many: {machine.name} has at most {machine.most_procs:,} {noun}"
        )
    if not machine.simulated and procs > core_count():
        note(f"this computer has {core_count()} cores, so {procs} processors will take turns")
    return procs


def choose_block(machine: MachineKind, n: int, procs: int) -> int:
    """The largest that leaves each processor a few blocks in the main loop."""
    across = max(4, 1 + ceil(sqrt(3 * procs)))
    if machine.simulated:
        return ceil(n / across)
    size = min(max(n / (1.5 * across), _LEAST_REAL_BLOCK), _MOST_REAL_BLOCK)
    return min(n, 16 * ceil(size / 16))  # A whole number of vectors.


def choose_times(machine: MachineKind, **given: float | None) -> Times:
    chosen: dict[str, float] = {}
    for name, value in given.items():
        if value is None:
            continue
        flag = f"--{name.replace('_', '-')}"
        if not isinstance(value, Real) or not 0 <= value <= _LONGEST_TIME:
            raise InputError(f"{flag} takes a number from 0 to {_LONGEST_TIME:.0e}, not {value!r}")
        if machine.times:
            chosen[name] = int(value) if value == int(value) else float(value)
        else:
            note(f"{flag} has no effect on {machine.name}, only on transputer and network")
    return Times(*machine.times or ())._replace(**chosen)
