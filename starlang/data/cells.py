"""Pieces of text held as offsets into one buffer, so that millions of them cost no objects."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Generic, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import InputError
from starlang.base.text import counted
from starlang.data.intake import Intake, passed_by, quote

Selection = slice | NDArray[Any]
AnyIntake = TypeVar("AnyIntake", bound=Intake)

BLOCK = 1 << 15
"""Items worked on at a time: few enough that every temporary array stays in the cache."""
_WIDEST_MARGIN = 100
_FEW_CELLS = 64
_IS_BLANK = np.array([bytes([code]).isspace() for code in range(256)])
# At the peak of telling texts apart, each is a Python object several times, in lists and dicts.
_BYTES_PER_CELL, _BYTES_PER_TEXT, _COPIES_OF_TEXT = 32, 250, 3


@dataclass(frozen=True, eq=False, repr=False)
class Cells:
    """Cell k is `data[starts[k]:ends[k]]`, in UTF-8. A byte follows every cell."""

    intake: Intake
    data: bytes
    starts: NDArray[Any]
    ends: NDArray[Any]
    locate: Callable[[int], str]
    """From an offset in `data` to the place that a message names."""
    separator: str = ""
    """What stands between cells in the file, which hints at the meaning of a comma in a number."""
    whole_file: Callable[[], Iterable[bytes]] | None = None
    """Gives the file in runs of whole lines, if `data` holds only one column of it."""

    @classmethod
    def of(cls, intake: Intake, texts: Sequence[str], place: Callable[[int], str]) -> Self:
        """Cells from strings. `place` is given a string's index."""
        encoded = [text.encode(errors="backslashreplace") for text in texts]
        lengths = np.fromiter(map(len, encoded), np.int64, len(encoded))
        ends = np.cumsum(lengths + 1) - 1
        data = b"\n".join([*encoded, b""])
        return cls(intake, data, ends - lengths, ends, lambda at: place(int(ends.searchsorted(at))))

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, chosen: Selection) -> Self:
        return replace(self, starts=self.starts[chosen], ends=self.ends[chosen])

    @property
    def octets(self) -> NDArray[np.uint8]:
        return np.frombuffer(self.data, np.uint8)

    @property
    def empty(self) -> NDArray[np.bool_]:
        return np.asarray(self.starts == self.ends)

    def text(self, index: int) -> str:
        return self.data[self.starts[index] : self.ends[index]].decode().strip()

    def texts(self) -> list[str]:
        return [piece.decode().strip() for piece in self._pieces()]

    def line(self, index: int) -> str:
        """The line that holds a cell, with blanks for its tabs."""
        at = int(self.starts[index])
        line = self.data[self.data.rfind(b"\n", 0, at) + 1 : self.data.find(b"\n", at)]
        return " ".join(line.decode(errors="replace").split())

    def place(self, index: int) -> str:
        return self.locate(int(self.starts[index]))

    def fault(self, index: int, cause: str) -> InputError:
        return self.intake.fault(cause, self.place(index))

    def file_has(self, pattern: bytes) -> bool:
        runs = self.whole_file() if self.whole_file else [self.data]
        return any(re.search(pattern, lines) for lines in runs)

    def trimmed(self) -> Self:
        """Without the blanks at either end of each cell."""
        octets, is_padded = self.octets, np.empty(len(self), bool)
        for span in spans(len(self)):
            starts, ends = self.starts[span], self.ends[span]
            lowest = np.minimum(octets.take(starts), octets.take(ends - 1))
            is_padded[span] = (lowest <= ord(" ")) & (starts < ends)
        padded = np.flatnonzero(is_padded)
        if not len(padded):
            return self
        starts, ends = self.starts.copy(), self.ends.copy()
        for edge, inset, step in ((starts, 0, 1), (ends, 1, -1)):
            rows = padded
            # A pass takes one blank from each cell, which pays only while many have one.
            while len(rows) > _FEW_CELLS:
                rows = rows[_IS_BLANK[octets[edge[rows] - inset]] & (starts[rows] < ends[rows])]
                edge[rows] += step
            strip = bytes.rstrip if inset else bytes.lstrip
            for row in rows.tolist():
                piece = self.data[starts[row] : ends[row]]
                edge[row] += step * (len(piece) - len(strip(piece)))
        return replace(self, starts=starts, ends=ends)

    def without(self, texts: Iterable[str]) -> Self:
        """With the cells that hold one of these texts made empty."""
        ends = self.ends
        for text in texts:
            wanted = text.encode(errors="backslashreplace")
            rows = np.flatnonzero(ends - self.starts == len(wanted))
            for at, octet in enumerate(wanted):
                rows = rows[self.octets[self.starts[rows] + at] == octet]
            ends = ends.copy() if ends is self.ends else ends
            ends[rows] = self.starts[rows]
        return replace(self, ends=ends)

    def require_each(self, size: int) -> None:
        self.intake.require_rows(len(self), len(self) * size, self.place)

    def blocks(self) -> Iterator[tuple[slice, Self]]:
        for span in spans(len(self)):
            block = self[span]
            yield span, block
            self.intake.worked(int((block.ends - block.starts).sum()) + len(block))

    def distinct(self) -> tuple[list[str], NDArray[np.int64]]:
        """The different texts, in order of first appearance, and each cell's index among them."""
        seen: dict[bytes, int] = {}
        codes = np.empty(len(self), np.int64)
        size = self.intake.held + len(self.data) + len(self) * _BYTES_PER_CELL
        for span, block in self.blocks():
            known = len(seen)
            codes[span] = [seen.setdefault(piece, len(seen)) for piece in block._pieces()]
            fresh = list(islice(reversed(seen), len(seen) - known))
            size += len(fresh) * _BYTES_PER_TEXT + _COPIES_OF_TEXT * sum(map(len, fresh))
            if size > self.intake.budget:
                what = f"holding its first {counted(len(seen), 'different value')}"
                self.intake.require(size, what, passed_by(block.place(len(block) - 1)))
        return [piece.decode().strip() for piece in seen], codes

    def beside(self, other: Self) -> Self:
        """These cells and the other's in turn. Both are of one buffer."""
        starts = np.stack((self.starts, other.starts), axis=1).ravel()
        return replace(self, starts=starts, ends=np.stack((self.ends, other.ends), axis=1).ravel())

    def _pieces(self) -> list[bytes]:
        data = self.data
        spans = zip(self.starts.tolist(), self.ends.tolist(), strict=True)
        return [data[start:end] for start, end in spans]


@dataclass(frozen=True, eq=False, repr=False)
class Rows(Generic[AnyIntake]):
    """Row k has `spans[k]` cells, from `cells[firsts[k]]` on. Past `widths[k]` they are empty."""

    intake: AnyIntake
    cells: Cells
    firsts: NDArray[Any]
    widths: NDArray[Any]
    spans: NDArray[Any]
    comments: Sequence[tuple[int, str]] = ()
    """Each comment line's offset and text."""

    def __len__(self) -> int:
        return len(self.firsts)

    def __getitem__(self, chosen: Selection) -> Self:
        firsts, widths, spans = self.firsts[chosen], self.widths[chosen], self.spans[chosen]
        return replace(self, firsts=firsts, widths=widths, spans=spans)

    def filled(self) -> Self:
        """Without the rows that hold only separators."""
        return self if self.widths.all() else self[self.widths > 0]

    def row(self, index: int) -> list[str]:
        first = int(self.firsts[index])
        return self.cells[first : first + int(self.widths[index])].texts()

    def head(self, count: int) -> list[list[str]]:
        return [self.row(index) for index in range(min(len(self), count))]

    def text(self, row: int, column: int) -> str:
        return self[row : row + 1].column(column).text(0)

    def column(self, index: int) -> Cells:
        """A cell of each row; an empty one where the row is too short."""
        if index < self.spans.min(initial=index + 1):
            return self.cells[self.firsts + index]
        cells = self.cells[self.firsts + np.clip(self.spans - 1, 0, index)]
        return replace(cells, ends=np.where(index < self.spans, cells.ends, cells.starts))

    def margin(self) -> int:
        """How many columns on the left are empty, as where a sheet's table starts at B2."""
        most = min(int(self.widths.min()) - 1, _WIDEST_MARGIN)
        for columns in range(most):
            if self.text(0, columns) or not self.column(columns).empty.all():
                return columns
        return max(most, 0)

    def past(self, columns: int) -> Self:
        """Without the first so many columns."""
        if not columns:
            return self
        gone = np.minimum(columns, self.spans)
        widths = np.maximum(self.widths - gone, 0)
        # A row with no cell left still points at one, which tells its line.
        firsts = self.firsts + gone - (gone == self.spans)
        return replace(self, firsts=firsts, widths=widths, spans=self.spans - gone)

    def flat(self) -> Cells:
        """The cells of every row, one row after another."""
        return self.cells[ranges(self.firsts, self.widths.astype(np.int64))]

    def initials(self) -> NDArray[np.uint8]:
        """Each row's first byte."""
        return np.asarray(self.cells.octets[self.cells.starts[self.firsts]])

    def offset(self, index: int) -> int:
        return int(self.cells.starts[self.firsts[index]])

    def place(self, index: int) -> str:
        return self.cells.locate(self.offset(index))

    def fault(self, index: int, cause: str) -> InputError:
        return self.intake.fault(cause, self.place(index))

    def expect_width(self, least: int, most: int, form: str) -> None:
        wrong = (self.widths < least) | (self.widths > most)
        if wrong.any():
            index = int(wrong.argmax())
            raise self.fault(index, f"expected {form}, and found {self.quoted(index)}")

    def quoted(self, index: int) -> str:
        return quote((self.cells.separator or " ").join(self.row(index)))


def spans(length: int, step: int = BLOCK) -> Iterator[slice]:
    """Consecutive slices that cover so many items."""
    return (slice(first, first + step) for first in range(0, length, step))


def ranges(starts: NDArray[Any], lengths: NDArray[Any]) -> NDArray[Any]:
    """All of `range(start, start + length)` for each pair, end to end."""
    shifts = np.repeat(starts + lengths - np.cumsum(lengths), lengths)
    return np.asarray(shifts + np.arange(len(shifts)))
