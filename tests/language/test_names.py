import pytest

from starlang.lang.loading import load_text
from starlang.lang.names import find_name


@pytest.mark.parametrize(
    ("name", "among", "meant"),
    [
        ("t", ["T", "t"], "t"),
        ("t", ["s", "T"], "T"),
        ("t", ["T", "T"], "T"),
        ("STRASSE", ["Straße"], "Straße"),
        ("ab", ["Ab", "aB"], None),
        ("t", ["s"], None),
    ],
)
def test_the_exact_spelling_wins_and_else_the_only_one_alike(name, among, meant):
    assert find_name(name, iter(among)) == meant


OWN_MIN = "procedure Min(T: table; X: slice; var Z: slice); begin Z := X end;"
CALLER = "procedure P(T: table; X: slice; var Z: slice; var k: integer); begin {} end;"


@pytest.mark.parametrize("command", ["check", "test"])
def test_a_units_routine_that_loses_to_the_librarys_is_warned_of(cli, tmp_path, command):
    (tmp_path / "own_min.star").write_text(OWN_MIN)
    (tmp_path / "hidden.star").write_text(
        "uses own_min;\nprocedure CHECK(T: table; var Z: slice);\nvar X: slice(T);\n"
        "begin SET(X); MIN(T, X, Z) end;\n// test: --set T=[3,1,2]\n// expect Z = 010\n"
    )
    outcome = cli(command, tmp_path / "hidden.star")
    said = outcome.out + outcome.err
    assert outcome.status == 0
    assert said.count("'MIN' and 'Min' differ only in case, and 'MIN' means the library's") == 1
    assert "own_min.star:1:11" in said


@pytest.mark.parametrize(
    ("own", "statement", "meaning"),
    [
        (OWN_MIN, "MIN(T, X, Z)", "the library's MIN"),
        (OWN_MIN, "Min(T, X, Z); min(T, X, Z)", None),
        (OWN_MIN.replace("Z := X", "MIN(T, X, Z)"), "Min(T, X, Z)", None),
        ("function Min(a, b: integer): integer; begin Min := a + b end;", "MIN(T, X, Z)", None),
        ("function Numb(X: slice): integer; begin Numb := 1 end;", "k := NUMB(X)", "built-in NUMB"),
        ("function Max(a, b: integer): integer; begin Max := a + b end;", "k := MAX(k, 1)", "MAX"),
        ("const MaxInt = 9;", "k := maxint", "the built-in maxint"),
        ("const MaxInt = true;", "k := maxint", None),
        ("const N = 1; n = 2;", "k := N + n", None),
        ("uses other; const Limit = 1;", "k := LIMIT", "other.star's LIMIT"),
        ("uses other; const Limit = 1;", "k := Limit", None),
    ],
)
def test_case_is_warned_of_only_where_both_names_fit(tmp_path, own, statement, meaning):
    (tmp_path / "other.star").write_text("const LIMIT = 2;")
    program = load_text(str(tmp_path / "p.star"), f"{own}\n{CALLER.format(statement)}")
    messages = [warning.message for warning in program.warnings]
    assert [each.endswith(meaning or "") for each in messages] == [True] * bool(meaning), messages


def test_an_entry_that_loses_to_the_librarys_is_warned_of():
    [warning] = load_text("p.star", OWN_MIN, entry="MIN").warnings
    assert "'MIN' means the library's MIN" in warning.message
    assert not load_text("p.star", OWN_MIN, entry="Min").warnings
