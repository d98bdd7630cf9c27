"""Check the prover's verdicts against trying every input, on the library and its mutants.

python -m fuzz.proofs_of_mutants [ROUTINE...]

A mutant has one small change in a routine's text. Each is proved against the routine itself, and
the verdict and the worst case must be those that the interpreter finds on all the inputs.
"""

import argparse
import re
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from unittest.mock import patch

import starlang
from starlang.base.errors import RunError, StarError
from starlang.base.files import bundled
from starlang.engines.interpreter import Interpreter
from starlang.engines.job import Job
from starlang.lang import syntax
from starlang.lang.loading import load_program, read_unit
from starlang.lang.operations import BIT, BOOLEAN, INTEGER, SLICE, TABLE, WORD
from starlang.lang.tree import Role
from starlang.machine.bits import bits
from starlang.machine.packed import PackedTable
from starlang.proof import search, truth_tables

_CHANGES = [
    (r"\band\b", "or"),
    (r"\bor\b", "and"),
    (r"\bxor\b", "or"),
    (r"\bnot\b", ""),
    (r"\bSOME\b", "ZERO"),
    (r"\bZERO\b", "SOME"),
    (r"\bSET\b", "CLR"),
    (r"\bCLR\b", "SET"),
    (r"'1'", "'0'"),
    (r"(?<![\w'])1(?![\w'])", "2"),
    (r"\+", "-"),
    (r"(?<= )-(?= )", "+"),
    (r"<=", "<"),
    (r">=", ">"),
    (r"\bdownto\b", "to"),
]
# The first of these (rows, bits) at which there are few enough inputs.
_SIZES = [(2, 2), (1, 3), (1, 2), (2, 1), (1, 1)]
_MOST_INPUTS = 128
_MOST_STEPS = 5000


class Routine(NamedTuple):
    path: Path
    name: str
    start: int
    end: int


def library() -> list[Routine]:
    """The public routines."""
    return [
        Routine(path, each.name.text, each.body.span.start, each.body.span.end)
        for path in sorted(bundled("stdlib").glob("*.star"))
        for each in read_unit(path).declarations
        if isinstance(each, syntax.Routine) and not each.name.text.startswith("_")
    ]


def mutants(routine: Routine) -> Iterator[str]:
    """The routine's file, first as it is and then with each change. Messages are left alone."""
    text = routine.path.read_text()
    yield text
    code = re.sub(r"//.*|(?<=,)\s*'[^']{2,}'[^;]*", lambda found: " " * len(found[0]), text)
    for pattern, replacement in _CHANGES:
        for found in re.compile(pattern).finditer(code, routine.start, routine.end):
            yield text[: found.start()] + replacement + text[found.end() :]


def _values(type, rows: int, width: int) -> list:
    def words(length):
        return ["".join(digits) for digits in product("01", repeat=length)]

    if type is TABLE:
        return [PackedTable.from_rows(table) for table in product(words(width), repeat=rows)]
    if type in (SLICE, WORD):
        return [bits(word) for word in words(rows if type is SLICE else width)]
    return {INTEGER: [0, 1, 2], BIT: [0, 1], BOOLEAN: [False, True]}[type]


def _outcome(program, inputs, rows: int):
    """The outputs and the microsteps, or None if the run fails."""
    try:
        outcome = Interpreter(Job(program, inputs, rows, 1 << 28, _MOST_STEPS)).run()
    except RunError:
        return None
    outputs = outcome.outputs.values()
    plain = [each.row_strings() if isinstance(each, PackedTable) else each for each in outputs]
    return plain, outcome.microsteps


def _every_input(program):
    """The size, the flags that say it, and each input that the routine takes, with its outputs."""
    given = [each for each in program.entry.parameters if each.role is Role.VALUE]
    for rows, width in _SIZES:
        choices = [
            [width] if each.name == "r" else _values(each.type, rows, width) for each in given
        ]
        inputs = [
            dict(zip((p.name for p in given), each, strict=True)) for each in product(*choices)
        ]
        if len(inputs) <= _MOST_INPUTS:
            break
    ranges = {each.name: "0..2" for each in given if each.type is INTEGER and each.name != "r"}
    expected = [(each, _outcome(program, each, rows)) for each in inputs]
    taken = [(each, outcome[0]) for each, outcome in expected if outcome]
    return rows, {"rows": rows, "bits": width, "inputs": ranges}, taken


def _by_trying(mutant, rows: int, taken) -> tuple[str, int | None]:
    if not taken:
        return "nothing to prove", None
    worst = 0
    for inputs, expected in taken:
        outcome = _outcome(mutant, inputs, rows)
        if outcome is None or outcome[0] != expected:
            return "refuted", None
        worst = max(worst, outcome[1])
    return "proved", worst


def _by_proving(path: Path, routine: Routine, flags) -> tuple[str, int | None]:
    try:
        against = f"{routine.path}:{routine.name}"
        proof = starlang.prove(path, entry=routine.name, against=against, worst=True, **flags)
    except StarError as error:
        return "nothing to prove" if "nothing to prove" in str(error) else str(error), None
    return proof.verdict, proof.worst and proof.worst.microsteps


def check_routine(routine: Routine, every: int = 1) -> Counter[str]:
    """Count the verdicts on its mutants. Any that differs is printed, and counted as that."""
    verdicts = Counter()
    rows, flags, taken = _every_input(load_program(routine.path, routine.name))
    with TemporaryDirectory() as folder:
        for number, text in list(enumerate(mutants(routine)))[::every]:
            path = Path(folder, f"mutant{number}.star")
            path.write_text(text)
            try:
                mutant = load_program(path, routine.name)
            except StarError:
                continue
            tried = _by_trying(mutant, rows, taken)
            # The usual samples would hold all these inputs, and leave nothing to the solver. It
            # takes turns with the truth tables.
            with (
                patch.object(search, "_BLOCK", 1),
                patch.object(truth_tables, "_SECONDS_PER_GATE", 0 if number % 3 == 2 else 1e9),
            ):
                proved = _by_proving(path, routine, flags)
            if proved != tried and proved[0] != "unknown":
                print(f"{routine.name}, mutant {number}: {proved}, but trying gives {tried}")
                proved = "differed", None
            verdicts[proved[0]] += 1
    return verdicts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("routines", nargs="*", help="by default, all")
    names = parser.parse_args().routines
    routines = [each for each in library() if each.name in names or not names]
    verdicts = sum(map(check_routine, routines), Counter())
    counts = ", ".join(f"{count:,} {name}" for name, count in verdicts.most_common())
    print(f"{len(routines)} routines, {verdicts.total():,} with their mutants: {counts}")
    sys.exit(bool(verdicts["differed"]))


if __name__ == "__main__":
    main()
