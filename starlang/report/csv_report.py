"""Results as one CSV table, in which no name can become a spreadsheet formula."""

import csv
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TextIO

from starlang.base.text import printable
from starlang.report.json_report import to_json
from starlang.report.profile import spending_rows
from starlang.report.readout import readout_rows
from starlang.results.answers import Answer, Forest, PairValues, Route, VertexValues
from starlang.results.cells import Cells
from starlang.results.findings import Findings
from starlang.results.readout import Output
from starlang.results.traces import Frame, Trace

# A text that opens as a guarded one does is guarded too, so that a reader can undo it.
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?")


def write_csv(findings: Findings, stream: TextIO) -> None:
    """A file holds one table: a trace's frames, else a profile or a price, else the answer."""
    if isinstance(findings.study, Trace):
        write_rows(_frame_rows(findings.study.frames), stream)
    elif findings.spending:
        write_rows(spending_rows(findings.spending, findings.study), stream)
    elif findings.answer:
        write_rows(_answer_rows(findings.answer, findings.vertices or []), stream)
    elif findings.readout and findings.readout.shown:
        write_rows(readout_rows(findings.readout), stream)
    else:
        write_rows(_output_rows(findings), stream)


def write_rows(rows: Iterable[Sequence[Any]], stream: TextIO) -> None:
    csv.writer(stream, lineterminator="\n").writerows([_cell(cell) for cell in row] for row in rows)


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return str(value)
    text = to_json(value) if isinstance(value, list | tuple) else str(value)
    text = printable(text, keep="\n\t")
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def _answer_rows(answer: Answer, vertices: Sequence[str]) -> Iterator[Sequence[Any]]:
    match answer:
        case Forest():
            yield "source", "target", "weight"
            yield from answer.edges
        case Route():
            yield "step", "vertex", "length"
            *before, last = enumerate(answer.path) if answer.path else [(None, None)]
            yield from ((*step, None) for step in before)
            yield *last, answer.length
        case VertexValues():
            columns = answer.columns()
            if answer.route and answer.route.path:
                steps = {vertex: step for step, vertex in enumerate(answer.route.path)}
                columns["step"] = [steps.get(vertex) for vertex in vertices]
            yield "vertex", *columns
            yield from zip(vertices, *columns.values(), strict=True)
        case PairValues(values=values, predecessors=Cells() as predecessors):
            # Two matrices cannot share a grid, so each pair gets a row.
            yield "source", "target", answer.quantity, "predecessor"
            for source, *rows in zip(vertices, values.rows(), predecessors.rows(), strict=True):
                yield from ((source, *pair) for pair in zip(vertices, *rows, strict=True))
        case PairValues(values=values):
            yield "source", *vertices
            yield from ([name, *row] for name, row in zip(vertices, values.rows(), strict=True))


def _value_rows(values: Mapping[str, Output]) -> Iterator[Sequence[Any]]:
    for name, value in values.items():
        if isinstance(value, list):
            yield from ((name, row, item) for row, item in enumerate(value, 1))
        else:
            yield name, None, value


def _output_rows(findings: Findings) -> Iterator[Sequence[Any]]:
    yield "name", "row", "value"
    yield from _value_rows(findings.readout.bits if findings.readout else {})
    for row, line in enumerate((findings.printed or "").splitlines(), 1):
        yield "printed", row, line
    yield "microsteps", None, findings.members()["microsteps"]


def _frame_rows(frames: Sequence[Frame]) -> Iterator[Sequence[Any]]:
    yield "frame", "line", "microsteps", "name", "row", "value"
    for number, frame in enumerate(frames, 1):
        for cells in list(_value_rows({**frame.values, **(frame.decoded or {})})) or [
            (None, None, None)
        ]:
            line = f"{frame.file}:{frame.line}" if frame.file else frame.line
            yield number, line, frame.microsteps, *cells
