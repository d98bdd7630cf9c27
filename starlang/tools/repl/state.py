"""All that a session has been told. Each entry runs in a procedure that is written from it."""

from collections.abc import Mapping
from typing import NamedTuple

from starlang.base.errors import InputError
from starlang.engines.job import Value
from starlang.lang.limits import MAX_PARAMETERS
from starlang.results.codes import Code

SOURCE_NAME = "<repl>"
ENTRY, RESULT = "_session", "_value"
STORE = ".columns"


def require_room(variables: int) -> None:
    """Each variable is a parameter of the session's procedure, and so is an expression's value."""
    if variables >= MAX_PARAMETERS:
        raise InputError(f"a session holds at most {MAX_PARAMETERS - 1:,} variables or columns")


class Held(NamedTuple):
    """A variable."""

    type: str
    """As it is declared."""
    value: Value | None = None
    code: Code | None = None
    low: int | None = None
    """An array's first index. An engine takes arrays from 1, so they are copied in and out."""
    store: Value | None = None
    """The columns of an array of tables or slices, whose `value` is their widths."""

    def parameter(self, name: str) -> str:
        return name if self.low is None else f"_items_of_{name}"


class State(NamedTuple):
    variables: Mapping[str, Held]
    definitions: Mapping[str, str]
    """The text of each constant and routine."""
    units: tuple[str, ...]

    def source(self, statements: str = "", result: str | None = None) -> str:
        """The variables are the entry's parameters, and the routines lie inside it."""
        constants = [text for text in self.definitions.values() if text.startswith("const ")]
        routines = [text for text in self.definitions.values() if text not in constants]
        parameters = [f"var {RESULT}: {result}"] if result else []
        arrays, before, after = [], "", ""
        for name, held in self.variables.items():
            if held.low is None:
                parameters.append(f"var {name}: {held.type}")
                continue
            items = held.parameter(name)
            parameters.append(f"var {items}: array of integer")
            arrays.append(f"{name}: {held.type};")
            loop, element = f"for _i := 1 to high({items}) do", f"{name}[_i - 1 + ({held.low})]"
            before += f"{loop} {element} := {items}[_i]; "
            after += f"; {loop} {items}[_i] := {element}"
        return "\n".join(
            [
                *(f"uses {unit};" for unit in self.units),
                *constants,
                f"procedure {ENTRY}(",
                ";\n".join(parameters),
                ");\nvar _i: integer;",
                *arrays,
                *routines,
                f"procedure _entry; begin begin {f'{RESULT} :=' if result else ''}",
                statements,
                f"end\nend;\nbegin {before}_entry{after} end",
            ]
        )

    def inputs(self) -> dict[str, Value]:
        held = self.variables.items()
        values = {each.parameter(name): each.value for name, each in held}
        values |= {name + STORE: each.store for name, each in held}
        return {name: value for name, value in values.items() if value is not None}

    def without(self, name: str) -> "State":
        return self._replace(
            variables={key: each for key, each in self.variables.items() if key != name},
            definitions={key: each for key, each in self.definitions.items() if key != name},
        )

    def with_variable(self, name: str, held: Held) -> "State":
        rest = self if name in self.variables else self.without(name)
        require_room(len(rest.variables) + (name not in rest.variables))
        return rest._replace(variables={**rest.variables, name: held})

    def with_definition(self, name: str, text: str) -> "State":
        rest = self if name in self.definitions else self.without(name)
        return rest._replace(definitions={**rest.definitions, name: text})
