"""Call library procedures on lists of Python integers."""

from functools import cache

import numpy as np
import pytest

from starlang.engines.choose import execute, native_is_available
from starlang.engines.job import Job
from starlang.lang.loading import load_text
from starlang.machine.bits import bits, word_of
from starlang.machine.packed import PackedTable

needs_native = pytest.mark.skipif(not native_is_available(), reason="llvmlite is not installed")
ENGINES = ["interp", pytest.param("native", marks=needs_native)]


@cache
def _program(statements):
    arms = ";\n".join(f"{number}: begin {text} end" for number, text in enumerate(statements))
    return load_text(
        "calls.star",
        "uses arithmetic, fields, products, ranges, signed, tables, vectors;\n"
        "procedure CALLS(which, j: integer; var T, R, F: table; var X, Y, Z: slice; var v: word;\n"
        "                var i: integer);\n"
        f"begin case which of\n{arms}\nend end;",
    )


def call(statements, statement, engine, k, *, j=1, v=0, **given):
    """Run one of `statements`. Tables are lists of k-bit numbers, or (numbers, width)."""
    # The native engine is slow to start a new program, and the interpreter to start a long one.
    statements = statements if engine == "native" else [statement]
    inputs = {"which": statements.index(statement), "j": j, "v": word_of(v, k)}
    pes = len(given["X"])
    for name, rows in given.items():
        if name in "XYZ":
            inputs[name] = bits(rows)
        else:
            numbers, width = rows if isinstance(rows, tuple) else (rows, k)
            inputs[name] = PackedTable.from_fields(np.array([numbers], object), width)
    outcome = execute(Job(_program(tuple(statements)), inputs, pes, 1 << 30), engine)
    found = {name: _plain(value) for name, value in outcome.outputs.items()}
    widths = {f"size({name})": outcome.outputs[name].width for name in "TRF"}
    return found | widths | {"microsteps": outcome.microsteps}


def _plain(value):
    if isinstance(value, PackedTable):
        return [int(row or "0", 2) for row in value.row_strings()]
    return value if isinstance(value, int) else value.tolist()
