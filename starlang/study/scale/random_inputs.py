"""Random values for the inputs of a program, of any number of rows and bits."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from math import isqrt
from pathlib import Path
from typing import Any

import numpy as np

from starlang.base.errors import StarError
from starlang.base.feedback import listening
from starlang.base.memory import memory_budget, require_memory
from starlang.binding.bind import bind
from starlang.binding.encode.declared_types import declared_width
from starlang.binding.inputs.values import InputValues
from starlang.binding.interface.code_groups import CodeGroup, code_groups_of
from starlang.binding.interface.conventions import find_parameter
from starlang.binding.interface.declarations import Interface
from starlang.binding.request import Request
from starlang.data.column import Column, column_of
from starlang.data.kinds import ColumnKind
from starlang.lang.operations import ARRAY, INTEGER, SLICE, TABLE, WORD, Sign
from starlang.lang.tree import CheckedProgram, Role, Variable
from starlang.machine.packed import PackedTable
from starlang.results.codes import CodeKind
from starlang.study.random_graphs import HEAVIEST
from starlang.study.scale.input_kinds import InputKind, values_of

ROWS_BESIDE_A_GRAPH = 8
_LETTERS = 4
_BYTES_PER_VALUE = 24


class RandomInputs:
    """What the request sets is held fixed, as are the sample's plain integers."""

    def __init__(
        self, request: Request, interface: Interface, program: CheckedProgram, folder: Path
    ) -> None:
        entry, self.on_graph = interface.entry, request.graph is not None
        self.groups = code_groups_of(interface, self.on_graph)
        self.budget = memory_budget(request.max_memory)
        taken: Collection[Variable] = interface.graph_offers if self.on_graph else ()
        given = {find_parameter(entry, name) for name in (*request.settings, *(request.bind or ()))}
        self.fixed = dict(request.settings)
        for name, value in (interface.sample.settings if interface.sample else {}).items():
            parameter = find_parameter(entry, name)
            is_free = name not in ("r", "n", "k") and parameter not in {*given, *taken}
            if parameter and is_free and parameter.type.is_scalar and name not in self.groups:
                self.fixed[name] = value
                given.add(parameter)
        self.integers: dict[str, Any] = {
            name: int(value) for name, value in self.fixed.items() if str(value).isdecimal()
        }
        """What a declared width may name."""
        self.open = [
            each
            for each in entry.parameters
            if each.role is Role.VALUE and each not in given and each not in taken
        ]
        self.fields = self._sample_fields(request, interface, program, folder)

    def _sample_fields(
        self, request: Request, interface: Interface, program: CheckedProgram, folder: Path
    ) -> dict[str, int]:
        """How many fields the sample has in each table."""
        if interface.sample is None or self.on_graph:
            return {}
        try:
            with listening(None):
                sample = bind(replace(request, inputs=None), program, folder, 0)
        except StarError:
            return {}
        fields = {name: code.fields for name, code in sample.codes.items()}
        for name, value in sample.job.inputs.items():
            if isinstance(value, PackedTable) and name not in fields and sample.sizes.get("r"):
                fields[name] = max(1, value.width // sample.sizes["r"])
        return fields

    @property
    def any(self) -> bool:
        return any(each.type in (TABLE, SLICE, WORD, ARRAY) for each in self.open)

    def of_size(
        self, n: int, k: int, seed: int, arranged: InputKind = InputKind.RANDOM
    ) -> dict[str, Any]:
        random, inputs = np.random.default_rng([seed, n, k]), dict(self.fixed)
        values = partial(self._values, n=n, k=k, random=random, seed=seed, arranged=arranged)
        for parameter in self.open:
            group = self.groups.get(parameter.name)
            if parameter.type is SLICE and not (group and group.kind is CodeKind.IMAGE):
                inputs[parameter.name] = "1" * n if group is None else values(parameter, group)
            elif parameter.type is INTEGER and not group:
                if not self.on_graph and (
                    size := {"n": n, "k": k, "r": k, "h": k}.get(parameter.name)
                ):
                    inputs[parameter.name] = size
            elif parameter.type is WORD and not group and arranged is not InputKind.RANDOM:
                [word] = values_of(arranged, 1, 0, (1 << k) - 1, random, seed).tolist()
                inputs[parameter.name] = [word >> bit & 1 for bit in reversed(range(k))]
            elif parameter.type is WORD and not group:
                inputs[parameter.name] = [0, *random.integers(0, 2, k - 1).tolist()]
            elif parameter.type in (TABLE, SLICE, WORD, ARRAY, INTEGER):
                inputs[parameter.name] = values(parameter, group)
        return inputs

    def _values(
        self,
        parameter: Variable,
        group: CodeGroup | None,
        n: int,
        k: int,
        random: np.random.Generator,
        seed: int,
        arranged: InputKind,
    ) -> InputValues:
        kind = group.kind if group else None
        rows = ROWS_BESIDE_A_GRAPH if self.on_graph else n
        fields = 1 if parameter.type in (INTEGER, ARRAY) else self.fields.get(parameter.name, 1)
        is_query = fields > 1 and group and group.head != parameter.name
        rows = 1 if parameter.type in (INTEGER, WORD) or is_query else rows
        origin, picture = f"the random {parameter.name}", None
        require_memory(rows * fields * _BYTES_PER_VALUE, self.budget, origin)
        if kind is CodeKind.IMAGE and rows > 1:
            height = max(side for side in range(1, isqrt(rows) + 1) if rows % side == 0)
            picture = height, rows // height
        if width := declared_width(parameter, {"n": n, "k": k, "r": k, "h": k} | self.integers):
            k = max(1, width // fields)
        elif kind is CodeKind.BYTES:
            k = -(-k // 8) * 8
        is_signed = parameter.sign is Sign.SIGNED or (
            not parameter.sign and group and group.is_signed
        )
        is_random = arranged is InputKind.RANDOM or parameter.type is INTEGER
        least, most = 0, 1 << (min(k, 63) - 1 if is_random else k)
        if kind in (CodeKind.SIGNED, CodeKind.ORDERED) or (is_signed and kind is None):
            least, most = -(most // 2), max(1, most // 2)
        elif kind and kind.is_borrowed:
            least, most = 1, 1 + (HEAVIEST if kind is CodeKind.WEIGHT else n)
        elif kind is CodeKind.TEXT or parameter.type is SLICE:
            most = min(most, _LETTERS) if kind is CodeKind.TEXT else 2
        elif parameter.type is INTEGER:
            least = most - 1  # One random limit or capacity would decide the whole cost.
        drawn = (
            list(random.integers(least, most, (fields, rows)))
            if is_random
            else [values_of(arranged, rows, least, most - 1, random, seed) for _ in range(fields)]
        )
        columns = [Column(ColumnKind.NUMBER, each) for each in drawn]
        if kind and kind.is_named:
            columns = [column_of(column.values, origin, as_text=True) for column in columns]
        return InputValues(columns, origin, lambda field, row: origin, picture, least_bits=k)
