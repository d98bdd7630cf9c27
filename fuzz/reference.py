"""The meaning of a value parameter, without the checker's plan of which arguments to copy.

Both engines follow that plan, so their agreement says nothing about it.
"""

from copy import copy

from starlang.engines.interpreter import Interpreter, Thunk
from starlang.engines.storage import Cell
from starlang.lang.operations import ARRAY, TABLE
from starlang.lang.tree import Argument, Role


class AlwaysCopying(Interpreter):
    """Its copies are not charged as the engines' are, so it needs memory to spare."""

    def argument(self, argument: Argument) -> Thunk:
        parameter = argument.parameter
        if parameter.role is not Role.VALUE:
            return super().argument(argument)
        value = self.expression(argument.value)
        # The interpreter never changes a slice or a word in place.
        contents = {TABLE: "columns", ARRAY: "items"}.get(parameter.type)

        def copied() -> Cell:
            own = copy(value())
            if contents:
                setattr(own, contents, list(getattr(own, contents)))
            return Cell(own)

        return copied
