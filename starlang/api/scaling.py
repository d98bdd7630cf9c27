"""`scale`."""

import io
from dataclasses import dataclass, field

from starlang.api.wording import speaking_python
from starlang.base.options import taking
from starlang.report.scaling import write_scalings
from starlang.results.studies import Scaling
from starlang.study.scale import run as study
from starlang.study.scale.request import ScaleRequest


@dataclass(frozen=True, repr=False)
class Study(Scaling):
    """What `scale` finds. Attributes follow the JSON keys."""

    notes: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        write_scalings([self], "text", text := io.StringIO())
        return text.getvalue().removesuffix("\n")


@taking(ScaleRequest)
def scale(request: ScaleRequest) -> Study:
    """Measure how cost grows, as `starlang scale` does. The keywords follow its flags.

    A bound that fails is no error here: see `bound_holds`.
    """
    with speaking_python(ScaleRequest) as notes:
        return Study(**vars(study.scale(request)), notes=notes)
