"""Decode a run's outputs, and choose which of them and which of their rows to show."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import compress
from typing import Any

from starlang.base.errors import NoAnswerError, RunError
from starlang.base.feedback import note
from starlang.binding.bind import Binding
from starlang.binding.graph import answers
from starlang.binding.notes.sign_warnings import warn_of_output_signs
from starlang.binding.notes.unit_warnings import note_unscaled_outputs
from starlang.engines.job import Outcome, Value
from starlang.lang.operations import ARRAY, BIT, BOOLEAN, INTEGER, SLICE, TABLE, WORD, Sign, Type
from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable
from starlang.results.cells import plain
from starlang.results.codes import Code, CodeKind, UndecodableError
from starlang.results.findings import Findings, Seconds, StarCost
from starlang.results.readout import (
    Decoded,
    Items,
    Marks,
    Output,
    Picture,
    Readout,
    RowNames,
    Single,
)

_MOST_NAMED = 100
_MOST_NUMBER_BITS = 4096
_MOST_SHOWN_BITS = 64


def findings_of(binding: Binding, outcome: Outcome) -> Findings:
    layout, answer = binding.layout, None
    reader = _OutputReader(binding, outcome.outputs)
    reader.report_failure()
    try:
        answer = answers.answer(layout, outcome.outputs) if layout else None
    except answers.UnreadableError as reason:
        note(f"the outputs are shown as bits, since {reason}")
    return Findings(
        list(layout.graph.vertices) if layout else None,
        answer,
        StarCost(outcome.microsteps, binding.job.pes, outcome.engine),
        Seconds(binding.load_seconds, outcome.compile_seconds, outcome.run_seconds),
        reader.readout(answer is not None),
        outcome.printed or None,
    )


def report_failure(binding: Binding, outcome: Outcome) -> None:
    """Raise if the run lists a fault under `{$fail}`. No other output is decoded."""
    _OutputReader(binding, outcome.outputs).report_failure()


def as_output(value: Value, type: Type) -> Output:
    """A value as bits."""
    return str(value) if type is BIT else plain(value)


class _OutputReader:
    def __init__(self, binding: Binding, outputs: Mapping[str, Value]) -> None:
        self.binding, self.outputs, self.interface = binding, outputs, binding.interface
        self.types = {slot.name: slot.type for slot in self.interface.entry.slots}
        self.typed = {slot.name for slot in self.interface.entry.slots if slot.sign}

    def report_failure(self) -> None:
        """Raises if an output under `{$fail}` has a row that is not zero, and names those rows."""
        for name, message in self.interface.failures.items():
            listed = self._decoded(name, self.binding.codes.get(name))
            items = listed.tolist()
            if isinstance(listed, Items):
                is_set = listed.held.bits().any(axis=0)[listed.rows]
                items = list(compress(items, is_set))
            if items:
                more = f", and {len(items) - _MOST_NAMED:,} more" * (len(items) > _MOST_NAMED)
                raise NoAnswerError(f"{message}: {', '.join(map(str, items[:_MOST_NAMED]))}{more}")

    def readout(self, has_answer: bool) -> Readout:
        binding, interface = self.binding, self.interface
        results = {name: kind for kind, name in interface.results.items()} if binding.layout else {}
        decoded: dict[str, Decoded] = {}
        for name in self.outputs:
            code = binding.codes.get(name) if has_answer or name not in results else None
            is_wide = code is None and self._width(name) > _MOST_NUMBER_BITS
            is_matrix = (
                has_answer and (name in results or name in binding.codes) and self._is_matrix(name)
            )
            if not is_wide and not is_matrix and name not in interface.failures:
                decoded[name] = self._decoded(name, code)
        if has_answer:
            declared = {*interface.codes, *interface.rows} - {*results}
            shown = [name for name in decoded if name in declared]
        else:
            shown = [n for n in decoded if n in binding.codes or not self._is_bits(n)]
            shown = shown if binding.shows_values else []
        covered = {*(self.outputs if has_answer else shown), *interface.failures}
        as_bits = [name for name in self.outputs if binding.raw or name not in covered]
        warn_of_output_signs({n: self.outputs[n] for n in shown}, interface.entry, binding.codes)
        if not has_answer:
            widths = {name: self._width(name) for name in (*shown, *as_bits)}
            note_unscaled_outputs(
                widths, interface.entry, binding.layout, binding.codes, interface.codes
            )
        codes: dict[str, Any] = {name: code.members() for name, code in binding.codes.items()}
        if binding.layout:
            codes |= {"r": binding.layout.code.r, "inf": binding.layout.code.inf}
        bits = {name: str(v) if self.types[name] is BIT else v for name, v in self.outputs.items()}
        gives_bits = binding.raw or not (has_answer or binding.record_count is not None)
        records = None if binding.kept is None else binding.kept + 1
        signed = [slot.name for slot in interface.entry.slots if slot.sign is Sign.SIGNED]
        return Readout(
            decoded, codes, bits, gives_bits, has_answer, shown, as_bits, records, signed
        )

    def _width(self, name: str) -> int:
        """The bits in a word or in a row of a table, and 0 for any other output."""
        value = self.outputs[name]
        if isinstance(value, PackedTable):
            return value.width
        return len(value) if isinstance(value, Bits) and self.types[name] is WORD else 0

    def _is_bits(self, name: str) -> bool:
        """Whether an output that has no code is more likely bits than a number."""
        layout, width = self.binding.layout, self._width(name)
        by_vertex = layout and self.interface.layout == "adjacency" and width == len(layout.graph)
        return width > _MOST_SHOWN_BITS or bool(by_vertex)

    def _is_matrix(self, name: str) -> bool:
        """Whether it holds something for each pair of vertices, which the answer gives better."""
        results = self.interface.results
        is_row = "values" in results and name in (results["values"], results.get("predecessors"))
        is_own = name in self.interface.codes and name not in results.values()
        return self.types[name] is TABLE and not is_row and not is_own

    def _decoded(self, name: str, code: Code | None) -> Decoded:
        try:
            found = self._in_code(name, code or Code())
            if code and code.can_fail and isinstance(found, Items):
                found.cells  # noqa: B018  (so that a fault is told with the run)
            return found
        except UndecodableError as reason:
            note(f"warning: {name} is shown as plain numbers, since {reason}")
            return self._in_code(name, Code())

    def _in_code(self, name: str, code: Code) -> Decoded:
        value: Any = self.outputs[name]
        type = self.types[name]
        if name in self.typed and not value.width:  # Numbers in no columns are 0.
            value = PackedTable.zeros(value.rows, 1)
        if type in (BOOLEAN, BIT):
            return Single(value)
        if type in (INTEGER, WORD):
            fields = code.read(value).tolist()
            return Single(fields[0] if len(fields) == 1 else fields)
        if code.picture and name not in self.interface.rows and type is not ARRAY:
            height, width = code.picture
            if height * width > self.binding.job.pes:
                raise UndecodableError(f"the machine has fewer PEs than {width} × {height} pixels")
            return Picture(value, RowNames(), height * width, code=code)
        count, marks = self._rows(name, code)
        names = self._names(name, code)
        if type is SLICE:
            return Marks(value, names, count, marks)
        return Items(value, names, count, marks, self._with_fields(name, code))

    def _with_fields(self, name: str, code: Code) -> Code:
        value = self.outputs[name]
        if isinstance(value, PackedTable) and code.fields > 1:
            fields = value.width // code.field_width(value.width or 1)
            if fields not in (0, 1, code.fields):
                note(f"{name} is read as {fields:,} fields of {code.bits} bits")
        return replace(code, picture=None) if code.picture else code

    def _rows(self, name: str, code: Code) -> tuple[int, Bits | None]:
        """How many of the first rows to show, and any slice that picks among them."""
        value, binding = self.outputs[name], self.binding
        most = len(value) if isinstance(value, list) else binding.job.pes
        if by := self.interface.rows.get(name):
            picker = {**binding.sizes, **binding.job.inputs, **self.outputs}.get(by)
            if isinstance(picker, Bits):
                return min(most, len(picker)), picker
            if isinstance(picker, int) and not 0 <= picker <= most:
                raise RunError(
                    f"{{$rows {name} {by}}}: {by} is {picker:,}, and {name} has {most:,} rows"
                )
            if isinstance(picker, int):
                return picker, None
        if isinstance(value, list):
            return most, None
        usual = min(most, self._usual_rows(name, code))
        if not _has_ones_after(value, usual):
            return usual, None
        if not self._is_by_record(name) and not (
            isinstance(value, Bits) and code.kind is CodeKind.VERTEX
        ):
            return most, None
        note(f"{name} has ones below row {usual:,}, which only --raw shows")
        return usual, None

    def _is_by_record(self, name: str) -> bool:
        binding = self.binding
        if binding.record_count is None or not binding.layout:
            return binding.record_count is not None
        # A graph's code says nothing of rows: distances share theirs with a column of weights.
        code = binding.codes.get(name)
        return name in binding.by_record and not (code and code.kind.is_from_graph)

    def _usual_rows(self, name: str, code: Code) -> int:
        binding = self.binding
        if self._is_by_record(name):
            return binding.record_count or 0
        if binding.layout:
            is_by_arc = (
                binding.layout.arcs
                and self.types[name] is SLICE
                and code.kind is not CodeKind.VERTEX
            )
            return binding.job.pes if is_by_arc else len(binding.layout.graph)
        tables = [each for each in binding.job.inputs.values() if isinstance(each, PackedTable)]
        return max((each.rows for each in tables), default=binding.job.pes)

    def _names(self, name: str, code: Code) -> RowNames:
        binding, by = self.binding, self.interface.rows.get(name)
        type, layout = self.types[name], binding.layout
        is_list = by not in (None, "n") and self.types.get(by or "", INTEGER) is INTEGER
        if type is SLICE and code.kind is CodeKind.VERTEX:
            return RowNames("vertex", code.labels or (), len(code.labels or ()))
        if type is ARRAY or (is_list and type is not SLICE):
            return RowNames("item")
        if self._is_by_record(name) or (type is SLICE and code.kind is CodeKind.RECORD):
            kept = binding.kept
            if kept is None:
                return RowNames()
            return RowNames("row", kept + 1, int(kept.max(initial=-1)) + 1)
        if layout and type is TABLE and (layout.arcs is None or by == "n"):
            return RowNames("vertex", layout.graph.vertices, len(layout.graph))
        return RowNames()


def _has_ones_after(value: Any, rows: int) -> bool:
    if isinstance(value, Bits):
        return value.find(1, rows) >= 0
    tail = value.columns[:, rows // 8 :]
    return bool(tail[:, 1:].any() or (tail[:, :1] >> rows % 8).any())
