"""pyarrow's reading of a CSV file is our own reader's: the same records, notes and refusals."""

import gzip
import os
import random
import re
import sys

import pytest

from starlang.base.errors import InputError
from starlang.base.feedback import collecting_notes
from starlang.data import csv_layout, regular_csv
from starlang.data import records as records_module
from starlang.data.kinds import ReadAs
from starlang.data.records import read_records
from tests.data.plain import values_of

COLUMNS = [
    lambda r: str(r.randrange(10**6)),
    lambda r: str(r.randrange(-3, 9)),
    lambda r: f"{r.random() * 1000:.2f}",
    lambda r: str(round(r.gauss(0, 30), r.randrange(4))),
    lambda r: f"{r.randrange(5000):05}",
    lambda r: f"{r.random() * 1000:.1f}".replace(".", ","),
    lambda r: f"{r.randrange(1, 999)}.{r.randrange(1000):03}",
    lambda r: f"{r.random():.18e}",
    lambda r: str(r.randrange(10**25)),
    lambda r: f"{r.randrange(10**4):>6}",
    lambda r: f"2020-{r.randrange(1, 13):02}-{r.randrange(1, 29):02}",
    lambda r: f"{r.randrange(1, 29)}/{r.randrange(1, 13)}/2021",
    lambda r: r.choice(["true", "FALSE"]),
    lambda r: r.choice(["tea", "cake", "bun", "#1", "NA"]),
    lambda r: r.choice(["Köln", "Ko\u0308ln", "東京", "a\xa0b", "Oslo ", "x\u200by"]),
    lambda r: r.choice(['say "so"', "a, b; c", "x|y\tz", " lead", '"', "'=A1"]),
    lambda r: r.choice(["a\nb", "a, b\n\n# c\n ", 'say\r\n"so"\n', "plain", "plain"]),
    lambda r: f"name {r.randrange(10**5)}",
    lambda r: r.choice(["", "", "", "7"]),
]
ODD_CELLS = (
    *("", " ", "NA", "null", "?", "-", "inf", "-inf", "x", "007", "7", "+7", "7.", "1E2", "100"),
    *("2.5", "2.50", " 5 ", "1,234", "1e999", "2020-02-30", "1/2/2020", "TRUE", "# no", "\xa0"),
    *("\u2003", "\ufeff1", "１２", "\x1f", "\x0c3", "\u037e", "-999", "0", "-0", "Total"),
)
ODD_BYTES = (
    *(b'"', b'""', b' "', b'" ', b"\n", b"\n\n", b"\r", b"\r\n", b"\0", b"\x1a", b"\xe9", b"\\"),
    *(b",", b";", b"\t", b"|", b" ", b"\n# a remark\n", b"\xef\xbb\xbf", b"\xcd\xbe", b"\xc2\x85"),
)
ODD_OPENINGS = ("", " ", "#", "# x", "## x", "#x", "Total", "Source: the archive, 2020.", "\u2003")
FOOTNOTES = [[" ", ""], ["", "Source: us, 2,5.", '"Tea\nis hot."'], ["(9 rows)"], ["# the end"]]


def csv_file(r, is_damaged):
    """A table in some dialect. A damaged one has what no regular file may have, anywhere."""
    separator, ending = r.choice(",,;\t|"), r.choice(["\n", "\n", "\r\n"])
    makers = r.sample(COLUMNS[:-1], 1) + r.sample(COLUMNS, r.randrange(4))
    rows = [[make(r) for make in makers] for _ in range(r.randrange(405, 520))]
    quotes_all, closing = r.random() < 0.2, separator * (r.random() < 0.1)

    def anywhere():
        return r.choice([r.randrange(len(rows)), r.randrange(400, len(rows)), len(rows) - 1, 0])

    def quoted(cell):
        is_plain = not (quotes_all or separator in cell or '"' in cell or "\n" in cell)
        return cell if is_plain else '"' + cell.replace('"', '""') + '"'

    for _ in range(r.choice([0, 1, 2, 5])):
        row = rows[anywhere()]
        row[r.randrange(len(row))] = r.choice(ODD_CELLS)
    damage = r.randrange(5) if is_damaged else None
    if damage == 0:
        rows.insert(anywhere() + 1, [r.choice(ODD_OPENINGS)] + [""] * r.randrange(len(makers) + 1))
    elif damage == 1:
        rows[anywhere()][-1] = r.choice(["a\nb", "a\r\nb", f"a\nb{separator}c", '"\n"'])
    elif damage == 2:
        for row in rows[: r.choice([410, None])]:
            row.insert(r.choice([0, 0, len(row)]) if is_damaged and not closing else 0, "")
    lines = [separator.join(map(quoted, row)) + closing for row in rows]
    for _ in range(r.choice([0, 0, 1, 9]) * (len(makers) > 1)):
        lines.insert(anywhere(), "")
    lines += r.choice([[]] * 6 + FOOTNOTES)
    headings = [f"c{at}" for at in range(len(makers))]
    headings = r.choice([headings] * 6 + [[], ["", *headings[1:]]] + [headings[1:]] * is_damaged)
    above = r.choice([[]] * 5 + [["Sales", ""], [f"sep={separator}"], ["# made by hand"]])
    lines[:0] = above + [separator.join(map(quoted, headings))] * bool(headings)
    text = r.choice(["", "", "\ufeff"]) + ending.join(lines) + ending * r.choice([0, 1, 1, 3])
    content = text.encode()
    for _ in range(r.randrange(1, 3) if damage in (3, 4) else 0):
        at = r.choice([r.randrange(len(content)), len(content) - r.randrange(1500)])
        at = content.find(r.choice([b"", b"\n", separator.encode()]), at) + r.randrange(2)
        content = content[:at] + r.choice(ODD_BYTES) + content[at + r.randrange(2) :]
    return gzip.compress(content, 1) if r.random() < 0.05 else content


def outcome(path, read_as, **options):
    """All that a user could learn of the file."""
    found = []
    with collecting_notes() as notes:
        try:
            records = read_records(path, **options)
        except InputError as error:
            return [str(error)], notes
        found += [records.headings, len(records), [*map(records.place, range(0, len(records), 97))]]
        for index in range(len(records.headings)):
            try:
                column = records.column(index, read_as)
                values = [None if each is None else str(each) for each in values_of(column)]
                found.append((column.kind, column.decimals, column.categories, values))
            except InputError as error:
                found.append(str(error))
    return found, notes


@pytest.fixture
def taken(monkeypatch):
    """Sends even small files to pyarrow, in many blocks, and lists whether it read each."""
    results, regular_columns = [], regular_csv.regular_columns

    def watched(*arguments):
        results.append((source := regular_columns(*arguments)) is not None)
        return source

    monkeypatch.setattr(records_module, "LARGE_TEXT_BYTES", 1)
    monkeypatch.setattr(csv_layout, "BLOCK_BYTES", 5000)
    monkeypatch.setattr(regular_csv, "regular_columns", watched)
    return results


@pytest.mark.parametrize("is_damaged", [False, True])
def test_both_readers_agree(save, monkeypatch, taken, is_damaged):
    """For a longer search, set CSV_CASES to a number of files."""
    cases = int(os.environ.get("CSV_CASES", 60))
    for seed in range(cases):
        r = random.Random(2 * seed + is_damaged)
        path = save(csv_file(r, is_damaged), r.choice(["t.csv", "t.txt"]))
        read_as = r.choice([ReadAs.ANYTHING, *ReadAs])
        options = r.choice([{}] * 4 + [{"missing": "-999,x,7"}])
        options = options | r.choice([{}, {"wanted": lambda headings: range(1, len(headings))}])
        fast = outcome(path, read_as, **options)
        with monkeypatch.context() as patch:
            patch.setattr(records_module, "LARGE_TEXT_BYTES", 1 << 40)
            assert fast == outcome(path, read_as, **options), f"seed {seed}"
    assert len(taken) == cases
    assert 0.05 < sum(taken) / cases < 0.5 if is_damaged else sum(taken) / cases > 0.7


REGULAR = "a,b\n" + "".join(f"{k},w{k % 3}\n" for k in range(1000))
IRREGULAR_LINES = (
    *(" ", ",", '"",""', " ,\t", "\xa0,", "# x,", '"# x, y",', "#,", "7", "7,w,x", "7,w,", "7,\0"),
    *(
        '7,"w\n8,x"',
        '7,"w',
        '7,w"',
        '7, "w"',
        '7,"w" ',
        '7,"w"x',
        "7,w\r8,w",
        '7,"w\rx"',
        "7,\udce9",
    ),
)
IRREGULAR_FILES = {
    **{repr(line): REGULAR.replace("\n600,", f"\n{line}\n600,") for line in IRREGULAR_LINES},
    "an end-of-file mark": REGULAR.rstrip() + "\x1a",
    "a blank line in one column": re.sub(",.*", "", REGULAR).replace("\n600", "\n\n600"),
    "a late first cell": "," + REGULAR.replace("\n", "\n,").replace(",600,", "x,600,")[:-1],
    "a late last cell": REGULAR.replace("\n", ",\n").replace(",\n600,", ",x\n600,"),
    "an unquoted row name": "b\n" + re.sub(r"(?m)^(?!600)(\d+)", r'"\1"', REGULAR[4:]),
    "blanks": REGULAR.replace(",", "  "),
}


@pytest.mark.parametrize("case", IRREGULAR_FILES)
def test_one_irregularity_is_enough_for_our_own_reader(save, taken, case):
    outcome(save(IRREGULAR_FILES[case].encode(errors="surrogateescape"), "t.txt"), ReadAs.NAMES)
    assert taken == [False]


UNTIDY_FILES = {
    "blank lines": REGULAR.replace("0,w", "0,\n\n0,w") + "\n \n",
    "a total": REGULAR + "Total,7\n",
    "a footnote": REGULAR + '\n"Source: the archive, 2020.",\n',
    "line breaks": re.sub(r"(w\d)", r'"\1, and\n\n# ""so""\non"', REGULAR) + "(1000 rows)",
    "a fault after line breaks": re.sub(r"(\d+),(w\d)", r'"\2\nx",\1', REGULAR).replace("600", "y"),
}


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize("case", UNTIDY_FILES)
def test_an_untidy_file_is_still_for_pyarrow(save, monkeypatch, taken, case, ending):
    path = save(UNTIDY_FILES[case].replace("\n", ending).encode())
    fast = outcome(path, ReadAs.ANYTHING)
    monkeypatch.setattr(records_module, "LARGE_TEXT_BYTES", 1 << 40)
    assert taken == [True] and fast == outcome(path, ReadAs.ANYTHING)


@pytest.mark.parametrize(
    ("change", "message"),
    [(os.remove, "no longer be read"), (lambda p: p.write_text("a,b\n"), "changed")],
)
@pytest.mark.parametrize("name", ["t.csv", "t.parquet"])
def test_a_file_that_changes_is_never_misread(save, taken, name, change, message):
    path = save(REGULAR, name)
    if name.endswith("parquet"):
        from pyarrow import csv, parquet

        parquet.write_table(csv.read_csv(path), path)
    in_place, whole = read_records(path, wanted=lambda headings: [0]), read_records(path)
    assert all(taken)
    change(path)
    assert values_of(whole.column(1)) == [f"w{k % 3}" for k in range(1000)]
    with pytest.raises(InputError, match=message):
        in_place.column(1)


def test_the_cells_in_use_count_against_the_budget(save, taken):
    path = save("a,b\n" + "".join(f"{k},{k:0100}w\n" for k in range(30_000)))
    records = read_records(path, max_memory=2_000_000, wanted=lambda headings: [0])
    assert values_of(records.column(0)) == list(range(30_000))
    with pytest.raises(InputError, match=r"--max-memory allows .* passed by line \d+"):
        records.column(1)


@pytest.mark.parametrize("name", ["t.csv", "t.parquet"])
def test_too_many_different_texts_are_refused_before_all_are_read(save, taken, name):
    path = save("a,b\n" + "".join(f"w{k},w{k % 900}\n" for k in range(30_000)), name)
    if name.endswith("parquet"):
        from pyarrow import csv, parquet

        parquet.write_table(csv.read_csv(path), path, row_group_size=1000)
    records = read_records(path, max_memory=2_000_000, wanted=lambda headings: [1])
    assert len(records.column(1).categories) == 900
    with pytest.raises(InputError, match=r"first [56],\d+ different texts of column 'a'"):
        records.column(0)


def test_a_large_file_needs_no_pyarrow(save, taken, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert values_of(read_records(save(REGULAR)).column(0)) == list(range(1000))
    assert not taken
