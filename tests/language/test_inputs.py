"""`--set` from files as people save them, and from Python values."""

import numpy as np
import pytest

import starlang

ENTRY = """
procedure P(var T: table; var X: slice; var A: array of integer; var r: integer; var yes: boolean);
begin end;
"""
ROWS = ["001101", "011000"]


@pytest.fixture
def outputs(tmp_path):
    (tmp_path / "my.star").write_text(ENTRY)
    return lambda **inputs: (
        starlang.run(tmp_path / "my.star", inputs=inputs, engine="interp").outputs
    )


@pytest.mark.parametrize(
    "data",
    [
        b"1,5\n3,0",
        b"\xef\xbb\xbf1,5\r\n3,0\r\n\r\n",
        "возраст;ранг\n1;5\n3;0\n".encode("utf-16"),
        b"sep=;\n1;5\n3;0\n",
        b'Staff\n\n"age", "rank"\n"1", "5"\n 3 , 0,\n',
        b"# from savetxt\n1.000000000000000000e+00,5.0\n3,0\n# the end; at last\n",
        b"1\t5\n3\t0\n",
        b'"age" (years),rank; high first\n1,5\n3,0',
    ],
)
def test_a_csv_file_as_people_save_it(outputs, tmp_path, data):
    (tmp_path / "t.csv").write_bytes(data)
    assert outputs(T=tmp_path / "t.csv")["T"] == ROWS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,5\n#N/A,0\n3,0", "line 2, column 1: '#N/A' is not"),
        ("NaN,NaN\n3,0", "line 1, column 1: 'NaN' is not"),
        ("salary\n1,234\n5,678", "line 2 has 2 cells, but the heading has 1"),
        ("1,5\n3", "line 2 has 1 cell, but the first row has 2"),
        ("1,\n2,3", "line 1, column 2: the cell is empty"),
        ("a,b\n1,2\n3,", "line 3, column 2: the cell is empty"),
        ("0101\n0011", "'0011' looks like bits.*go in a .txt file"),
        ("a,b\n10,1\n01,0", "'01' looks like bits"),
        ("1,,5", "column 2: '' is not"),
        ("1.5", "'1.5' is not a plain whole number. For decimals, dates or words, give records"),
        ("1.000", "'1.000' is not"),
        ("1e999999999", "is not a plain whole number"),
        ("4,-1", "row 1, column 2: -1 is negative"),
        ("age,rank", "has no rows of numbers"),
    ],
)
def test_a_csv_file_that_could_be_misread_is_refused(outputs, tmp_path, text, message):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(starlang.StarError, match=message):
        outputs(T=tmp_path / "t.csv")


@pytest.mark.parametrize("type", ["u1", "i1", ">i4", "u8", "f2", "f8", "g"])
def test_a_npy_file(outputs, tmp_path, type):
    np.save(tmp_path / "t.npy", np.asfortranarray(np.array([[1, 5], [3, 0]], type)))
    found = outputs(T=f"@{tmp_path / 't.npy'}")
    assert (found["T"], found["r"]) == (ROWS, 3)


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.array([1.5]), "'1.5' is not"),
        (np.array([np.nan]), "'nan' is not"),
        (np.array([np.inf]), "'inf' is not"),
        (np.zeros((2, 2, 2)), "must hold rows of whole numbers"),
        (np.array(["1"]), "must hold rows of whole numbers"),
        (np.array([{}], object), "holds pickled objects"),
    ],
)
def test_a_npy_file_of_something_else(outputs, tmp_path, array, message):
    np.save(tmp_path / "t.npy", array)
    with pytest.raises(starlang.StarError, match=message):
        outputs(T=tmp_path / "t.npy")


def test_a_npy_file_that_is_cut_off(outputs, tmp_path):
    np.save(tmp_path / "t.npy", np.arange(100))
    (tmp_path / "t.npy").write_bytes((tmp_path / "t.npy").read_bytes()[:-8])
    with pytest.raises(starlang.StarError, match="NumPy file is damaged or cut off"):
        outputs(T=tmp_path / "t.npy")


def test_fields_wider_than_64_bits(outputs, tmp_path):
    (tmp_path / "t.csv").write_text(f"{2**129 + 5}\n7")
    found = outputs(T=tmp_path / "t.csv")
    assert ([int(row, 2) for row in found["T"]], found["r"]) == ([2**129 + 5, 7], 130)
    assert outputs(T=np.array([2**64 - 1], "u8"), r=65)["T"] == ["0" + "1" * 64]


def test_python_values(outputs):
    found = outputs(T=[[1, 5], [3, 0]], X=np.array([False, True]), A=range(3), yes=True)
    assert found == {"T": ROWS, "X": "01", "A": [0, 1, 2], "r": 3, "yes": True}
    assert outputs(T=ROWS)["T"] == ROWS


def test_a_file_too_large_for_the_budget_is_not_read(cli, tmp_path):
    (tmp_path / "my.star").write_text(ENTRY)
    (tmp_path / "t.txt").write_text("0\n" * 100_000)
    flags = ["--set", f"T=@{tmp_path / 't.txt'}", "--max-memory", "1M"]
    outcome = cli("run", tmp_path / "my.star", *flags)
    assert (outcome.status, "--max-memory allows 1.0 MB" in outcome.err) == (2, True)


@pytest.fixture
def run_text(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(text, flags):
        (tmp_path / "my.star").write_text(text)
        return cli("run", "my.star", *flags.split())

    return run


@pytest.mark.parametrize(
    ("text", "is_noted"),
    [("1101\n1011", True), ("1\n0", False), ("10\n100", False), ("01\n02", False)],
)
def test_numbers_that_may_be_bits_get_a_note(run_text, tmp_path, text, is_noted):
    (tmp_path / "t.csv").write_text(text)
    outcome = run_text(ENTRY, "--set T=@t.csv")
    assert (outcome.status, "is read as decimal numbers" in outcome.err) == (0, is_noted)


@pytest.mark.parametrize(
    ("bounds", "status", "message"),
    [
        ("1..n", 0, ""),
        ("0..2", 2, "--set A fills an array from index 1, but A starts at 0"),
        ("-n..SIZE(X)", 2, "but A starts at -3"),
        ("1..n + 1", 2, "A has the bounds 1..4, but --set A fills 1..3"),
        ("1..n div 0", 1, "division of 3 by zero"),
    ],
)
def test_an_array_that_does_not_fit_its_bounds(run_text, bounds, status, message):
    text = f"procedure P(n: integer; var X: slice; A: array[{bounds}] of integer); begin end;"
    outcome = run_text(text, "--set n=3 --set A=7,8,9")
    assert (outcome.status, message in outcome.err) == (status, True)


@pytest.mark.parametrize(("bits", "is_noted"), [("101", True), ("110", False)])
def test_ones_below_a_slices_table_get_a_note(run_text, bits, is_noted):
    text = "procedure P(T: table; var X: slice(T)); begin end;"
    outcome = run_text(text, f"--set T=0,1 --set X={bits}")
    assert (outcome.status, "its ones below row 2 are dropped" in outcome.err) == (0, is_noted)


def test_a_helper_placed_last_is_pointed_out(run_text):
    caller, helper = "procedure P(T: table); begin Q end;", "procedure Q; begin end;"
    assert "give --entry P" in run_text(caller + helper, "--set T=1").err
    assert "--entry" not in run_text(helper + caller, "--set T=1 --entry Q").err
