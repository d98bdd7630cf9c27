"""From parsed files to a typed program: declarations, and the order in which all is checked."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from starlang.base.errors import InputError, did_you_mean
from starlang.lang import effects, lint_names, syntax
from starlang.lang.check_declarations import DeclarationChecker, DeclaredType, declared_variable
from starlang.lang.check_names import CheckerState
from starlang.lang.depth import any_depth
from starlang.lang.limits import MAX_PARAMETERS, MAX_REPEATED_SIZES, MAX_UNITS
from starlang.lang.lint import warnings_for
from starlang.lang.operations import ERROR, Op
from starlang.lang.scopes import Analysis, BuiltIn, Scope, Symbol, built_in_scope
from starlang.lang.source import Diagnostic, Source, SourceError, Span, refusal
from starlang.lang.tree import CheckedProgram, Procedure, Role, Variable

FindUnit = Callable[[syntax.Name], syntax.Unit]
"""The unit that a `uses` names: the same object each time for the same file."""


class _Pending(NamedTuple):
    """A routine whose heading is known, and whose body is yet to be checked."""

    node: syntax.Routine
    scope: Scope
    enclosing: list[Procedure]
    declared: list[tuple[Variable, DeclaredType]]


class Checker(CheckerState):
    def __init__(
        self,
        basic: syntax.Unit,
        find_unit: FindUnit,
        unit_with: Callable[[str], str | None],
        load_operators: Callable[[], syntax.Unit],
    ) -> None:
        super().__init__(unit_with, lambda: self.unit(load_operators()))
        self.basic, self.find_unit = basic, find_unit
        self.unit_errors: list[Diagnostic] = []
        self.units: list[syntax.Unit] = []
        self.unit_scopes: dict[Source, Scope] = {}
        self.scopes: list[tuple[Span, Scope]] = []
        self.loading: list[syntax.Unit] = []
        self.pending: dict[Procedure, _Pending] = {}
        self.built_ins = built_in_scope()
        self.size_text = 0

    @any_depth  # Starts the greenlets once, and not for each statement.
    def analyse(self, main: syntax.Unit, entry: str | None) -> Analysis:
        """Check `main` whole, and what it calls of the library."""
        try:
            if program := self.program(main, entry):
                return Analysis(program, program.warnings, self.meanings, self.units, self.scopes)
        except SourceError as error:
            self.errors = list(error.diagnostics)
        # Without a unit, each of its names is unknown. That would only bury the cause.
        errors = set(self.unit_errors[:1] or self.errors)
        ordered = sorted(errors, key=lambda e: (e.span.source.name, e.span[1:], e.message))
        return Analysis(None, ordered, self.meanings, self.units, self.scopes)

    def program(self, main: syntax.Unit, entry_name: str | None) -> CheckedProgram | None:
        def is_users(source: Source) -> bool:
            return source is main.source or not source.library

        scope = self.unit(main)
        own = [procedure for procedure in self.pending if procedure.span.source is main.source]
        self.called += [procedure for procedure in self.pending if is_users(procedure.span.source)]
        checked = self.drain()
        entry = self.entry(main, own, scope, entry_name) if not self.errors else None
        if entry:
            self.called.append(entry)
            checked += self.drain()
            self.errors += effects.analyse(checked)
        if self.errors or not entry:
            return None
        reached = effects.reachable(entry)
        _refuse_missing_owners(entry, reached)
        linted = [p for p in checked if is_users(p.span.source)]
        own_units = [unit for unit in self.units if is_users(unit.source)]
        warnings = warnings_for(linted, own_units, self.warnings)
        return CheckedProgram(entry, reached, self.units, warnings)

    def drain(self) -> list[Procedure]:
        checked = []
        while self.called:
            procedure = self.called.popleft()
            if procedure in self.pending:
                self.body(procedure, self.pending.pop(procedure))
                checked.append(procedure)
        return checked

    def entry(
        self, main: syntax.Unit, own: list[Procedure], scope: Scope, name: str | None
    ) -> Procedure | None:
        if name is None:
            if not own:
                help = "write a procedure; the last one in the file is the entry"
                self.error(Span(main.source, 0, 0), "this file has nothing to run", help)
            return own[-1] if own else None
        for candidates in (scope, self.inner_scope):
            found = list(candidates.find(name).values())
            if len(found) == 1 and isinstance(found[0], Procedure):
                self.warnings += [
                    lint_names.case_warning(other.span, name, found[0], spelling, other)
                    for spelling, other in lint_names.passed_over(name, found[0], self.inner_scope)
                    if isinstance(other, Procedure)
                ]
                return found[0]
        names = [procedure.name for procedure in own]
        advice = did_you_mean(name, names) or f"It has: {', '.join(names) or 'none'}."
        raise InputError(f"--entry: {main.source.name} has no procedure '{name}'. {advice}")

    @any_depth
    def unit(self, unit: syntax.Unit) -> Scope:
        """A file's own names, inside those of its units, inside the basic library's."""
        if unit.source in self.unit_scopes:
            return self.unit_scopes[unit.source]
        self.units.append(unit)
        self.loading.append(unit)
        imports = Scope(self.built_ins if unit is self.basic else self.unit(self.basic))
        uses = [use.name for use in unit.declarations if isinstance(use, syntax.Uses)]
        used = {name.text: name for name in uses}
        # After one failure the rest are left, since finding a near name for each would be slow.
        loaded = {t: self.load(name, imports) for t, name in used.items() if not self.unit_errors}
        self.meanings |= {name.span: found for name in uses if (found := loaded.get(name.text))}
        scope = Scope(imports)
        if unit.source.is_operators:
            imports.declare(Op.VIEW_COL.spelling, BuiltIn(Op.VIEW_COL.spelling))
        if not unit.source.is_operators or unit is self.units[0]:
            self.inner_scope = scope
        self.scopes.append((Span(unit.source, 0, len(unit.source.text)), scope))
        file_level = Procedure("", Span(unit.source, 0, 0), None)
        own = [item for item in unit.declarations if not isinstance(item, syntax.Uses)]
        self.declare_all(own, DeclarationChecker([file_level], scope, self), [])
        self.loading.pop()
        self.unit_scopes[unit.source] = scope
        return scope

    def load(self, name: syntax.Name, imports: Scope) -> syntax.Unit | None:
        try:
            unit = self.find_unit(name)
            if any(unit is other for other in self.loading):
                chain = " uses ".join(other.source.name for other in (*self.loading, unit))
                raise refusal(name.span, f"unit '{name.text}' uses itself", chain)
            if len(self.units) > MAX_UNITS:
                raise refusal(name.span, f"the limit is {MAX_UNITS} units")
        except SourceError as error:
            self.unit_errors += error.diagnostics
            self.errors += error.diagnostics
            return None
        for spelling, symbol in self.unit(unit).symbols.items():
            imports.declare(spelling, symbol)
        return unit

    def declare(self, scope: Scope, name: syntax.Name, symbol: Symbol) -> None:
        self.meanings[name.span] = symbol
        if name.text in scope.symbols:
            first = getattr(scope.symbols[name.text], "span", name.span)
            self.error(name.span, f"'{name.text}' is declared twice", f"first on line {first.line}")
        else:
            scope.declare(name.text, symbol)

    def declare_all(
        self,
        declarations: Sequence[syntax.Declaration],
        checker: DeclarationChecker,
        enclosing: list[Procedure],
    ) -> list[tuple[Variable, DeclaredType]]:
        """Enter a file's or a routine's declarations in its scope, and give the variables."""
        scope, declared, routines = checker.scope, [], []
        for item in declarations:
            if isinstance(item, syntax.Definition):
                self.declare(scope, item.name, checker.definition(item))
            elif isinstance(item, syntax.Routine):
                routines.append(self.heading(item, scope, enclosing))
            elif isinstance(item, syntax.Uses):
                self.error(item.name.span, "'uses' belongs at the top of the file")
            else:
                if not enclosing:
                    help = "declare it after a procedure's heading, or start with 'program NAME;'"
                    self.error(item.names[0].span, "this variable belongs to no procedure", help)
                declared += self.variables(item, Role.LOCAL, checker.procedure, scope)
        # A caller needs these, and may be checked before the routine's body is.
        for routine in routines:
            inner = DeclarationChecker(routine.enclosing, routine.scope, self)
            for variable, type in routine.declared:
                inner.fix_constant_width(variable, type)
        return declared

    def variables(
        self, group: syntax.Group, role: Role, owner: Procedure, scope: Scope
    ) -> list[tuple[Variable, DeclaredType]]:
        node = group.type
        # Each name in `a, b: word(n + 1)` works out the size for itself, so the two multiply.
        sizes = [*getattr(node, "bounds", ()), *filter(None, [node.size])]
        self.size_text += (len(group.names) - 1) * sum(len(size.span.text) for size in sizes)
        if self.size_text > MAX_REPEATED_SIZES:
            message = f"repeated for each name, sizes pass {MAX_REPEATED_SIZES:,} characters here"
            raise refusal(node.span, message, "work the size out once, by name")
        variables = [declared_variable(name, node, role, owner, self) for name in group.names]
        for name, variable in zip(group.names, variables, strict=True):
            self.declare(scope, name, variable)
        (owner.locals if role is Role.LOCAL else owner.parameters).extend(variables)
        if role is Role.LOCAL:
            owner.locals += [variable.store for variable in variables if variable.store]
        return [(variable, group.type) for variable in variables]

    def heading(self, node: syntax.Routine, outer: Scope, enclosing: list[Procedure]) -> _Pending:
        if sum(len(group.names) for group in node.parameters) > MAX_PARAMETERS:
            message = f"{node.name.text} has more than the limit of {MAX_PARAMETERS:,} parameters"
            raise refusal(node.name.span, message, "pass a table or an array")
        procedure = Procedure(node.name.text, node.name.span, enclosing[-1] if enclosing else None)
        scope, declared = Scope(outer), []
        self.scopes.append((node.keyword.span.to(node.body.span), scope))
        if node.keyword.text == "program":
            self.inner_scope, self.meanings[node.name.span] = scope, procedure
        else:
            self.declare(outer, node.name, procedure)
        for group in node.parameters:
            role = Role.REFERENCE if group.by_reference else Role.VALUE
            declared += self.variables(group, role, procedure, scope)
        is_function = node.keyword.text == "function"
        procedure.parameters += [each.store for each in procedure.parameters if each.store]
        if node.result:
            result = declared_variable(node.name, node.result, Role.REFERENCE, procedure, self)
            procedure.result = result
            declared.append((result, node.result))
            if result.store:
                message = f"a function cannot give an {result.type_name}"
                self.error(node.result.span, message, "give it back in a 'var' parameter")
                result.type, result.store = ERROR, None
        if is_function and not node.result:
            procedure.result = Variable(
                procedure.name, ERROR, Role.REFERENCE, procedure, procedure.span
            )
            help = "add one, as in ': integer'"
            self.error(node.name.span, "a function needs a result type", help)
        elif not is_function and node.result:
            self.error(node.result.span, "a procedure has no result type", "call it a 'function'")
        self.pending[procedure] = _Pending(node, scope, [*enclosing, procedure], declared)
        return self.pending[procedure]

    def body(self, procedure: Procedure, pending: _Pending) -> None:
        checker = DeclarationChecker(pending.enclosing, pending.scope, self)
        errors = len(self.errors)
        own = self.declare_all(pending.node.declarations, checker, pending.enclosing)
        self.called += [s for s in pending.scope.symbols.values() if isinstance(s, Procedure)]
        for variable, declared in (*pending.declared, *own):
            procedure.body += checker.sizing(variable, declared)
        procedure.body += checker.block(pending.node.body.body)
        procedure.body[:0] = checker.prologue
        # A faulty part, such as a call with too few arguments, may not have been entered.
        for node in syntax.nodes(pending.node.body) if len(self.errors) > errors else ():
            if isinstance(node, syntax.Name) and len(found := pending.scope.find(node.text)) == 1:
                self.meanings.setdefault(node.span, *found.values())


def _refuse_missing_owners(entry: Procedure, reached: list[Procedure]) -> None:
    """A procedure of a `program` can be the entry only if it needs none of its variables."""
    if entry.depth == 0:
        return
    owners = set(reached)
    for procedure in reached:
        for node in procedure.nodes:
            variable = getattr(node, "variable", None) or getattr(node, "counter", None)
            if variable and variable.owner.depth < entry.depth and variable.owner not in owners:
                raise InputError(
                    f"--entry: {entry.name} cannot run alone, since it uses the variable "
                    f"'{variable.name}' of {variable.owner.name}"
                )
