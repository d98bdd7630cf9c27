"""`run`: find the program, bind its inputs, execute it and read its outputs."""

import os
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from starlang.base.errors import InputError
from starlang.base.feedback import note
from starlang.base.numbers import whole_number
from starlang.base.options import flag
from starlang.binding.bind import Binding, bind
from starlang.binding.decode.outputs import findings_of
from starlang.binding.request import Request
from starlang.engines.choose import check_engine, execute
from starlang.lang.loading import PathLike, load_program
from starlang.lang.program import Program, checked
from starlang.lang.tree import CheckedProgram
from starlang.results.findings import Findings
from starlang.runner.devices import DeviceName, DeviceSettings, IsMapped, target_of
from starlang.runner.programs import find_program


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RunRequest(Request):
    profile: Annotated[
        bool, flag("--profile", None, "Count microsteps by procedure, line and operation.")
    ] = False
    device: DeviceName = None
    device_set: DeviceSettings = None
    map: IsMapped = False
    listing: Annotated[
        PathLike | None, flag("--listing", "FILE", "Map the run, and write its instructions here.")
    ] = None
    machine: Annotated[
        str | None, flag("--machine", "NAME", "For --source all: threads (the default) or mpi.")
    ] = None
    procs: Annotated[
        int | None,
        flag("--procs", "M", "How many threads or ranks share the rows, or the sources."),
    ] = None

    def files(self) -> list[Any]:
        return [*super().files(), self.device]


def program_of(request: Request) -> tuple[CheckedProgram, Path]:
    """The checked program that the request names, and the folder of its files."""
    if isinstance(request.program, Program):
        return checked(request.program, request.entry, request.algebra)
    if "\n" in str(request.program) and not os.path.isfile(request.program):
        raise InputError("program is a name or a path. For STAR source, give Program(text).")
    path = find_program(request.program)
    return load_program(path, request.entry, request.algebra), path.parent


def prepare(request: Request) -> Binding:
    began = time.perf_counter()
    check_engine(request.engine)
    program, folder = program_of(request)
    for warning in program.warnings:
        note(f"warning: {warning}")
    return bind(request, program, folder, began)


def run(request: RunRequest) -> Findings:
    target = target_of(request, request.listing is not None)
    is_tallied = request.profile or target is not None
    binding = prepare(request)
    if request.machine is not None and (is_tallied or not binding.every_source):
        raise InputError(
            "--machine does not apply: it shares out the runs that --source all "
            "makes of a single-source program, without --profile or --device"
        )
    if request.procs is not None and (is_tallied or not binding.every_source):
        threads = whole_number(request.procs, "--procs", 1, None)
        binding = binding._replace(job=binding.job._replace(threads=threads))
    if is_tallied:
        from starlang.runner.tallied import run_tallied

        listing = None
        if request.listing is not None:
            from starlang.runner.mapped import listing_path

            listing = listing_path(request.listing, request.files())
        return run_tallied(binding, request.engine, request.profile, target, listing)
    if binding.every_source:
        from starlang.runner.every_source import run_every_source

        return run_every_source(binding, request.engine, request.machine, request.procs)
    return findings_of(binding, execute(binding.job, request.engine))
