"""Every graph on n vertices at once, and the tables that a program is given for it."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations, permutations, product
from typing import Any, NamedTuple

import numpy as np

from starlang.base.errors import InputError
from starlang.base.numbers import whole_number
from starlang.binding.graph.layout import GraphLayout
from starlang.binding.graph.shape import weight_code_class
from starlang.binding.graph.weight_codes import Hops, Ordered, Presence, Unsigned, WeightCode
from starlang.binding.interface import conventions
from starlang.binding.interface.conventions import ARC_COUNT, SOURCE, TARGET
from starlang.binding.interface.declarations import Interface
from starlang.graphs.graph import Arcs, Graph
from starlang.lang.operations import INTEGER, WORD
from starlang.proof.circuit import Literal, Model
from starlang.proof.integers import Arithmetic, Integer, integer_in, unsigned
from starlang.proof.values import Table, Vector, padded
from starlang.results.codes import CodeKind
from starlang.study.prove.request import ProveRequest, range_in
from starlang.study.prove.subjects import Subject, Subjects

_USUAL_WEIGHTS = range(1, 4)
_MOST_WEIGHTS = 1024
_MOST_WITH_ANY_SOURCE = 4
Pair = tuple[int, int]


class Family(NamedTuple):
    """The graphs on n vertices, with any number of arcs and any source unless these are stated."""

    n: int
    arc_count: int | None
    source: int | None


def _harmless_sign(interface: Interface) -> int:
    """For a program that `run` guards against improving cycles: the sign that makes none."""
    sums_signed = (interface.weights, interface.product) == ("signed", "plus")
    if not sums_signed or interface.problem in ("spanning-tree", "branching"):
        return 0
    return 1 if interface.join == "min" else -1


class Graphs:
    """The graphs that a proof is about, apart from their size. None has a loop or parallel arcs."""

    def __init__(self, asked: ProveRequest, subjects: Subjects) -> None:
        self.asked, self.subjects = asked, subjects
        interfaces = [each.interface for each in subjects.both]
        if len({each.undirected for each in interfaces}) > 1:
            raise InputError("--against: one program takes its graph as undirected, and one not")
        self.is_undirected = interfaces[0].undirected
        self.weights = self._weights(subjects.both)
        self.takes_source = any(each.takes(SOURCE) for each in interfaces)
        self.takes_target = any(each.takes(TARGET) for each in interfaces)
        for flag, is_taken in (("source", self.takes_source), ("target", self.takes_target)):
            if getattr(asked, flag) is not None and not is_taken:
                raise InputError(f"--{flag} does not apply: no parameter takes such a vertex")
        self.needs_arc_count = any(e.layout == "arcs" or e.takes(ARC_COUNT) for e in interfaces)
        sign = _harmless_sign(interfaces[0])
        self.cycle_sign = sign if min(sign * self.weights[0], sign * self.weights[-1]) < 0 else 0
        """Unless it is 0, no cycle may weigh less than 0 once it is multiplied by this."""

    def _weights(self, subjects: Sequence[Subject]) -> range:
        codes = [weight_code_class(each.interface) for each in subjects]
        if self.asked.weights is None:
            are_ignored = all(issubclass(code, Hops | Presence) for code in codes)
            most = 1 if are_ignored else codes[0].weight_range[1]
            return range(1, int(min(most, _USUAL_WEIGHTS[-1])) + 1)
        given = self.asked.weights
        if not (weights := range_in(given, "--weights")):
            only = whole_number(given, "--weights, if it is not A..B,")
            weights = range(only, only + 1)
        if weights.stop - weights.start > _MOST_WEIGHTS:
            raise InputError(f"--weights may have at most {_MOST_WEIGHTS:,} values")
        for subject, code in zip(subjects, codes, strict=True):
            # An ordered code moves with a graph's least weight, so no one layout suits them all.
            least, most = (0, np.inf) if code is Ordered else code.weight_range
            if not issubclass(code, Hops) and not least <= weights[0] <= weights[-1] <= most:
                limit = f"below {least}" if weights[0] < least else f"above {most}"
                raise InputError(f"--weights: a proof of {subject.entry.name} takes none {limit}")
        return weights

    def pairs(self, n: int) -> list[Pair]:
        return list((combinations if self.is_undirected else permutations)(range(n), 2))

    def families(self, n: int) -> list[Family]:
        """The graphs on n vertices, in parts that are proved apart."""
        counts = range(len(self.pairs(n)) + 1) if self.needs_arc_count else [None]
        # A known source makes the circuit so much simpler that n proofs take less time than one.
        is_split = self.takes_source and self.asked.source is None and n > _MOST_WITH_ANY_SOURCE
        sources = range(1, n + 1) if is_split else [self.asked.source]
        return [Family(n, count, source) for source in sources for count in counts]

    def heaviest(self, subject: Subject, n: int, arc_count: int | None = None) -> Graph:
        """A graph that needs as wide an r and as great an inf as any."""
        weight = max(-self.weights[0], self.weights[-1]) * (_harmless_sign(subject.interface) or 1)
        tails, heads = np.array(self.pairs(n)[:arc_count], np.int64).reshape(-1, 2).T
        arcs = Arcs(tails, heads, np.full(len(tails), weight))
        return Graph([str(vertex + 1) for vertex in range(n)], arcs, origin="the graphs")


def code_settings(subject: Subject, code: WeightCode) -> dict[str, str]:
    """The `--set` flags that lay any of the graphs out in this code."""
    settings = {"r": str(code.r)}
    if isinstance(code, Unsigned) and not isinstance(code, Hops):
        inf = conventions.INFINITY.of(subject.entry)
        settings["inf"] = str(code.bound) if inf and inf.type is INTEGER else f"[{code.bound}]"
    return settings


class UnknownGraph:
    def __init__(self, graphs: Graphs, family: Family, integers: Arithmetic) -> None:
        n, self.stated_count, source = family
        self.graphs, self.n, self.integers, self.circuit = graphs, n, integers, integers.circuit
        self.pairs, self.weights = graphs.pairs(n), graphs.weights
        # Choice 0 is no arc, so that a simple counterexample has few.
        self._choices = {
            p: self.circuit.unknowns(len(self.weights).bit_length()) for p in self.pairs
        }
        if graphs.is_undirected:
            self._choices |= {(v, u): choice for (u, v), choice in self._choices.items()}
        self.source = self._end("source", source, graphs.takes_source)
        self.target = self._end("target", graphs.asked.target, graphs.takes_target)

    def _end(self, flag: str, stated: int | None, is_taken: bool) -> Integer | None:
        if stated is not None:
            return whole_number(stated, f"--{flag}", 1, self.n)
        return self.integers.unknown(1, self.n) if is_taken else None

    @property
    def is_wanted(self) -> Literal:
        """Whether it has the stated number of arcs, and no cycle that `run` would refuse."""
        tests = [self._has_cycle(sign) ^ 1] if (sign := self.graphs.cycle_sign) else []
        if self.stated_count is not None:
            tests.append(self.integers.equal(self.arc_count, self.stated_count))
        return self.circuit.all(tests)

    def has_arc(self, pair: Pair) -> Literal:
        return self.circuit.any(self._choices.get(pair, ()))

    def weight(self, pair: Pair) -> Integer:
        """It is the least weight where there is no arc."""
        offsets = range(len(self.weights))
        offset = self._looked_up(self._choices[pair], [0, *offsets], offsets[-1].bit_length())
        return self.integers.add(
            self.integers.within(unsigned(offset), 0, offsets[-1]), self.weights[0]
        )

    def _looked_up(self, choice: Vector, numbers: Sequence[int], width: int) -> Vector:
        """The word for `numbers[choice]`. A choice beyond them takes the last."""
        numbers = [*numbers, *[numbers[-1]] * ((1 << len(choice)) - len(numbers))]
        words = [self.integers.word(number, width) for number in numbers]
        for bit in reversed(choice):
            words = [
                tuple(self.circuit.mux(bit, a, b) for a, b in zip(odd, even, strict=True))
                for even, odd in zip(words[::2], words[1::2], strict=True)
            ]
        return words[0]

    @cached_property
    def _arcs_before(self) -> list[Integer]:
        counts: list[Integer] = [0]
        for pair in self.pairs:
            counts.append(
                self.integers.add(counts[-1], self.integers.mux(self.has_arc(pair), 1, 0))
            )
        return counts

    @property
    def arc_count(self) -> Integer:
        return self._arcs_before[-1]

    def in_row(self, row: int) -> list[Literal]:
        """For each pair, whether its arc is in this row of the list, which is sorted."""
        return [
            self.circuit.both(self.has_arc(pair), self.integers.equal(before, row))
            for pair, before in zip(self.pairs, self._arcs_before, strict=False)
        ]

    def _has_cycle(self, sign: int) -> Literal:
        """Floyd's method. No simple path is as heavy as `far`, even with another taken from it."""
        integers, n = self.integers, self.n
        most = n * max(-self.weights[0], self.weights[-1])
        far = 2 * most + 1
        lengths: dict[Pair, Integer] = dict.fromkeys(product(range(n), range(n)), far)
        for pair in self._choices:
            weight = integers.multiply(self.weight(pair), sign)
            lengths[pair] = integers.mux(self.has_arc(pair), weight, far)
        for k, i, j in product(range(n), repeat=3):
            if k not in (i, j):
                exists = self.circuit.all(integers.less(lengths[p], far) for p in ((i, k), (k, j)))
                by_k = integers.mux(exists, integers.add(lengths[i, k], lengths[k, j]), far)
                lengths[i, j] = integers.least(lengths[i, j], integers.greatest(by_k, -far))
        return self.circuit.any(integers.less(lengths[i, i], 0) for i in range(n))

    def _fields(self, code: WeightCode) -> list[int]:
        return [code.inf, *map(int, code.encode(np.array(self.weights)))]

    def coded(self, layout: GraphLayout, kind: CodeKind) -> Vector:
        """A further vertex, or a weight or inf, for an input such as an arc to change."""
        if kind is CodeKind.VERTEX:
            return self.integers.word(self.integers.unknown(1, self.n), self.n.bit_length())
        choice = self.circuit.unknowns(len(self.weights).bit_length())
        return self._looked_up(choice, self._fields(layout.code), layout.code.r)

    def inputs(self, layout: GraphLayout, pes: int) -> dict[str, Any]:
        """The parameters that differ from one graph to another."""
        inputs: dict[str, Any] = {}
        for parameter, offer in layout.interface.graph_offers.items():
            if offer in (SOURCE.name, TARGET.name):
                end = self.source if offer == SOURCE.name else self.target
                assert end is not None
                is_word = parameter.type is WORD
                inputs[parameter.name] = (
                    self.integers.word(end, self.n.bit_length()) if is_word else end
                )
            elif offer in layout.tables or offer == conventions.TRANSPOSE.name:
                rows = self._list(layout, offer) if layout.arcs else self._matrix(layout, offer)
                width = layout.tables.get(offer, layout.tables[next(iter(layout.tables))]).width
                columns = (padded([row[at] for row in rows], pes) for at in range(width))
                inputs[parameter.name] = Table(tuple(columns), len(rows))
        return inputs

    def _matrix(self, layout: GraphLayout, offer: str) -> list[Vector]:
        """Field i of row j is the arc from i to j, and in the transpose that from j to i."""
        code, fields = layout.code, self._fields(layout.code)

        def cell(i: int, j: int) -> Vector:
            pair = (j, i) if offer == conventions.TRANSPOSE.name else (i, j)
            if layout.interface.layout == "adjacency":
                return (self.has_arc(pair),)
            if i == j:
                return self.integers.word(code.one, code.r)
            return self._looked_up(self._choices[pair], fields, code.r)

        return [tuple(bit for i in range(self.n) for bit in cell(i, j)) for j in range(self.n)]

    def _list(self, layout: GraphLayout, offer: str) -> list[Vector]:
        if offer == conventions.WEIGHTS.name:
            fields, r = self._fields(layout.code), layout.code.r
            words = [self._looked_up(self._choices[pair], fields, r) for pair in self.pairs]
        else:
            side = int(offer == conventions.HEADS.name)
            words = [self.integers.word(p[side] + 1, self.n.bit_length()) for p in self.pairs]
        both, any_of = self.circuit.both, self.circuit.any
        return [
            tuple(any_of(map(both, guards, bits)) for bits in zip(*words, strict=True))
            for guards in map(self.in_row, range(layout.arc_count))
        ]

    def dimacs(self, model: Model) -> str:
        arcs = [
            f"a {pair[0] + 1} {pair[1] + 1} {integer_in(model, self.weight(pair))}\n"
            for pair in self.pairs
            if model[self.has_arc(pair)]
        ]
        return f"p sp {self.n} {len(arcs)}\n{''.join(arcs)}"
