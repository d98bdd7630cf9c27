"""A second simulator, written from the manual's account of the devices. It shares no code."""

from collections import defaultdict

AMBIT = (
    "T0,T1,T2,T3,DCC0,~DCC0,DCC1,~DCC1,~DCC0 T0,~DCC1 T1,T2 T3,T0 T3,"
    "T0 T1 T2,T1 T2 T3,DCC0 T1 T2,DCC1 T0 T3"
)
ADDRESSES = {f"B{number}": rows.split() for number, rows in enumerate(AMBIT.split(","))}
GATES = {
    "move": lambda a: a,
    "not": lambda a: ~a,
    "and": lambda a, b: a & b,
    "or": lambda a, b: a | b,
    "xor": lambda a, b: a ^ b,
    "select": lambda c, a, b: c & a | ~c & b,
}


def registers(at, name, *operands):
    if name in ("read", "write"):
        target, source = {
            "read": ("sa", *operands)[-2:],
            "write": (*operands, "sa")[:2],
        }[name]
        assert (source if name == "read" else target).startswith("m")
        at[target] = at[source]
    elif name == "set":
        at[operands[0]] = -int(operands[1])
    else:
        assert set(operands) <= {"sa", "r1", "r2", "r3"}
        at[operands[0]] = GATES[name](*map(at.__getitem__, operands[1:]))


def magic(at, name, target, *sources):
    assert len(sources) == {"init": 0, "not": 1, "nor": 2}[name] and target not in sources
    at[target] = at[target] & ~(at[sources[0]] | at[sources[-1]]) if sources else -1


def simdram(at, name, *addresses):
    def put(address, bits):
        for row in ADDRESSES.get(address, [address]):
            at[row.lstrip("~")] = ~bits if row[0] == "~" else bits

    assert len(addresses) == {"ap": 1, "aap": 2}[name]
    at["C0"], at["C1"] = 0, -1
    rows = ADDRESSES.get(addresses[-1], [addresses[-1]])
    bits = [~at[row[1:]] if row[0] == "~" else at[row] for row in rows]
    a, b, c = bits if len(bits) > 1 else bits * 3
    for address in reversed(addresses):
        put(address, a & b | a & c | b & c)


def cam(at, name, *pattern):
    if name == "compare":
        at["tag"] = -1
    for column, bit in (each.split("=") for each in pattern):
        if name == "compare":
            at["tag"] &= at[column] if bit == "1" else ~at[column]
        else:
            at[column] = at[column] | at["tag"] if bit == "1" else at[column] & ~at["tag"]


MACHINES = {
    "pimeval-dram": registers,
    "staran": registers,
    "magic": magic,
    "simdram": simdram,
    "cam": cam,
}


def run_listing(text, device, inputs, random):
    """From lists of numbers to lists of numbers. The inputs' columns are read back too."""
    rows = range(len(next(iter(inputs.values()))))
    at, shown = defaultdict(lambda: random.getrandbits(len(rows))), {}
    for words in filter(None, (line.partition("#")[0].split() for line in text.splitlines())):
        if words[0] not in (".input", ".output"):
            MACHINES[device](at, *words)
            continue
        shown[words[1]] = words[:1:-1]
        for bit, column in enumerate(shown[words[1]] if words[0] == ".input" else ()):
            at[column] = sum((inputs[words[1]][row] >> bit & 1) << row for row in rows)
    return {
        name: [sum((at[x] >> row & 1) << bit for bit, x in enumerate(columns)) for row in rows]
        for name, columns in shown.items()
    }
