"""`prove`."""

from dataclasses import dataclass, field

from starlang.api.wording import speaking_python
from starlang.base.options import taking
from starlang.report.proof import proof_text
from starlang.results.proofs import Proof
from starlang.study.prove import run as study
from starlang.study.prove.request import ProveRequest


@dataclass(frozen=True, repr=False, kw_only=True)
class Verdict(Proof):
    """What `prove` finds. Attributes follow the JSON keys. It is true only if it is `proved`."""

    notes: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __repr__(self) -> str:
        return proof_text(self)


@taking(ProveRequest)
def prove(request: ProveRequest) -> Verdict:
    """Prove or refute, as `starlang prove` does. The keywords follow its flags.

    A refutation is no error here: see `verdict` and `counterexample`.
    """
    with speaking_python(ProveRequest) as notes:
        return Verdict(**vars(study.prove(request)), notes=notes)
