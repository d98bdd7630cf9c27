"""Find an input that makes a literal true: among samples first, and then by the solver."""

from contextlib import suppress
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING

from starlang.proof.allowance import Allowance, GaveUpError, UndecidedError
from starlang.proof.circuit import FALSE, Circuit, Literal, Model, Simulation
from starlang.proof.truth_tables import TruthTables

if TYPE_CHECKING:
    from starlang.proof.solver import Solver

_BLOCK = 128
_BLOCKS = 8
_SECONDS_TO_SIMPLIFY = 1.0
_SECONDS_WORTH_A_SOLVER = 0.03


class Search:
    """Questions about one circuit. What the solver learns in one serves the next."""

    def __init__(self, allowance: Allowance) -> None:
        self.allowance = allowance
        self.circuit = Circuit(allowance.check)
        self._random = Random(0)
        self._input_samples: list[int] = []
        self._models_kept = 0
        self.samples = Simulation(self.circuit, _BLOCK * _BLOCKS, self._samples_of)
        self._impossible = {FALSE}

    @cached_property
    def _solver(self) -> "Solver":
        from starlang.proof.solver import Solver

        return Solver(self.circuit, self.allowance)

    def _samples_of(self, number: int) -> int:
        """Most blocks are even, and the others have few or many ones."""
        while len(self._input_samples) <= number:
            a, b, c, d, *even = (self._random.getrandbits(_BLOCK) for _ in range(_BLOCKS))
            blocks = [a & b & c & ~1, a & d, b | d, c | d | a | 1, *even]
            self._input_samples.append(sum(bits << _BLOCK * at for at, bits in enumerate(blocks)))
        return self._input_samples[number]

    def sample(self, among: int) -> Model:
        """The first of the samples that these bits mark."""
        first, count = among & -among, len(self.circuit.inputs)
        return Model(self.circuit, (i for i in range(count) if self._samples_of(i) & first))

    def is_possible(self, literal: Literal) -> bool:
        return bool(self.samples[literal]) or self.find(literal) is not None

    def find(self, literal: Literal) -> Model | None:
        """An input that makes `literal` true, or None if there is none. Raises if undecided."""
        return self._find(literal, self.allowance.seconds)

    def settle(self, literal: Literal) -> Model | None:
        """As `find`, for a question that may be hard."""
        if literal in self._impossible or self.samples[literal]:
            return self.find(literal)
        tables = TruthTables(self.circuit, literal)
        if tables.seconds < self.allowance.seconds - self.allowance.spent:
            # The solver first has as long as the tables would take.
            with suppress(GaveUpError):
                if tables.seconds > _SECONDS_WORTH_A_SOLVER:
                    return self._find(literal, tables.seconds, is_hard=True)
            return tables.find(self.allowance)
        return self._find(literal, self.allowance.seconds, is_hard=True)

    def try_to_find(self, literal: Literal, seconds: float) -> Model | None:
        """As `find`, but None may also mean that these seconds were too few."""
        with suppress(GaveUpError):
            return self._find(literal, seconds)
        return None

    def is_soon_impossible(self, literal: Literal, seconds: float) -> bool:
        with suppress(UndecidedError):
            return self._find(literal, seconds) is None
        return False

    def _find(self, literal: Literal, seconds: float, is_hard: bool = False) -> Model | None:
        if literal in self._impossible:
            return None
        if among := self.samples[literal]:
            return self.sample(among)
        model = self._solver.solve(literal, seconds, is_hard)
        if model is None:
            self._impossible.add(literal)
        else:
            assert model[literal], "the solver's model must satisfy the circuit"
            self._keep(model)
        return model

    def _keep(self, model: Model) -> None:
        """Put the model and some near it among the samples, since rare inputs often serve again."""
        size = max(1, _BLOCK // 4)
        self._models_kept += 1
        place = self._models_kept * size % (_BLOCK * _BLOCKS)
        count, block = len(self.circuit.inputs), (1 << size) - 1
        near = [block * (number in model.ones) for number in range(count)]
        for sample in range(1, size):
            near[self._random.randrange(count)] ^= 1 << sample
        for number, bits in enumerate(near):
            self._input_samples[number] = (
                self._samples_of(number) & ~(block << place) | bits << place
            )
        self.samples = Simulation(self.circuit, _BLOCK * _BLOCKS, self._samples_of)

    def simplest(self, literal: Literal, model: Model) -> Model:
        """A model of `literal` with some of this one's 1s, and as few as can be found quickly."""
        circuit, end = self.circuit, self.allowance.spent + _SECONDS_TO_SIMPLIFY
        with suppress(UndecidedError):
            while self.allowance.spent < end:
                model = self.fewer_ones(literal, model)
                zeros = (bit ^ 1 for at, bit in enumerate(circuit.inputs) if at not in model.ones)
                fewer = circuit.all(circuit.inputs[at] for at in sorted(model.ones)) ^ 1
                wanted = circuit.all([*zeros, fewer, literal])
                if not (found := self.try_to_find(wanted, end - self.allowance.spent)):
                    break
                model = found
        return model

    def fewer_ones(self, literal: Literal, model: Model) -> Model:
        """Without the solver: clear runs of the 1s, ever shorter. Each sample tries one run."""
        end = self.allowance.spent + _SECONDS_TO_SIMPLIFY
        ones, length = sorted(model.ones), len(model.ones)
        while ones and length and self.allowance.spent < end:
            runs = -(-len(ones) // length)
            kept = {one: (1 << runs) - 1 ^ 1 << at // length for at, one in enumerate(ones)}
            tried = Simulation(self.circuit, runs, lambda number: kept.get(number, 0))  # noqa: B023
            if holds := tried[literal]:
                run = holds.bit_length() - 1
                del ones[run * length : (run + 1) * length]
            else:
                length //= 2
        return Model(self.circuit, ones)
