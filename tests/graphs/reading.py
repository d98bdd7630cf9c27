"""Read a graph from text or bytes, and give it in plain terms."""

import io
from dataclasses import dataclass
from fractions import Fraction

import openpyxl
import pytest

from starlang import Graph, read_graph
from starlang.base.errors import InputError
from starlang.base.feedback import collecting_notes
from starlang.base.memory import memory_budget
from starlang.graphs import options as options_module
from starlang.graphs import read


def arcs_of(graph):
    """Each arc as (tail, head, exact weight), sorted."""
    names, unit = graph.vertices, 10**graph.decimals
    columns = (column.tolist() for column in graph.arcs)
    return sorted((names[u], names[v], Fraction(w, unit)) for u, v, w in zip(*columns, strict=True))


def arcs(text):
    """ "a>b 1.5, b=c 2" is an arc and an edge. A weight that is left out is 1."""
    found = []
    for item in filter(None, text.split(", ")):
        ends, weight = item.rsplit(" ", 1) if " " in item else (item, 1)
        tail, head = ends.split(">" if ">" in ends else "=")
        found.append((tail, head, Fraction(weight)))
        if ">" not in ends:
            found.append((head, tail, Fraction(weight)))
    return sorted(found)


@dataclass
class Reading:
    graph: Graph
    notes: str

    @property
    def arcs(self):
        return arcs_of(self.graph)

    @property
    def vertices(self):
        return list(self.graph.vertices)


def reading(graph, **options):
    with collecting_notes() as notes:
        return Reading(read_graph(graph, **options), "\n".join(notes))


def refusal(graph, max_memory=None, **options):
    """In the command line's words."""
    with pytest.raises(InputError) as caught:
        read.read_graph(graph, options_module.Reading(**options), memory_budget(max_memory))
    return str(caught.value)


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()
