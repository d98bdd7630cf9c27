"""Run a checked program on values that may be unknown. It mirrors `engines/interpreter.py`."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from starlang.lang import tree
from starlang.lang.depth import any_depth
from starlang.lang.faults import Fault
from starlang.lang.limits import MAX_RECURSION
from starlang.lang.operations import ARRAY, BOOLEAN, INTEGER, NOTHING, TABLE, TEXT, WORD, Op
from starlang.lang.tree import Apply, Call, Constant, Procedure, Read, Role, Variable, holder_of
from starlang.proof.circuit import FALSE, Literal
from starlang.proof.integers import Integer
from starlang.proof.loops import unroll
from starlang.proof.machine_operations import MachineOperations
from starlang.proof.paths import (
    Cell,
    Ending,
    FailureSeenError,
    Path,
    PathEndedError,
    Paths,
    Stop,
    Wanted,
)
from starlang.proof.printing import Printing
from starlang.proof.scalar_operations import ScalarOperations
from starlang.proof.search import Search
from starlang.proof.values import zero

_DEPTH_WORTH_A_PROBE = 200


class Runs(NamedTuple):
    """All the runs of one program. The values hold on the inputs that finish."""

    finishes: Literal
    stops: list[Stop]
    values: dict[str, Any]
    """Of all the entry's parameters, by name. Empty if no input finishes."""
    microsteps: Integer = 0
    text: Any = ()


class _Element(NamedTuple):
    """An array's element, passed for a `var` parameter."""

    array: Cell
    index: Integer  # type: ignore[assignment]


def execute(
    search: Search,
    entry: Procedure,
    inputs: Mapping[str, Any],
    pes: int,
    given: Literal,
    wanted: Wanted,
) -> Runs:
    """Run `entry` on every input for which `given` holds. Raises if time or memory runs out."""
    paths = Paths(search, given, entry.span, wanted)
    executor = _Executor(paths, pes, wanted, int(entry.recursive))
    cells = [executor.new_cell(slot, inputs.get(slot.name)) for slot in entry.slots]
    try:
        executor.enter(entry, cells)
    except (PathEndedError, FailureSeenError):
        return Runs(FALSE, paths.stops, {})
    path, integers = paths.path, paths.values.integers
    values = {slot.name: path.store[cell] for slot, cell in zip(entry.slots, cells, strict=True)}
    microsteps = integers.add(integers.total(path.more_microsteps), path.microsteps)
    return Runs(paths.alive, paths.stops, values, microsteps, path.store[executor.text])


class _Executor:
    def __init__(self, paths: Paths, pes: int, wanted: Wanted, recursion: int) -> None:
        self.paths, self.pes, self.wanted, self.recursion = paths, pes, wanted, recursion
        self.circuit, self.integers = paths.circuit, paths.values.integers
        self.scalars, self.machine = ScalarOperations(paths), MachineOperations(paths, pes)
        self.printing = Printing(paths, pes)
        self.places: dict[Variable, Cell | _Element] = {}
        """What each name stands for in the newest call of its procedure."""
        self.text = Cell(WORD)
        paths.path.store[self.text] = ()

    # Variables

    def new_cell(self, variable: Variable, value: Any = None) -> Cell:
        cell = Cell(variable.type)
        self.paths.path.store[cell] = zero(variable.type, self.pes) if value is None else value
        return cell

    def load(self, variable: Variable) -> Any:
        place, store = self.places[variable], self.paths.path.store
        if isinstance(place, Cell):
            return store[place]
        operands = [store[place.array], place.index]
        return self.machine.apply(Op.ELEMENT, (ARRAY, INTEGER), operands, INTEGER)

    def assign(self, variable: Variable, value: Any) -> None:
        place, store = self.places[variable], self.paths.path.store
        if isinstance(place, _Element):
            operands, types = [store[place.array], place.index, value], (ARRAY, INTEGER, INTEGER)
            place, value = place.array, self.machine.apply(Op.PUT_ELEMENT, types, operands, NOTHING)
        store[place] = value

    def cell_of(self, variable: Variable | None) -> Cell:
        """The cell that a write to this variable changes."""
        assert variable is not None
        place = self.places[variable]
        return place if isinstance(place, Cell) else place.array

    # Statements

    @any_depth
    def block(self, statements: Sequence[tree.Statement]) -> None:
        for statement in statements:
            self.statement(statement)

    def statement(self, node: tree.Statement) -> None:
        paths = self.paths
        match node:
            case tree.Assign():
                self.assign(node.variable, self.expression(node.value))
            case tree.Do():
                self.expression(node.action)
            case tree.If():
                condition = self.expression(node.condition)
                paths.branch(
                    condition, lambda: self.block(node.then), lambda: self.block(node.otherwise)
                )
            case tree.Case():
                selector = self.expression(node.selector)
                is_integer = node.selector.type is INTEGER
                self.arms(node, selector if is_integer else self.integers.mux(selector, 1, 0), 0)
            case tree.While() | tree.Repeat():
                self.open_loop(node)
            case tree.For():
                self.for_loop(node)
            case tree.Write() | tree.Assert():
                self.for_free(node)
            case tree.Exit():
                paths.exits.append(paths.path)
                raise PathEndedError
            case _:
                raise AssertionError("the prover runs only what the checker makes")

    @any_depth
    def arms(self, node: tree.Case, selector: Integer, first: int) -> None:
        if first < len(node.arms):
            ranges, body = node.arms[first]
            missed = self.circuit.all(self.integers.outside(selector, *each) for each in ranges)
            self.paths.branch(
                missed ^ 1, lambda: self.block(body), lambda: self.arms(node, selector, first + 1)
            )
        elif node.otherwise is None:
            self.paths.span = node.span
            self.paths.stop(Fault.NO_CASE)
        else:
            self.block(node.otherwise)

    def open_loop(self, node: tree.While | tree.Repeat) -> None:
        is_repeat = isinstance(node, tree.Repeat)
        if is_repeat:
            self.block(node.body)
        unroll(
            self.paths,
            node.span,
            lambda: self.expression(node.condition) ^ is_repeat,
            lambda: self.block(node.body),
            lambda: [self.text, *self.idle_counters(node)],
        )

    def idle_counters(self, loop: tree.Loop) -> list[Cell]:
        """The integers that the loop reads only to step them, as in `k := k + 1`.

        They steer nothing. So if all else repeats, the loop goes on until one overflows.
        """
        nodes = list(tree.walk(loop))
        reads = Counter(node.variable for node in nodes if isinstance(node, Read))
        steps = Counter(
            node.variable
            for node in nodes
            if isinstance(node, tree.Assign)
            and isinstance(node.value, Apply)
            and node.value.op in (Op.PLUS, Op.MINUS)
            and holder_of(node.value.operands[0]) is node.variable
        )
        names = Counter(map(self.cell_of, self.places))
        return [
            self.cell_of(each)
            for each, count in steps.items()
            if count == reads[each] and not each.captured and names[self.cell_of(each)] == 1
        ]

    def for_loop(self, node: tree.For) -> None:
        index, last = self.expression(node.first), self.expression(node.last)

        def goes_on() -> Literal:
            low, high = (index, last) if node.step > 0 else (last, index)
            return self.integers.less(high, low) ^ 1

        def body() -> None:
            nonlocal index
            self.assign(node.counter, index)
            index = self.integers.add(index, node.step)
            self.block(node.body)

        unroll(self.paths, node.span, goes_on, body)

    def for_free(self, node: tree.Write | tree.Assert) -> None:
        paths = self.paths
        spent = paths.path.microsteps, paths.path.more_microsteps
        if isinstance(node, tree.Assert):
            paths.branch(self.expression(node.condition), lambda: None, lambda: self.fail(node))
        else:
            self.write(node)
        paths.path.microsteps, paths.path.more_microsteps = spent

    def fail(self, node: tree.Assert) -> None:
        """The message is never worked out: if that were to fail, the run would fail no less."""
        self.paths.span = node.span
        is_left_out = node.is_assumption and self.wanted.assumes
        self.paths.stop(Ending.LEFT_OUT if is_left_out else Fault.ASSERTION)

    def write(self, node: tree.Write) -> None:
        pieces = [(v.type, self.expression(v), self.expression(width)) for v, width in node.pieces]
        self.paths.span, store = node.span, self.paths.path.store
        for piece in pieces:
            self.printing.count(*piece)
            if self.wanted.text:
                store[self.text] = self.printing.extended(store[self.text], *piece)

    # Expressions

    def expression(self, node: tree.Expression) -> Any:
        if isinstance(node, Read):
            return self.load(node.variable)
        if isinstance(node, Apply):
            return self.apply(node)
        if isinstance(node, Call):
            return self.call(node)
        assert isinstance(node, Constant), "the prover runs only what the checker makes"
        if node.type is WORD:
            return tuple(map(int, str(node.value)))
        return node.value if node.type is TEXT else int(node.value)

    @any_depth
    def apply(self, node: Apply) -> Any:
        op, paths = node.op, self.paths
        if op.decided_by is not None:
            return self.short_circuit(node, op.decided_by)
        values = [self.expression(operand) for operand in node.operands]
        paths.span = node.span
        if op in self.scalars.of:
            return self.scalars.apply(op, values)
        types = [operand.type for operand in node.operands]
        for place, operand in enumerate(node.operands):
            # These are looked at only once all the operands have been evaluated.
            if place == op.changes or operand.type in (TABLE, ARRAY):
                values[place] = paths.path.store[self.cell_of(holder_of(operand))]
        if not op.is_per_column:
            paths.path.microsteps += op.cost
        elif self.wanted.microsteps:
            tables = paths.cases(values[-1])
            paths.path.charge(
                self.integers.choose([(g, op.cost * len(t.columns)) for g, t in tables])
            )
        result = self.machine.apply(op, types, values, node.type)
        if op.changes is not None:
            changed, result = (result, None) if op.result is NOTHING else result
            paths.path.store[self.cell_of(holder_of(node.operands[op.changes]))] = changed
        return result

    def short_circuit(self, node: Apply, decider: bool) -> Any:
        left, right = node.operands
        is_decided = self.expression(left) ^ (not decider)
        results = self.paths.branch(
            is_decided, lambda: int(decider), lambda: self.expression(right)
        )
        return self.paths.values.choose(BOOLEAN, results)

    # Calls

    def call(self, node: Call) -> Any:
        paths, callee = self.paths, node.procedure
        own: list[Cell] = []
        places = [self.argument(argument, own) for argument in node.arguments]
        if node.result:
            self.assign(node.result, zero(node.result.type, self.pes))
            places.append(self.places[node.result])
        paths.span = node.span
        paths.search.allowance.check()
        if callee.recursive and not paths.search.is_possible(paths.reaching()):
            raise PathEndedError
        if self.recursion + callee.recursive > MAX_RECURSION:
            paths.stop(Fault.RECURSION)
        if callee.recursive and self.recursion == _DEPTH_WORTH_A_PROBE:
            self.wanted.probe(paths.reaching())
        self.recursion += callee.recursive
        try:
            self.enter(callee, places, own)
        finally:
            self.recursion -= callee.recursive
        for step in node.afterwards:
            self.apply(step)
        return self.load(node.result) if node.result else None

    def argument(self, argument: tree.Argument, own: list[Cell]) -> Cell | _Element:
        """What the parameter will stand for. A cell that is made for it is added to `own`."""
        node = argument.value
        if argument.parameter.role is Role.REFERENCE and isinstance(node, Read):
            return self.places[node.variable]
        if argument.parameter.role is Role.REFERENCE:
            assert isinstance(node, Apply)
            self.expression(node.operands[0])
            array, index = (
                self.cell_of(holder_of(node.operands[0])),
                self.expression(node.operands[1]),
            )
            self.paths.span, operands = node.span, [self.paths.path.store[array], index]
            self.machine.apply(Op.ELEMENT, (ARRAY, INTEGER), operands, INTEGER)  # For its fault.
            return _Element(array, index)
        value = self.expression(node)
        if node.type in (TABLE, ARRAY):
            original = self.cell_of(holder_of(node))
            is_at_risk = argument.always_copied or original in map(self.cell_of, argument.rivals)
            if argument.copy is None or not is_at_risk:
                return original
        own.append(self.new_cell(argument.parameter, value))
        return own[-1]

    def enter(
        self, procedure: Procedure, given: Sequence[Cell | _Element], own: Sequence[Cell] = ()
    ) -> None:
        """Bind the parameters and fresh locals, run the body, and merge the ways out of it."""
        paths, variables = self.paths, [*procedure.slots, *procedure.locals]
        fresh = [self.new_cell(local) for local in procedure.locals]
        older_places, older_exits = self.places, paths.exits
        self.places = older_places | dict(zip(variables, [*given, *fresh], strict=True))
        before, paths.exits = Path(paths.path.guard, paths.path.facts), []
        try:
            with suppress(PathEndedError):
                self.block(procedure.body)
                paths.exits.append(paths.path)
            ends = paths.exits
        finally:
            self.places, paths.exits = older_places, older_exits
        for path in ends:
            for cell in (*own, *fresh):
                del path.store[cell]
        paths.join([(path.guard, path) for path in ends], before, has_exits=False)
