"""Proofs, beside the time that running every input on the native engine would take.

python -m benchmarks.proofs [--far]

A proof uses one core, and is timed by its processor time. The first prototype's times set the
targets. `--far` gives larger graphs, which take minutes.
"""

import re
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import starlang
from benchmarks.harness import Row, print_rows
from starlang.base.files import bundled
from starlang.binding.request import Request
from starlang.engines.choose import execute
from starlang.runner.run import prepare

CLAIMS = Path(__file__).with_name("claims.star")
CHECKED_DIJKSTRA = """
procedure Checked(T: table; s, r: integer; inf: word; var D: table);
begin DIJKSTRA(T, s, r, inf, D); assert(AreDistances(T, D, s, r, inf)) end;"""


class Claim(NamedTuple):
    title: str
    proof: dict[str, Any]
    """The keywords of `prove`."""
    one_run: Request
    input_count: int
    prototype_seconds: float | None


def on_rows(name: str, rows: int, bits: int, seconds: float | None = None) -> Claim:
    tables = ["T"] if name == "MIN" else ["T", "R"]
    unit = bundled("stdlib") / ("products.star" if name == "MULV" else "basic.star")
    reference = "Sums" if name == "ADDV" else "Products"
    proof = {"program": name, "against": f"{CLAIMS}:{reference}"}
    if name == "MIN":
        proof = {"program": CLAIMS, "entry": "CheckedMIN", "worst": True}
    inputs = dict.fromkeys(tables, ",".join(["0" * bits] * rows)) | {"X": "1" * rows}
    return Claim(
        f"{name}, {rows} × {bits} bits",
        proof | {"rows": rows, "bits": bits},
        Request(unit, entry=name, inputs=inputs),
        2 ** (rows * (bits * len(tables) + 1)),
        seconds,
    )


def on_graphs(n: int, heaviest: int, seconds: float | None = None) -> Claim:
    source = (bundled("programs") / "paths" / "dijkstra.star").read_text()
    text = re.sub(r"//.*|\{\$sample.*", "", source) + CLAIMS.read_text() + CHECKED_DIJKSTRA
    size = {"vertices": n, "weights": f"1..{heaviest}"}
    return Claim(
        f"dijkstra, {n} vertices, weights 1..{heaviest}",
        {"program": starlang.Program(text), "worst": True, **size},
        Request("dijkstra", graph=[[int(i != j) for j in range(n)] for i in range(n)]),
        n * (heaviest + 1) ** (n * (n - 1)),
        seconds,
    )


def usual_claims() -> list[Claim]:
    return [
        on_rows("ADDV", 4, 32, 0.2),
        on_rows("MIN", 8, 8, 0.5),
        on_rows("MIN", 16, 8, 7),
        on_rows("MULV", 1, 6, 0.2),
        on_rows("MULV", 1, 8, 1.4),
        on_rows("MULV", 1, 10, 11),
        on_graphs(4, 3, 0.24),
        on_graphs(5, 7, 6),
    ]


def rows(claims: list[Claim] | None = None) -> Iterator[Row]:
    starlang.prove(**on_rows("ADDV", 4, 16).proof)  # So that no row pays for the imports.
    for claim in claims or usual_claims():
        start = time.process_time()
        proof = starlang.prove(**claim.proof, max_seconds=1800)
        seconds = time.process_time() - start
        work = f"prove {claim.title}" + ("" if proof else f": {proof.verdict.upper()}")
        work += f": worst {proof.worst.microsteps}" if proof.worst else ""
        job = prepare(claim.one_run).job
        one_run = min(execute(job, "native").run_seconds for _ in range(20))
        yield Row(work, "a run of every input, forecast", seconds, claim.input_count * one_run)
        if claim.prototype_seconds:
            yield Row(work, "the prototype", seconds, claim.prototype_seconds, at_most=2)


if __name__ == "__main__":
    far = [on_graphs(6, 1), on_graphs(6, 3), on_graphs(7, 1)] if "--far" in sys.argv else None
    print_rows(rows(far))
