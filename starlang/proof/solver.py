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
        self._terms: dict[Literal, Any] = {FALSE: self._manager.mk_false()}
        self._inputs: dict[int, Any] = {}
        self._lemmas: list[Literal] = []
        self._lasting = self._new_solver()

    def _new_solver(self) -> Any:
        options = bitwuzla.Options()
        options.set(Option.PRODUCE_MODELS, True)
        # Its rewriting is for words. On gates that are already folded, it only takes time.
        options.set(Option.REWRITE_LEVEL, 0)
        options.set(Option.PREPROCESS, False)
        options.set(Option.BV_CNF_SCOPE, "permanent")
        return bitwuzla.Bitwuzla(self._manager, options)

    def solve(self, literal: Literal, seconds: float, is_hard: bool) -> Model | None:
        """Easy questions share what is learnt. A hard one goes faster in a solver of its own."""
        self._allowance.check()
        solver, assumptions = self._lasting, [self._term(literal)]
        if is_hard:
            solver = self._new_solver()
            solver.assert_formula(assumptions.pop(), *map(self._term, self._lemmas))
        with self._allowance.deadline(seconds) as is_over:
            solver.configure_terminator(is_over)
            result = solver.check_sat(*assumptions)
        if result == bitwuzla.Result.SAT:
            ones = [at for at, term in self._inputs.items() if solver.get_value(term).value()]
            return Model(self._circuit, ones)
        if result != bitwuzla.Result.UNSAT:
            self._allowance.check()
            raise GaveUpError("the solver gave up")
        if not is_hard:
            self._lemmas.append(literal ^ 1)
            solver.assert_formula(self._term(literal ^ 1))
        return None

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
