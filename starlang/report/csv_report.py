"""Results as one CSV table, in which no name can become a spreadsheet formula."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, TextIO

from starlang.base.text import printable
from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable
from starlang.report.json_report import to_json
from starlang.report.output_records import readout_rows
from starlang.report.pieces import bit_row_pieces, bit_string_pieces
from starlang.report.profile import spending_rows
from starlang.results.answers import Answer, Forest, PairValues, Route, VertexValues
from starlang.results.cells import Cells
from starlang.results.findings import Findings
from starlang.results.readout import Output
from starlang.results.traces import Frame, Trace

# A text that opens as a guarded one does is guarded too, so that a reader can undo it.
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?")
_NEEDS_QUOTES = re.compile(r'[",\r\n]')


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
        _write_bits(findings, stream)


def write_rows(rows: Iterable[Sequence[Any]], stream: TextIO) -> None:
    """Text keeps its control characters, so that it reads back the same, but not on a terminal."""
    is_shown = stream.isatty()
    for row in rows:
        line = ",".join(map(_cell, row)) or '""'  # A blank line would be no record.
        stream.write((printable(line, keep="\n\t") if is_shown else line) + "\n")


def _cell(value: Any) -> str:
    """Not by the module `csv`, which before Python 3.13 leaves a carriage return unquoted."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return str(value)
    text = to_json(value) if isinstance(value, list | tuple) else str(value)
    if _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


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


def _write_bits(findings: Findings, stream: TextIO) -> None:
    write_rows([("name", "row", "value")], stream)
    for name, held in findings.readout.bits.items() if findings.readout else ():
        if isinstance(held, Bits):  # One cell, with a character for each PE.
            stream.writelines(chain([f"{name},,"], bit_string_pieces(held), "\n"))
        elif isinstance(held, PackedTable | list):
            items = chain.from_iterable(bit_row_pieces(held))
            write_rows(((name, *numbered) for numbered in enumerate(items, 1)), stream)
        else:
            write_rows([(name, None, held)], stream)
    lines = enumerate((findings.printed or "").splitlines(), 1)
    write_rows((("printed", *numbered) for numbered in lines), stream)
    write_rows([("microsteps", None, findings.members()["microsteps"])], stream)


def _frame_rows(frames: Sequence[Frame]) -> Iterator[Sequence[Any]]:
    yield "frame", "line", "microsteps", "name", "row", "value"
    for number, frame in enumerate(frames, 1):
        line = f"{frame.file}:{frame.line}" if frame.file else frame.line
        rows = list(_value_rows({**frame.values, **(frame.decoded or {})})) or [(None, None, None)]
        yield from ((number, line, frame.microsteps, *cells) for cells in rows)
