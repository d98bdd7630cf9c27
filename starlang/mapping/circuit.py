"""The circuit that a run has made since the control unit last needed bits, constants folded."""

from typing import Any

from starlang.mapping.steps import DottedLine
from starlang.mapping.window import AND_GATE, HELD, OR_GATE, XOR_GATE, ZERO_GATE

_LEAST_WINDOW = 6
_LONG_WINDOW = 128
_NO_COLUMNS = (None, None)


class Node:
    """One value: the result of a gate or a step, or a column of the input."""

    __slots__ = (
        "columns",
        "holders",
        "keeping",
        "literal",
        "next_use",
        "origin",
        "released",
        "stored",
    )

    def __init__(self, origin: Any) -> None:
        self.origin = origin
        """Where the program made it."""
        self.holders = 0
        """How many `Slice`s stand for it."""
        self.keeping = HELD
        """The flags that it has while any does: `STORE`, once it has been put in a table."""
        self.next_use = 0
        """The position of the next part that reads it, or 0."""
        self.literal: int
        """Twice its number in the part that is being shaped."""
        self.columns: tuple[int | None, int | None] = _NO_COLUMNS
        """The device's columns that have it and its negation."""
        self.stored = 0
        """The same, as flags."""
        self.released: list[Node] | None = None
        """Once the device has it: the list that it joins when the program lets it go."""


class Slice:
    """What a STAR variable holds in place of bits. Python's count of references finds the dead."""

    __slots__ = ("negated", "node")

    def __init__(self, node: Node, negated: int = 0) -> None:
        self.node = node
        self.negated = negated
        node.holders += 1

    def __del__(self) -> None:
        node = self.node
        node.holders -= 1
        if node.released is not None and not node.holders:
            node.released.append(node)


class Request:
    """A step, as the program asked for it."""

    __slots__ = ("made", "numbers", "operands", "origin", "size", "step")

    def __init__(self, step: DottedLine, numbers: tuple[Any, ...], size: int, origin: Any) -> None:
        self.step, self.numbers, self.size, self.origin = step, numbers, size, origin
        self.operands: list[tuple[Node, int]] = []
        self.made: list[Node] = []


Gates = dict[tuple[int, Node, int, Node, int], Node]
"""From a sort and two operands, each with whether it is negated, to the result. In order."""

Part = tuple[Gates, Request | None]


class Circuit:
    """It is cut into parts at steps, calls and the passes of loops, so that shapes recur."""

    def __init__(self, has_xor: bool, has_patterns: bool) -> None:
        self._has_xor, self._has_patterns = has_xor, has_patterns
        self.origin: Any = None
        self.constant = Node(None)
        self.zero, self.ones = Slice(self.constant), Slice(self.constant, 1)
        self.parts: list[Part] = []
        self._gates: Gates = {}

    def not_(self, x: Slice) -> Slice:
        return Slice(x.node, x.negated ^ 1)

    def and_(self, x: Slice, y: Slice) -> Slice:
        a, b = x.node, y.node
        if a is self.constant:
            return y if x.negated else x
        if b is self.constant:
            return x if y.negated else y
        if a is b:
            return x if x.negated == y.negated else self.zero
        key = AND_GATE, a, x.negated, b, y.negated
        return Slice(self._gates.setdefault(key, Node(self.origin)))

    def or_(self, x: Slice, y: Slice) -> Slice:
        a, b = x.node, y.node
        if a is self.constant:
            return x if x.negated else y
        if b is self.constant:
            return y if y.negated else x
        if a is b:
            return x if x.negated == y.negated else self.ones
        key = OR_GATE, a, x.negated, b, y.negated
        return Slice(self._gates.setdefault(key, Node(self.origin)))

    def xor(self, x: Slice, y: Slice) -> Slice:
        a, b = x.node, y.node
        if a is self.constant or b is self.constant:
            return Slice(b if a is self.constant else a, x.negated ^ y.negated)
        if a is b:
            return self.zero if x.negated == y.negated else self.ones
        if not self._has_xor:
            return self.and_(self.or_(x, y), self.not_(self.and_(x, y)))
        key = XOR_GATE, a, x.negated, b, y.negated
        return Slice(self._gates.setdefault(key, Node(self.origin)))

    def add_step(
        self,
        step: DottedLine,
        slices: list[Slice],
        made: int,
        numbers: tuple[Any, ...],
        size: int = 1,
    ) -> list[Slice]:
        """Gives the step's new slices. A constant operand is made by a gate first."""
        request, zero = Request(step, numbers, size, self.origin), None
        for each in slices:
            if (node := each.node) is self.constant:
                node = zero = zero or Node(self.origin)
                self._gates[ZERO_GATE, zero, 0, zero, 0] = zero
            request.operands.append((node, each.negated))
        self.cut(request)
        if not made:
            return []
        request.made = [Node(self.origin) for _ in range(made)]
        return list(map(Slice, request.made))

    def may_cut(self) -> bool:
        """Cut here, unless the gates so far may gain from sharing a window with those to come."""
        gates = self._gates
        if len(gates) == 2:
            # Work on each column alone gains nothing, and in bulk has too many shapes.
            (_, first), (second, _) = gates.items()
            if first in second:
                return False
        elif len(gates) < _LEAST_WINDOW:
            return False
        elif self._has_patterns and {key[0] for key in gates} in ({AND_GATE}, {OR_GATE}):
            return self.cut_if_long()  # One pattern may yet make the whole search.
        self.cut(None)
        return True

    def cut_if_long(self) -> bool:
        if is_long := len(self._gates) >= _LONG_WINDOW:
            self.cut(None)
        return is_long

    def cut(self, request: Request | None) -> None:
        self.parts.append((self._gates, request))
        self._gates = {}
