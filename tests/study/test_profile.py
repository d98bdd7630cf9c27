import csv
import io

import pytest

import starlang
from starlang.lang.loading import bundled_programs

PROGRAMS = sorted(bundled_programs())


def by(result, table, key="name", figure="microsteps"):
    return {row[key]: row[figure] for row in result.profile[table]}


@pytest.mark.parametrize("program", PROGRAMS)
def test_each_table_adds_up_to_the_total(program):
    result, total = starlang.run(program, profile=True), starlang.run(program).microsteps
    assert result.microsteps == total > 0
    assert [sum(row["microsteps"] for row in rows) for rows in result.profile.values()] == [
        total
    ] * 3
    assert max(by(result, "procedures", figure="with_callees").values()) == total


@pytest.mark.parametrize("engine", ["interp", "native"])
def test_figures_worked_out_from_the_cost_table(star, engine):
    program = star("""
        function ONES(X: slice): integer;
        begin ONES := NUMB(X) end;
        procedure DOWN(n: integer; var X: slice);
        begin if n > 0 then begin X := not X; DOWN(n - 1, X) end end;
        procedure MAIN(T: table; var F: table; var X: slice; var k: integer);
        begin
          F := T;
          assert(ONES(not X) = 2); writeln(ONES(X));
          DOWN(3, X);
          CLEAR(2, F); k := ONES(X and X);
          if X = X then k := 0
        end;
    """)
    result = starlang.run(program, inputs={"T": "011,101"}, profile=True, engine=engine)
    assert by(result, "procedures") == {"MAIN": 9, "DOWN": 3, "CLEAR": 3, "ONES": 1}
    assert by(result, "procedures", figure="calls") == {"MAIN": 1, "DOWN": 4, "CLEAR": 1, "ONES": 1}
    assert by(result, "procedures", figure="with_callees")["DOWN"] == 3
    assert by(result, "lines", "line") == {2: 1, 4: 3, 7: 6, 10: 4, 11: 2}
    operations = by(result, "operations")
    assert (operations["F := T"], operations["not X"], operations["X = Y"]) == (6, 3, 2)


def test_the_engines_agree_when_a_column_has_several_strips(star):
    program = star("""
        procedure P(T: table; v: word; var F: table; var Z: slice);
        begin SET(Z); ADDC(T, Z, v, F); ADDV(T, T, Z, F); LESS(T, Z, v, Z) end;
    """)
    interpreted, native = (
        starlang.run(
            program, inputs={"T": "0011", "v": "0101"}, pes=3000, profile=True, engine=each
        )
        for each in ("interp", "native")
    )
    assert (native.engine, native.profile) == ("native", interpreted.profile)


@pytest.mark.parametrize("engine", ["interp", "native"])
def test_a_line_is_charged_for_its_own_calls_of_the_library(star, engine):
    program = star("""
        procedure WIPE(k: integer; var F: table);
        begin CLEAR(k, F) end;
        procedure TWICE(var F: table);
        begin WIPE(1, F); WIPE(2, F) end;
        procedure MAIN(var F: table);
        var i: integer;
        begin
          CLEAR(10, F);
          TWICE(F); WIPE(4, F);
          for i := 1 to 9 do if i = 3 then exit
        end;
    """)
    result = starlang.run(program, profile=True, engine=engine)
    assert by(result, "lines", "line") == {2: 2 + 3 + 5, 8: 11}
    inclusive = by(result, "procedures", figure="with_callees")
    assert inclusive == {"MAIN": 21, "CLEAR": 21, "WIPE": 10, "TWICE": 5}
    assert by(result, "procedures", figure="loop_passes")["MAIN"] == 3


@pytest.mark.parametrize("engine", ["interp", "native"])
def test_every_source_is_summed(engine):
    result = starlang.run("dijkstra", source="all", profile=True, engine=engine)
    plain = starlang.run("dijkstra", source="all", engine="interp")
    assert result.values == plain.values
    assert sum(by(result, "procedures").values()) == result.microsteps == plain.microsteps


def test_the_three_formats_agree(cli):
    result = cli("run", "dijkstra", "--profile", "--format", "json").json
    rows = list(
        csv.DictReader(io.StringIO(cli("run", "dijkstra", "--profile", "--format", "csv").out))
    )
    for kind in ("procedure", "line", "operation"):
        counts = [int(row["microsteps"]) for row in rows if row["by"] == kind]
        assert counts == [row["microsteps"] for row in result["profile"][f"{kind}s"]]
    outcome = cli("run", "dijkstra", "--profile", "--engine", "native")
    assert outcome.out.count(f"{result['microsteps']:,}  100.0%") == 4
    assert "(native" in outcome.out


def test_a_run_of_no_microsteps(cli, star):
    outcome = cli("run", star("procedure P(var k: integer); begin k := 1 end;"), "--profile")
    assert outcome.status == 0
    assert "0 microsteps" in outcome.out


def test_operators_are_marked_and_free_ones_are_left_out(star):
    program = star("procedure SUM(A: unsigned; var F: unsigned); begin F := SHL(A, 1) + A end;")
    result = starlang.run(program, inputs={"A": [1, 2]}, profile=True)
    assert by(result, "procedures") == {"SUM (operator)": result.microsteps, "SUM": 0}
