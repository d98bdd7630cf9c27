"""Compare two programs' answers about an unknown graph, as `compare` does about a known one."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations, product
from typing import Any, NamedTuple

import numpy as np

from starlang.base.errors import InputError, NoAnswerError
from starlang.binding.graph import answers, routes
from starlang.binding.graph.layout import GraphLayout, Question
from starlang.binding.graph.shape import weight_code_class
from starlang.binding.graph.weight_codes import Fractions, Presence, Signed, Unsigned
from starlang.binding.interface.declarations import Interface
from starlang.lang.operations import TABLE
from starlang.proof.circuit import FALSE, TRUE, Literal
from starlang.proof.integers import Integer, options_of, signed, unsigned
from starlang.proof.values import Values, Vector
from starlang.report.values import show
from starlang.results.answers import Forest, PairValues, Route, VertexValues
from starlang.study.compare.differences import difference
from starlang.study.prove.graphs import Pair, UnknownGraph
from starlang.study.prove.subjects import Subjects

_VALUES, _TREES = ("values", "all-pairs", "reachability"), ("forest", "branching")


def _result(interface: Interface, kinds: Sequence[str]) -> str | None:
    return next((kind for kind in kinds if kind in interface.results), None)


def has_predecessors(interface: Interface) -> bool:
    """Whether it names predecessors that can be checked, by adding up the graph's own weights."""
    is_sum = interface.quantity in ("distance", "length", "hops") and not interface.changes_graph
    return is_sum and "predecessors" in interface.results


def shared_parts(subjects: Subjects) -> list[str]:
    """Which of "values", "path" and "tree" to compare. Refuses answers that cannot be compared."""
    interfaces = [each.interface for each in subjects.both]
    values, trees = ([_result(each, kinds) for each in interfaces] for kinds in (_VALUES, _TREES))
    paths = ["path" in each.results for each in interfaces]
    codes = [weight_code_class(each) for each in interfaces]
    meanings = {
        "reachable"
        if each.quantity == "reachable"
        else (each.join, each.product, Unsigned if issubclass(code, Unsigned) else code)
        for each, code in zip(interfaces, codes, strict=True)
    }
    parts = ["values"] if all(values) and len(meanings) == 1 else []
    are_lengths = any(meanings == {(join, "plus", Unsigned)} for join in ("min", "max"))
    if any(paths) and are_lengths and all(a or b for a, b in zip(paths, values, strict=True)):
        parts.append("path")
    if trees[0] and trees[0] == trees[1]:
        parts.append("tree")
    names = " and ".join(each.entry.name for each in subjects.both[::-1])
    if parts != ["values"] and any(each.changes_graph for each in interfaces):
        raise InputError(f"--against: the prover cannot compare {names}, which change the graph")
    if not parts or (any(paths) and "path" not in parts):
        raise InputError(f"--against: {names} give different kinds of answer")
    return parts


class Entry(NamedTuple):
    """One number of an answer, which means nothing where it is missing."""

    is_missing: Literal
    value: Integer


class UnknownAnswer:
    """A program's answer, read from unknown outputs as `binding/graph/answers.py` reads it."""

    def __init__(
        self, layout: GraphLayout, outputs: Mapping[str, Any], graph: UnknownGraph, parts: list[str]
    ) -> None:
        self.layout, self.outputs, self.graph, self.n = layout, outputs, graph, graph.n
        self.circuit, self.integers = graph.circuit, graph.integers
        self.is_readable, self.results = TRUE, layout.interface.results
        self.entries: list[Entry] = []
        if "values" in parts:
            self.entries += self._values()
        if "path" in parts:
            self.entries.append(self._path() if "path" in self.results else self._at_target())
        if "tree" in parts:
            self.entries += self._tree()

    def differences(self, other: "UnknownAnswer") -> Iterator[Literal]:
        yield self.is_readable ^ 1
        if has_predecessors(self.layout.interface):
            yield self._predecessors_hold() ^ 1
        for ours, theirs in zip(self.entries, other.entries, strict=True):
            unequal = self.integers.equal(ours.value, theirs.value) ^ 1
            yield self.circuit.mux(
                theirs.is_missing,
                ours.is_missing ^ 1,
                self.circuit.either(ours.is_missing, unequal),
            )

    def _require(self, condition: Literal) -> None:
        self.is_readable = self.circuit.both(self.is_readable, condition)

    def _columns(self, name: str, width: int) -> Sequence[Vector]:
        options = [(g, t) for g, t in options_of(self.outputs[name]) if len(t.columns) == width]
        self._require(self.circuit.any(guard for guard, _ in options))
        if not options:
            return [(FALSE,) * self.n] * width
        tables = [(guard, table._replace(height=0)) for guard, table in options]
        columns: Sequence[Vector] = Values(self.circuit).choose(TABLE, tables).columns
        return columns

    def _chosen(self, vertex: Integer | None, entries: Sequence[Entry]) -> Entry:
        assert vertex is not None
        options = [(guard, entries[at - 1]) for guard, at in self.integers.each_value(vertex)]
        missing = self.circuit.pick([g for g, _ in options], [e.is_missing for _, e in options])
        return Entry(missing, self.integers.choose([(g, entry.value) for g, entry in options]))

    def _fields(self) -> list[Entry]:
        """All the values that the program gives: n, or n for each source."""
        n, kind = self.n, _result(self.layout.interface, _VALUES)
        count, r = 1 if kind == "values" else n, 1 if kind == "reachability" else self.layout.code.r
        columns = self._columns(self.results[kind or ""], count * r)
        return [
            self._decoded([column[row] for column in columns[field * r : (field + 1) * r]], kind)
            for field, row in product(range(count), range(n))
        ]

    def _values(self) -> list[Entry]:
        """From the source, if either program takes one, and else between all pairs."""
        n, entries = self.n, self._fields()
        if "values" in self.results or self.graph.source is None:
            return entries
        return [self._chosen(self.graph.source, entries[row::n]) for row in range(n)]

    def _predecessors_hold(self) -> Literal:
        """Whether they lead back from each vertex with a value, by arcs that add up to it."""
        circuit, integers, n, entries = self.circuit, self.integers, self.n, self._fields()
        count, source, holds = len(entries) // n, self.graph.source, []
        for guard, table in options_of(self.outputs[self.results["predecessors"]]):
            width, spare = divmod(len(table.columns), count)
            tests = [guard, TRUE if width and not spare else FALSE]
            for field in range(count) if width else ():
                columns = table.columns[field * width : (field + 1) * width]
                before = [unsigned([column[row] for column in columns]) for row in range(n)]
                root = source if source is not None and "values" in self.results else field + 1
                is_asked = TRUE if source is None else integers.equal(source, root)
                is_tree = self._is_tree(root, before, entries[field * n : (field + 1) * n])
                tests += [circuit.either(is_asked ^ 1, is_tree)]
                tests += [integers.less(n, each) ^ 1 for each in before]
            holds.append(circuit.all(tests))
        return circuit.any(holds)

    def _is_tree(self, root: Integer, before: list[Integer], values: list[Entry]) -> Literal:
        circuit, integers, graph, n = self.circuit, self.integers, self.graph, self.n
        is_tight = {}
        for u, v in permutations(range(n), 2):
            weight = 1 if self.layout.interface.quantity == "hops" else graph.weight((u, v))
            adds_up = integers.equal(integers.add(values[u].value, weight), values[v].value)
            is_named = circuit.both(integers.equal(before[v], u + 1), values[u].is_missing ^ 1)
            is_tight[u, v] = circuit.all([is_named, graph.has_arc((u, v)), adds_up])
        is_rooted = [integers.equal(root, v + 1) for v in range(n)]
        for _, (u, v) in product(range(n - 1), is_tight):
            is_rooted[v] = circuit.either(is_rooted[v], circuit.both(is_tight[u, v], is_rooted[u]))
        return circuit.all(map(circuit.either, is_rooted, (each.is_missing for each in values)))

    def _decoded(self, field: Sequence[Literal], kind: str | None) -> Entry:
        code, integers = self.layout.code, self.integers
        value = signed(field) if isinstance(code, Signed) else unsigned(field)
        if kind == "reachability" or isinstance(code, Presence):
            return Entry(FALSE, unsigned([self.circuit.any(field)]))
        if isinstance(code, Signed) and code.join == "max":
            return Entry(integers.less(-code.bound, value) ^ 1, value)
        if isinstance(code, Unsigned):
            return Entry(integers.less(value, code.bound) ^ 1, value)
        missing = integers.equal(value, code.inf)
        if isinstance(code, Fractions):
            scaled = integers.add(integers.multiply(value, 10**code.decimals), code.one // 2)
            value = integers.divide(scaled, code.one)[0]
        return Entry(missing, value)

    def _at_target(self) -> Entry:
        return self._chosen(self.graph.target, self._values())

    def _marks(self, name: str) -> dict[Pair, Literal]:
        """By tail, which is the row, and head. There may be no 1 beyond the vertices."""
        marks = dict.fromkeys(product(range(self.n), range(self.n)), FALSE)
        for guard, table in options_of(self.outputs[name]):
            for head, column in enumerate(table.columns):
                for tail, bit in enumerate(self.circuit.both(guard, each) for each in column):
                    if (tail, head) in marks:
                        marks[tail, head] = self.circuit.either(marks[tail, head], bit)
                    else:
                        self._require(bit ^ 1)
        return marks

    def _path(self) -> Entry:
        """The length of the marked way back from the target. Of two tails, the later counts."""
        circuit, integers, graph, n = self.circuit, self.integers, self.graph, self.n
        assert graph.source is not None and graph.target is not None
        marks, is_hops = self._marks(self.results["path"]), self.layout.interface.quantity == "hops"
        is_source = [integers.equal(graph.source, vertex + 1) for vertex in range(n)]
        found = [Entry(each ^ 1, 0) for each in is_source]
        uses_no_arc = [FALSE] * n
        for _, head in product(range(n - 1), range(n)):
            for tail in (each for each in range(n) if each != head):
                taken, before = circuit.both(marks[tail, head], is_source[head] ^ 1), found[tail]
                length = integers.add(before.value, 1 if is_hops else graph.weight((tail, head)))
                found[head] = Entry(
                    circuit.mux(taken, before.is_missing, found[head].is_missing),
                    integers.mux(taken, length, found[head].value),
                )
                is_false = circuit.either(uses_no_arc[tail], graph.has_arc((tail, head)) ^ 1)
                uses_no_arc[head] = circuit.mux(taken, is_false, uses_no_arc[head])
        entry = self._chosen(graph.target, found)
        is_false = self._chosen(graph.target, [Entry(each, 0) for each in uses_no_arc]).is_missing
        self._require(circuit.either(entry.is_missing, is_false ^ 1))
        return entry

    def _tree(self) -> list[Entry]:
        """How many edges it has, their weight, and whether they close a cycle."""
        circuit, integers, graph = self.circuit, self.integers, self.graph
        edges = self._edges(_result(self.layout.interface, _TREES) or "")
        joined = {(u, v): int(u == v) for u, v in product(range(self.n), repeat=2)}
        for (a, b), is_taken in edges.items():
            self._require(circuit.both(is_taken, joined[a, b]) ^ 1)
            joined = {
                (u, v): circuit.any(
                    [
                        was,
                        *(
                            circuit.all([is_taken, joined[u, x], joined[y, v]])
                            for x, y in ((a, b), (b, a))
                        ),
                    ]
                )
                for (u, v), was in joined.items()
            }
        count = integers.total([unsigned([is_taken]) for is_taken in edges.values()])
        weight = integers.total([integers.mux(edges[p], graph.weight(p), 0) for p in edges])
        return [Entry(FALSE, count), Entry(FALSE, weight)]

    def _edges(self, kind: str) -> dict[Pair, Literal]:
        """For each of the graph's pairs, whether the tree has its arc."""
        circuit, graph, name = self.circuit, self.graph, self.results[kind]
        if self.layout.arcs is not None:
            marks, count = self.outputs[name], self.layout.arc_count
            self._require(circuit.any(marks[count:]) ^ 1)
            rows = [graph.in_row(row) for row in range(count)]
            return {
                pair: circuit.any(map(circuit.both, marks, (row[at] for row in rows)))
                for at, pair in enumerate(graph.pairs)
            }
        marked, edges = self._marks(name), dict.fromkeys(graph.pairs, FALSE)
        for (u, v), mark in marked.items():
            # A forest's edge is sought upwards first, and then the other way.
            for pair in [(u, v)] if kind == "branching" else sorted([(u, v), (v, u)]):
                own = pair if pair in edges else pair[::-1]
                if own in edges:
                    edges[own] = circuit.either(edges[own], circuit.both(mark, graph.has_arc(pair)))
                    mark = circuit.both(mark, graph.has_arc(pair) ^ 1)
            self._require(mark ^ 1)
        return edges


def known_difference(
    runs: Sequence[tuple[GraphLayout, Mapping[str, Any]]], parts: list[str], question: Question
) -> tuple[str | None, dict[str, str], dict[str, str]]:
    """For the reference's run and then the candidate's: how they differ, and what each gave."""
    shown: list[dict[str, str]] = [{}, {}]
    found = None
    for part in parts:
        right, ours = (_known_part(*run, part, question) for run in runs)
        if isinstance(right, str) and part == "path":
            right = Route(None, None)  # It marks no path, though the graph has one.
        for texts, answer in zip(shown, (right, ours), strict=True):
            texts[part] = _spelt(answer)
        if isinstance(ours, str):
            found = found or f"gives no answer that can be read: {ours}"
        elif isinstance(ours, Route):
            if ours.length != right.length:
                found = found or f"finds {shown[1][part]}, and the reference {shown[0][part]}"
        elif isinstance(ours, Forest):
            found = found or difference(ours, right, runs[0][0].graph.vertices)
        else:
            found = found or _first_difference(ours, right, question.source)
    if not found and has_predecessors(runs[1][0].interface):
        found = _false_predecessor(*runs[1], question.source)
    return found, shown[1], shown[0]


def _false_predecessor(
    layout: GraphLayout, outputs: Mapping[str, Any], source: int | None
) -> str | None:
    try:
        answer: Any = answers.answer(layout._replace(question=Question(source)), outputs)
    except answers.UnreadableError as reason:
        return f"gives no answer that can be read: {reason}"
    neighbours, is_hops = routes.Neighbours(layout.graph), layout.interface.quantity == "hops"
    for row, (values, names) in enumerate(
        zip(answer.values.rows(), answer.predecessors.rows(), strict=True)
    ):
        root, before = row if source is None else source, [int(each or 0) - 1 for each in names]
        for v, u in enumerate(before):
            if v != root and values[v] is not None:
                weight = None if u < 0 else neighbours.weight(u, v, layout.code.join)
                step = 1 if is_hops else weight
                is_tight = weight is not None and values[u] == values[v] - step
                if not is_tight or routes.follow(np.array(before), root, v) is None:
                    named = names[v] or "nothing"
                    return f"puts {named} before {v + 1}, and no best path from {root + 1} does"
    return None


def _first_difference(ours: PairValues, right: PairValues, source: int | None) -> str | None:
    def spelt(value: object) -> str:
        return (
            "a path"
            if value is True
            else "no path"
            if value is None or value is False
            else show(value)
        )

    for row, pair in enumerate(zip(ours.values.rows(), right.values.rows(), strict=True)):
        for head, (given, wanted) in enumerate(zip(*pair, strict=True), 1):
            if given != wanted:
                place = f"from {(row if source is None else source) + 1} to {head}"
                return f"finds {spelt(given)} {place}, and the reference {spelt(wanted)}"
    return None


def _known_part(
    layout: GraphLayout, outputs: Mapping[str, Any], part: str, question: Question
) -> Any:
    """That part of the answer alone, or why it cannot be read."""
    interface = layout.interface
    kinds = {"values": _VALUES, "path": ("path", *_VALUES), "tree": _TREES}[part]
    kind = _result(interface, kinds) or ""
    layout = layout._replace(
        interface=interface._replace(results={kind: interface.results[kind]}),
        question=question if kind == "path" else Question(question.source),
    )
    try:
        answer = answers.answer(layout, outputs)
    except answers.UnreadableError as reason:
        return str(reason)
    except NoAnswerError:
        return Route(None, None)
    if part == "path" and isinstance(answer, VertexValues):
        return Route(None, answer.values.tolist()[question.target or 0])
    return answer


def _spelt(answer: Any) -> str:
    if isinstance(answer, Route):
        return "no path" if answer.length is None else f"a path of length {answer.length}"
    if isinstance(answer, Forest):
        return " ".join(f"{tail}-{head}" for tail, head, _ in answer.edges) or "no edges"
    if isinstance(answer, VertexValues | PairValues):
        return ", ".join(" ".join(map(show, row)) for row in answer.values.rows())
    return "unreadable"
