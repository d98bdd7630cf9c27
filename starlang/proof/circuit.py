"""Boolean gates over unknown input bits. Constants fold, and equal gates are made only once."""

from collections.abc import Callable, Iterable, Sequence

Literal = int
"""Twice a gate's number, plus 1 if it is negated. So `x ^ 1` is not x, and 0 and 1 are bits."""

FALSE, TRUE = 0, 1
INPUT, AND, XOR, MUX = range(4)
Gate = tuple[int, Literal, Literal, Literal]
"""Its kind and its operands. An input has its own number in place of the first."""

_GATES_BETWEEN_WATCHES = 4096


class Circuit:
    def __init__(self, watch: Callable[[int], None] = lambda gates: None) -> None:
        """`watch` is told the number of gates now and then, and may raise."""
        self.gates: list[Gate] = [(AND, FALSE, FALSE, FALSE)]
        """Operands come before their gates. The first stands for the constants."""
        self.inputs: list[Literal] = []
        self._made: dict[Gate, Literal] = {}
        self._watch = watch

    def _gate(self, gate: Gate) -> Literal:
        literal = self._made.get(gate)
        if literal is None:
            literal = self._made[gate] = 2 * len(self.gates)
            self.gates.append(gate)
            if not len(self.gates) % _GATES_BETWEEN_WATCHES:
                self._watch(len(self.gates))
        return literal

    def unknown(self) -> Literal:
        self.inputs.append(self._gate((INPUT, len(self.inputs), FALSE, FALSE)))
        return self.inputs[-1]

    def unknowns(self, count: int) -> tuple[Literal, ...]:
        return tuple(self.unknown() for _ in range(count))

    def both(self, a: Literal, b: Literal) -> Literal:
        if a > b:
            a, b = b, a
        if a <= TRUE:
            return b if a else FALSE
        if a ^ b <= 1:
            return a if a == b else FALSE
        kind, left, right, _ = self.gates[b >> 1]
        if kind == AND:
            if a in (left, right):
                return self.both(a, a ^ left ^ right ^ 1) if b & 1 else b
            if a ^ 1 in (left, right):
                return a if b & 1 else FALSE
        return self._gate((AND, a, b, FALSE))

    def either(self, a: Literal, b: Literal) -> Literal:
        return self.both(a ^ 1, b ^ 1) ^ 1

    def differ(self, a: Literal, b: Literal) -> Literal:
        negated, a, b = (a ^ b) & 1, a & ~1, b & ~1
        if a > b:
            a, b = b, a
        if a in (FALSE, b):
            return a ^ b ^ negated
        kind, left, right, _ = self.gates[b >> 1]
        if kind == XOR and a in (left, right):
            return a ^ left ^ right ^ negated
        return self._gate((XOR, a, b, FALSE)) ^ negated

    def mux(self, condition: Literal, then: Literal, otherwise: Literal) -> Literal:
        if then == otherwise:
            return then
        if condition & 1:
            condition, then, otherwise = condition ^ 1, otherwise, then
        if condition == FALSE:
            return otherwise
        if then in (TRUE, condition):
            return self.either(condition, otherwise)
        if then in (FALSE, condition ^ 1):
            return self.both(condition ^ 1, otherwise)
        if otherwise in (FALSE, condition):
            return self.both(condition, then)
        if otherwise in (TRUE, condition ^ 1):
            return self.either(condition ^ 1, then)
        if then == otherwise ^ 1:
            return self.differ(condition, otherwise)
        negated = then & 1
        return self._gate((MUX, condition, then ^ negated, otherwise ^ negated)) ^ negated

    def all(self, literals: Iterable[Literal]) -> Literal:
        result = TRUE
        for literal in literals:
            if (result := self.both(result, literal)) == FALSE:
                break
        return result

    def any(self, literals: Iterable[Literal]) -> Literal:
        return self.all(literal ^ 1 for literal in literals) ^ 1

    def same(self, left: Iterable[Literal], right: Iterable[Literal]) -> Literal:
        return self.any(map(self.differ, left, right)) ^ 1

    def pick(self, guards: Sequence[Literal], options: Sequence[Literal]) -> Literal:
        """The option whose guard is true, given that exactly one is."""
        if len(options) == 2:
            return self.mux(guards[0], *options)
        result = usual = max(dict.fromkeys(options), key=options.count)
        for guard, option in zip(guards, options, strict=True):
            if option != usual:
                result = self.mux(guard, option, result)
        return result


class Simulation:
    """The circuit's values on many inputs at once. Bit i of each number belongs to sample i."""

    def __init__(self, circuit: Circuit, count: int, input_bits: Callable[[int], int]) -> None:
        """`input_bits` gives an input's value in every sample, from the input's number."""
        self._gates, self._input_bits = circuit.gates, input_bits
        self._values = [0, (1 << count) - 1]

    def __getitem__(self, literal: Literal) -> int:
        values = self._values
        if literal >= len(values):
            ones = values[TRUE]
            for kind, a, b, c in self._gates[len(values) >> 1 : (literal >> 1) + 1]:
                if kind == AND:
                    value = values[a] & values[b]
                elif kind == XOR:
                    value = values[a] ^ values[b]
                elif kind == MUX:
                    value = values[a] & values[b] | values[a ^ 1] & values[c]
                else:
                    value = self._input_bits(a)
                values += value, value ^ ones
        return values[literal]


class Model(Simulation):
    """One input, which gives every literal the value 0 or 1."""

    def __init__(self, circuit: Circuit, ones: Iterable[int]) -> None:
        self.ones = ones = frozenset(ones)
        """The numbers of the input bits that are 1."""
        super().__init__(circuit, 1, lambda number: int(number in ones))
