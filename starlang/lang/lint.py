"""Warnings: what is legal but seldom meant."""

from collections.abc import Iterator
from itertools import takewhile

from starlang.lang import tree
from starlang.lang.depth import any_depth
from starlang.lang.effects import Changes
from starlang.lang.lint_text import text_warnings
from starlang.lang.operations import ARRAY, NOTHING, SLICE, TABLE, WORD, Op
from starlang.lang.source import MOST_DIAGNOSTICS, Diagnostic
from starlang.lang.syntax import Unit
from starlang.lang.tree import Apply, Call, Node, Procedure, Read, Role, Variable, children, walk


def warnings_for(
    procedures: list[Procedure], units: list[Unit], known: list[Diagnostic]
) -> list[Diagnostic]:
    """The warnings for these procedures and files, in order with those already `known`."""
    flows = [_Flow(procedure) for procedure in procedures]
    read = {variable for flow in flows for variable in flow.read}
    found = [warning for flow in flows for warning in _warnings(flow, read)]
    found += dict.fromkeys(known)
    found += _bounds_by_copies(procedures)
    found += [warning for unit in units for warning in text_warnings(unit)]
    found.sort(key=lambda warning: (warning.span.source.name, warning.span.start))
    return [warning._replace(severity="warning") for warning in found[:MOST_DIAGNOSTICS]]


def _warnings(flow: "_Flow", read_anywhere: set[Variable]) -> Iterator[Diagnostic]:
    procedure = flow.procedure
    yield from flow.warnings
    for variable in (*procedure.slots, *procedure.locals):
        if variable.type is SLICE and variable.bound and variable.bound.role is Role.LOCAL:
            message = f"'{variable.bound.name}' is not an input, so it has all p rows"
            help = f"to bound '{variable.name}', name a table that is a parameter"
            yield Diagnostic(variable.span, message, help)
    for parameter in procedure.declared_parameters:
        is_lost = parameter in flow.written and parameter not in flow.read
        is_lost &= read_anywhere.isdisjoint(flow.lent.get(parameter, ()))
        if parameter.role is Role.VALUE and is_lost and not parameter.captured:
            message = f"'{parameter.name}' is written but never read, and the caller never sees it"
            yield Diagnostic(parameter.span, message, "to give it back, declare it with 'var'")
    if procedure.result and not procedure.result.written:
        help = f"give its result with {procedure.name} := ..."
        yield Diagnostic(procedure.span, f"the function {procedure.name} sets no result", help)
    for node in procedure.nodes:
        has_body = isinstance(node, (tree.If, tree.While, tree.For))
        if has_body and len(children(node)) == 1 + isinstance(node, tree.For):
            help = "is there a stray ';' after 'then' or 'do'?"
            yield Diagnostic(node.span, "this statement has an empty body", help)


def _bounds_by_copies(procedures: list[Procedure]) -> Iterator[Diagnostic]:
    """Only an input table knows its rows. A copy has all p, and so has a slice that it bounds."""
    nodes = [node for each in procedures for node in each.nodes if isinstance(node, (Apply, Call))]
    originals = dict(pair for node in nodes if (pair := _copy_and_original(node)))
    passed: dict[Variable, list[Variable]] = {}
    for node in nodes:
        for argument in node.arguments if isinstance(node, Call) else ():
            if isinstance(argument.value, Read) and argument.value.type is TABLE:
                passed.setdefault(argument.value.variable, []).append(argument.parameter)
    pending = list(originals)
    while pending:
        copy = pending.pop()
        reached = [parameter for parameter in passed.get(copy, ()) if parameter not in originals]
        originals |= dict.fromkeys(reached, originals[copy])
        pending += reached
    for procedure in procedures:
        for variable in (*procedure.slots, *procedure.locals):
            table = variable.bound
            if table and table in originals and table.role is not Role.LOCAL:
                name = originals[table].name
                message = f"'{table.name}' is a copy of '{name}', so it has all p rows"
                help = f"if '{name}' has fewer, bound '{variable.name}' by '{name}' itself"
                yield Diagnostic(variable.span, message, help)


def _copy_and_original(node: Node) -> tuple[Variable, Variable] | None:
    """Of `F := T`, or of a library call that takes just a table and a `var` table."""
    if isinstance(node, Apply) and node.op is Op.COPY_TABLE:
        copy, original = node.operands
    elif isinstance(node, Call) and node.procedure.span.source.library:
        tables = [each for each in node.arguments if not each.parameter.type.is_scalar]
        if [each.parameter.role for each in tables] != [Role.VALUE, Role.REFERENCE]:
            return None
        original, copy = (each.value for each in tables)
    else:
        return None
    if isinstance(copy, Read) and isinstance(original, Read) and copy.type is original.type:
        is_input = copy.variable.role is Role.VALUE or copy.variable is original.variable
        return None if is_input else (copy.variable, original.variable)
    return None


class _Flow:
    """Follows a procedure in source order, to find each local used before anything writes it."""

    def __init__(self, procedure: Procedure) -> None:
        self.procedure = procedure
        self.written = Changes()
        self.read: set[Variable] = set()
        self.warnings: list[Diagnostic] = []
        self.shared_counters: dict[Variable, int] = {}
        """Those of the loops around here that others can see, and where each body starts."""
        self.last_calls: dict[Procedure, int] = {}
        self.outer_loop: list[Node] | None = None
        """The nodes of the outermost loop around this place, until their writes are counted."""
        self.lent: dict[Variable, list[Variable]] = {}
        """The `var` parameters for which each variable is passed."""
        for statement in procedure.body:
            self.visit(statement)

    def visit(self, node: Node) -> None:
        if isinstance(node, Read):
            self.note_read(node)
        elif isinstance(node, tree.Constant) or getattr(node, "implied", False):
            return
        elif self.outer_loop is None and isinstance(node, (tree.While, tree.Repeat, tree.For)):
            self.outer_loop = list(walk(node))
            self.visit_parts(node)
            self.outer_loop = None
        else:
            self.visit_parts(node)

    @any_depth
    def visit_parts(self, node: Node) -> None:
        if isinstance(node, tree.For):
            self.written.add(node)
        elif isinstance(node, Call):
            self.note_call(node)
        parts = [a.value for a in node.arguments] if isinstance(node, Call) else children(node)
        for position, part in enumerate(parts):
            if position == 1 and self.outer_loop and isinstance(node, (tree.If, tree.Case)):
                # A branch may well be taken only on a later pass of the loop around it.
                self.written.add(*self.outer_loop)
                self.outer_loop = []
            if position == 2 and isinstance(node, tree.For) and node.counter.captured:
                self.shared_counters[node.counter] = part.span.start
            if not (isinstance(part, Read) and _only_written(node, position)):
                self.visit(part)
            elif isinstance(node, Apply) and node.op.changes == position:
                self.note_change(part)
        self.written.add(node)
        if isinstance(node, tree.For):
            self.shared_counters.pop(node.counter, None)

    def note_call(self, node: Call) -> None:
        for argument in node.arguments:
            if argument.parameter.role is Role.REFERENCE and isinstance(argument.value, Read):
                self.lent.setdefault(argument.value.variable, []).append(argument.parameter)
        counters, callee = self.shared_counters, node.procedure
        last, self.last_calls[callee] = self.last_calls.get(callee, 0), node.span.start
        untested = takewhile(lambda counter: counters[counter] > last, reversed(counters))
        for counter in reversed([each for each in untested if each in callee.outer_writes]):
            del counters[counter]
            message = f"{callee.name} changes '{counter.name}', which counts the 'for' loop"
            help = "give the loop a variable of its own"
            self.warnings.append(Diagnostic(node.span, f"{message} around this call", help))

    def note_read(self, node: Read) -> None:
        variable = node.variable
        if variable in self.read:
            return
        is_own = variable.role is Role.LOCAL and variable.owner is self.procedure
        is_array = variable.type is ARRAY or variable.is_store
        if is_own and variable not in self.written and not is_array:
            message = f"'{variable.name}' is read before anything is written to it"
            self.warnings.append(Diagnostic(node.span, message, "it starts at zero"))
        self.read.add(variable)

    def note_change(self, node: Read) -> None:
        """An operation that changes a word keeps its length, which at first is 0."""
        variable = node.variable
        is_own = variable.role is Role.LOCAL and variable.owner is self.procedure
        is_unsized = variable.type is WORD and variable.bound is None
        if is_own and is_unsized and variable not in self.written:
            message = f"the word '{variable.name}' has no bits yet"
            help = "declare its length, as in word(8), or assign a whole word to it first"
            self.warnings.append(Diagnostic(node.span, message, help))


def _only_written(node: Node, position: int) -> bool:
    if isinstance(node, Apply):
        return node.op is Op.LENGTH or (node.op.changes == position and node.type is NOTHING)
    return isinstance(node, Call) and node.arguments[position].parameter.role is Role.REFERENCE
