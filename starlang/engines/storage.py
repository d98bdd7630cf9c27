"""The interpreter's variables."""

from typing import Any

from starlang.engines.job import Value
from starlang.engines.meanings import Array
from starlang.lang.operations import ARRAY, BIT, BOOLEAN, INTEGER, SLICE, TABLE, WORD
from starlang.lang.tree import Variable
from starlang.machine.bits import zeros
from starlang.machine.packed import PackedTable
from starlang.machine.table import Table


class Cell:
    """Holds one value. A `var` parameter shares its argument's cell."""

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.value = value

    def is_in(self, container: Table | Array) -> bool:
        """Whether a write through this cell changes `container`."""
        return self.value is container


class ElementCell:
    """An array's element, passed for a `var` parameter."""

    def __init__(self, array: Array, index: int) -> None:
        self.items, self.offset = array.items, array.offset(index)

    @property
    def value(self) -> int:
        return self.items[self.offset]

    @value.setter
    def value(self, new: int) -> None:
        self.items[self.offset] = new

    def is_in(self, container: Table | Array) -> bool:
        return isinstance(container, Array) and self.items is container.items


class Slot:
    """The cell that a variable's name stands for in the newest call of its procedure."""

    __slots__ = ("cell",)

    def __init__(self) -> None:
        self.cell: Cell | ElementCell = Cell(None)


class Storage:
    def __init__(self, pes: int) -> None:
        self._pes = pes
        self._zeros = {INTEGER: 0, BOOLEAN: False, BIT: 0, SLICE: zeros(pes), WORD: zeros(0)}
        # Kept from call to call, with the capacity that has been charged for each.
        self._containers: dict[tuple[Variable, int], Table | Array] = {}

    def zero(self, variable: Variable, level: int) -> Any:
        """The starting value of `variable` at this level of recursion."""
        if variable.type not in (TABLE, ARRAY):
            return self._zeros[variable.type]
        container = self._containers.get((variable, level))
        if container is None:
            container = Table(self._pes) if variable.type is TABLE else Array()
            self._containers[variable, level] = container
        return emptied(container)

    def imported(self, variable: Variable, value: Value | None) -> Any:
        """A parameter of the entry, which lives outside all its calls."""
        start = self.zero(variable, -1)
        if isinstance(value, PackedTable):
            start.load(value)
        elif isinstance(value, list):
            start.items, start.capacity = value.copy(), len(value)
        elif value is not None:
            return value
        return start


def emptied(container: Table | Array) -> Table | Array:
    if isinstance(container, Table):
        container.columns, container.height = [], container.pes
    else:
        container.items, container.low = [], 1
    return container


def exported(value: Any) -> Value:
    if isinstance(value, Table):
        return value.pack()
    plain: Value = value.items.copy() if isinstance(value, Array) else value
    return plain
