import csv
import io

import pytest

import starlang
from starlang.base.files import bundled

PROGRAMS = sorted(path.name for path in bundled("programs").glob("*.star"))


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


def test_figures_worked_out_from_the_cost_table(star):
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
    result = starlang.run(program, inputs={"T": "011,101"}, profile=True)
    assert by(result, "procedures") == {"MAIN": 9, "DOWN": 3, "CLEAR": 3, "ONES": 1}
    assert by(result, "procedures", figure="calls") == {"MAIN": 1, "DOWN": 4, "CLEAR": 1, "ONES": 1}
    assert by(result, "procedures", figure="with_callees")["DOWN"] == 3
    assert by(result, "lines", "line") == {2: 1, 4: 3, 7: 6, 10: 4, 11: 2}
    operations = by(result, "operations")
    assert (operations["F := T"], operations["not X"], operations["X = Y"]) == (6, 3, 2)


def test_every_source_is_summed():
    result = starlang.run("dijkstra", source="all", profile=True)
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
    assert outcome.out.count(f"{result['microsteps']:,}  100.0%") == 3
    assert "a profile runs on the interpreter" in outcome.err


def test_a_run_of_no_microsteps(cli, star):
    outcome = cli("run", star("procedure P(var k: integer); begin k := 1 end;"), "--profile")
    assert outcome.status == 0
    assert "0 microsteps" in outcome.out
