"""Write a proof's verdict as text or JSON."""

import re
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from textwrap import indent
from typing import Any, TextIO

from starlang.base.text import counted, printable
from starlang.report.json_report import write_object
from starlang.results.proofs import Counterexample, Example, Proof


def write_proof(proof: Proof, format: str, stream: TextIO) -> None:
    if format == "json":
        write_object(proof.members(), stream)
    else:
        stream.write(proof_text(proof) + "\n")


def proof_text(proof: Proof) -> str:
    return printable("\n".join(_lines(proof)), keep="\n\t")


def _lines(proof: Proof) -> Iterator[str]:
    scope = scope_text(proof.scope)
    if found := proof.counterexample:
        yield f"refuted: {found.reason}"
        yield from _example(
            f"the input ({', '.join(_sizes(proof.scope))}):".replace(" ()", ""), found
        )
    elif proof.verdict == "unknown":
        yield f"unknown: {proof.reason}"
        yield f"nothing is proved or refuted for {scope}"
    else:
        claims = [f"does what {proof.against} does" if proof.against else "never fails"]
        if proof.scope.get("compared") == "answers":
            claims = [f"gives the answer that {proof.against} gives"]
        claims += [f"takes at most {proof.bound} microsteps"] if proof.bound else []
        yield f"proved: {proof.program} {' and '.join(claims)}"
        yield f"for all {scope}"
        if left_out := proof.scope.get("left_out"):
            yield f"but for any on which {left_out}"
        if proof.scope.get("any_rows"):
            yield "It works row by row, so this holds for any number of rows, at these widths."
        elif proof.scope.keys() & {"rows", "bits", "vertices"}:
            yield "This is no proof for other sizes."
        if proof.reason:
            yield f"It went no further, since {proof.reason}."
    if proof.worst:
        yield from _example(f"worst case: {proof.worst.microsteps:,} microsteps", proof.worst)


def _sizes(scope: Mapping[str, Any]) -> list[str]:
    nouns = {"vertices": "vertex", "rows": "row", "bits": "bit"}
    return [
        "up to " * (key in scope.get("up_to", ())) + counted(scope[key], noun)
        for key, noun in nouns.items()
        if key in scope
    ]


def scope_text(scope: Mapping[str, Any]) -> str:
    """Such as "inputs of 8 rows and 8 bits, with i = 1..3"."""
    sizes = _sizes(scope)
    parts = ["graphs" if "vertices" in scope else "inputs"]
    parts[0] += f" of {' and '.join(sizes)}" if sizes else ""
    if scope.get("pes", scope.get("rows")) != scope.get("rows") and "up_to" not in scope:
        parts.append(f"on {counted(scope['pes'], 'PE')}")
    settings = [f"weights {scope['weights']}"] if "weights" in scope else []
    settings += [f"{end} {scope[end]}" for end in ("source", "target") if end in scope]
    settings += [f"{name} = {value}" for name, value in scope.get("set", {}).items()]
    return ", ".join(parts + [f"with {', '.join(settings)}"] * bool(settings))


def _example(heading: str, example: Example) -> Iterator[str]:
    yield f"\n{heading}"
    if example.graph:
        arcs = [line.split()[1:] for line in example.graph.splitlines()[1:]]
        listed = ", ".join(f"{tail} -> {head} ({weight})" for tail, head, weight in arcs)
        yield f"  arcs: {listed or 'none'}"
    yield from (f"  {name} = {value}" for name, value in example.inputs.items())
    if isinstance(example, Counterexample) and example.expected:
        yield "the outputs:"
        for name, expected in example.expected.items():
            yield indent(_compared(name, example.outputs[name], expected), "  ")
    yield f"to run it:\n  {example.command}"


def _compared(name: str, given: str, expected: str) -> str:
    if given == expected:
        return f"{name} = {given}"
    ours = theirs = marks = ""
    # Cell by cell, so that one longer number does not put the rest out of step.
    for pair in zip_longest(
        *(re.split(r"([, ]+)", text) for text in (given, expected)), fillvalue=""
    ):
        a, b = (cell.rjust(max(map(len, pair))) for cell in pair)
        ours, theirs = ours + a, theirs + b
        marks += "".join(" ^"[x != y] for x, y in zip(a, b, strict=True))
    margin = max(len(name) + 2, len("expected"))
    rows = ((f"{name} =", ours), ("expected", theirs), ("", marks))
    return "\n".join(f"{label:{margin}} {text}".rstrip() for label, text in rows)
