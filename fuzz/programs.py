"""Random well-typed STAR programs, each with several jobs to run it on.

A program suits any number of PEs and any field width r, so one compilation serves all its
jobs. Most guard every index and length, and run to the end; some leave a few guards out.

    python -m fuzz.programs SEED
"""

import sys
from collections.abc import Callable, Sequence
from itertools import count
from random import Random
from typing import NamedTuple

from fuzz.scope import (
    ANY_TABLE,
    ANY_WORD,
    ARRAY,
    BIT,
    BOOLEAN,
    INTEGER,
    SLICE,
    TABLE,
    WORD,
    Kind,
    Routine,
    Scope,
    Style,
    Variable,
)
from fuzz.statements import MOST_NESTING, Lines, Statements, indented

PES = (1, 63, 64, 65, 255, 257, 513, 1025)
WIDTHS = (1, 2, 3, 3, 5, 5, 8, 13, 63, 64, 65, 130)
# No sound run comes near this. It ends a loop whose exit has been shrunk away.
MOST_STEPS = 300_000

_LETTERS = dict(zip(Kind, "kgbXwuTEA", strict=True))


class Setting(NamedTuple):
    """One job for a program."""

    pes: int
    inputs: dict[str, str]
    max_steps: int
    spare_memory: int | None
    """What the run may allocate once it has started, if that is tight."""


class Sample(NamedTuple):
    lines: Lines
    settings: list[Setting]
    answers: Sequence[dict[str, list[str]] | None] = ()
    """For each setting, if they are known: some outputs' rows as bits, or None for an error."""

    @property
    def text(self) -> str:
        return "\n".join(self.lines) + "\n"


def generate(seed: int) -> Sample:
    random = Random(seed)
    low = random.choice((1, 1, 0, -3))
    style = Style(
        risk=random.choice((0, 0, 0, 0.005, 0.03)),
        least_pes=random.choice((1, 1, 63)),
        bounds=(low, low + random.randint(0, 5)),
        library=random.random() < 0.25,
    )
    return _Writer(random, style).sample()


class _Writer:
    def __init__(self, random: Random, style: Style) -> None:
        self.random, self.style = random, style
        self.serial = count(1)

    def sample(self) -> Sample:
        random = self.random
        if random.random() < 0.12:
            widths = f"const r = {random.choice(WIDTHS)}; d = 2; seven = 3 + 4;"
            lines = ["program Main;", widths, *self.definition(Routine("Main", []), [], [], 0)]
            return Sample(lines, self.settings([]))
        kinds = (*Kind, SLICE, SLICE, TABLE, WORD)
        parameters = [self.variable(kind, by_reference=True) for kind in kinds]
        parameters += [self.variable(kind) for kind in (SLICE, TABLE, random.choice(kinds))]
        array = self.variable(ARRAY, local=True).declared
        parameters = [p._replace(declared=array) if p.kind is ARRAY else p for p in parameters]
        main = Routine("Main", self.with_heights(parameters, []))
        helpers = [self.routine() for _ in range(random.randint(0, 3))]
        visible = [*helpers, main] if random.random() < 0.05 else helpers
        lines = ["const seven = 3 + 4;"]
        for routine in (*helpers, main):
            lines += self.declaration(routine, [], visible, 0)
        return Sample(lines, self.settings(main.parameters))

    def variable(self, kind: Kind, by_reference: bool = False, local: bool = False) -> Variable:
        array = "array[{}..{}] of integer".format(*self.style.bounds)
        spellings = {
            WORD: ("word", "word", "word(r)"),
            ANY_WORD: ("word(3)",) if self.random.random() < self.style.risk else ("word",),
            ANY_TABLE: ("table",),
            ARRAY: (array,) if local else (array, "array of integer"),
        }
        declared = self.random.choice(spellings.get(kind, (kind.name.lower(),)))
        return Variable(f"{_LETTERS[kind]}{next(self.serial)}", kind, declared, by_reference)

    def with_heights(self, variables: list[Variable], outer: list[Variable]) -> list[Variable]:
        """Declares some of the slices as `slice(T)`."""
        tables = [each.name for each in (*outer, *variables) if each.kind is TABLE]
        return [
            each._replace(declared=f"slice({self.random.choice(tables)})")
            if each.kind is SLICE and tables and self.random.random() < 0.1
            else each
            for each in variables
        ]

    def routine(self) -> Routine:
        random, name = self.random, f"P{next(self.serial)}"
        result = None
        if random.random() < 0.5:
            kind = random.choice((*Kind, INTEGER, INTEGER, BOOLEAN, SLICE, SLICE, WORD))
            result = self.variable(kind, local=True)._replace(name=name, is_result=True)
        pure = result is not None and random.random() < 0.4
        kinds = random.choices((*Kind, SLICE, SLICE, TABLE, TABLE, WORD), k=random.randint(0, 4))
        parameters = [self.variable(kind, not pure and random.random() < 0.5) for kind in kinds]
        # Pairs of one kind can alias, and so can an array and an integer.
        parameters += [self.variable(k, not pure) for k in kinds if random.random() < 0.4]
        if not pure and random.random() < 0.5:
            parameters += [
                self.variable(ARRAY, random.random() < 0.6),
                self.variable(INTEGER, True),
            ]
        return Routine(name, self.with_heights(parameters, []), result, pure)

    def declaration(
        self, routine: Routine, outer: list[Variable], visible: list[Routine], level: int
    ) -> Lines:
        groups = [f"{'var ' * p.by_reference}{p.name}: {p.declared}" for p in routine.parameters]
        heading = f"{routine.name}({'; '.join(['r, d: integer', *groups])})"
        if routine.result:
            heading = f"function {heading}: {routine.result.declared};"
        else:
            heading = f"procedure {heading};"
        return [heading, *self.definition(routine, outer, visible, level)]

    def definition(
        self, routine: Routine, outer: list[Variable], visible: list[Routine], level: int
    ) -> Lines:
        random, is_main = self.random, routine.name == "Main"
        given = [*([] if routine.pure else outer), *routine.parameters]
        present = {each.kind for each in given}
        kinds = [kind for kind in Kind if kind not in present or random.random() < 0.2]
        own = [self.variable(kind, local=True) for kind in (*kinds, SLICE, INTEGER)]
        own = self.with_heights(own, given)
        variables = [*outer, *own, *routine.parameters, *filter(None, [routine.result])]
        lines = ["var"]
        lines += [f"  {each.name}: {each.declared};" for each in own]
        lines += [f"  j{n}: integer; Q{n}: slice;" for n in range(MOST_NESTING)]

        most_inner = 0 if routine.pure or level > 1 else 2 if is_main else 1
        inner = [self.routine() for _ in range(random.randint(0, most_inner))]
        shared = [each for each in variables if not each.is_result or each.kind is not SLICE]
        for each in inner:
            lines += indented(self.declaration(each, shared, [*visible, *inner], level + 1))

        frozen = {each.name for each in outer} if routine.pure else set()
        scope = Scope(random, self.style, variables, [*visible, *inner], frozen, routine.pure)
        writer = Statements(scope)
        body = self.starts([*own, *filter(None, [routine.result])], given, writer)
        if not is_main and random.random() < 0.35:
            body += writer.column_loop(0) or []
        else:
            body += writer.block(random.randint(6, 14) if is_main else random.randint(1, 5), 0)
        for callee in [*visible, *inner] if is_main else inner:
            if callee.work is not None:
                target = f"{scope.writable(callee.result.kind)} := " if callee.result else ""
                body.append(f"{target}{writer.call(callee, 1)};")
        if routine.result and random.random() < 0.8:
            body.append(f"{routine.name} := {writer.stored(routine.result.kind)};")
        # Printing a local keeps it alive, so some are left for the compiler to drop.
        if is_main or (not routine.pure and random.random() < 0.4):
            whole = [each for each in own if is_main or each.kind not in (TABLE, ANY_TABLE)]
            body += [f"writeln({each.name});" for each in whole]
        if not routine.pure and random.random() < 0.7:
            body += self.probe(routine)
        routine.work = scope.work + 20
        return [*lines, "begin", *indented(body), "end;"]

    def probe(self, routine: Routine) -> Lines:
        """Changes `var` parameters and then shows value parameters, which must not have changed."""
        changes = {INTEGER: "{0} := {0} mod 997 + 1;", TABLE: "COL(1, {0}) := not COL(1, {0});"}
        shows = {TABLE: "writeln(COL(1, {0}));", ARRAY: "writeln({0});", SLICE: "writeln({0});"}
        return [
            forms[each.kind].format(each.name)
            for forms in (changes, shows)
            for each in routine.parameters
            if each.kind in forms and each.by_reference == (forms is changes)
        ]

    def starts(self, fresh: list[Variable], given: list[Variable], writer: Statements) -> Lines:
        """Gives words and tables their r bits, and most variables something other than zero."""
        lines = []
        for each in sorted(fresh, key=lambda each: each.kind.value):
            name = each.name
            alike = [other.name for other in given if other.kind is each.kind]
            if alike and self.random.random() < 0.7:
                lines.append(f"{name} := {self.random.choice(alike)};")
            elif each.kind is WORD:
                lines.append(f"{name} := not BITS(r div 2, r);")
            elif each.kind is TABLE:
                lines += [f"RESIZE({name}, r);", f"ROW(1, {name}) := not BITS(r div 3, r);"]
                lines.append(f"COL(r, {name}) := not {writer.slice_constant()};")
            elif each.kind is SLICE and self.random.random() < 0.7:
                lines.append(f"{name} := not {writer.slice_constant()};")
                lines.append(f"ROTATE({name}, up, {self.random.randint(0, 70)});")
        return lines

    def settings(self, parameters: list[Variable]) -> list[Setting]:
        random, settings = self.random, []
        choices = [pes for pes in PES if pes >= self.style.least_pes]
        for position, pes in enumerate(random.sample(choices, 4)):
            r = random.choice(WIDTHS)
            inputs = {each.name: self.input(each, pes, r) for each in parameters}
            inputs |= {"r": str(r), "d": str(random.randint(0, 2))} if parameters else {}
            setting = Setting(pes, inputs, MOST_STEPS, None)
            if position == 3 and random.random() < 0.6:
                setting = setting._replace(max_steps=int(2 ** random.uniform(0, 11)))
            elif position == 3:
                setting = setting._replace(spare_memory=int(2 ** random.uniform(4, 15)))
            settings.append(setting)
        return settings

    def input(self, parameter: Variable, pes: int, r: int) -> str:
        random = self.random
        density = random.choice((0.5, 0.5, 0.5, 0.9, 0.02))
        rows = random.choice((pes, pes, random.randint(1, pes)))
        low, high = self.style.bounds

        def bits(length: int) -> str:
            return "".join(random.choices("01", (1 - density, density), k=length))

        def table(width: int) -> str:
            return ",".join(bits(width) for _ in range(rows))

        makers: dict[Kind, Callable[[], str]] = {
            INTEGER: lambda: str(random.randint(-20, 99)),
            BOOLEAN: lambda: random.choice(("true", "false")),
            BIT: lambda: random.choice("01"),
            SLICE: lambda: bits(rows),
            WORD: lambda: bits(r),
            ANY_WORD: lambda: bits(random.choice((0, 1, 3, 64, 65, 129))),
            TABLE: lambda: table(r),
            ANY_TABLE: lambda: table(random.randint(0, 9)),
            # An input's bounds start at 1. An empty one takes those that are declared.
            ARRAY: lambda: ",".join(map(str, random.sample(range(-9, 9), high * (low == 1)))),
        }
        return makers[parameter.kind]()


if __name__ == "__main__":
    print(generate(int(sys.argv[1])).text, end="")
