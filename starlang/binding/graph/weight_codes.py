"""Choose r and inf for a graph's weights, write the weights in fields, and read them back."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from heapq import nlargest
from math import inf as infinity
from typing import ClassVar, NamedTuple

import numpy as np

from starlang.base.errors import InputError
from starlang.base.feedback import note
from starlang.base.numbers import unscale
from starlang.graphs.graph import Graph
from starlang.results.cells import Cells
from starlang.results.codes import Code, CodeKind, Integers, shifted

FRACTION_PLACES = 12
_MACHINE_BITS = 62


class Overrides(NamedTuple):
    """What `--set` gave, and what else the code must hold."""

    r: int | None = None
    inf: int | None = None
    inf_length: int = 1
    others: Sequence[int] = ()
    """Weights from outside the graph, in its scale: the least, and the n greatest."""


class NegativeArcError(InputError):
    """The program takes no negative weight."""


class WeightCode(ABC):
    """The coding of one graph's weights."""

    weight_range: ClassVar[tuple[float, float]] = (0, infinity)
    r: int
    inf: int
    """The field for no arc and no path: the algebra's zero."""
    one: int = 0
    """The field for the empty path: the algebra's unit."""

    def __init__(self, graph: Graph, join: str, given: Overrides) -> None:
        self.graph, self.join, self.decimals = graph, join, graph.decimals
        self._others = given.others
        self._choose_fields(given)

    @abstractmethod
    def _choose_fields(self, given: Overrides) -> None:
        """Set `r`, `inf` and `one`, and refuse a weight that has no field."""

    def encode(self, weights: Integers) -> Integers:
        return weights

    def decode(self, fields: Integers) -> Cells:
        return Cells(fields, fields == self.inf, self.decimals)

    def weights_in(self, fields: Integers) -> Integers:
        """Undoes `encode`."""
        return self.widened(fields)

    def widened(self, numbers: Integers) -> Integers:
        """In a type that holds any field."""
        wide = self.r > _MACHINE_BITS or numbers.dtype == object
        return numbers.astype(object if wide else np.int64, copy=False)

    def _arc(self, *, heaviest: bool) -> str:
        weights = self.graph.arcs.weights
        return self.graph.describe_arc(int(weights.argmax() if heaviest else weights.argmin()))

    def _require_weights(self, rule: str, most: int | None = None) -> int:
        """Refuse a weight below 0 or above `most`, and give the heaviest."""
        weights = self.graph.storage.weights
        heaviest = int(weights.max(initial=0))
        too_heavy = most is not None and heaviest > most
        if too_heavy or weights.min(initial=0) < 0:
            raise InputError(f"{rule}, but {self.graph.origin} has {self._arc(heaviest=too_heavy)}")
        return max([heaviest, *self._others])

    def _fix_width(self, given: Overrides, needed: int, usual: int = 0) -> None:
        """For a code that leaves no choice of `inf`."""
        if given.inf is not None:
            raise InputError("--set inf does not apply: this layout leaves no choice of inf")
        self.r = given.r or usual or needed
        if self.r < needed:
            raise InputError(
                f"the values for {self.graph.origin} do not fit in r = {self.r} bits: "
                f"they need {needed}"
            )


class Unsigned(WeightCode):
    """A weight as it is. `inf` exceeds every path, and a field holds `inf` plus any arc."""

    sign_bits = 0

    def _choose_fields(self, given: Overrides) -> None:
        # Each other weight may become some vertex's heaviest arc.
        heaviest_arcs = nlargest(len(self.graph), [*self._heaviest_arcs(), *map(abs, self._others)])
        heaviest, safe = max(heaviest_arcs), sum(heaviest_arcs) + 1
        inf = safe if given.inf is None else given.inf
        roomy = self._largest_sum(inf, heaviest).bit_length() + self.sign_bits
        self.r = given.r or max(roomy, given.inf_length)
        largest = (1 << self.r - self.sign_bits) - 1
        if given.inf is None and self.r < roomy:
            if heaviest < largest:
                raise InputError(
                    f"r = {self.r} bits may not hold every path of {self.graph.origin}, "
                    f"which takes {roomy}. "
                    "If you know that all are lighter than some word, give it with --set inf."
                )
            inf = largest  # Not even one arc fits, and the check below names it.
        if inf > largest:
            raise InputError(f"inf = {inf} does not fit in r = {self.r} bits")
        if inf <= heaviest:
            limit = f"fit in r = {self.r} bits" if given.inf is None else f"lie below inf = {inf}"
            weights = self.graph.storage.weights
            arc = f"a weight of {unscale(heaviest, self.decimals)}"
            if heaviest and heaviest not in map(abs, self._others):
                arc = self._arc(heaviest=weights.max() == heaviest)
            raise InputError(f"{arc} does not {limit}. Without --set, r and inf suit the graph.")
        if inf < safe:
            note(
                f"inf = {inf} is below the safe {safe}: "
                f"a path that weighs {inf} or more in the table will pass for no path"
            )
        self.inf = self.bound = inf

    def _heaviest_arcs(self) -> list[int]:
        """The weight of each vertex's heaviest outgoing arc, by absolute value."""
        if self.graph.storage.weights.min(initial=0) < 0:
            raise NegativeArcError(
                f"{self.graph.origin} has {self._arc(heaviest=False)}, "
                "and this program takes no negative weights."
            )
        return self.graph.reduce_by_tail(np.maximum)

    def _largest_sum(self, inf: int, heaviest: int) -> int:
        return inf + heaviest

    def decode(self, fields: Integers) -> Cells:
        return Cells(fields, fields >= self.inf, self.decimals)


class Hops(Unsigned):
    """For an adjacency matrix, where every arc counts 1. A field holds `inf` + 1."""

    room = 1

    def _choose_fields(self, given: Overrides) -> None:
        self.inf, self.decimals = max([len(self.graph), *(each + 1 for each in self._others)]), 0
        self.bound = self.inf
        self._fix_width(given, (self.inf + self.room).bit_length())


class Unweighted(Hops):
    """For a list of arcs whose weights are not taken. A field is as wide as a vertex's code."""

    room = 0


class Roomy(Unsigned):
    """With room for the sum of two paths, as all pairs need."""

    def _largest_sum(self, inf: int, heaviest: int) -> int:
        return 2 * inf


class Signed(Roomy):
    """Two's complement. For the join max, no arc is -inf."""

    sign_bits = 1
    weight_range = (-infinity, infinity)

    def _choose_fields(self, given: Overrides) -> None:
        super()._choose_fields(given)
        if self.join == "max":
            self.inf = (1 << self.r) - self.bound

    def _heaviest_arcs(self) -> list[int]:
        return self.graph.heaviest_arcs()

    def encode(self, weights: Integers) -> Integers:
        return self.widened(weights) & ((1 << self.r) - 1)

    def weights_in(self, fields: Integers) -> Integers:
        return Code(CodeKind.SIGNED).with_sign(self.widened(fields), self.r)

    def decode(self, fields: Integers) -> Cells:
        values = Code(CodeKind.SIGNED).with_sign(fields, self.r)
        missing = values >= self.bound if self.join == "min" else values <= -self.bound
        return Cells(values, missing, self.decimals)


class Ordered(WeightCode):
    """Weights are only compared, so they are moved to start at 1. Zeros are -∞, and ones +∞."""

    weight_range = (-infinity, infinity)

    def _choose_fields(self, given: Overrides) -> None:
        weights = self.graph.storage.weights
        self._least = min([int(weights.min(initial=0)), *self._others])
        most = max([int(weights.max(initial=0)), *self._others])
        self._fix_width(given, (most - self._least + 2).bit_length())
        self.inf = (1 << self.r) - 1

    def encode(self, weights: Integers) -> Integers:
        return self.widened(weights) + (1 - self._least)

    def weights_in(self, fields: Integers) -> Integers:
        return shifted(fields, 0, self._least - 1)

    def decode(self, fields: Integers) -> Cells:
        values = fields.astype(object) + (self._least - 1)
        values[fields == 0] = -infinity
        return Cells(values, fields == self.inf, self.decimals)


class Capacities(WeightCode):
    """A weight as it is. Zeros are no arc, and ones +∞."""

    inf = 0

    def _choose_fields(self, given: Overrides) -> None:
        heaviest = self._require_weights("a width cannot be negative")
        largest = (1 << heaviest.bit_length()) - 1 if self.join == "or" else heaviest
        self._fix_width(given, (largest + 1).bit_length())
        self.one = (1 << self.r) - 1

    def decode(self, fields: Integers) -> Cells:
        values = fields.astype(object)
        values[fields == self.one] = infinity
        return Cells(values, fields == 0, self.decimals)


class Fractions(WeightCode):
    """Fixed point from 0 to 1, with r - 1 bits after the point. Only 0 itself becomes 0.

    Each arc of a path brings less than two units of error in the last bit, and values are shown
    to as many decimal places as that leaves certain.
    """

    weight_range = (0, 1)
    inf = 0

    def _choose_fields(self, given: Overrides) -> None:
        self._scale, guard = 10**self.graph.decimals, 4 * len(self.graph)
        self._require_weights("a reliability lies between 0 and 1", self._scale)
        usual = (guard * 10**FRACTION_PLACES).bit_length() + 1
        self._fix_width(given, (guard * 10).bit_length() + 1, usual)
        self.one = 1 << self.r - 1
        self.decimals = 0
        while guard * 10 ** (self.decimals + 1) < self.one:
            self.decimals += 1

    def encode(self, weights: Integers) -> Integers:
        rounded_up: Integers = -(weights.astype(object) * -self.one // self._scale)
        return rounded_up

    def weights_in(self, fields: Integers) -> Integers:
        rounded_down: Integers = fields.astype(object) * self._scale // self.one
        return rounded_down

    def decode(self, fields: Integers) -> Cells:
        values = (fields.astype(object) * 10**self.decimals + self.one // 2) // self.one
        if ((values == 0) & (fields != 0)).any():
            note(
                f"values are shown to {self.decimals} places, so the smallest show as 0. "
                f"A larger r than {self.r}, by --set, gives more places."
            )
        return Cells(values, fields == 0, self.decimals)


class Presence(WeightCode):
    """1 for an arc of any weight."""

    weight_range = (-infinity, infinity)
    inf, one = 0, 1

    def _choose_fields(self, given: Overrides) -> None:
        self._fix_width(given, 1)

    def encode(self, weights: Integers) -> Integers:
        return np.ones(weights.shape, np.uint8)

    def decode(self, fields: Integers) -> Cells:
        return Cells(fields != 0)


@dataclass(frozen=True, kw_only=True)
class WeightAsCode(Code):
    """The code `weight`: a number in the units of a graph's weights, or inf."""

    weights: WeightCode

    @property
    def is_signed(self) -> bool:
        return isinstance(self.weights, Signed)

    def decode(self, numbers: Integers, width: int | None) -> Cells:
        if width == self.bits or not isinstance(self.weights, Unsigned):
            cells = self.weights.decode(numbers)
            is_plain = self.weights.join == "min"
            return replace(cells, missing=None, infinite=cells.missing) if is_plain else cells
        # A sum in an integer or a wider word may pass inf, and still be a number.
        cells = super().decode(numbers, width)
        return replace(cells, infinite=cells.data == self.weights.bound)


WEIGHT_CODES: dict[str, type[WeightCode]] = {
    "unsigned": Unsigned,
    "signed": Signed,
    "ordered": Ordered,
    "capacities": Capacities,
    "fractions": Fractions,
    "none": Presence,
}
