"""`Result`: a run's findings, under the names of their JSON keys."""

from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import InputError
from starlang.report.notebook import as_html
from starlang.report.sheet import sections_as_text
from starlang.report.text_report import sections
from starlang.results.cells import Cells, plain
from starlang.results.findings import Cost, Findings, HostCost, Seconds, Timeline
from starlang.results.readout import Output
from starlang.results.traces import Frame

T = TypeVar("T")


class _Key(Generic[T]):
    """An attribute that is built when it is first read."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, result: "Result", owner: type) -> T:
        value: Any = self
        if result is not None:
            value = vars(result)[self.name] = plain(result._findings.members().get(self.name))
        return value  # type: ignore[no-any-return]


class Result:
    """An answer and its cost. Attributes follow the JSON keys, and are None where none applies."""

    vertices = _Key[list[str] | None]()
    values = _Key[list[Any] | None]()
    """One for each vertex, or a row for each source; None where there is no path."""
    predecessors = _Key[list[Any] | None]()
    """The vertex before each on its best path, in the shape of `values`."""
    path = _Key[list[str] | None]()
    length = _Key[Any]()
    edges = _Key[list[tuple[str, str, float]] | None]()
    weight = _Key[float | None]()
    outputs = _Key[dict[str, Output] | None]()
    codes = _Key[dict[str, Any] | None]()
    records = _Key[list[int] | None]()
    """The number of the record in each row, if any was skipped."""
    printed = _Key[str | None]()
    microsteps = _Key[int | None]()
    pes = _Key[int | None]()
    engine = _Key[str | None]()
    counts = _Key[dict[str, int] | None]()
    registers = _Key[int | None]()
    loop_passes = _Key[int | None]()
    price = _Key[dict[str, Any] | None]()
    mapped = _Key[dict[str, Any] | None]()
    cost = _Key[Cost | None]()
    machine = _Key[dict[str, Any] | None]()
    """A host run's machine: its name, the settings used and each processor's busy share."""
    seconds = _Key[Seconds]()
    frames = _Key[list[Frame] | None]()
    profile = _Key[dict[str, list[dict[str, Any]]] | None]()

    def __init__(self, findings: Findings | None = None, notes: list[str] | None = None) -> None:
        self._findings = findings or Findings()
        self.notes = [] if notes is None else notes
        """What the command line would have said on standard error."""

    @cached_property
    def decoded(self) -> dict[str, Any] | None:
        """Each output in the caller's terms. A table is a NumPy array."""
        readout = self._findings.readout
        return readout and {name: each.in_python() for name, each in readout.decoded.items()}

    @cached_property
    def timeline(self) -> Timeline | None:
        return cost.timeline if isinstance(cost := self._findings.cost, HostCost) else None

    def to_numpy(self, missing: Any = None) -> NDArray[Any]:
        """`values` as a new array, with `missing` where there is no path.

        By default that is NaN among numbers and False among Booleans. Whole numbers stay integers
        if they can. Whole numbers past 2**53, and any beyond a float's range, are Python objects.
        """
        values = self._findings.members().get("values")
        if not isinstance(values, Cells):
            raise InputError("this result has no values to make an array of: see its outputs")
        return values.to_numpy(missing)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a Result cannot become an array without a copy")
        return np.asarray(self.to_numpy(), dtype)

    def __repr__(self) -> str:
        return sections_as_text(sections(self._findings)).removesuffix("\n")

    def _repr_html_(self) -> str:
        return as_html(self._findings)
