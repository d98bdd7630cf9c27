"""Choose each group's code and its width in bits, so that it holds all the group's values."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from starlang.base.errors import InputError
from starlang.binding.encode.declared_types import declared_width, typed_code
from starlang.binding.graph.layout import GraphLayout
from starlang.binding.inputs.matched import MatchedInputs
from starlang.binding.inputs.missing_inputs import unknown_input
from starlang.binding.interface.code_groups import CodeGroup
from starlang.binding.interface.conventions import FIELD_WIDTH
from starlang.data.kinds import ColumnKind
from starlang.engines.job import Value
from starlang.lang.limits import MAX_BITS_WIDTH
from starlang.lang.operations import SLICE, TABLE, WORD, Sign
from starlang.lang.tree import Variable
from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable
from starlang.results.codes import Code, CodeKind

if TYPE_CHECKING:
    from starlang.binding.inputs.values import InputValues
    from starlang.data.column import Column

Members = Mapping[Variable, "InputValues"]

_NOUNS = {
    ColumnKind.NUMBER: "a number",
    ColumnKind.BOOLEAN: "a number",
    ColumnKind.DATE: "a date",
    ColumnKind.CATEGORY: "a category",
}
_KINDS = {
    ColumnKind.BOOLEAN: CodeKind.BOOLEAN,
    ColumnKind.DATE: CodeKind.DATE,
    ColumnKind.CATEGORY: CodeKind.CATEGORY,
}
_PLAIN = Code()


class CodeChooser:
    """Chooses all the codes of one run when it is made."""

    def __init__(self, matched: MatchedInputs, layout: GraphLayout | None) -> None:
        self.matched, self.layout = matched, layout
        self.members: dict[CodeGroup, dict[Variable, InputValues]] = {}
        for parameter, given in matched.values.items():
            self.members.setdefault(matched.group(parameter), {})[parameter] = given
        self.codes: dict[CodeGroup, Code] = {}
        self.r: int | None = None
        """The width that tables of numbers share."""
        stated = {parameter.name: value for parameter, value in matched.literals.items()}
        self._widths = {p.name: n for p in matched.entry.slots if (n := declared_width(p, stated))}
        """Those that types declare, as far as they are known before r is."""
        groups = dict.fromkeys([*self.members, *matched.groups.values()])
        for group in groups:
            if not group.factors:
                self.codes[group] = self._code(group)
        products = [group for group in groups if group.factors]
        for group in products:
            self._widen_factors(group)
        self._share_width()
        self.codes |= {group: self._product(group) for group in products}

    def code_of(self, parameter: Variable, inputs: Mapping[str, Value]) -> Code:
        """Its group's code, with the sign and the width of its own type."""
        given = self.matched.values.get(parameter)
        code, width = self.codes[self.matched.group(parameter)], declared_width(parameter, inputs)
        return typed_code(code, parameter, width, len(given.columns) if given else None)

    def by_parameter(self, inputs: Mapping[str, Value]) -> dict[str, Code]:
        """The codes that say more than the bits do: not those of bits and plain whole numbers."""
        return {
            each.name: self.code_of(each, inputs)
            for each in self.matched.entry.slots
            if each.sign is Sign.SIGNED or self._is_known(self.matched.group(each))
        }

    def plain_fields(self, inputs: Mapping[str, Value]) -> dict[str, Code]:
        """The codes of plain numbers, where a directive wants their fields read back apart."""
        grouped = [each for each in self.matched.entry.slots if each.name in self.matched.groups]
        codes = {each.name: self.code_of(each, inputs) for each in grouped}
        return {name: code for name, code in codes.items() if code.fields > 1}

    def _is_known(self, group: CodeGroup) -> bool:
        if group.is_signed or any(
            not each.is_plain for each in self.members.get(group, {}).values()
        ):
            return True
        if group.factors:
            return any(map(self._is_known, group.factors))
        if group.takes_bits:
            return bool(self.codes[group].offset)
        return bool(group.kind or group.is_comparable) and self.codes[group] is not _PLAIN

    def _code(self, group: CodeGroup, decimals: int = 0) -> Code:
        members = self.members.get(group, {})
        if group.kind and group.kind.is_from_graph:
            if layout := self.layout:
                return layout.vertex_code if group.kind is CodeKind.VERTEX else layout.weight_code
            for parameter in members:
                raise InputError(f"{parameter.name} is a {group.kind}, so it needs a --graph FILE")
            return _PLAIN
        if group.kind is CodeKind.RECORD:
            return self._record_code()
        if (fixed := self._code_of_literal(group)) is not None:
            return fixed
        code = narrowest_code(group, members, decimals)
        if group.head in self._widths and members:
            # What is like a table of a declared width has that width, or more if it needs more.
            code = replace(code, bits=max(code.bits, self._widths[group.head] // code.fields))
        if group.kind is CodeKind.IMAGE:
            return replace(code, picture=code.picture or self.matched.picture(group.head))
        return code

    def _record_code(self) -> Code:
        kept, count = self.matched.kept, self.matched.record_count
        if count is None:
            return _PLAIN
        labels = range(1, count + 1) if kept is None else (kept + 1).tolist()
        return Code(CodeKind.RECORD, max(1, count.bit_length()), offset=1, labels=labels)

    def _code_of_literal(self, group: CodeGroup) -> Code | None:
        """The code of a head that was given as bits, which cannot be widened."""
        for parameter, value in self.matched.literals.items():
            if parameter.name == group.head and parameter.type is not SLICE:
                if isinstance(value, PackedTable | Bits):
                    bits = value.width if isinstance(value, PackedTable) else len(value)
                    code = Code(bits=self._widths.get(group.head, bits))
                    return code.with_signs(group.is_signed)
                return narrowest_code(group, self.members.get(group, {}), 0, whole=True)
        return None

    def _widen_factors(self, group: CodeGroup) -> None:
        """Widen a product's first factor that can be, until the product holds its own inputs."""
        members = self.members.get(group, {})
        free = [f for f in group.factors if self.members.get(f) and self._can_widen(f)]
        if not members or not free:
            return
        wanted = narrowest_code(CodeGroup(CodeKind.SIGNED), members, 0)
        while wanted.decimals > self._product(group).decimals:
            self.codes[free[0]] = self._code(free[0], self.codes[free[0]].decimals + 1)
        product = self._product(group)
        bits = narrowest_code(CodeGroup(CodeKind.SIGNED), members, product.decimals).bits
        lacking = bits - (not product.is_signed) - product.bits
        if lacking > 0 and any(
            parameter.type.is_vector or parameter.type is TABLE for parameter in members
        ):
            more = -(-lacking // group.factors.count(free[0]))
            self.codes[free[0]] = replace(self.codes[free[0]], bits=self.codes[free[0]].bits + more)

    def _can_widen(self, group: CodeGroup) -> bool:
        is_fixed = group.head in self._widths or (group.kind and group.kind.is_borrowed)
        return not is_fixed and self._code_of_literal(group) is None

    def _product(self, group: CodeGroup) -> Code:
        factors = [self.codes[factor] for factor in group.factors]
        for code in factors:
            if code.offset or code.can_fail:
                raise InputError(
                    f"{group.head} is a product, and its factor in the code '{code.kind}' is "
                    "no plain number. Signed numbers can be multiplied, but ordered ones cannot."
                )
        kind = CodeKind.SIGNED if any(code.is_signed for code in factors) else CodeKind.UNSIGNED
        return Code(kind, sum(c.bits for c in factors), sum(c.decimals for c in factors))

    def _share_width(self) -> None:
        """Choose r, the width that tables of several fields and plain whole numbers share.

        If the entry takes r and no table has several fields, all its tables share it.
        """
        matched = self.matched
        tables = {
            group: [each for parameter, each in members.items() if parameter.type is TABLE]
            for group, members in self.members.items()
            if not group.factors and self._can_widen(group)
        }
        sharing = [
            f for f, some in tables.items() if any(q.is_plain or len(q.columns) > 1 for q in some)
        ]
        r = FIELD_WIDTH.of(matched.entry)
        takes_r = FIELD_WIDTH.name in matched.sizes.values() or r in matched.literals
        if not self.layout and (takes_r or matched.stated_r is not None):
            has_fields = any(self.codes[group].fields > 1 for group in sharing)
            sharing = sharing if has_fields else [group for group, some in tables.items() if some]
        stated = matched.literals.get(r, matched.stated_r) if r else matched.stated_r
        if self.layout and matched.interface.takes(FIELD_WIDTH):
            stated = self.layout.code.r
        words = [
            group
            for group, members in self.members.items()
            if all(each.type is WORD and given.is_plain for each, given in members.items())
        ]
        if words and not sharing and stated is None and self._fit_words_to_tables(words):
            return
        if not (sharing := sharing + words):
            if matched.stated_r is not None:
                raise unknown_input(matched.entry, FIELD_WIDTH.name)
            return
        self.r = stated if isinstance(stated, int) else max(self.codes[f].bits for f in sharing)
        if not 1 <= self.r <= MAX_BITS_WIDTH:
            raise InputError(
                f"r = {self.r} is out of range: a field has 1 to {MAX_BITS_WIDTH} bits"
            )
        self.codes |= {group: replace(self.codes[group], bits=self.r) for group in sharing}

    def _fit_words_to_tables(self, words: list[CodeGroup]) -> bool:
        """Make words that are given by value as wide as the tables' rows, if there is any table."""
        matched = self.matched
        widths = {
            self._widths.get(parameter.name, each.width)
            for parameter, each in matched.literals.items()
            if isinstance(each, PackedTable)
        }
        tables = [matched.group(each) for each in matched.values if each.type is TABLE]
        widths |= {self.codes[group].bits for group in tables if not group.factors}
        widths |= {self.layout.code.r} if self.layout else set()
        for group in words if widths else ():
            if len(widths) > 1:
                raise InputError(
                    f"--set {group.head}: its width is not clear, since the tables' widths differ. "
                    f"Give its bits, or write {{$code {group.head} like TABLE}}."
                )
            code = self.codes[group]
            self.codes[group] = replace(code, bits=max(1, min(widths) // code.fields))
        return bool(widths)


def narrowest_code(group: CodeGroup, members: Members, decimals: int, whole: bool = False) -> Code:
    """The narrowest code of the group's kind that holds its values. `whole` allows no decimals."""
    inputs = list(members.values())
    columns = [column for each in inputs for column in each.columns]
    stated = group.kind
    content = next((column.kind for column in columns if len(column.values)), ColumnKind.NUMBER)
    if stated or whole:
        content = ColumnKind.CATEGORY if stated is CodeKind.CATEGORY else ColumnKind.NUMBER
    _require_content(members, content, group)
    fields = next((len(q.columns) for p, q in members.items() if p.name == group.head), 1)
    picture = next((each.picture for each in inputs if each.picture), None)
    labels = None
    if content is ColumnKind.CATEGORY:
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
    kind = stated or _KINDS.get(content, CodeKind.UNSIGNED)
    if kind is CodeKind.BOOLEAN and any(
        column.kind is not ColumnKind.BOOLEAN for column in columns
    ):
        kind = CodeKind.UNSIGNED
    if group.is_signed and kind in (CodeKind.UNSIGNED, CodeKind.BOOLEAN):
        kind = CodeKind.SIGNED
    if group.is_comparable and kind is CodeKind.UNSIGNED and least < 0:
        kind = CodeKind.ORDERED
    offset = -least if kind is CodeKind.DATE or (kind is CodeKind.ORDERED and least < 0) else 0
    bits = max(0, most + offset).bit_length()
    in_signed_table = group.is_signed and kind in (CodeKind.DATE, CodeKind.CATEGORY)
    if kind is CodeKind.SIGNED or any(each.sign is Sign.SIGNED for each in members):
        bits = max(bits, max(0, ~(least + offset)).bit_length())
    bits += kind is CodeKind.SIGNED or in_signed_table
    bits = max([bits, *(each.least_bits for each in inputs)]) if members else 0
    if bits > MAX_BITS_WIDTH:
        raise InputError(f"{inputs[0].origin} needs {bits:,} bits: the limit is {MAX_BITS_WIDTH:,}")
    return Code(kind, bits, decimals, offset, labels, fields, picture, in_signed_table)


def _categories(columns: Sequence["Column"]) -> tuple[str, ...]:
    """All the columns' categories, sorted. Those with an order of their own keep it, and lead."""
    if not columns:
        return ()
    most = max(columns, key=lambda column: (column.is_ranked, len(column.categories)))
    known = most.categories
    others = {name for each in columns if each.categories is not known for name in each.categories}
    if not (new := others.difference(known)):
        return known
    return (*known, *sorted(new)) if most.is_ranked else tuple(sorted(new.union(known)))


def _require_content(members: Members, content: ColumnKind, group: CodeGroup) -> None:
    noun = _NOUNS[content]
    for parameter, given in members.items():
        why = f"as the code of {group.head or parameter.name} needs"
        given.refuse_gaps()
        given.refuse(
            lambda column: (
                np.ones(len(column.values), bool) if _NOUNS[column.kind] != noun else None
            ),
            f"is not {noun}, {why}",
        )
