from collections import Counter
from pathlib import Path
from random import Random

import pytest

import starlang
from benchmarks.devices import DEVICES, WORKLOADS, figure, table_row
from fuzz import mapping as fuzzer
from starlang import Program
from starlang.base.errors import InputError, RunError
from starlang.mapping import steps
from tests.mapping.listings import run_listing

ROOT = Path(__file__).parents[2]
MIXED = Program("""
procedure P(A, B: unsigned(6); X: slice; var S, M, N: table; var Less, Odd, Found: slice);
begin
  S := A + B; M := A * B; N := not A; N[X] := WRAP(A - B, 6);
  Less := A < B; Odd := not COL(6, A); MATCH(A, X, '100101', Found)
end;""")
RIPPLE = """
procedure P(A, B: table; var S: table);
var X, Y, C: slice; j: integer;
begin
  for j := SIZE(A) downto 1 do
  begin
    X := COL(j, A); Y := COL(j, B); COL(j, S) := X xor Y xor C;
    C := (X and Y) or (X and C) or (Y and C); {check}
  end
end;"""
PAIRS = {"A": "1" * 32, "B": "01" * 16}


def mapped(program, device, inputs=None, **keywords):
    return starlang.run(program, inputs=inputs, device=device, map=True, **keywords).mapped


@pytest.mark.parametrize("device", DEVICES)
def test_a_listing_is_right_for_other_data(device, tmp_path):
    path, random = tmp_path / "listing.txt", Random(1)
    found = mapped(MIXED, device, {"A": [0, 0], "B": [0, 0], "X": "00"}, listing=path)
    rows = [(a, b, random.getrandbits(1)) for a in range(64) for b in range(0, 64, 3)]
    given = dict(zip("ABX", map(list, zip(*rows, strict=True)), strict=True))
    assert run_listing(path.read_text(), device, given, random) == given | {
        "S": [a + b for a, b, _ in rows],
        "M": [a * b for a, b, _ in rows],
        "N": [(a - b if x else ~a) % 64 for a, b, x in rows],
        "Less": [a < b for a, b, _ in rows],
        "Odd": [1 - a % 2 for a, _, _ in rows],
        "Found": [x and a == 0b100101 for a, _, x in rows],
    }
    names = [line.split()[0] for line in path.read_text().splitlines() if line[0] not in ".#"]
    assert Counter(names) == found["instructions"]


@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize("program", ["dijkstra", "life", "sort", "warshall", "search"])
def test_bundled_programs_are_checked(program, device):
    assert mapped(program, device)["checked"] is True


def test_random_programs_are_checked():
    devices = fuzzer.bundled()
    assert sum(fuzzer.map_one(seed, *devices) for seed in range(3, 8)) > 3


def test_a_wrong_answer_from_the_device_is_an_internal_error(monkeypatch):
    monkeypatch.setattr(steps.COUNT, "acts", lambda pes, slices: (7,))
    program = Program("procedure P(X: slice; var k: integer); begin k := NUMB(X) end;")
    with pytest.raises(RunError, match=r"internal error: .* k differs"):
        mapped(program, "staran", {"X": "101"})


@pytest.mark.parametrize("workload", WORKLOADS[:4], ids=lambda each: each.name)
def test_the_manuals_table_is_current(workload):
    assert table_row(workload) in (ROOT / "docs/devices.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("device", "most"), [("pimeval-dram", 1), ("magic", 1), ("simdram", 1), ("cam", 1.5)]
)
def test_a_hand_written_add_keeps_up_with_the_authors(device, most):
    ripple = {"program": Program(RIPPLE.format(check="")), "inputs": PAIRS}
    add = WORKLOADS[0]._replace(keywords=ripple)
    assert figure(add, device) <= most * add.published[device]


def test_assert_and_write_change_nothing():
    checks = "assert(SOME(X or C or not C) and (NUMB(C) < 9)); write(C, FND(X xor Y))"
    plain, checked = (Program(RIPPLE.format(check=check)) for check in ("", checks))
    assert mapped(checked, "pimeval-dram", PAIRS) == mapped(plain, "pimeval-dram", PAIRS)


def circuit(declaration, name, gates=60):
    random, names, lines = Random(2), [f"COL({j}, T)" for j in range(1, 9)], []
    for number in range(1, gates + 1):
        a, b = random.sample(names[-12:], 2)
        names.append(name.format(number))
        lines.append(f"{names[-1]} := {a} {random.choice(['and', 'or', 'xor', 'xor'])} {b}")
    lines += [f"COL({j}, F) := {each}" for j, each in enumerate(names[-8:], 1)]
    return Program(
        f"procedure P(T: table; var F: table; var k: integer); var {declaration};"
        f"begin {'; '.join(lines)}; k := NUMB(COL(1, F)) end;"
    )


IN_SLICES = circuit(", ".join(f"t{number}" for number in range(1, 61)) + ": slice", "t{}")
BYTE = {"T": "01101001,11100100"}


@pytest.mark.parametrize("device", DEVICES)
def test_temporaries_cost_the_same_in_slices_and_in_a_table(device):
    in_table = mapped(circuit("W: table", "COL({}, W)"), device, BYTE)
    assert in_table == mapped(IN_SLICES, device, BYTE)


def test_a_loop_over_a_list_of_gates_costs_what_they_do_written_out():
    pairs = [Random(n).sample(range(max(1, n - 9), n), 2) for n in range(5, 45)]
    lefts, rights = (", ".join(map(str, each)) for each in zip(*pairs, strict=True))
    gate = "COL({}, W) := COL({}, W) xor COL({}, W) and COL(1, T)"
    bodies = [
        "; ".join(gate.format(n, *pair) for n, pair in enumerate(pairs, 5)),
        "for i := 5 to 44 do " + gate.format("i", "L[i]", "R[i]"),
    ]
    text = f"""const L: array[5..44] of integer = ({lefts});
        R: array[5..44] of integer = ({rights});
        procedure P(T: table; var Z: slice); var W: table; i: integer;
        begin W := T; {{}}; Z := COL(44, W) end;"""
    first, second = (mapped(Program(text.format(x)), "staran", {"T": "0110"}) for x in bodies)
    assert first == second and first["spills"]


def test_more_registers_spill_less():
    runs = [mapped(IN_SLICES, "staran", BYTE, device_set={"registers": n}) for n in (2, 4, 32)]
    assert runs[0]["spills"] > runs[1]["spills"] > runs[2]["spills"] == 0
    assert runs[2]["instructions"]["read"] <= 8 and runs[2]["instructions"]["write"] == 8


def test_a_slice_that_will_not_be_read_is_not_worked_out():
    program = Program("""procedure P(T: table; var k: integer); var X, Y: slice;
        begin X := COL(1, T) and COL(2, T); Y := COL(3, T); k := NUMB(Y); X := Y end;""")
    found = mapped(program, "staran", {"T": "111,011"})
    assert (found["instructions"], found["steps"]) == ({"read": 1}, {"count": 1})


def test_a_note_says_that_what_is_only_printed_is_not_priced():
    program = Program(
        "procedure P(T: table); var X: slice; begin X := not COL(1, T); write(X) end;"
    )
    result = starlang.run(program, inputs={"T": "1,0"}, device="magic")
    assert (result.printed, result.mapped["instructions"]) == ("01", {})
    assert any("only printed" in note for note in result.notes)


def test_a_search_is_one_pattern():
    inputs = {"T": ",".join(["10" * 20, "01" * 20]), "X": "11", "v": "10" * 20}
    program = Program(
        "procedure P(T: table; X: slice; v: word; var Z: slice); begin MATCH(T, X, v, Z) end;"
    )
    found = mapped(program, "cam", inputs)
    assert (found["instructions"], found["nanoseconds"]) == ({"compare": 2, "write": 2}, None)


def test_the_price_is_that_of_the_instructions_and_steps():
    program = Program("""procedure P(T: table; var Z: slice; var k: integer; var w: word);
        begin Z := COL(1, T) xor COL(2, T); k := NUMB(Z) + FND(Z); w := not ROW(2, T) end;""")
    found = mapped(program, "pimeval-dram", {"T": "01,11"}, pes=16)
    assert found["instructions"] == {"read": 2, "write": 1, "move": 2, "xor": 1}
    assert found["steps"] == {"count": 1, "search": 1, "row_read": 1, "word": 1}
    assert found["nanoseconds"] == pytest.approx(3 * 46.5 + 3 * 3 + 2 * 97.28 + 2 * 46.5)
    assert [found[basis] for basis in ("published", "assumed", "unpriced")] == [7, 2, 1]
    moved = {"input_bytes": 4, "output_bytes": 2, "bytes": 6, "nanoseconds": 6 / 25.6}
    assert found["transfers"] == moved


@pytest.mark.parametrize("program", ["dijkstra", "life", "tpch6"])
def test_each_table_of_a_profile_adds_up_to_the_mapped_price(program):
    result = starlang.run(program, device="pimeval-dram", map=True, profile=True)
    assert result.mapped["nanoseconds"] != result.price["nanoseconds"]
    for rows in result.profile.values():
        assert sum(row["nanoseconds"] for row in rows) == pytest.approx(
            result.mapped["nanoseconds"]
        )


def test_every_source_is_summed():
    graph = ROOT / "programs/samples/four_vertices.txt"
    whole = starlang.run("bfs", graph=graph, source="all", device="cam")
    runs = [mapped("bfs", "cam", graph=graph, source=each) for each in whole.vertices]
    assert whole.mapped["instructions"] == sum(
        (Counter(x["instructions"]) for x in runs), Counter()
    )


def test_scale_and_compare_take_the_mapped_price(cli):
    graph, flags = (
        ROOT / "programs/samples/six_vertices.txt",
        ("--device", "staran", "--format", "json"),
    )
    more = ("--map", "--device-set", "registers=4")
    alone = cli("run", "prim", "--graph", graph, *flags, *more).json["mapped"]
    solvers = cli("compare", "spanning-tree", "--graph", graph, *flags, *more).json["solvers"]
    assert (
        next(x for x in solvers if x["name"] == "prim.star")["price"]["nanoseconds"]
        == alone["nanoseconds"]
    )
    plain, other = (cli("scale", "prim.star", "--sizes", "4", *flags, *x).json for x in ((), more))
    [plain], [other] = (each["series"][0]["points"] for each in (plain, other))
    assert plain["cost"] == other["cost"] and plain["nanoseconds"] != other["nanoseconds"]


@pytest.mark.parametrize("device", ["magic", "cam"])
@pytest.mark.parametrize(("form", "shown"), [("text", "Executed on"), ("csv", "\ninstruction,")])
def test_reports(cli, device, form, shown):
    outcome = cli("run", "sort", "--device", device, "--profile", "--format", form)
    assert outcome.status == 0 and shown in outcome.out


def test_too_few_columns_are_refused_with_both_numbers(tmp_path):
    needed = mapped("dijkstra", "magic")["columns"]
    assert mapped("dijkstra", "magic", device_set={"columns": needed})["checked"]
    with pytest.raises(InputError, match=f"needs {needed} columns, and magic has {needed - 1}"):
        mapped("dijkstra", "magic", device_set={"columns": needed - 1}, listing=tmp_path / "x")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--map", "--map needs a device"),
        ("--listing x.txt", "--listing needs a device"),
        ("--device-set registers=4", "--device-set needs a device"),
        ("--device cam --listing nowhere/x.txt", "there is no folder nowhere"),
        ("--device cam --listing x.txt --output x.txt", "the same file"),
        ("--device cam --listing x.txt --source all", "--listing shows one run"),
        ("--device staran --device-set register=4", "Did you mean 'registers'?"),
        ("--device staran --device-set registers=many", "'registers' must be a whole number"),
        ("--device staran --device-set registers=1 --map", "too few registers"),
    ],
)
def test_bad_flags(cli, flags, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = cli("run", "bfs", *flags.split())
    assert outcome.status == 2 and message in outcome.err
