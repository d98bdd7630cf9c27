"""Decide a literal by trying all values of the input bits that it depends on, many at a time.

A solver is slow on multipliers, whose rows depend on few enough bits for this.
"""

from collections import defaultdict

from starlang.proof.allowance import Allowance
from starlang.proof.circuit import AND, INPUT, Circuit, Literal, Model, Simulation

_BITS_AT_ONCE = 14
_SECONDS_PER_GATE = 1.2e-6
_MOST_BITS = 40
_MOST_PARTS = 1000


class TruthTables:
    def __init__(self, circuit: Circuit, literal: Literal) -> None:
        self.circuit, gates = circuit, circuit.gates
        supports = [0]
        for kind, a, b, c in gates[1 : (literal >> 1) + 1]:
            own = (
                1 << a if kind == INPUT else supports[a >> 1] | supports[b >> 1] | supports[c >> 1]
            )
            supports.append(own)
        self.parts: dict[int, list[Literal]] = defaultdict(list)
        """The literal is the `or` of all these. Each key marks the bits that its own depend on."""
        pending, parts = [literal], []
        for part in pending:
            kind, a, b, _ = gates[part >> 1]
            is_wide = supports[part >> 1].bit_count() > _BITS_AT_ONCE
            if kind == AND and part & 1 and is_wide and len(pending) < _MOST_PARTS:
                pending += a ^ 1, b ^ 1
            else:
                parts.append((supports[part >> 1], part))
        for own, part in sorted(parts, reverse=True):
            self.parts[next((each for each in self.parts if each | own == each), own)].append(part)

    @property
    def seconds(self) -> float:
        """A forecast."""
        counts = (min(support.bit_count(), _MOST_BITS) for support in self.parts)
        rounds = sum(1 << max(0, count - _BITS_AT_ONCE) for count in counts)
        return rounds * len(self.circuit.gates) * _SECONDS_PER_GATE

    def find(self, allowance: Allowance) -> Model | None:
        for support, parts in self.parts.items():
            numbers = [number for number in range(support.bit_length()) if support >> number & 1]
            fast, slow = numbers[:_BITS_AT_ONCE], numbers[_BITS_AT_ONCE:]
            count = 1 << len(fast)
            ones, columns = (1 << count) - 1, dict.fromkeys(range(len(self.circuit.inputs)), 0)
            for place, number in enumerate(fast):
                run = 1 << place  # In sample i, this input has that bit of i.
                columns[number] = ones // ((1 << run) + 1) << run
            for rest in range(1 << len(slow)):
                allowance.check()
                columns |= {number: ones * (rest >> place & 1) for place, number in enumerate(slow)}
                table = Simulation(self.circuit, count, columns.__getitem__)
                if among := max(table[part] for part in parts):
                    first = among & -among
                    return Model(self.circuit, (each for each in numbers if columns[each] & first))
        return None
