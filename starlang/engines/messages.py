"""What a run says: the text of `write`, and a run-time error with its call stack."""

from collections.abc import Sequence
from itertools import groupby

from starlang.base.errors import MemoryLimitError, RunError, StepLimitError
from starlang.engines.job import Value
from starlang.lang.faults import Fault, FaultError
from starlang.lang.limits import MAX_PRINTED
from starlang.lang.source import Span
from starlang.lang.tree import Call, Procedure
from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable

_MOST_FRAMES = 20
_LIMITS = {Fault.STEPS: StepLimitError, Fault.MEMORY: MemoryLimitError}


class Printer:
    def __init__(self) -> None:
        self._pieces: list[str] = []
        self._length = 0

    @property
    def text(self) -> str:
        return "".join(self._pieces)

    def write(self, value: Value | str, width: int) -> None:
        size = value.rows * (value.width + 1) if isinstance(value, PackedTable) else 0
        self._make_room(max(width, size, len(value) if isinstance(value, Bits | list) else 0))
        piece = _spell(value).rjust(max(width, 0))
        self._make_room(len(piece))
        self._length += len(piece)
        if piece:
            self._pieces.append(piece)

    def _make_room(self, length: int) -> None:
        if self._length + length > MAX_PRINTED:
            raise FaultError(Fault.PRINTED)


def _spell(value: Value | str) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Bits):
        return value.to01()
    if isinstance(value, PackedTable):
        return "\n".join(value.row_strings())
    return " ".join(map(str, value)) if isinstance(value, list) else str(value)


def program_error(
    cause: FaultError, span: Span, entry: Procedure, calls: Sequence[Call], printed: str
) -> RunError:
    """The error for a fault at `span`, reached through `calls`, outermost first."""
    names = [entry.name, *(call.procedure.name for call in calls)][::-1]
    places = [*(call.span for call in calls), span][::-1]
    # An operator's routine is no part of the program: its fault is that of the expression.
    shown = [at for at, place in enumerate(places) if not place.source.is_operators]
    if shown:
        names, places = [names[at] for at in shown], [places[at] for at in shown]
    blamed = next((at for at, place in enumerate(places) if not place.source.library), 0)
    heading = f"in {names[blamed - 1]}: {cause}" if blamed else str(cause)
    frames = []
    for (name, place), run in groupby(zip(names, places, strict=True)):
        count = len(list(run))
        frames.append(f"  {name}, at {place.place}" + (f" ({count:,} times)" if count > 1 else ""))
    if len(frames) > _MOST_FRAMES:
        kept = _MOST_FRAMES // 2
        frames[kept:-kept] = [f"  ... {len(frames) - 2 * kept:,} more"]
    stack = "\n".join(frames)
    kind = _LIMITS.get(cause.fault, RunError)
    error = kind(f"{heading}\n{places[blamed].excerpt()}\ncall stack:\n{stack}")
    error.printed = printed
    return error
