import re

import pytest

import starlang
from starlang import Program
from starlang.base.errors import InputError

ADD = Program(
    "procedure P(A, B: unsigned(8); var S, Z: table); begin S := A + B; RESIZE(Z, 1) end;"
)
MEMORY = """pes = 8
registers = 4
[instructions]
load = { operands = { d = "register", m = "column" }, does = "d := m" }
store = { operands = { m = "column", a = "register" }, does = "m := a" }
"""
NO_CONSTANT = (
    'sequences = [{ does = "r1 := 0", steps = "load r1 m0; load r2 m0; flip r2; and r1 r2" }]\n'
)


def gate(name, does, operands="d a b", kind="register"):
    kinds = ", ".join(f'{operand} = "{kind}"' for operand in operands.split())
    return f'{name} = {{ operands = {{ {kinds} }}, does = "{does}" }}\n'


@pytest.fixture
def mapped(tmp_path):
    def mapped(text, program=ADD, **keywords):
        (path := tmp_path / "mine.toml").write_text(text)
        inputs = {"A": [200, 3, 255], "B": [100, 5, 255]} if program is ADD else None
        return starlang.run(program, inputs=inputs, device=path, map=True, **keywords).mapped

    return mapped


@pytest.mark.parametrize("program", [ADD, "bfs"])
@pytest.mark.parametrize(
    "text",
    [
        MEMORY + gate("nand", "d := not (a and b)"),
        NO_CONSTANT + MEMORY + gate("and", "d := d and a", "d a") + gate("flip", "d := not d", "d"),
        MEMORY
        + gate("maj", "d := maj(a, b, not c)", "d a b c")
        + gate("zero", "d := 0", "d")
        + gate("one", "d := 1", "d"),
        "pes = 8\n[instructions]\n"
        + gate("imply", "d := d or not a", "d a", "column")
        + gate("clear", "d := 0", "d", "column"),
        'pes = 8\nregisters = 2\n[logic]\ntime = "1 ns"',
        'extends = "pimeval-dram"\nregisters = 1\ninstructions.select = false',
    ],
    ids=["nand", "in place", "majority", "imply", "steps alone", "one gate less"],
)
def test_gates_alone_are_enough(mapped, text, program):
    assert mapped(text, program)["checked"] is True


@pytest.mark.parametrize("name", ["magic", "simdram", "cam"])
def test_a_bundled_device_needs_none_of_its_sequences(mapped, name):
    from starlang.costs.device_files import bundled_devices

    text = bundled_devices()[name].read_text("utf-8")
    bare = mapped(re.sub(r"(?s)sequences = \[.*?\n\]", "", text))["instructions"]
    assert sum(bare.values()) > sum(mapped(text)["instructions"].values())


def test_a_full_adder_is_one_instruction_for_each_bit(mapped):
    adder = gate("add", "s := a xor b xor c; c := maj(a, b, c)", "s c a b")
    found = mapped('extends = "staran"\n[instructions]\n' + adder[:-2] + ', time = "120 ns" }')
    assert found["instructions"]["add"] >= 7 and found["instructions"]["read"] == 16


def test_a_changed_figure_is_assumed(mapped):
    found = mapped('extends = "magic"', device_set={"instructions.init.time": "0 ns"})
    inits, gates = found["instructions"].pop("init"), sum(found["instructions"].values())
    assert (found["assumed"], found["published"]) == (inits, gates)
    assert found["nanoseconds"] == pytest.approx(3.33 * gates)


def sequence(does, steps):
    return f'extends = "magic"\nsequences = [{{ does = "{does}", steps = "{steps}" }}]'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MEMORY + gate("and", "d := a and b"), "cannot make every function.*'not a'"),
        (
            MEMORY + gate("xnor", "d := not (a xor b)") + gate("not", "d := not a", "d a"),
            "'a and b'",
        ),
        ('extends = "magic"\ninstructions.init = false', "cannot make every function"),
        ('pes = 8\n[logic]\ntime = "1 ns"', "too few registers.* with 0 registers"),
        (
            sequence("m2 := m0 or m1", "init m2; nor m2 m0 m1"),
            r"'sequences\[1\].steps' does not match .* m0 = 0, m1 = 0, it leaves m2 = 1",
        ),
        (sequence("m1 := not m0", "not m1 m0"), "does not match its truth table"),
        (sequence("m1 := not m0", "init m1; nand m1 m0"), "there is no instruction 'nand'"),
        (sequence("m1 := not m0", "init m1; not m1 r0"), "'r0' is no column"),
        (sequence("m1 := not m0", "init m1 m0"), "takes 1 operand"),
        (sequence("m1 = not m0", "init m1"), "expected ':=', and found '='"),
        (MEMORY + gate("x", "d := a and c"), "uses 'c', which is no operand"),
        (MEMORY + gate("x", "d := a & b"), "found '&'"),
        (MEMORY + gate("x", "d := a", kind="row"), "operands.d' must be one of"),
        (MEMORY + gate("x", "d := a or b or c or e or f", "d a b c e f"), "more than 4 inputs"),
        ('extends = "mine.toml"', "leads in a circle"),
        ('extends = "magick"', "'extends' names an unknown device 'magick'"),
        ('extends = "simdram"\naddresses.B16 = "T9"', "'addresses.B16' must be"),
    ],
)
def test_refusals(mapped, text, message):
    with pytest.raises(InputError, match=message):
        mapped(text)
