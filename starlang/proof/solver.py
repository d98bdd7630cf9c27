"""Ask Bitwuzla whether a literal can be true."""

from typing import Any

import bitwuzla
from bitwuzla import Kind, Option

from starlang.proof.allowance import Allowance, GaveUpError
from starlang.proof.circuit import AND, FALSE, INPUT, XOR, Circuit, Literal, Model


class Solver:
    """It is told only of the gates that a question depends on."""

    def __init__(self, circuit: Circuit, allowance: Allowance) -> None:
        self._circuit, self._allowance = circuit, allowance
        self._manager = bitwuzla.TermManager()
        options = bitwuzla.Options()
        options.set(Option.PRODUCE_MODELS, True)
        # Its rewriting is for words. On gates that are already folded, it only takes time.
        options.set(Option.REWRITE_LEVEL, 0)
        options.set(Option.PREPROCESS, False)
        options.set(Option.ABSTRACTION, False)
        options.set(Option.BV_CNF_SCOPE, "permanent")
        self._bitwuzla = bitwuzla.Bitwuzla(self._manager, options)
        self._terms: dict[Literal, Any] = {FALSE: self._manager.mk_false()}
        self._inputs: dict[int, Any] = {}

    def solve(self, literal: Literal, seconds: float) -> Model | None:
        allowance = self._allowance
        allowance.check()
        term, end = self._term(literal), allowance.spent + seconds
        self._bitwuzla.configure_terminator(lambda: allowance.is_over() or allowance.spent > end)
        result = self._bitwuzla.check_sat(term)
        if result == bitwuzla.Result.UNSAT:
            self._bitwuzla.assert_formula(self._term(literal ^ 1))
            return None
        if result == bitwuzla.Result.SAT:
            value = self._bitwuzla.get_value
            return Model(self._circuit, [at for at, x in self._inputs.items() if value(x).value()])
        allowance.check()
        raise GaveUpError("the solver gave up")

    def _term(self, wanted: Literal) -> Any:
        terms, gates, make = self._terms, self._circuit.gates, self._manager.mk_term
        needed, pending = set(), [wanted]
        while pending:
            literal = pending.pop()
            if literal not in terms and literal not in needed:
                needed.add(literal)
                kind, *operands = gates[literal >> 1]
                pending += [literal ^ 1] if literal & 1 else operands * (kind != INPUT)
        for literal in sorted(needed):
            kind, a, b, c = gates[literal >> 1]
            if literal & 1:
                terms[literal] = make(Kind.NOT, [terms[literal ^ 1]])
            elif kind == INPUT:
                unknown = self._manager.mk_const(self._manager.mk_bool_sort())
                terms[literal] = self._inputs[a] = unknown
            elif kind in (AND, XOR):
                terms[literal] = make(Kind.AND if kind == AND else Kind.XOR, [terms[a], terms[b]])
            else:
                terms[literal] = make(Kind.ITE, [terms[a], terms[b], terms[c]])
        return terms[wanted]
