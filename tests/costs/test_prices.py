"""Prices, against the figures that PIMeval gives for 8,192 rows of 32 bits."""

import csv
import io
import re
from fractions import Fraction
from pathlib import Path

import pytest

import starlang
from starlang import Program
from starlang.base.files import bundled
from starlang.costs.device import load_device
from starlang.costs.pricing import Tariff
from starlang.costs.steps import Work
from starlang.lang.microsteps import Microstep

ENGINES = pytest.mark.parametrize("engine", ["interp", "native"])
WORDS = {"T": f"{9:032b}", "R": f"{5:032b}", "X": "1"}


def calling(call):
    heading = "procedure P(T, R: table; X: slice; var F: table; var Z: slice);"
    return Program(
        f"uses products, tables, vectors; {heading} var w: word; G: table; begin {call} end;"
    )


def pimeval_price(counts):
    steps = Microstep.COLUMN_READ, Microstep.COLUMN_WRITE, Microstep.LOGIC
    return Tariff(load_device("pimeval-dram"), 8192).price(map(Work, steps, counts, counts))


def priced(call, device="pimeval-dram", pes=8192, **keywords):
    return starlang.run(calling(call), inputs=WORDS, pes=pes, device=device, **keywords)


@pytest.mark.parametrize(
    ("counts", "nanoseconds", "nanojoules"),
    [
        ((64, 32, 97), 4755, 3016.639),
        ((64, 1, 97), 3313.5, 2106.541),
        ((64, 1, 98), 3316.5, None),
        ((1056, 528, 2080), 79896, 50754.659),
    ],
)
def test_pimevals_counts_give_its_own_figures(counts, nanoseconds, nanojoules):
    price = pimeval_price(counts)
    assert price["nanoseconds"] == nanoseconds
    assert nanojoules in (None, round(price["picojoules"] / 1000, 3))


@ENGINES
@pytest.mark.parametrize(
    ("call", "counts", "nanoseconds"),
    [
        ("ADDV(T, R, X, F)", (64, 32, 193), 5043),
        ("SETMIN(T, R, X, Z)", (64, 0, 130), 3366),
        ("HIT(T, R, X, Z)", (64, 0, 67), 3177),
        ("WRAPPING_MULV(T, R, X, F)", (1056, 528, 3071), 82869),
    ],
)
def test_the_library_on_pimeval(engine, call, counts, nanoseconds):
    result = priced(call, engine=engine)
    assert tuple(result.counts[key] for key in ("column_reads", "column_writes", "logic")) == counts
    reads, writes, logic = counts
    energy = 342 * (reads + writes) + Fraction("0.021") * logic * 8192 + 624 * nanoseconds
    assert result.price == {
        "device": "pimeval-dram",
        "passes": 1,
        "nanoseconds": nanoseconds,
        "picojoules": float(energy),
        "published": result.microsteps,
        "assumed": 0,
        "unpriced": 0,
    }
    assert result.profile is None


def test_the_manuals_table():
    def cells(counts, price):
        figures = price["nanoseconds"], round(price["picojoules"] / 1000)
        return [" / ".join(f"{count:,}" for count in counts), *(f"{x:,}" for x in figures)]

    page = (Path(__file__).parents[2] / "docs" / "devices.md").read_text(encoding="utf-8")
    rows = [line.split(" | ")[1:] for line in re.findall(r"(?m)^(\|.* \| [\d,]+ / .*) \|$", page)]
    assert len(rows) == 10
    for row in rows:
        theirs = [int(count.replace(",", "")) for count in row[0].split("/")]
        assert row[:3] == cells(theirs, pimeval_price(theirs))
        ours = priced(row[3].strip("`"))
        assert row[4:] == cells(list(ours.counts.values())[:3], ours.price)
        assert ours.price["published"] == ours.microsteps


@ENGINES
def test_a_multiply_of_all_rows_saves_a_step_for_each_bit(engine):
    text = (bundled("stdlib") / "products.star").read_text(encoding="utf-8")
    unmasked = Program(text.replace("X and COL", "COL"))
    result = starlang.run(
        unmasked, entry="WRAPPING_MULV", inputs=WORDS, device="pimeval-dram", engine=engine
    )
    assert (result.counts["logic"], result.price["nanoseconds"]) == (3039, 82773)


@pytest.mark.parametrize(
    ("pes", "cores", "passes"),
    [(100, 1, 1), (8193, 2, 1), (64 * 8192, 64, 1), (64 * 8192 + 1, 64, 2)],
)
def test_more_pes_take_more_cores_and_then_more_passes(pes, cores, passes):
    price = priced("Z := not COL(1, T)", pes=pes).price
    assert (price["passes"], price["nanoseconds"]) == (passes, 49.5 * passes)
    one_pass = cores * (342 + 0.021 * min(pes, 8192)) + 624 * 49.5
    assert price["picojoules"] == pytest.approx(passes * one_pass, rel=1e-12)


@ENGINES
def test_rows_and_shifts_are_priced_by_their_size(engine):
    call = "ROW(2, F) := ROW(1, T); SHIFT(Z, down, 5); SHIFT(Z, up, 99); ROTATE(Z, up, 12)"
    price = priced(f"{call}; MIRROR(Z)", pes=10, engine=engine).price
    assert price["nanoseconds"] == 64 * 46.5 + 9 * (5 + 10 + 2)
    assert (price["published"], price["assumed"], price["unpriced"]) == (3, 2, 1)


def test_a_row_is_in_one_pass_alone():
    price = priced("w := ROW(1, T); Z := COL(1, T)", "staran", pes=3 * 8192).price
    assert (price["passes"], price["nanoseconds"]) == (3, 150 + 3 * 150)


def test_staran_has_no_energy_and_no_reductions():
    result = priced("ADDV(T, R, X, F); if SOME(X) then", "staran")
    assert result.price == {
        "device": "staran",
        "passes": 1,
        "nanoseconds": 64 * 150 + 32 * 250 + 193 * 120,
        "published": 96,
        "assumed": 193,
        "unpriced": 1,
    }
    assert "at least 40,760 ns on staran" in repr(result)


@pytest.mark.parametrize(("device", "columns"), [("pimeval-dram", 2048), ("staran", 256)])
def test_a_bundled_device_knows_its_columns(device, columns):
    def notes(width):
        program = Program(f"procedure P; var A: table; begin RESIZE(A, {width}) end;")
        return " ".join(starlang.run(program, pes=4, device=device).notes)

    assert "column" not in notes(columns)
    assert f"at least {columns + 1:,} columns, and {device} has {columns:,}" in notes(columns + 1)


@ENGINES
def test_what_does_not_fit_is_said(engine):
    def notes(body, pes=4):
        program = Program(f"procedure P(var k: integer); var A, B: table; begin {body} end;")
        result = starlang.run(program, pes=pes, device="staran", engine=engine)
        return " ".join(result.notes)

    assert "column" not in notes("RESIZE(A, 200); RESIZE(A, 201); RESIZE(B, 55)")
    assert "at least 257 columns, and staran has 256" in notes("RESIZE(A, 200); RESIZE(B, 57)")
    assert "at least 257 columns" in notes("RESIZE(A, 100); RESIZE(A, 101); RESIZE(A, 257)")
    assert "200 columns for each of 2 passes" in notes("RESIZE(A, 200)", pes=8193)
    assert "live" not in " ".join(priced("Z := not COL(1, T)", "staran", engine=engine).notes)
    crowded = priced("Z := COL(1, T) or COL(2, T)", "staran", engine=engine)
    assert "4 slices live at once, and staran has 3 registers" in " ".join(crowded.notes)


@ENGINES
def test_each_table_of_a_profile_shares_out_the_price(engine):
    result = starlang.run("dijkstra", profile=True, device="pimeval-dram", engine=engine)
    for rows in result.profile.values():
        for key in ("nanoseconds", "picojoules", "unpriced"):
            assert sum(row[key] for row in rows) == pytest.approx(result.price[key], rel=1e-12)
    merge = next(row for row in result.profile["procedures"] if row["name"] == "TMERGE")
    assert merge["nanoseconds"] == merge["microsteps"] / 6 * (3 * 46.5 + 3 * 3)


def test_every_source_is_priced():
    every = starlang.run("dijkstra", source="all", device="staran")
    each = [starlang.run("dijkstra", source=at, device="staran") for at in every.vertices]
    assert every.price["nanoseconds"] == sum(one.price["nanoseconds"] for one in each)


def test_the_formats_agree(cli):
    command = "run", "dijkstra", "--device", "staran"
    price = cli(*command, "--format", "json").json["price"]
    *_, total = rows = list(csv.DictReader(io.StringIO(cli(*command, "--format", "csv").out)))
    assert (total["by"], total["nanoseconds"]) == ("device", str(price["nanoseconds"]))
    steps = [int(row["nanoseconds"] or 0) for row in rows if row["by"] == "step"]
    assert sum(steps) == price["nanoseconds"]
    assert f"{price['assumed']:,} assumed, {price['unpriced']:,} unpriced" in cli(*command).out


def test_scale_says_what_each_price_rests_on(cli):
    command = "scale", "dijkstra.star", "--sizes", "4,8", "--device", "staran", "--format", "json"
    first, second = cli(*command).json["series"][0]["points"]
    assert 0 < first["nanoseconds"] < second["nanoseconds"]
    parts = [second[basis] for basis in ("published", "assumed", "unpriced")]
    assert all(parts) and sum(parts) == second["cost"]


def test_compare_prices_the_programs(cli, tmp_path):
    graph = tmp_path / "roads.csv"
    graph.write_text("a,b,2\nb,c,3\na,c,9\n")
    command = "compare", "single-source", "--graph", graph, "--device", "staran"
    price = starlang.run("dijkstra", graph=graph, device="staran").price
    solvers = {each["name"]: each for each in cli(*command, "--format", "json").json["solvers"]}
    assert solvers["dijkstra.star"]["price"] == price
    assert "price" not in solvers["dijkstra"]
    rows = csv.DictReader(io.StringIO(cli(*command, "--format", "csv").out))
    assert {row["name"]: row["unpriced"] for row in rows}["dijkstra.star"] == str(price["unpriced"])
    assert f"{price['nanoseconds']:,}" in cli(*command).out
    assert cli(*command[:-1], "star").status == 2
