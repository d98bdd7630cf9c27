"""`starlang run`."""

from pathlib import Path

from starlang.base.errors import InputError
from starlang.base.extras import require_extra
from starlang.binding.interface.directives import interface_of
from starlang.cli.output import TABULAR_FORMATS, OutputFlags
from starlang.results.codes import CodeKind
from starlang.runner.run import RunRequest, program_of, run


def command(request: RunRequest, output: OutputFlags) -> None:
    """Run a STAR program, and count its microsteps.

    An --output that ends in .npy or .png gets the answer as an array or a picture.

    Example: starlang run dijkstra.star --graph roads.gr --source 1
    """
    destination = output.destination((*TABULAR_FORMATS, "npy", "png"), request.files())
    if (
        request.listing
        and destination.path
        and destination.path.resolve() == Path(request.listing).resolve()
    ):
        raise InputError("--listing and --output name the same file")
    if destination.format == "png":
        require_extra("PIL", "a PNG")
        interface = interface_of(program_of(request)[0], request)
        if not any(each.kind is CodeKind.IMAGE for each in interface.codes.values()):
            raise InputError(
                f"a PNG needs an image, and {interface.entry.name} has no {{$code NAME image}}"
            )
    destination.write(run(request), request.max_memory)
