"""The flags of `grade`: those of `prove`, and what else a teacher sets."""

from dataclasses import KW_ONLY, dataclass, fields, replace
from typing import Annotated

from starlang.base.options import argument, flag
from starlang.lang.loading import PathLike
from starlang.lang.program import Program
from starlang.study.prove.request import ProveRequest


@dataclass(frozen=True)
class GradeRequest(ProveRequest):
    program: Annotated[str, argument("FOLDER", "Each .star file under it is one answer.")]
    _: KW_ONLY
    tests: Annotated[
        str | None, flag("--tests", "FILE", "Its '// test:' cases are applied to each answer.")
    ] = None
    forbid: Annotated[
        str, flag("--forbid", "NAME,..", "Library routines or units that no answer may reach.")
    ] = ""
    max_seconds: Annotated[
        float, flag("--max-seconds", "S", "For each answer. Then it is unknown. Default: 10.")
    ] = 10

    def to_prove(self, program: PathLike | Program) -> ProveRequest:
        shared = {each.name: getattr(self, each.name) for each in fields(ProveRequest)}
        return replace(ProveRequest(**shared), program=program)
