"""The text of `--listing`: where the data is, and then each instruction that was executed."""

from collections.abc import Iterator
from typing import Any

from starlang.base.text import printable
from starlang.costs.instructions import COLUMN
from starlang.mapping import steps
from starlang.mapping.circuit import Request
from starlang.mapping.controller import Routine


class Listing:
    def __init__(self, device: str) -> None:
        self._device = device
        self.inputs: dict[str, list[str]] = {}
        self.outputs: dict[str, list[str]] = {}
        self._runs: list[tuple[Routine, list[Any], list[int], tuple[Any, ...]]] = []

    def add(
        self, routine: Routine, origins: list[Any], columns: list[int], request: Request | None
    ) -> None:
        self._runs.append((routine, origins, columns, request.numbers if request else ()))

    def lines(self) -> Iterator[str]:
        yield f"# For {printable(self._device)}"
        for directive, parameters in ((".input", self.inputs), (".output", self.outputs)):
            for name, places in parameters.items():
                yield " ".join([directive, name, *places])
        last = None
        for routine, origins, columns, numbers in self._runs:
            names = {f"{COLUMN}{at}": f"{COLUMN}{column}" for at, column in enumerate(columns)}
            for origin, (_, lines) in zip(origins, routine.plan.groups, strict=True):
                shown = [line for line in lines if line.name != steps.OUTPUT.name]
                if shown and origin and origin[1].line != last:
                    source, number = last = origin[1].line
                    text = " ".join(source.lines[number - 1].split())
                    yield printable(f"# {source.name}:{number}: {text}")
                for line in shown:
                    given = numbers if line.name.startswith(".") else ()
                    yield " ".join(map(str, [line.renamed(names), *given]))
