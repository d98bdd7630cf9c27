"""What a trace finds: frames at chosen lines, or a recording of every step."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from starlang.results.codes import Code, CodeKind
from starlang.results.readout import Output

MOST_ROWS = 16_384
MOST_COLUMNS = 2048
"""How much of each slice and table a recording holds."""


Place = tuple[str | None, int]


@dataclass(frozen=True)
class Frame:
    """The watched variables, as a traced run was about to start a line."""

    line: int
    microsteps: int
    values: Mapping[str, Output]
    decoded: Mapping[str, Any] | None = None
    """Those that have a code, in its terms. A table has an item for every PE, None if unused."""
    file: str | None = None
    """The unit that the line is in, if it is not in the program's own file."""

    @property
    def place(self) -> Place:
        return self.file, self.line


class Legend(NamedTuple):
    """How to read the tables of a traced run."""

    vertices: Sequence[str] | None
    """The name of each row, if rows stand for vertices."""
    field_width: int | None
    infinity: int | None
    signed: bool = False
    """Whether a field is in two's complement."""
    codes: Mapping[str, Code] = {}
    """Those of the entry's parameters, by name."""
    pickers: Mapping[str, str] = {}
    """For some outputs, the parameter that says which rows are in use."""
    weight_offset: int = 0
    weight_unit: int | None = None
    """What is added to a graph's weights, and the field for 1 if they are binary fractions."""

    @property
    def has_units(self) -> bool:
        """Whether some value is other than the number in its bits, with or without a sign."""
        return bool(self.weight_offset or self.weight_unit) or any(
            code.is_scaled or code.can_fail or code.kind is CodeKind.FLOAT32
            for code in self.codes.values()
        )

    @property
    def needs_codes(self) -> bool:
        """Whether bits whose code is not known would mislead, if shown as a plain number."""
        return self.has_units or any(code.is_signed for code in self.codes.values())

    @property
    def picture(self) -> tuple[int, int] | None:
        """The height and width of the run's images, if they are all of one size."""
        sizes = {code.picture for code in self.codes.values() if code.picture}
        return sizes.pop() if len(sizes) == 1 else None


class Trace(NamedTuple):
    frames: list[Frame]
    file: str
    texts: Mapping[Place, str]
    """Each traced line."""
    types: Mapping[Place, Mapping[str, str]]
    """For each traced line, the type of each variable watched there."""
    legend: Legend

    def members(self) -> dict[str, Any]:
        return {"frames": self.frames}


class Listing(NamedTuple):
    name: str
    text: str
    library: bool


class Item(NamedTuple):
    name: str
    type: str


class Panel(NamedTuple):
    name: str
    variables: list[Item]


class Stop(NamedTuple):
    """Characters `start` to `end` of a listing, which are about to run."""

    listing: int
    line: int
    start: int
    end: int


class Activation(NamedTuple):
    routine: int
    caller: int
    """The step that made the call, or -1."""


class Snapshot(NamedTuple):
    stop: int
    call: int
    microsteps: int
    starts_line: bool
    values: list[int]
    """For each of the routine's variables, an index into the recording's values."""
    readings: list[int]
    """Likewise into its readings, if the run has codes."""


Stored = str | bytes | tuple[int, ...]
"""Text; a slice, lowest bit first; or a table's width, and the index of each column's slice."""

Axis = Literal["column", "row"]


class Touch(NamedTuple):
    """A step's statement reads or writes `first` to `last` of one of its routine's variables."""

    step: int
    variable: int
    axis: Axis
    writes: bool
    first: int
    last: int


class Drawing(NamedTuple):
    """A small graph."""

    vertices: list[str]
    arcs: list[tuple[int, int, str]]
    """Tail, head and weight, with parallel arcs as one."""
    directed: bool
    rows: list[tuple[int, int]]
    """The arc in each row of the machine, if rows stand for arcs."""
    roles: dict[str, list[str]]
    """The entry's variables, best first, to show as "fill", "ring", "label" and "thick"."""


@dataclass
class Recording:
    """A run, step by step. What repeats is stored once, and referred to by its index."""

    title: str
    subtitle: str
    pes: int
    legend: Legend
    listings: list[Listing] = field(default_factory=list)
    routines: list[Panel] = field(default_factory=list)
    stops: list[Stop] = field(default_factory=list)
    calls: list[Activation] = field(default_factory=list)
    steps: list[Snapshot] = field(default_factory=list)
    touches: list[Touch] = field(default_factory=list)
    values: list[Stored] = field(default_factory=list)
    readings: list[tuple[Code | None, int | None]] = field(default_factory=list)
    """A code, and the index of the slice that marks a table's rows in use."""
    printed: list[tuple[int, str]] = field(default_factory=list)
    """What the program wrote, each piece with the first step at which it shows."""
    marks: list[int] = field(default_factory=list)
    """Lines of the first listing."""
    drawing: Drawing | None = None
    notices: list[str] = field(default_factory=list)
    error: str | None = None
    total: int | None = None
    """The microsteps of the whole run, if it was recorded to its end."""
    opens_at_mark: bool = False
