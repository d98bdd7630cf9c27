"""Carry out what is typed. The state changes only once an entry has ended well."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from starlang.base.errors import InputError, unknown_choice
from starlang.base.feedback import note
from starlang.base.text import counted
from starlang.binding.notes.data_flow import uses_in
from starlang.binding.notes.unit_mismatches import expression_mismatches
from starlang.engines.choose import execute
from starlang.engines.job import Outcome, Value
from starlang.lang import syntax, tree
from starlang.lang.loading import analyse_text
from starlang.lang.names import find_name
from starlang.lang.operations import Op, Sign
from starlang.lang.scopes import Analysis, Scope
from starlang.lang.source import SourceError
from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable
from starlang.report.lexer import classified
from starlang.tools.repl.entries import Entry, cut_short, entries
from starlang.tools.repl.machine import Machine
from starlang.tools.repl.showing import shown, without_places
from starlang.tools.repl.state import RESULT, SOURCE_NAME, STORE, Held, State
from starlang.tools.symbols import Glossary, scope_at, type_text

COMMANDS = {
    ":help": "this text; or with a NAME, its heading and its cost",
    ":vars": "the session's variables, constants and routines",
    ":set": "give a value, as in `:set T=[3,5]`, or in a column's code: `:set w = 2.5 like Rain`",
    ":quit": "end the session, as Ctrl-D does",
}
# A constant fits several types, and is shown as the first.
_VALUE_TYPES = ("integer", "boolean", "bit", "word", "slice", "table", "array of integer")


class Session:
    def __init__(self, machine: Machine, say: Callable[[str], None]) -> None:
        self.machine, self.say = machine, say
        self.state = State(machine.variables, {}, ())

    def take(self, text: str) -> None:
        """Raises `EOFError` for `:quit`."""
        if text.lstrip().startswith(":"):
            line, _, pasted = text.strip().partition("\n")
            name, *rest = line.split(None, 1)
            self._command(name, "".join(rest).strip())
            return self.take(pasted)
        habit = re.fullmatch(r"\s*(exit|quit|help)(?:\(\))?[\s;]*", text, re.IGNORECASE)
        if habit and not find_name(habit[1], [*self.state.variables, *self.state.definitions]):
            raise InputError(":quit ends the session, and :help lists its commands")
        for _, piece in classified(text):
            if piece.startswith("{$"):
                note("a directive has no effect here. :set makes a word in a column's code.")
            if piece.startswith("_"):
                raise InputError(f"'{piece}': a name that starts with _ is the session's own")
        for entry in entries(text):
            if source := cut_short(entry):
                fault = analyse_text(SOURCE_NAME, source).diagnostics[0]
                message = fault.message.replace("the end of the file", "the end of the entry")
                raise InputError(f"{message}\n  = help: {fault.help}" if fault.help else message)
            if entry.forms == ["declarations"]:
                self._declare(entry.text + ";")
            else:
                self._act(entry)
        return None

    def names(self) -> tuple[Scope, Glossary]:
        source = self.state.source()
        analysis = analyse_text(SOURCE_NAME, source)
        if not analysis.units:
            raise SourceError(analysis.diagnostics)
        return scope_at(analysis, source.rindex("begin")), Glossary(analysis)

    def _declare(self, text: str) -> None:
        parsed = analyse_text(SOURCE_NAME, text)
        if not parsed.units:
            raise SourceError(parsed.diagnostics)
        state, new = self.state, {}
        for item in parsed.units[0].declarations:
            if isinstance(item, syntax.Uses):
                state = state._replace(units=(*state.units, item.name.text))
            elif isinstance(item, syntax.Definition):
                typed = f": {type_text(item.type)}" if item.type else ""
                value = f"const {item.name.text}{typed} = {item.value.span.text};"
                state = state.with_definition(item.name.text, value)
            elif isinstance(item, syntax.Routine):
                whole = item.keyword.span.to(item.body.span).text
                state = state.with_definition(item.name.text, whole + ";")
            else:
                for name in item.names:
                    state = state.with_variable(name.text, Held(type_text(item.type)))
                    new[name.text] = item.type
        state, _ = self._run(state, _checked(state), text)
        arrays = [key for key, node in new.items() if isinstance(node, syntax.ArrayType)]
        # A size is worked out once, whatever becomes of the variables in it.
        known = state._replace(
            variables={key: each for key, each in state.variables.items() if key not in arrays}
        )
        for key, node in new.items():
            held = state.variables[key]
            if isinstance(node, syntax.ArrayType):
                if len(node.bounds) != 1 or not isinstance(node.bounds[0], syntax.Range):
                    raise InputError("an array has one range, as in array[1..8] of integer")
                low, high = (self._integer(known, end.span.text) for end in node.bounds[0][1:])
                size = f"({self._integer(known, node.size.span.text)})" if node.size else ""
                held = held._replace(type=f"array[{low}..{high}] of {node.element.text}{size}")
                if held.store is None:
                    held = held._replace(low=low)
                elif low != 1:
                    raise InputError(
                        f"a session's own array of tables or slices starts at 1: write "
                        f"array[1..{high - low + 1}]. One inside a routine may start anywhere."
                    )
            elif node.size and isinstance(held.value, PackedTable):
                held = held._replace(type=f"{node.name.text}({held.value.width})")
            elif node.size and node.name.text.lower() == "word" and isinstance(held.value, Bits):
                held = held._replace(type=f"word({len(held.value)})")
            state = state.with_variable(key, held)
        self.state = state

    def _integer(self, state: State, text: str) -> int:
        found = self._run(state, _checked(state, text, "integer"), "")[1].outputs[RESULT]
        assert isinstance(found, int)
        return found

    def _act(self, entry: Entry) -> None:
        analysis, type = self._reading(entry)
        self._warn_of_units(analysis)
        state, outcome = self._run(self.state, analysis, entry.text)
        changed = {
            name: held
            for name, held in state.variables.items()
            if not _same(held.value, (old := self.state.variables[name]).value)
            or not _same(held.store, old.store)
        }
        self.state, cost = state, outcome.microsteps
        if outcome.printed:
            self.say(outcome.printed.removesuffix("\n"))
        if type:
            result = Held(type, outcome.outputs[RESULT])
            match _expression(analysis):
                case tree.Read(variable=variable, as_sign=None) if variable.name in state.variables:
                    return self.say(shown("", state.variables[variable.name], self.machine))
                case tree.Constant():
                    cost = 0
                case tree.Read() | tree.Call() if _is_copied(analysis):
                    assert isinstance(result.value, PackedTable)
                    cost -= 2 * result.value.width  # A view is free, until it is stored.
                case tree.Apply(op=Op.ROW, operands=[_, tree.Read(variable=table)]):
                    result = result._replace(code=state.variables[table.name].code)
            self.say(shown("", result, self.machine))
        for name, held in changed.items():
            self.say(shown(name, held, self.machine))
        return self.say(counted(cost, "microstep"))

    def _reading(self, entry: Entry) -> tuple[Analysis, str | None]:
        """With the type of an expression, which is the first that it can be stored in."""
        faults = []
        if "expression" in entry.forms:
            tries = []
            for type in _VALUE_TYPES:
                tries.append(analyse_text(SOURCE_NAME, self.state.source(entry.text, type)))
                if tries[-1].program and type == "table" and self._is_signed(entry.text):
                    return _checked(self.state, entry.text, "signed"), "signed"
                if tries[-1].program:
                    return tries[-1], type
            everywhere = set.intersection(*({d.message for d in t.diagnostics} for t in tries))
            faults.append([d for d in tries[0].diagnostics if d.message in everywhere])
        if "statements" in entry.forms or not faults[0]:
            text = entry.text if "statements" in entry.forms else f"writeln({entry.text})"
            analysis = analyse_text(SOURCE_NAME, self.state.source(text))
            if analysis.program:
                return analysis, None
            faults.insert(0, analysis.diagnostics)
        raise SourceError(min(filter(None, faults), key=len))

    def _is_signed(self, table: str) -> bool:
        statement = _statement(_checked(self.state, f"write({table})"))
        assert isinstance(statement, tree.Write)
        return tree.sign_of(statement.pieces[0].value) is Sign.SIGNED

    def _warn_of_units(self, analysis: Analysis) -> None:
        assert analysis.program is not None
        codes = {name: held.code for name, held in self.state.variables.items() if held.code}
        uses = uses_in(analysis.program.entry, frozenset(codes))
        for mismatch in expression_mismatches(uses, codes):
            cure = "For a value in a column's units, write :set w = VALUE like COLUMN."
            note(f"warning: {mismatch.problem} {cure}")

    def _run(self, state: State, analysis: Analysis, typed: str) -> tuple[State, Outcome]:
        assert analysis.program is not None
        for warning in analysis.diagnostics:
            if warning.span.source.lines[warning.span.line - 1].strip(" ;") in typed:
                note(f"warning: {without_places(str(warning))}")
        job = self.machine.binding.job._replace(program=analysis.program, inputs=state.inputs())
        outcome = execute(job, self.machine.flags.engine)
        variables = {
            name: held._replace(
                value=_as_tall(outcome.outputs[held.parameter(name)], held.value),
                store=outcome.outputs.get(name + STORE),
            )
            for name, held in state.variables.items()
        }
        return state._replace(variables=variables), outcome

    def _command(self, name: str, rest: str) -> None:
        if name not in COMMANDS:
            raise unknown_choice("command", name, COMMANDS)
        if name == ":quit":
            raise EOFError
        if name == ":set":
            found = re.fullmatch(r"([^\W\d_]\w*)\s*:?=\s*(.+?)(?:\s+like\s+(\w+))?;?", rest)
            if not found:
                raise InputError("write, for example, :set T=[3,5] or :set w = 2.5 like Rain")
            self._set(*found.groups())
        else:
            self.say("\n".join(self._listing() if name == ":vars" else self._help(rest)))

    def _set(self, name: str, text: str, model: str | None) -> None:
        """A declared variable keeps its type, unless it is to be a word like the model."""
        known = self.state.variables.get(name)
        if model:
            held = self.machine.parsed_like(model, "table" if text[0] in "[@" else "word", text)
        elif known:
            # The session's own run clips a slice to its table.
            type = re.sub(r"(?i)(?<=^slice)\(.*|(?<=^array)\[.*?\]", "", known.type)
            held = self.machine.parsed(name, type, text)._replace(type=known.type, low=known.low)
        elif re.match(r"[\[@]|.*,", text):
            is_signed = re.match(r"(?=\[).*[\[,]\s*-[0-9.]", text)
            held = self.machine.parsed(name, "signed" if is_signed else "table", text)
        else:
            raise InputError(
                f"'{text}' could be of several types. Declare it first, as in var {name}: word, "
                f"or give a table's values, as in :set {name}=[3,5]."
            )
        if (
            known
            and isinstance(held.value, list)
            and isinstance(known.value, list)
            and len(held.value) != len(known.value)
        ):
            raise InputError(
                f"{name} has {counted(len(known.value), 'item')}, and not {len(held.value):,}"
            )
        state = self.state.with_variable(name, held)
        self.state, _ = self._run(state, _checked(state), "")
        if isinstance(held.value, PackedTable):
            self.machine.rows_set = max(self.machine.rows_set, held.value.rows)
        self.say(shown(name, self.state.variables[name], self.machine))

    def _listing(self) -> Iterator[str]:
        yield from (f"uses {unit}" for unit in dict.fromkeys(self.state.units))
        yield from (f"{name}: {held.type}" for name, held in self.state.variables.items())
        scope, glossary = self.names()
        for name in self.state.definitions:
            yield glossary.describe(name, scope.find(name)[name])[0].heading

    def _help(self, name: str) -> Iterator[str]:
        if not name:
            yield "Type declarations, statements, expressions or routines, or:"
            yield from (f"  {command:7}{text}" for command, text in COMMANDS.items())
            return
        scope, glossary = self.names()
        if not scope.find(name):
            raise InputError(f"unknown name '{name}'")
        for spelling, symbol in scope.find(name).items():
            for each in glossary.describe(spelling, symbol):
                yield from filter(None, [each.heading, each.remarks])


def _checked(state: State, statements: str = "", result: str | None = None) -> Analysis:
    analysis = analyse_text(SOURCE_NAME, state.source(statements, result))
    if analysis.program is None:
        raise SourceError(analysis.diagnostics)
    return analysis


def _statement(analysis: Analysis) -> tree.Statement:
    """The one that was typed. Those before it fill the constant arrays that it uses."""
    assert analysis.program is not None
    return next(each for each in analysis.program.procedures if each.name == "_entry").body[-1]


def _is_copied(analysis: Analysis) -> bool:
    """Whether the value is a table that is copied to the result, and not worked out there."""
    action = tree.children(_statement(analysis))[0]
    return isinstance(action, tree.Apply) and action.op is Op.COPY_TABLE


def _expression(analysis: Analysis) -> tree.Expression:
    """That which is stored in the result, without the move or the copy that stores it."""
    node: tree.Node = _statement(analysis)
    while isinstance(node, tree.Assign | tree.Do) or (
        isinstance(node, tree.Apply) and node.op.spelling == ":="
    ):
        node = tree.children(node)[-1]
    assert isinstance(node, tree.Expression)
    return node


def _as_tall(new: Value, old: Value | None) -> Value:
    """An engine gives a table all p rows. `slice(T)` needs an input's own number of them."""
    if not isinstance(new, PackedTable) or not isinstance(old, PackedTable) or new.rows == old.rows:
        return new
    bits = np.unpackbits(new.columns, axis=1, bitorder="little")
    return new if bits[:, old.rows :].any() else PackedTable.from_bits(bits[:, : old.rows])


def _same(one: Value | None, other: Value | None) -> bool:
    if isinstance(one, PackedTable) and isinstance(other, PackedTable):
        return np.array_equal(one.columns, other.columns)
    return one == other
