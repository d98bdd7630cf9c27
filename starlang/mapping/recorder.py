"""The control unit of a mapped run: the interpreter, with the device in place of its own bits."""

from collections.abc import Callable
from typing import Any

from starlang.base.feedback import Advance
from starlang.costs.instructions import COLUMN
from starlang.costs.tally import Chain, sites_of
from starlang.engines.interpreter import Interpreter, Thunk
from starlang.engines.job import Job, Value
from starlang.engines.storage import Cell, Storage, exported
from starlang.lang import tree
from starlang.lang.depth import any_depth
from starlang.lang.microsteps import Microstep
from starlang.lang.operations import SLICE, TABLE, Op
from starlang.lang.tree import Apply, Procedure, Role, Variable
from starlang.machine.bits import Bits, from_bytes
from starlang.machine.packed import PackedTable
from starlang.machine.table import Table
from starlang.mapping import steps
from starlang.mapping.circuit import Circuit, Slice
from starlang.mapping.controller import Controller
from starlang.mapping.library import XOR
from starlang.mapping.lifetimes import Lifetimes, lifetimes_under
from starlang.mapping.meanings import CircuitMeanings
from starlang.mapping.window import HELD, STORE, STORE_NEGATED

# With no reduction for this long, the circuit is played anyway, to bound its memory.
_MOST_PARTS = 20_000
_ANSWERING = {Microstep.COUNT, Microstep.SEARCH, Microstep.BIT_READ, Microstep.ROW_READ}


class _Storage(Storage):
    def __init__(self, pes: int, zero: Slice) -> None:
        super().__init__(pes)
        self._zero = zero

    def zero(self, variable: Variable, level: int) -> Any:
        return self._zero if variable.type is SLICE else super().zero(variable, level)


class Recorder(Interpreter):
    """It skips `assert` and `write`, which have no effect on the outputs."""

    def __init__(self, job: Job, advance: Advance) -> None:
        super().__init__(job, advance)
        self._lifetimes = lifetimes_under(job.program.entry)
        self._asking: Apply | None = None
        self._swept = 0
        """How many of the calls under way have had their callers' dead variables cleared."""
        self.inputs: dict[str, list[str]] = {}
        self.outputs: dict[str, list[str]] = {}
        """The columns of each table and slice."""

    @any_depth
    def run_on(self, controller: Controller) -> dict[str, Value]:
        """The program's outputs, as the device leaves them."""
        self.controller, entry = controller, self.job.program.entry
        self.circuit = Circuit(bool(controller.library.ways(XOR)), controller.library.has_patterns)
        self.storage = _Storage(self.job.pes, self.circuit.zero)
        self.meanings = self._meanings = CircuitMeanings(
            self.job.pes, self.ledger, self.circuit, self._answer
        )
        cells = {slot: Cell(self._loaded(slot)) for slot in entry.slots}
        # What was passed by value is the caller's, and so is never overwritten.
        given = [_slices(x, cell.value) for x, cell in cells.items() if x.role is Role.VALUE]
        self.bodies = {each: self.body(each) for each in self.job.program.procedures}
        self.enter(entry, list(cells.values()))
        self._meanings.finish()
        outputs = self._unloaded({x: c.value for x, c in cells.items() if x.role is Role.REFERENCE})
        del given
        return outputs

    def _loaded(self, slot: Variable) -> Any:
        given, load = self.job.inputs.get(slot.name), self.controller.load
        if isinstance(given, PackedTable):
            value = self.storage.imported(slot, None)
            value.columns = [load(column.tobytes(), STORE) for column in given.columns]
            value.height = given.rows
        elif isinstance(given, Bits) and slot.type is SLICE:
            value = load(given.tobytes(), HELD)
        else:
            return self.storage.imported(slot, given)
        self.inputs[slot.name] = [f"{COLUMN}{x.node.columns[0]}" for x in _slices(slot, value)]
        return value

    def _unloaded(self, values: dict[Variable, Any]) -> dict[str, Value]:
        slices = [each for slot, value in values.items() for each in _slices(slot, value)]
        for each in slices:
            if not each.node.stored:
                each.node.keeping = STORE | STORE_NEGATED * each.negated
        self.circuit.add_step(steps.OUTPUT, slices, 0, ())
        found = iter(self.controller.play(self.circuit.parts))
        places = iter(self.controller.last_operands())
        outputs, pes = {}, self.job.pes
        for slot, value in values.items():
            if slot.type in (SLICE, TABLE):
                count = len(_slices(slot, value))
                self.outputs[slot.name] = [next(places) for _ in range(count)]
                columns = [
                    from_bytes(next(found).to_bytes(-(-pes // 8), "little"), pes)
                    for _ in range(count)
                ]
                value = columns[0] if slot.type is SLICE else _table(pes, columns)
            outputs[slot.name] = exported(value)
        return outputs

    def statement(self, node: tree.Statement) -> Thunk:
        if isinstance(node, tree.Write | tree.Assert):
            return lambda: None
        return super().statement(node)

    def meaning(self, node: Apply) -> Callable[..., Any]:
        of, op = self.meanings.of, node.op
        usual = of[op]
        if any(part.type is SLICE for part in (node, *node.operands)):
            of[op] = self._meanings.on_slices.get(op, usual)
        meaning, is_usual = super().meaning(node), of[op] is usual
        of[op] = usual
        if (is_usual and op is not Op.ROW) or not (op is Op.TO_WORD or _ANSWERING & set(op.steps)):
            return meaning

        def asking(*operands: Any) -> Any:
            self._asking = node
            return meaning(*operands)

        return asking

    def loop_body(self, node: tree.Loop) -> Thunk:
        work, circuit = super().loop_body(node), self.circuit
        may_cut = circuit.cut_if_long if _follows_a_list(node) else circuit.may_cut

        def run() -> None:
            work()
            if may_cut() and len(circuit.parts) > _MOST_PARTS:
                self._asking = None
                self._answer()

        return run

    def enter(self, procedure: Procedure, cells: list[Any]) -> None:
        super().enter(procedure, cells)
        self._swept = min(self._swept, max(0, len(self.calls) - 1))
        for local in procedure.locals:
            if local.type is TABLE:
                self.storage.zero(local, self.active[procedure] + 1)
        if self.calls and not procedure.result:
            self.circuit.may_cut()

    def _answer(self) -> Any:
        """Let go of every variable that will not be read, and play the circuit."""
        calls = self.calls
        while self._swept < len(calls):
            caller = calls[self._swept - 1].procedure if self._swept else self.job.program.entry
            # A name stands for the variable of its procedure's newest call only.
            if not caller.recursive:
                self._clear(caller, calls[self._swept])
            self._swept += 1
        if self._asking:
            self._clear(calls[-1].procedure if calls else self.job.program.entry, self._asking)
        return self.controller.play(self.circuit.parts)

    def _clear(self, procedure: Procedure, node: tree.Node) -> None:
        lifetimes = self._lifetimes.get(procedure) or Lifetimes.of(procedure, self._lifetimes)
        for variable in lifetimes.dead.get(node, ()):
            cell: Any = self.slots[variable].cell
            if variable.type is SLICE:
                cell.value = self.circuit.zero
            else:
                cell.value.columns[:] = [self.circuit.zero] * len(cell.value.columns)


class LocatingRecorder(Recorder):
    """It marks each gate and step with the chain of calls and the site that made it."""

    def __init__(self, job: Job, advance: Advance) -> None:
        super().__init__(job, advance)
        self.sites, self.chain = sites_of(job.program.entry), Chain.start(job.program.entry)

    def enter(self, procedure: Procedure, cells: list[Any]) -> None:
        outer = self.chain
        if self.calls:
            self.chain = outer.through(self.sites[self.calls[-1]])
        super().enter(procedure, cells)
        self.chain = outer

    def meaning(self, node: Apply) -> Callable[..., Any]:
        meaning, site = super().meaning(node), self.sites.get(node)

        def located(*operands: Any) -> Any:
            self.circuit.origin = self.chain, site
            return meaning(*operands)

        return located if site else meaning


def _follows_a_list(loop: tree.Loop) -> bool:
    """Whether an array picks its columns, so that its passes are one circuit and not many alike."""
    subscripts = [x.operands[0] for x in tree.walk(loop) if isinstance(x, Apply) and x.op is Op.COL]
    return any(isinstance(x, Apply) and x.op is Op.ELEMENT for x in tree.walk(*subscripts))


def _slices(slot: Variable, value: Any) -> list[Any]:
    return [value] if slot.type is SLICE else list(value.columns) if slot.type is TABLE else []


def _table(pes: int, columns: list[Bits]) -> Table:
    table = Table(pes)
    table.columns = columns
    return table
