"""A device's memory and registers, which know only its instructions."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from random import Random
from typing import Any

from starlang.costs.formulas import ONES
from starlang.costs.instructions import COLUMN, InstructionSet, Line, kind_of
from starlang.mapping.circuit import Request
from starlang.mapping.window import Window


class Simulator:
    """Each place is an int with a bit for each PE, and starts with arbitrary bits."""

    def __init__(self, pes: int) -> None:
        self.pes, self.ones = pes, (1 << pes) - 1
        self._noise = Random(0)
        self.memory: list[int] = []
        self.registers: defaultdict[str, int] = defaultdict(lambda: self._noise.getrandbits(pes))
        self.free: list[int] = []
        """The columns that have been used, and hold nothing now."""

    def load(self, bits: int) -> int:
        self.memory.append(bits)
        return len(self.memory) - 1

    def grow(self) -> int:
        return self.load(self._noise.getrandbits(self.pes))


Program = Callable[[Simulator, Sequence[int], Request | None], Any]
"""Runs some lines, whose `m0` is the first of the columns given, and gives its step's answer."""


def compiled(machine: InstructionSet, lines: Sequence[Line], window: Window) -> Program:
    """The lines as one Python function, which keeps each place in a local variable."""
    body: list[str] = []
    loaded: dict[str, None] = {}
    written: dict[str, None] = {}
    for line in lines:
        if line.name.startswith("."):
            reads, targets = (
                line.operands[: len(window.operands)],
                line.operands[: len(window.made)],
            )
            slices, results = ("".join(f"_{x}, " for x in each) for each in (reads, targets))
            call = f"answer, {results}= request.step.acts(device.pes, ({slices}), *request.numbers)"
            statements = [(reads, targets, call)]
        else:
            statements = machine.statements(line)
        for reads, targets, statement in statements:
            loaded |= {place: None for place in reads if place not in written}
            written |= dict.fromkeys(targets)
            body.append(statement)
    text = [
        "def run(device, columns, request):",
        f"memory, registers, {ONES}, answer = device.memory, device.registers, device.ones, None",
        *(f"_{place} = {_held(place)}" for place in loaded),
        *body,
        *(f"{_held(place)} = _{place}" for place in written),
        "return answer",
    ]
    scope: dict[str, Program] = {}
    exec("\n ".join(text), scope)
    return scope["run"]


def _held(place: str) -> str:
    return f"memory[columns[{place[1:]}]]" if kind_of(place) == COLUMN else f"registers['{place}']"
