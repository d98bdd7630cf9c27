"""What each parameter of the entry is to be given, before any of it is encoded."""

from typing import TYPE_CHECKING

from starlang.base.errors import InputError
from starlang.binding.interface.code_groups import CodeGroup, code_groups_of
from starlang.binding.interface.conventions import find_parameter
from starlang.binding.interface.declarations import Interface
from starlang.data.kinds import ColumnKind, ReadAs
from starlang.engines.job import Value
from starlang.lang.operations import ARRAY, SLICE, TABLE
from starlang.lang.tree import Variable
from starlang.results.codes import CodeKind, Integers

if TYPE_CHECKING:
    from starlang.binding.inputs.values import InputValues
    from starlang.data.records import Records


class MatchedInputs:
    """Filled by `match_parameters`. A parameter is in at most one of its four dictionaries."""

    def __init__(self, interface: Interface, has_graph: bool, budget: int) -> None:
        self.interface, self.entry, self.budget = interface, interface.entry, budget
        self.groups = code_groups_of(interface, has_graph)
        self.literals: dict[Variable, Value] = {}
        """Bits and integers from `--set`, which need no code."""
        self.values: dict[Variable, InputValues] = {}
        """Values from `--set` or from columns, which wait for their code."""
        self.from_graph: dict[Variable, str] = {}
        """The name of the graph's offer."""
        self.sizes: dict[Variable, str] = {}
        """The name of a size, such as n or r, which follows from the other inputs."""
        self.defaults: dict[Variable, str] = {}
        """The text of each `{$default}` that is in use. Its value is among those above."""
        self.stated_r: int | None = None
        """From `--set r`, if the entry has no such parameter."""
        self.records: Records | None = None
        self.from_records: list[Variable] = []
        self.kept: Integers | None = None
        """The index of each record that is used, if any is skipped."""

    def group(self, parameter: Variable) -> CodeGroup:
        return self.groups.get(parameter.name) or CodeGroup(None, parameter.name)

    def kind(self, parameter: Variable) -> CodeKind | None:
        """The kind of its code, if the program declares one."""
        return self.group(parameter).kind

    def notation(self, parameter: Variable) -> CodeKind | None:
        """The kind of its code, if that is a notation such as hex."""
        return kind if (kind := self.kind(parameter)) and kind.is_notation else None

    def takes_a_column(self, parameter: Variable) -> bool:
        is_file = self.kind(parameter) in (CodeKind.TEXT, CodeKind.IMAGE)
        return parameter.type in (TABLE, ARRAY, SLICE) and not is_file

    def head_of(self, parameter: Variable) -> "InputValues | None":
        """The values of the parameter that this one is `like`, once they are read."""
        head = find_parameter(self.entry, self.group(parameter).head)
        return self.values.get(head) if head else None

    def holds_names(self, parameter: Variable) -> bool:
        """Whether its cells are to be read as names, even those that look like numbers."""
        if kind := self.kind(parameter):
            return kind.is_named
        head = self.head_of(parameter)
        return bool(head and head.rows and head.columns[0].kind is ColumnKind.CATEGORY)

    def reading_of(self, parameter: Variable) -> ReadAs:
        """How to read its columns. They can choose its code only if nothing else has."""
        if self.holds_names(parameter):
            return ReadAs.NAMES
        return ReadAs.VALUES if self.kind(parameter) or self.head_of(parameter) else ReadAs.ANYTHING

    def holds_numbers(self, parameter: Variable) -> bool:
        """Whether `0x1F` would be a number to it, and no name, text or notation."""
        is_text = self.kind(parameter) is CodeKind.TEXT
        return not (is_text or self.notation(parameter) or self.holds_names(parameter))

    def field_count(self, parameter: Variable) -> int | None:
        """How many fields make a row in its code, if what is read so far tells."""
        if head := self.head_of(parameter):
            return len(head.columns)
        return 1 if (kind := self.kind(parameter)) and kind.is_borrowed else None

    @property
    def record_count(self) -> int | None:
        if self.records is None:
            return None
        return len(self.records if self.kept is None else self.kept)

    @property
    def pictures(self) -> list[tuple[int, int]]:
        """The different heights and widths of the images."""
        return sorted({each.picture for each in self.values.values() if each.picture})

    def picture(self, wanted_by: str) -> tuple[int, int] | None:
        """The height and width that all the images have, or else those that were set."""
        if len(shapes := self.pictures) > 1:
            sizes = " and ".join(f"{width} × {height}" for height, width in shapes)
            raise InputError(f"{wanted_by} follows the size of the images, but they are {sizes}")
        given = {p.name.casefold(): value for p, value in self.literals.items()}
        height, width = given.get("height"), given.get("width")
        if not shapes and isinstance(height, int) and isinstance(width, int):
            return max(0, height), max(0, width)
        if shapes and (height not in (None, shapes[0][0]) or width not in (None, shapes[0][1])):
            raise InputError(
                f"the image is {shapes[0][1]:,} × {shapes[0][0]:,}, and its width or height is set "
                "to something else. Leave them out: they follow from it."
            )
        return shapes[0] if shapes else None
