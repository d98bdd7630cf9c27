"""Run one `// prove:` case, and say what is wrong."""

from pathlib import Path

from starlang.base.bounds import Bound
from starlang.base.command_line import call
from starlang.base.errors import InputError, StarError
from starlang.base.extras import require_extra
from starlang.base.feedback import listening
from starlang.lang.source import Diagnostic, SourceError
from starlang.report.proof import proof_text
from starlang.results.proofs import Proof
from starlang.study.cases.comments import Expectation, Trial
from starlang.study.cases.expectations import RELATIONS
from starlang.study.prove.request import ProveRequest


def why_no_proofs() -> str | None:
    try:
        require_extra("bitwuzla", "a proof")
    except InputError as error:
        return str(error)
    return None


def proof_request_of(case: Trial, path: Path) -> ProveRequest:
    """A case takes the very flags that `prove` has. To expect a worst case is to ask for it."""
    worsts = [each for each in case.expectations if each.name == "worst"]
    try:
        request = call(ProveRequest, ["program", *case.flags, *["--worst"] * bool(worsts)])
        for text in filter(None, [request.bound, *(each.value for each in worsts)]):
            Bound(text)
    except InputError as error:
        raise SourceError([Diagnostic(case.span, str(error))]) from None
    return request.beside(path)


def try_proof(case: Trial, request: ProveRequest) -> list[str]:
    """The case's failures. Unless it expects another verdict, it must be proved."""
    from starlang.study.prove.run import prove

    verdicts = [each.value for each in case.expectations if each.name == "verdict"]
    try:
        with listening(None):
            proof = prove(request)
        for wanted in verdicts or ["proved"]:
            if proof.verdict != wanted:
                return [f"{Diagnostic(case.span, f'this is not {wanted}')}\n{proof_text(proof)}"]
        worsts = (each for each in case.expectations if each.name == "worst")
        return [failure for each in worsts if (failure := _wrong_worst(each, proof))]
    except StarError as error:
        return [f"{Diagnostic(case.span, 'this case ends in an error')}\nerror: {error}"]


def _wrong_worst(expectation: Expectation, proof: Proof) -> str | None:
    if proof.worst is None:
        return str(Diagnostic(expectation.span, "there is no worst case without a proof"))
    wanted, found = Bound(expectation.value).value(proof.worst.sizes), proof.worst.microsteps
    if RELATIONS[expectation.relation](found, wanted):
        return None
    message = f"the worst case is {found:,} microsteps, and {expectation.value} is {wanted}"
    return str(Diagnostic(expectation.span, message))
