"""What the operations on slices and tables mean while a run is mapped: they add to a circuit."""

from collections.abc import Callable
from functools import partial
from typing import Any

from starlang.engines.ledger import Ledger
from starlang.engines.meanings import Meanings
from starlang.lang.operations import Op
from starlang.machine.bits import Bits, bits, zeros
from starlang.machine.table import Table
from starlang.mapping import steps
from starlang.mapping.circuit import Circuit, Slice
from starlang.mapping.steps import DottedLine
from starlang.mapping.window import HELD, STORE, STORE_NEGATED


class CircuitMeanings(Meanings):
    """`play` runs the circuit so far, and gives its last step's answer.

    Nothing here checks an operand, since the same run has already ended well on an engine.
    """

    def __init__(self, pes: int, ledger: Ledger, circuit: Circuit, play: Callable[[], Any]) -> None:
        super().__init__(pes, ledger)
        self.circuit, self._play = circuit, play
        self._clips: dict[int, Slice] = {}
        some = partial(self._ask, steps.SOME)
        self.on_slices: dict[Op, Callable[..., Any]] = {
            Op.SET: lambda x: circuit.ones,
            Op.CLR: lambda x: circuit.zero,
            Op.AND: circuit.and_,
            Op.OR: circuit.or_,
            Op.XOR: circuit.xor,
            Op.NOT: circuit.not_,
            Op.LENGTH: lambda x: pes,
            Op.SOME: some,
            Op.ZERO: lambda x: not some(x),
            Op.SAME: lambda x, y: not some(circuit.xor(x, y)),
            Op.DIFFERENT: lambda x, y: some(circuit.xor(x, y)),
            Op.NUMB: lambda x: self._ask(steps.COUNT, x),
            Op.FND: lambda x: self._ask(steps.FIND, x),
            Op.GET_BIT: lambda x, i: self._ask(steps.BIT_READ, x, i),
            Op.TO_WORD: lambda x: bits(self._ask(steps.TO_WORD, x)),
            Op.STEP: self._step,
            Op.FRST: lambda x: self._changed(steps.KEEP_FIRST, x),
            Op.MIRROR: lambda x: self._changed(steps.MIRROR, x),
            Op.PUT_BIT: self._put_bit,
            Op.SHIFT: lambda x, down, k: self._moved(steps.SHIFT, x, down, min(k, pes)),
            Op.ROTATE: lambda x, down, k: self._moved(steps.ROTATE, x, down, k % pes),
            Op.MASK: lambda x, i, j: self._mask(i, j),
            Op.CLIP: self._clip,
            Op.TO_SLICE: self._from_word,
            Op.PAD: self._from_word,
        }
        self.of[Op.ROW] = self._row

    def _ask(self, step: DottedLine, x: Slice, *numbers: int) -> Any:
        if x.node is self.circuit.constant:
            return step.acts(self.pes, [((1 << self.pes) - 1) * x.negated], *numbers)[0]
        self.circuit.add_step(step, [x], 0, numbers)
        return self._play()

    def _changed(self, step: DottedLine, x: Slice, *numbers: int | str, size: int = 1) -> Slice:
        if x.node is self.circuit.constant and not x.negated and step is not steps.BIT_WRITE:
            return x
        return self.circuit.add_step(step, [x], 1, numbers, size)[0]

    def _step(self, x: Slice) -> tuple[Slice, int]:
        position = self._ask(steps.FIND, x)
        return self._changed(steps.DROP_FIRST, x), position

    def _put_bit(self, x: Slice, i: int, bit: int) -> Slice:
        is_same = x.node is self.circuit.constant and x.negated == bit
        return x if is_same else self._changed(steps.BIT_WRITE, x, i, int(bit))

    def _moved(self, step: DottedLine, x: Slice, down: bool, k: int) -> Slice:
        return self._changed(step, x, "down" if down else "up", k, size=k) if k else x

    def _mask(self, i: int, j: int) -> Slice:
        if j - i + 1 in (0, self.pes):
            return self.circuit.zero if j < i else self.circuit.ones
        return self.circuit.add_step(steps.MASK, [], 1, (i, j))[0]

    def _clip(self, x: Slice, table: Table) -> Slice:
        if table.height not in self._clips:
            self._clips[table.height] = self._mask(1, table.height)
        return self.circuit.and_(x, self._clips[table.height])

    def _from_word(self, word: Bits) -> Slice:
        if word.count() in (0, self.pes):
            return self.circuit.ones if word.any() else self.circuit.zero
        return self.circuit.add_step(steps.TO_SLICE, [], 1, (word.to01(),))[0]

    def _row(self, i: int, table: Table) -> Bits:
        columns: list[Any] = table.columns
        if not columns:
            return zeros(0)
        self.circuit.add_step(steps.ROW_READ, columns, 0, (i,), len(columns))
        return bits(self._play())

    def put_row(self, i: int, table: Table, word: Bits) -> None:
        self.resize(table, len(word))
        columns: list[Any] = table.columns
        if columns:
            numbers, width = (i, word.to01()), len(word)
            columns[:] = self.circuit.add_step(steps.ROW_WRITE, columns, width, numbers, width)
            for column in columns:
                column.node.keeping = STORE

    def resize(self, table: Table, width: int) -> None:
        columns: list[Any] = table.columns
        columns[width:] = [self.circuit.zero] * (width - len(columns))

    def put_column(self, j: int, table: Table, column: Any) -> None:
        if j > len(table.columns):
            self.resize(table, j)
        table.columns[j - 1] = column
        if column.node.keeping == HELD:
            column.node.keeping = STORE | STORE_NEGATED * column.negated

    def finish(self) -> None:
        self._clips.clear()
