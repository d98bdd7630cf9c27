"""Records in files, as people save them."""

import gzip
import io
import math
import sys
import tracemalloc
import zipfile
from datetime import date, datetime
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.styles import PatternFill

from starlang.base.errors import InputError
from starlang.data.loading import read_text
from starlang.data.records import read_records
from starlang.report.csv_report import write_rows
from tests.data.plain import columns_of, values_of, with_notes

CLEAN = "city,pay,day\nKöln,1250.5,2020-03-04\nOslo,7,2019-11-23\n"
EXPECTED = {
    "city": ["Köln", "Oslo"],
    "pay": [Fraction("1250.5"), 7],
    "day": [date(2020, 3, 4), date(2019, 11, 23)],
}


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (CLEAN, ""),
        ("\ufeff" + CLEAN.replace("\n", "\r\n") + "\r\n,,\r\n", ""),
        (CLEAN.encode("utf-16"), ""),
        (CLEAN.encode("cp1252"), "read as cp1252"),
        (gzip.compress(CLEAN.encode()), ""),
        (CLEAN.replace(",", "\t"), ""),
        (CLEAN.replace(",", " , "), ""),
        (CLEAN.replace("\n", ",\n"), ""),
        ("sep=|\n" + CLEAN.replace(",", "|"), ""),
        ("# " + CLEAN, ""),
        ("city;pay;day\nKöln;1.250,5;04.03.2020\nOslo;7;23.11.2019", "'1.250,5' marks decimals"),
        ('"day","pay","city"\n"3/4/2020","1,250.50","Köln"\n11/23/2019,"7",Oslo', "month comes"),
        ('city,pay,day\nKöln,1.2505e3,4 Mar 2020\nOslo,+7,"November 23, 2019"', ""),
        ("city,pay,day\nKöln,1250.5,2020-03-04T00:00:00Z\nOslo,7,2019/11/23 12:00 AM", ""),
        ("Pay; by city\nAs of,2020-01-01\n\n" + CLEAN, "2 rows of title"),
        ("Pay,,\n,,\n" + CLEAN, "1 row of title"),
        ("Saved,2020-01-01,10:30\n" + CLEAN, "1 row of title"),
        ("# one, two, three\n" + CLEAN + "# the end\n", "comments such as"),
        (CLEAN.replace("\nOslo", "\n,,\nOslo"), "1 empty row, from line 3"),
    ],
)
def test_each_way_to_save_gives_the_clean_columns(save, content, note):
    columns, notes = with_notes(save(content))
    assert columns == EXPECTED
    assert note in notes and bool(note) == bool(notes)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (",a\n0,5\n1,6", {"1": [0, 1], "a": [5, 6]}),
        ("#,town\nx,Oslo\ny,Bern", {"#": ["x", "y"], "town": ["Oslo", "Bern"]}),
        ('"","a"\n"1",5\n"2",6', {"1": [1, 2], "a": [5, 6]}),
        ('"a","b"\n"1",5,7\n"2",6,8', {"1": [1, 2], "a": [5, 6], "b": [7, 8]}),
        (",0,1\n0,5,7\n1,6,8", {"column 1": [0, 1], "0": [5, 6], "1": [7, 8]}),
        ("1,5\n3,0", {"1": [1, 3], "2": [5, 0]}),
        ("Ann,5\nBob,0", {"1": ["Ann", "Bob"], "2": [5, 0]}),
        ("1,,\n3,4,5\n6,7,8", {"1": [1, 3, 6], "2": [None, 4, 7], "3": [None, 5, 8]}),
        ("1,5;2,5\n3,5;4", {"1": [1.5, 3.5], "2": [2.5, 4]}),
        ("land,2019,2020\nNO,5,6", {"land": ["NO"], "2019": [5], "2020": [6]}),
        ("a,b,c\n1,,\n2,,\n3,4,5", {"a": [1, 2, 3], "b": [None, None, 4], "c": [None, None, 5]}),
        ("a,b,\n1,2,3", {"a": [1], "b": [2], "3": [3]}),
        ("a\tb\n1\t2\n3\t", {"a": [1, 3], "b": [2, None]}),
        ("a,b\n", {"a": [], "b": []}),
        ("a", {"a": []}),
        ("Title\n\n,a", {"a": []}),
        ('" "\na,b\n1,2', {"a": [1], "b": [2]}),
        ('a\n1\n\n2\n""\n\n', {"a": [1, None, 2, None]}),
        ("full name\nAnn Lee\nBob Roy", {"full name": ["Ann Lee", "Bob Roy"]}),
        ("#,tag\n1,#x\n2,# y", {"#": [1, 2], "tag": ["#x", "# y"]}),
        ("tag,n\n#x,1\n# y,2", {"tag": ["#x", "# y"], "n": [1, 2]}),
        ('a,b\n1,"x\ny; z"', {"a": [1], "b": ["x\ny; z"]}),
        ("a\nNA\n1\nnan\nInf\n-", {"a": [None, 1, None, math.inf, None]}),
        ("a\nNa\nNA\nNone", {"a": ["Na", None, "None"]}),
        ("a\nTRUE\nfalse\nNA", {"a": [True, False, None]}),
        ("a\nGolf\nPolo\n500", {"a": ["Golf", "Polo", "500"]}),
        ("a\n1.2.10\n1.2.11", {"a": ["1.2.10", "1.2.11"]}),
        ("a\n01/01/2020\n02/02/2020", {"a": [date(2020, 1, 1), date(2020, 2, 2)]}),
        ("a;b\n1.250;0,5\n980;1", {"a": [1250, 980], "b": [0.5, 1]}),
        ("a;b\n1.250;0.5\n980;1", {"a": [1.25, 980], "b": [0.5, 1]}),
        (f"a\n{2**80}\n0.5", {"a": [2**80, 0.5]}),
    ],
)
def test_shapes_and_cells(save, text, expected):
    assert columns_of(save(text)) == expected


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("1,5\n3,0", "no header above '1,5'"),
        ("a\n$5\n$10", "column 'a': line 2: '$5' is not a plain number"),
        ("a\n007\n12", "'007' is read as the number 7"),
        ("a\nOslo\nOSLO", "'OSLO' and 'Oslo' are different"),
        ("a,b\nx,1\nTotal,1", "line 3, 'Total,1', is read as a record"),
        ("a\nEU\nNA", "line 3: 'NA' is read as missing"),
    ],
)
def test_a_doubtful_reading_gets_a_note(save, text, note):
    assert note in with_notes(save(text))[1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b\n1,2\n3,x\n5,6", "column 'b', line 3: the value 'x' is not a number"),
        ("a,b\n1,x\n3,4\n5,6", "column 'b', line 2: the value 'x' is not a number"),
        ("1,x\n3,4\n5,6", "column 2, line 1: the value 'x'"),
        ("a\n1\n-inf", "column 'a', line 3: the value -inf is not a finite"),
        ("a\n1e999", "line 2: .* more than 400 digits"),
        ("a\n03/04/2020\n05/06/2020", "column 'a', line 2: the date '03/04/2020' is ambiguous"),
        ("a\n13/04/2020\n04/13/2020", "line 3: '13/04/2020' has the day first"),
        ("a\n13/04/20", "does not say its century"),
        ("a\n2020-02-30", "line 2: there is no such day"),
        ("a\n2020-02-03 00:00:01", "line 2: .* has a time of day"),
        ("a\n2020-02-03\n2020-02-04\nsoon", "line 4: 'soon' is not a date"),
        ("a\n2020-02-03\n2020-02-04\n43000", "line 4: '43000' is not a date"),
        ("a\tb\n1,234\t1", "column 'a', line 2: the comma in '1,234' could mark"),
        ("a;b\n980;1\n1.250;2", "column 'a', line 3: the point in '1.250' could mark"),
        ("a,b\n1,2\n3,4,5\n6,7", "line 3: '3,4,5' has 3 cells, and the header has 2"),
        ("a,b,c\n1,2,\n1,234,5,\n6,7,8", "line 3: .* has 4 cells"),
        ("pay\n1,234\n5,678", "line 2: '1,234' has 2 cells, and the header has 1"),
        ("id,pay\n1,1,234\n2,5,678", "line 2: '1,1,234' has 3 cells"),
        ('a,b\n1,"x\n2,y', "line 2: a cell opens with a quote"),
        ("\n", "it is empty"),
        ('[{"a": 1}]', "this is JSON"),
        (b"%PDF-1.4", "this is a PDF document"),
        (b"II+\0\x08\0\0\0", "this is a picture"),
        (b"PAR1\x15\0", "Parquet file is damaged"),
    ],
)
def test_what_could_be_misread_is_refused(save, content, message):
    with pytest.raises(InputError, match=message):
        columns_of(save(content))


def test_columns_between_blanks(save):
    assert columns_of(save("x  y\n1 234\n5 678\n", "t.dat")) == {"x": [1, 5], "y": [234, 678]}


def test_only_the_columns_in_use_are_judged_and_only_once(save):
    records = read_records(save("a,b\n1,007\n2,NA\n3,x\n4,8"))
    assert records.column(0) is records.column(0)
    assert values_of(records.labels(1)) == ["007", "NA", "x", "8"]
    assert read_records(records) is records


def test_places_are_the_lines_of_the_file(save):
    records = read_records(save('Title\n\na,b\n1,"x\ny"\n\n2,z'))
    assert [records.place(row) for row in range(len(records))] == ["line 4", "line 7"]


def test_data_past_the_budget(save):
    path = save("a\n" + "".join(f"w{k}\n" for k in range(20_000)))
    with pytest.raises(InputError, match="--max-memory allows"):
        read_records(path, max_memory=100_000)
    with pytest.raises(InputError, match=r"column 'a': .*--max-memory allows"):
        columns_of(path, max_memory=3_000_000)


WORDS = st.text("'=+-@#,;|\"\r\n\tab é", min_size=1).map(str.strip).filter(bool)
NUMBERS = st.integers() | st.floats(allow_nan=False, allow_infinity=False)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.tuples(WORDS, NUMBERS, st.booleans() | st.none(), st.dates()), min_size=1))
def test_the_csv_that_starlang_writes_reads_back(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "written.csv"
    with path.open("w", encoding="utf-8", newline="") as stream:
        write_rows([("=text", "number", "truth", "day"), *rows], stream)
    records = read_records(path)
    texts, numbers, truths, days = map(list, zip(*rows, strict=True))
    assert records.headings[0] == "=text"
    assert values_of(records.labels(0)) == texts
    assert values_of(records.column(1)) == [Fraction(str(number)) for number in numbers]
    assert [values_of(records.column(k)) for k in (2, 3)] == [truths, days]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_a_workbook(save):
    table = [["Staff"], [], [None, "day", "in"], [None, datetime(2020, 3, 4), True]]
    path = save(workbook(Notes=[["Read me"]], Staff=table, Pay=[["a"], [1.5]]), "t.xlsx")
    columns, notes = with_notes(path)
    assert columns == {"day": [date(2020, 3, 4)], "in": [True]}
    assert "'Staff' is read" in notes
    assert read_records(path).place(0) == "row 4"
    assert columns_of(path, sheet="Pay") == columns_of(path, sheet=2) == {"a": [1.5]}
    with pytest.raises(InputError, match=r"unknown sheet 'pay'. Choose from: Notes, Staff, Pay"):
        read_records(path, sheet="pay")


@pytest.mark.parametrize("cells", ["Z1048576:Z1048576", "XFD2:XFD2", "C1:Z300"])
def test_empty_cells_with_a_format_cost_nothing(tmp_path, cells):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Pay=[["k", "v"], [3, 1], [1, 2]])))
    for row in book.active[cells]:
        for cell in row:
            cell.fill = PatternFill("solid", fgColor="FFFF00")
    book.save(tmp_path / "t.xlsx")
    assert with_notes(tmp_path / "t.xlsx", max_memory=900_000) == ({"k": [3, 1], "v": [1, 2]}, "")


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        (
            "xl/workbook.xml",
            '<workbook xmlns="http://purl.oclc.org/ooxml/spreadsheetml/main"/>',
            "a Strict Open XML workbook",
        ),
        ("xl/workbook.bin", "", "a binary workbook"),
    ],
)
def test_other_kinds_of_workbook_are_refused_by_name(tmp_path, name, content, kind):
    with zipfile.ZipFile(tmp_path / "t.xlsx", "w") as archive:
        archive.writestr(name, content)
        archive.writestr("xl/theme/theme1.xml", "<theme/>")
    with pytest.raises(InputError, match=f"this is {kind}"):
        read_records(tmp_path / "t.xlsx")


def test_an_encoding_for_a_binary_file_gets_a_warning(save, tmp_path):
    pd.DataFrame({"a": [1]}).to_parquet(tmp_path / "t.parquet")
    np.save(tmp_path / "t.npy", np.ones(1, [("a", int)]))
    for path in (save(workbook(Pay=[["a"], [1]])), tmp_path / "t.parquet", tmp_path / "t.npy"):
        warning = f"warning: {path.name}: --encoding is ignored: it applies only to a file of text"
        assert with_notes(path, encoding="cp1251") == ({"a": [1]}, warning)
    assert with_notes(save("a\n1"), encoding="cp1251") == ({"a": [1]}, "")


@pytest.mark.parametrize(("form", "columns"), [("c{}", 1), ("Köln " * 20 + "{}", 1), ("c{}", 6)])
def test_many_categories_stay_within_the_budget_or_are_refused(save, form, columns):
    rows = (",".join([form.format(k)] * columns) for k in range(-1, 22_000))
    path = save("\n".join(rows))

    def read(budget):
        records = read_records(path, max_memory=budget)
        return [len(records.column(k).categories) for k in range(columns)]

    tracemalloc.start()
    try:
        assert read(None) == [22_000] * columns
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    with pytest.raises(InputError, match="--max-memory allows"):
        read(peak * 9 // 10)
    assert read(2 * peak) == [22_000] * columns


@pytest.mark.parametrize(
    ("array", "expected"),
    [
        (np.array([1, 2], ">u2"), {"1": [1, 2]}),
        (np.asfortranarray([[1, 0.5], [2, np.nan]]), {"1": [1, 2], "2": [0.5, None]}),
        (np.array([(1, "x", b"y")], "i4,U3,S2"), {"f0": [1], "f1": ["x"], "f2": ["y"]}),
    ],
)
def test_a_npy_file(tmp_path, array, expected):
    np.save(tmp_path / "t.npy", array)
    assert columns_of(tmp_path / "t.npy") == columns_of(array) == expected


def test_a_npy_file_of_codes_that_are_no_characters(tmp_path):
    np.save(tmp_path / "t.npy", np.array([0x7FFFFFFF], "u4").view([("a", "U1")]))
    with pytest.raises(InputError, match="NumPy file is damaged"):
        columns_of(tmp_path / "t.npy")


def test_a_parquet_column_that_unpacks_past_the_budget(tmp_path):
    pd.DataFrame({"a": 1, "b": [f"{k}{'x' * 500}" for k in range(10_000)]}).to_parquet(
        tmp_path / "t.parquet"
    )
    records = read_records(tmp_path / "t.parquet", max_memory=2_000_000)
    assert values_of(records.column(0)) == [1] * 10_000
    with pytest.raises(InputError, match="column 'b' needs"):
        records.column(1)


def test_parquet_without_its_extra(tmp_path, monkeypatch):
    pd.DataFrame({"a": [1]}).to_parquet(tmp_path / "t.parquet")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match=r"-m pip install pyarrow$"):
        read_records(tmp_path / "t.parquet")


def test_a_text(save):
    assert read_text(save(gzip.compress(" Zoë\r\n\r\n".encode("utf-16")), "t.gz")) == " Zoë\n\n"
