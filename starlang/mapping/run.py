"""Run jobs on a device's own instructions, check their outputs, and sum what was executed."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from starlang.base.errors import InputError, RunError
from starlang.base.feedback import Advance
from starlang.base.text import counted
from starlang.costs.device import Device
from starlang.costs.instructions import Instruction
from starlang.costs.steps import Work
from starlang.costs.tally import Chain, Site
from starlang.engines.job import Job, Outcome, Value
from starlang.lang.microsteps import Microstep
from starlang.machine.packed import PackedTable
from starlang.mapping.circuit import Node, Request
from starlang.mapping.controller import Controller, Routine
from starlang.mapping.library import Library
from starlang.mapping.listing import Listing
from starlang.mapping.recorder import LocatingRecorder, Recorder

_MOST_DEVICES = 12
_MOST_ROUTINES = 20_000

_known: dict[str, tuple[Library, dict[Any, Routine]]] = {}
forget_devices = _known.clear
"""Drops what earlier runs in this process have worked out, so that a first one can be timed."""


def prepare_device(device: Device) -> tuple[Library, dict[Any, Routine]]:
    """Its cells, and the windows planned so far. Refuses a device that no run can be mapped to."""
    top = device.instruction_set.top
    key = repr((top.file, top.content))
    if not (found := _known.get(key)) or len(found[1]) > _MOST_ROUTINES:
        if len(_known) >= _MOST_DEVICES:
            forget_devices()
        found = _known[key] = Library(device), {}
    return found


class Mapper:
    """The totals of all the runs that it has been given."""

    def __init__(self, device: Device, is_profiled: bool = False, is_listed: bool = False) -> None:
        self.device = device
        self._library, self._routines = prepare_device(device)
        self._is_located = is_profiled or is_listed
        self.listing = Listing(device.name) if is_listed else None
        self.spills = self.columns = self.input_bytes = self.output_bytes = 0
        self._counts = Counter[Instruction | Microstep]()
        self._sizes = Counter[Microstep]()
        self._located = Counter[tuple[Any, Routine, int]]()
        self._located_steps: list[tuple[Any, Work]] = []
        self._origin: Any = None

    def run(self, job: Job, expected: Outcome, advance: Advance) -> None:
        """`expected` is what an engine made of the same job."""

        def watch(microsteps: float) -> None:
            if microsteps > expected.microsteps:
                raise self._mismatch("the run goes on too long")
            advance(microsteps)

        watcher = self._watch if self._is_located else None
        controller = Controller(self._library, job.pes, self._routines, watcher)
        recorder = (LocatingRecorder if self._is_located else Recorder)(job, watch)
        outputs = recorder.run_on(controller)
        for name, value in expected.outputs.items():
            if not _is_same(value, outputs[name]):
                raise self._mismatch(f"{name} differs")
        if recorder.microsteps != expected.microsteps:
            raise self._mismatch("the run takes another path")
        self._add(controller)
        column_bytes = -(-job.pes // 8)
        self.input_bytes += column_bytes * sum(map(len, recorder.inputs.values()))
        self.output_bytes += column_bytes * sum(map(len, recorder.outputs.values()))
        if self.listing:
            self.listing.inputs, self.listing.outputs = recorder.inputs, recorder.outputs

    def _mismatch(self, what: str) -> RunError:
        return RunError(
            f"internal error: on the instructions of {self.device.name}, {what}. "
            "This is a fault in starlang: please report it, with the program and its input."
        )

    def _add(self, controller: Controller) -> None:
        by_name = self.device.instruction_set.by_name
        self.columns = max(self.columns, len(controller.simulator.memory))
        for routine, times in controller.runs.items():
            self.spills += routine.plan.spills * times
            for name, count in Counter(line.name for line in routine.lines).items():
                if name in by_name:
                    self._counts[by_name[name]] += count * times
            if (step := routine.window.step) and step.sort:
                self._counts[step.sort] += times
        for step, size in controller.sizes.items():
            if step.sort:
                self._sizes[step.sort] += size

    def _watch(
        self, routine: Routine, nodes: list[Node], columns: list[int], request: Request | None
    ) -> None:
        origins = []
        for at, (value, _) in enumerate(routine.plan.groups):
            maker = request if value < 0 else nodes[value]
            self._origin = (maker and maker.origin) or self._origin
            self._located[self._origin, routine, at] += 1
            origins.append(self._origin)
        if request and request.step.sort:
            self._located_steps.append((self._origin, Work(request.step.sort, 1, request.size)))
        if self.listing:
            self.listing.add(routine, origins, columns, request)

    def works(self) -> list[Work]:
        """The instructions in the order of the device's file, and then the steps."""
        kinds = [*self.device.instruction_set.sections, *Microstep]
        sizes: dict[Any, int] = {**self._counts, **self._sizes}
        return [Work(x, self._counts[x], sizes[x]) for x in kinds if self._counts[x]]

    def located_works(self) -> Iterator[tuple[tuple[Chain, Site] | None, Work]]:
        """Each instruction falls to the operation whose result it helps to make."""
        by_name = self.device.instruction_set.by_name
        for (origin, routine, at), times in self._located.items():
            for name, count in Counter(line.name for line in routine.plan.groups[at][1]).items():
                if name in by_name:
                    yield origin, Work(by_name[name], count * times, count * times)
        yield from self._located_steps

    def require_columns(self, entry: str, passes: int) -> None:
        """A PE holds the columns of every pass."""
        device, needed = self.device, self.columns * passes
        if device.columns and needed > device.columns:
            shared = f" ({self.columns:,} for each of {passes:,} passes)" * (passes > 1)
            raise InputError(
                f"too few columns: {entry} needs {counted(needed, 'column')}{shared}, and "
                f"{device.name} has {device.columns:,}. To price it on a larger one, use "
                f"--device-set columns={needed}."
            )


def _is_same(expected: Value, found: Value) -> bool:
    if isinstance(expected, PackedTable) and isinstance(found, PackedTable):
        return expected.width == found.width and np.array_equal(expected.columns, found.columns)
    return bool(expected == found)
