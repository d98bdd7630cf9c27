"""`starlang prove`."""

from starlang.cli.output import OutputFlags
from starlang.report.proof import write_proof
from starlang.study.prove.request import ProveRequest
from starlang.study.prove.run import prove

_STATUSES = {"proved": 0, "refuted": 1, "unknown": 3}


def command(request: ProveRequest, output: OutputFlags) -> None:
    """Prove a program right on every input of a size, or find one on which it is not.

    Exits 0 if it is proved, 1 if it is refuted, and 3 if that is unknown.

    Example: starlang prove mine.star --rows 8 --bits 8 --against MIN --worst
    """
    destination = output.destination(("text", "json"), request.files())
    proof = prove(request)
    with destination.open() as stream:
        write_proof(proof, destination.format, stream)
        stream.flush()
    raise SystemExit(_STATUSES[proof.verdict])
