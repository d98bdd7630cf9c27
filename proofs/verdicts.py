"""Ask the prover, and raise unless it gives the verdict that is wanted."""

from pathlib import Path
from typing import Any

import starlang
from starlang.api.proving import Verdict
from starlang.base.errors import InputError

SPECIFICATIONS = Path(__file__).parent / "specifications"
# A busy machine must not turn a proof into an `unknown`.
MOST_SECONDS = 600


class NotProvedError(AssertionError):
    """Holds the prover's own report, with any counterexample."""


def proved(program: str, **flags: Any) -> Verdict:
    verdict: Verdict = starlang.prove(program, max_seconds=MOST_SECONDS, **flags)
    if not verdict:
        raise NotProvedError(f"{program}, with {flags}:\n{verdict!r}")
    return verdict


def is_refuted(program: str, **flags: Any) -> bool:
    verdict = starlang.prove(program, max_seconds=MOST_SECONDS, **flags)
    if verdict.verdict == "unknown":
        raise NotProvedError(f"{program}, with {flags}:\n{verdict!r}")
    return not verdict


def may_fail(verdict: Verdict) -> bool:
    """Whether inputs may have been left out because of the reference, and not on purpose."""
    reasons = verdict.scope.get("left_out", "").split(" or ")
    return bool({*reasons} - {"", "an assumption fails", "a cycle improves on itself"})


def equivalent(program: str, specification: str, costs: Any = None, **inputs: Any) -> Verdict:
    """Prove that the two give the same outputs, and fail on the same inputs.

    `--against` leaves out the inputs on which its reference fails. With the roles changed, a
    proof shows that the program fails on all of those.
    """
    verdict = proved(program, against=specification, **inputs, **costs or {})
    if may_fail(verdict):
        proved(specification, against=program, **inputs)
    return verdict


def always_fails(program: str, **inputs: Any) -> None:
    """Prove that no input is left once those on which the program fails are left out."""
    try:
        verdict = starlang.prove(program, against=program, max_seconds=MOST_SECONDS, **inputs)
    except InputError as error:
        if "there is nothing to prove" in str(error):
            return
        raise
    raise NotProvedError(f"{program} should always fail, with {inputs}:\n{verdict!r}")
