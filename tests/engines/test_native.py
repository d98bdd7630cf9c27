"""The native engine's own machinery. What programs mean is tested on both engines elsewhere."""

import random
import re
from itertools import product

import pytest

import starlang
from starlang.base.files import bundled
from starlang.engines import choose
from starlang.engines.native import jit
from starlang.engines.native.abi import Bands, Shape
from starlang.engines.native.engine import shape_for
from starlang.engines.native.middle.ranges import ranges_of
from starlang.engines.native.statements import lower
from starlang.lang.loading import load_text
from tests.programs.running import prepare

ADD_AND_COMPARE = """
procedure P(T: table; v: word; var Sum: table; var Least, Below: slice);
var All: slice;
begin
  SET(All); ADDC(T, All, v, Sum); MIN(Sum, All, Least); LESS(T, All, v, Below)
end;
"""


@pytest.fixture
def write(tmp_path):
    def write(text):
        (tmp_path / "p.star").write_text(text)
        return tmp_path / "p.star"

    return write


def ending(path, engine, **keywords):
    try:
        result = starlang.run(path, engine=engine, **keywords)
    except starlang.StarError as error:
        return str(error)
    return result.outputs, result.microsteps


@pytest.mark.parametrize("vector_bits", ["128", "256", "512"])
def test_each_vector_width_agrees_with_integers(write, monkeypatch, vector_bits):
    monkeypatch.setenv(jit.VECTOR_BITS_VARIABLE, vector_bits)
    path, chance = write(ADD_AND_COMPARE), random.Random(1)
    for pes in (1, 63, 64, 65, 255, 257, 513, 1024, 1025, 3000):
        numbers = [chance.randrange(512) for _ in range(pes)]
        inputs = {"T": [f"{number:010b}" for number in numbers], "v": f"{300:010b}"}
        assert starlang.run(path, inputs=inputs, engine="native").outputs == {
            "Sum": [f"{number + 300:010b}" for number in numbers],
            "Least": "".join(str(int(number == min(numbers))) for number in numbers),
            "Below": "".join(str(int(number < 300)) for number in numbers),
        }


@pytest.mark.parametrize(("vector_bits", "register"), [(128, "xmm"), (256, "ymm")])
def test_the_code_uses_the_registers_asked_for(monkeypatch, vector_bits, register):
    if "+avx2" not in jit.chosen_target().features:
        pytest.skip("this processor has no AVX2")
    monkeypatch.setenv(jit.VECTOR_BITS_VARIABLE, str(vector_bits))
    target = jit.chosen_target()
    entry = load_text("p.star", ADD_AND_COMPARE).entry
    module, machine = jit.optimised(str(lower(entry, shape_for(5000, target)).module), target)
    assert max(re.findall(r"%([xyz]mm)", machine.emit_assembly(module))) == register


def test_an_unknown_vector_width_is_refused(monkeypatch):
    monkeypatch.setenv(jit.VECTOR_BITS_VARIABLE, "100")
    with pytest.raises(starlang.StarError, match="must be 128, 256 or 512"):
        starlang.run("dijkstra", engine="native")


@pytest.mark.parametrize(
    "shape", [Shape(32, 128), Shape(32, 128, 128), Shape(32, 128, bands=Bands())]
)
def test_the_code_does_not_depend_on_any_name(shape):
    library = (bundled("stdlib") / "basic.star").read_text(encoding="utf-8")
    renamed = re.sub(r"\b(ADDC|MIN|LESS|P)\b", r"My\1", library + ADD_AND_COMPARE)
    first, second = (
        str(lower(load_text("p.star", text).entry, shape).module)
        for text in (ADD_AND_COMPARE, renamed)
    )
    assert first == second


def test_an_inlined_loop_stops_at_the_same_step_as_the_interpreter(write):
    path, inputs = write(ADD_AND_COMPARE), {"T": "0101,0011", "v": "0110"}
    endings = [
        [ending(path, engine, inputs=inputs, max_steps=limit) for limit in range(0, 90, 3)]
        for engine in ("interp", "native")
    ]
    assert endings[0] == endings[1]
    assert "max_steps=30" in endings[1][10]
    assert endings[1][-1][0]["Sum"] == ["1011", "1001"]


def test_a_carry_passed_twice_is_not_split_between_registers(write):
    path = write("""
        procedure Mix(T: table; var A, B: slice); var j: integer;
        begin for j := 1 to SIZE(T) do begin A := A xor COL(j, T); B := not B end end;
        procedure P(T: table; var X: slice); begin Mix(T, X, X) end;
    """)
    assert ending(path, "native", inputs={"T": "100,110,111"}) == ({"X": "010"}, 9)


def test_a_run_leaves_its_inputs_as_they_were(write):
    binding = prepare(
        write("procedure P(T: table; var X: slice); begin X := COL(1, T); COL(1, T) := not X end;"),
        inputs={"T": "1,0"},
    )
    outputs = [choose.execute(binding.job, "native").outputs["X"].to01() for _ in range(2)]
    assert outputs == ["10", "10"]


COUNT = "procedure P(n: integer; var k: integer); begin write('a'); while k < n do k := k + 1 end;"


def test_auto_interprets_a_small_job_and_compiles_a_long_or_wide_one(write):
    small = starlang.run(write(COUNT), inputs={"n": 10})
    long = starlang.run(write(COUNT), inputs={"n": 10**8})
    wide = starlang.run(write(COUNT), inputs={"n": 10}, pes=10**6)
    assert [small.engine, long.engine, wide.engine] == ["interp", "native", "native"]
    assert (long.outputs, long.printed) == ({"k": 10**8}, "a")


def test_auto_interprets_a_short_job_however_slow_the_machine(write, monkeypatch):
    monkeypatch.setattr(choose, "_TRIAL_SECONDS", -1)
    engines = [starlang.run(write(COUNT), inputs={"n": n}).engine for n in (19_000, 21_000)]
    assert engines == ["interp", "native"]


def test_without_llvmlite_auto_interprets_and_native_says_why_not(write, monkeypatch):
    monkeypatch.setattr(choose, "find_spec", lambda name: None)
    assert starlang.run(write(COUNT), inputs={"n": 10}, pes=10**6).engine == "interp"
    with pytest.raises(starlang.StarError, match="needs llvmlite"):
        starlang.run("dijkstra", engine="native")


def test_a_program_too_long_to_optimise_gives_the_same_answer(write, monkeypatch):
    monkeypatch.setattr(jit, "_MOST_OPTIMISED_LINES", 0)
    monkeypatch.setattr(jit, "cached", lambda kind, key, build: build())
    path, inputs = write(ADD_AND_COMPARE), {"T": "0101,0011", "v": "0110"}
    assert ending(path, "native", inputs=inputs) == ending(path, "interp", inputs=inputs)


SWEEP = """
    procedure P(T: table; v: word; first, last, step: integer; var F: table; var j: integer);
    var Carry: slice;
    begin
      F := T;
      for j := first to last do
        if v(j) = '1' then COL(step * j, F) := Carry else Carry := Carry xor COL(j + step, T)
    end;
"""


@pytest.mark.parametrize("step", [-1, 0, 1, 2, 2**62])
def test_checks_made_before_a_loop_leave_each_fault_at_its_own_pass(write, step):
    path = write(SWEEP)
    for first, last, v in product((0, 1, 2), (1, 2, 3, 5), ("0101", "0000", "1111")):
        inputs = {"T": "011010,110001", "v": v, "first": first, "last": last, "step": step}
        assert ending(path, "native", inputs=inputs) == ending(path, "interp", inputs=inputs)


@pytest.mark.parametrize(
    ("body", "proven"),
    [
        ("COL(2 * j + k, F) := COL(SIZE(T) - j, T)", 2),
        ("X := COL(j * j, T) and COL(j, T)", 1),
        ("begin k := k + 1; X := COL(k, T) and COL(j, T) end", 1),
        ("COL(j * j, F) := COL(j, T)", 0),
        ("begin X := COL(j, F); RESIZE(F, 0) end", 0),
    ],
)
def test_only_indices_linear_in_the_counter_are_checked_before_a_loop(body, proven):
    heading = "procedure P(T: table; k: integer; var F: table; var X: slice); var j: integer;"
    [loop] = load_text("p.star", f"{heading} begin for j := 1 to 9 do {body} end;").entry.body
    found = ranges_of(loop)
    assert len(found.probes if found else []) == proven
