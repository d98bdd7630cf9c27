"""Choose each family's code, so that it holds every value that uses it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from starlang.base.errors import InputError
from starlang.binding.graph.layout import GraphLayout
from starlang.binding.inputs.errors import unknown_input
from starlang.binding.inputs.match_parameters import Supply
from starlang.binding.interface.code_groups import CodeGroup
from starlang.binding.interface.conventions import FIELD_WIDTH
from starlang.lang.limits import MAX_BITS_WIDTH
from starlang.lang.operations import SLICE, TABLE
from starlang.lang.tree import Variable
from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable
from starlang.results.codes import Code

if TYPE_CHECKING:
    from starlang.binding.inputs.values import InputValues
    from starlang.data.column import Column

Members = Mapping[Variable, "InputValues"]

_NOUNS = {"number": "a number", "boolean": "a number", "date": "a date", "category": "a category"}
_PLAIN = Code()


class Chooser:
    def __init__(self, supply: Supply, layout: GraphLayout | None) -> None:
        self.supply, self.layout = supply, layout
        self.members: dict[CodeGroup, dict[Variable, InputValues]] = {}
        for parameter, quantity in supply.quantities.items():
            self.members.setdefault(supply.family(parameter), {})[parameter] = quantity
        self.codes: dict[CodeGroup, Code] = {}
        self.r: int | None = None
        """The width that tables of numbers share."""
        families = dict.fromkeys([*self.members, *supply.families.values()])
        for family in families:
            if not family.factors:
                self.codes[family] = self._code(family)
        products = [family for family in families if family.factors]
        for family in products:
            self._widen_factors(family)
        self._share_width()
        self.codes |= {family: self._product(family) for family in products}

    def by_parameter(self) -> dict[str, Code]:
        """The codes that say more than the bits do: not those of bits and plain whole numbers."""
        supply, found = self.supply, {}
        for parameter in supply.entry.slots:
            family = supply.family(parameter)
            if self._is_known(family):
                found[parameter.name] = self.codes[family]
        return found

    def plain_fields(self) -> dict[str, Code]:
        """The codes of plain numbers, where a directive wants their fields read back apart."""
        codes = {name: self.codes[family] for name, family in self.supply.families.items()}
        return {name: code for name, code in codes.items() if code.fields > 1}

    def _is_known(self, family: CodeGroup) -> bool:
        if any(not each.is_plain for each in self.members.get(family, {}).values()):
            return True
        if family.factors:
            return any(map(self._is_known, family.factors))
        return family.kind is not None and self.codes[family] is not _PLAIN

    def _code(self, family: CodeGroup, decimals: int = 0) -> Code:
        members = self.members.get(family, {})
        if family.kind in ("vertex", "weight"):
            if self.layout:
                return (
                    self.layout.vertex_code if family.kind == "vertex" else self.layout.weight_code
                )
            for parameter in members:
                raise InputError(f"{parameter.name} is a {family.kind}, so it needs a --graph FILE")
            return _PLAIN
        if family.kind == "record":
            return self._record_code()
        if (written := self._written(family)) is not None:
            return written
        code = fitting_code(family, members, decimals)
        if family.kind == "image":
            return replace(code, picture=code.picture or self.picture(family.head))
        return code

    def _record_code(self) -> Code:
        kept, count = self.supply.kept, self.supply.record_count
        if count is None:
            return _PLAIN
        labels = range(1, count + 1) if kept is None else (kept + 1).tolist()
        return Code("record", max(1, count.bit_length()), offset=1, labels=labels)

    def _written(self, family: CodeGroup) -> Code | None:
        """The code of a head that was given as bits, which cannot be widened."""
        for parameter, value in self.supply.ready.items():
            if parameter.name == family.head and parameter.type is not SLICE:
                if isinstance(value, PackedTable | Bits):
                    return Code(bits=value.width if isinstance(value, PackedTable) else len(value))
                return fitting_code(family, self.members.get(family, {}), 0, whole=True)
        return None

    def picture(self, wanted_by: str) -> tuple[int, int] | None:
        shapes = {each.picture for each in self.supply.quantities.values() if each.picture}
        if len(shapes) > 1:
            sizes = " and ".join(f"{width} × {height}" for height, width in sorted(shapes))
            raise InputError(f"{wanted_by} follows the size of the images, but they are {sizes}")
        given = {p.name.casefold(): value for p, value in self.supply.ready.items()}
        height, width = given.get("height"), given.get("width")
        if not shapes and isinstance(height, int) and isinstance(width, int):
            return max(0, height), max(0, width)
        for shape in shapes:
            if height not in (None, shape[0]) or width not in (None, shape[1]):
                raise InputError(
                    f"the image is {shape[1]:,} × {shape[0]:,}, and its width or height is set "
                    "to something else. Leave them out: they follow from it."
                )
        return shapes.pop() if shapes else None

    def _widen_factors(self, family: CodeGroup) -> None:
        """A product's own values are held by widening its first factor that can be."""
        members = self.members.get(family, {})
        free = [f for f in family.factors if self.members.get(f) and self._is_free(f)]
        if not members or not free:
            return
        wanted = fitting_code(CodeGroup("signed"), members, 0)
        while wanted.decimals > self._product(family).decimals:
            self.codes[free[0]] = self._code(free[0], self.codes[free[0]].decimals + 1)
        product = self._product(family)
        bits = fitting_code(CodeGroup("signed"), members, product.decimals).bits
        lacking = bits - (not product.is_signed) - product.bits
        if lacking > 0 and any(
            parameter.type.is_vector or parameter.type is TABLE for parameter in members
        ):
            more = -(-lacking // family.factors.count(free[0]))
            self.codes[free[0]] = replace(self.codes[free[0]], bits=self.codes[free[0]].bits + more)

    def _is_free(self, family: CodeGroup) -> bool:
        return family.kind not in ("vertex", "weight", "record") and self._written(family) is None

    def _product(self, family: CodeGroup) -> Code:
        factors = [self.codes[factor] for factor in family.factors]
        for code in factors:
            if code.offset or code.can_fail:
                raise InputError(
                    f"{family.head} is a product, and its factor in the code '{code.kind}' is "
                    "no plain number. Signed numbers can be multiplied, but ordered ones cannot."
                )
        kind = "signed" if any(code.is_signed for code in factors) else "unsigned"
        return Code(kind, sum(c.bits for c in factors), sum(c.decimals for c in factors))

    def _share_width(self) -> None:
        """Tables of several fields have r bits in each. If there is none, so has every table."""
        supply = self.supply
        tables = {
            family: [each for parameter, each in members.items() if parameter.type is TABLE]
            for family, members in self.members.items()
            if not family.factors and self._is_free(family)
        }
        sharing = [
            f for f, some in tables.items() if any(q.is_plain or len(q.columns) > 1 for q in some)
        ]
        r = FIELD_WIDTH.of(supply.entry)
        takes_r = FIELD_WIDTH.name in supply.sizes.values() or r in supply.ready
        if not self.layout and (takes_r or supply.width is not None):
            has_fields = any(self.codes[family].fields > 1 for family in sharing)
            sharing = sharing if has_fields else [family for family, some in tables.items() if some]
        if not sharing:
            if supply.width is not None:
                raise unknown_input(supply.entry, FIELD_WIDTH.name)
            return
        stated = supply.ready.get(r, supply.width) if r else supply.width
        if self.layout and supply.interface.takes(FIELD_WIDTH):
            stated = self.layout.code.r
        self.r = stated if isinstance(stated, int) else max(self.codes[f].bits for f in sharing)
        if not 1 <= self.r <= MAX_BITS_WIDTH:
            raise InputError(
                f"r = {self.r} is out of range: a field has 1 to {MAX_BITS_WIDTH} bits"
            )
        self.codes |= {family: replace(self.codes[family], bits=self.r) for family in sharing}


def fitting_code(family: CodeGroup, members: Members, decimals: int, whole: bool = False) -> Code:
    """The narrowest of its kind that holds every member. `whole` allows no decimals."""
    quantities = list(members.values())
    columns = [column for each in quantities for column in each.columns]
    stated = family.stated_kind
    content = next((column.kind for column in columns if len(column.values)), "number")
    content = "category" if stated == "category" else "number" if stated or whole else content
    _require_content(members, content, family)
    fields = next((len(q.columns) for p, q in members.items() if p.name == family.head), 1)
    picture = next((each.picture for each in quantities if each.picture), None)
    labels = None
    if content == "category":
        labels = _categories(columns)
        least, most = 0, len(labels) - 1
    else:
        decimals = 0 if whole else max([decimals, *(column.decimals for column in columns)])
        ends = [
            end * 10 ** max(0, decimals - column.decimals)
            for column in columns
            if len(column.values)
            for end in (column.least, column.most)
        ]
        least, most = min(ends, default=0), max(ends, default=0)
    is_boolean = all(column.kind == "boolean" for column in columns)
    kind = stated or (content if is_boolean or _NOUNS[content] != "a number" else "unsigned")
    kind = "unsigned" if kind == "number" else kind
    kind = "ordered" if (family.kind, kind) == ("comparable", "unsigned") and least < 0 else kind
    offset = -least if kind == "date" or (kind == "ordered" and least < 0) else 0
    bits = max(0, most + offset).bit_length()
    if kind == "signed":
        bits = max(bits, max(0, ~least).bit_length()) + 1
    bits = max([bits, *(each.least_bits for each in quantities)]) if members else 0
    if bits > MAX_BITS_WIDTH:
        raise InputError(
            f"{quantities[0].origin} needs {bits:,} bits: the limit is {MAX_BITS_WIDTH:,}"
        )
    return Code(kind, bits, decimals, offset, labels, fields, picture)


def _categories(columns: Sequence["Column"]) -> tuple[str, ...]:
    """In sorted order, unless some have one of their own. Then any others come after those."""
    if not columns:
        return ()
    most = max(columns, key=lambda column: (column.is_ranked, len(column.categories)))
    known = most.categories
    others = {name for each in columns if each.categories is not known for name in each.categories}
    if not (new := others.difference(known)):
        return known
    return (*known, *sorted(new)) if most.is_ranked else tuple(sorted(new.union(known)))


def _require_content(members: Members, content: str, family: CodeGroup) -> None:
    noun = _NOUNS[content]
    for parameter, quantity in members.items():
        why = f"as the code of {family.head or parameter.name} needs"
        quantity.refuse_gaps()
        quantity.refuse(
            lambda column: (
                np.ones(len(column.values), bool) if _NOUNS[column.kind] != noun else None
            ),
            f"is not {noun}, {why}",
        )
