"""No record is dropped or swallowed without a warning, and prose is passed over."""

import io
import zipfile

import openpyxl
import pytest

from starlang.base.errors import InputError
from starlang.base.feedback import collecting_notes
from starlang.data.records import read_records
from tests.data.plain import columns_of, values_of, with_notes

TABLE = "item,amount\ntea,5\ncake,7\nbun,1\n"
COLUMNS = {"item": ["tea", "cake", "bun"], "amount": [5, 7, 1]}


def workbook(rows, *replacements):
    """A workbook of these rows. Each pair of replacements is made in its XML."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(changed := io.BytesIO(), "w") as new:
        for name in old.namelist():
            content = old.read(name).replace(b"<v />", b"<v/>").replace(b"<v></v>", b"<v/>")
            for before, after in replacements:
                content = content.replace(before, after)
            new.writestr(name, content)
    return changed.getvalue()


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(
    "prose",
    [
        "\nSource: the till.",
        "Source: the till",
        "Source: the till.{0}",
        "{0}\nAll figures are provisional{0}",
        "\nSource: the till, the bank, and guesses",
        "\nSource: the till; the bank",
        "\nSource: the till, 2020",
        "\nNotes:\n1. Tea is hot.\n2. Cake, if any, is not.\n\n* estimated\n© The Shop 2020\nEnd",
        '\n"Source: the till,\nand the bank."',
        "(3 rows)",
        "All figures are provisional.{0}",
        "\nSource{0}ONS\nExported{0}2020-01-02",
    ],
)
def test_prose_under_a_table_is_passed_over(save, separator, prose):
    columns, notes = with_notes(save(TABLE.replace(",", separator) + prose.format(separator)))
    assert columns == COLUMNS
    assert "passed over as prose" in notes


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("amount\n5\n\n7\n\nSource: the till, mostly.", {"amount": [5, None, 7]}),
        ("a,b\n1,2\n3,4\nend of file", {"a": [1, 3], "b": [2, 4]}),
        ("a,b\nx,y\nz,w\n\nSource: the till", {"a": ["x", "z"], "b": ["y", "w"]}),
        ("Sales\n\n" + TABLE + "\nSource: the till.", COLUMNS),
        (
            workbook(
                [["item", "amount"], *zip(*COLUMNS.values(), strict=True), [], ["Source: us"]]
            ),
            COLUMNS,
        ),
    ],
)
def test_prose_under_other_tables(save, content, expected):
    assert columns_of(save(content)) == expected


@pytest.mark.parametrize(
    ("last", "record", "warning"),
    [
        ("green tea,", ["green tea", None], ""),
        ("\nbun,", ["bun", None], ""),
        *(
            (f"{name},", [name, None], f"line 5, '{name}', is read as a record")
            for name in ("Star Wars: A New Hope", "Toy Story (1995)", "Mamma Mia!", "Acme Tea Inc.")
        ),
        ("Acme Tea Inc.,3", ["Acme Tea Inc.", 3], ""),
        ("\ngreen tea,3", ["green tea", 3], ""),
        ("bun", ["bun", None], "line 5: 'bun' has 1 cell, and the header has 2"),
        ("\nSource:,2020", ["Source:", 2020], "line 6, 'Source:,2020', is read as a record"),
    ],
)
def test_a_last_record_is_kept(save, last, record, warning):
    columns, notes = with_notes(save(TABLE + last))
    assert [cells[3:] for cells in columns.values()] == [[cell] for cell in record]
    assert warning in notes and ("warning" in notes) == bool(warning)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (TABLE + "green tea", "from 'green tea' on line 5, passed over"),
        (TABLE + "\nbun", "from 'bun' on line 6, passed over"),
        ("tea,5\ncake,some\nbun,4\npie,3", "'tea,5' on line 1 is passed over as a title"),
        ("name,town\nAnn,Oslo,x\nBob,Bern,y\nCy,Rome,z", "'name,town' on line 1 is passed over"),
        ("tea,NA\ncake,5\nbun,4", "'tea,NA' on line 1 is read as the header"),
        ("tea,?\ncake,5\nbun,4", "'tea,?' on line 1 is read as the header"),
        ('a,b,c\n1,5,"12 inch\n2,7\n3,1\n4,2,y"', "line 2: a quote"),
        ("tea,\ncake,5\nbun,4", "'tea' on line 1 is read as the header"),
        ("tea,hot\ncake,cold\ntea,cold", "'tea,hot' on line 1 is read as the header"),
        (
            'a,b\n"big pipe,5\nvalve,7\npipe 2",11',
            r'line 2: a quote (") opens a cell that ends on line 4',
        ),
        ('a;b;c\n1;"x;2\n3;y";4\n5;z;6', "line 2: a quote"),
        ('a,b\n1,"\n2,x\n\n3,"\n4,y', "line 2: a quote"),
        ('a, b\n"x, 1\ny", 2', "line 2: a quote"),
        ('a\n"x\ny\nz"', "line 2: a quote"),
        ('a,b,c\n1,2,3\n"x,1,2\n3,y",4', "line 3: 'x,1,2\n3,y,4' has 2 cells"),
    ],
)
def test_a_record_that_may_be_lost_gets_a_warning(save, content, warning):
    with collecting_notes() as notes:
        read_records(save(content))
    assert any(note.startswith("warning:") and warning in note for note in notes), notes


@pytest.mark.parametrize(
    "content",
    [
        "tea,5\ncake,7\nbun,2,fresh\ntea,1,hot\nbun,4,old",
        "item,amount\ntea,5\nbun,2,fresh\ntea,1,hot\nbun,4,old",
        "Sales\ntea,2020-01-02\nbun,2020-01-03,4\ntea,2020-01-04,5",
    ],
)
def test_short_records_above_longer_ones_are_no_titles(save, content):
    with pytest.raises(InputError, match=r"line 3: .* has 3 cells, and the \w+( row)? has 2"):
        read_records(save(content))


@pytest.mark.parametrize(
    "rows",
    ["tea;\ncake;7\nStar Wars: A New Hope;", "tea;5\n;Acme Tea Inc.", "tea;5\ncake;7\nLee, Ann;"],
)
def test_a_long_name_with_no_other_cell_is_a_record(save, rows):
    assert len(read_records(save(f"a;b\n{rows}"))) == len(rows.split("\n"))


@pytest.mark.parametrize("gap", ["?", "NA"])
def test_a_header_above_many_gaps_is_not_doubted(save, gap):
    assert with_notes(save(f"a,b\nx,{gap}\ny,{gap}\nz,3")) == (
        {"a": ["x", "y", "z"], "b": [None, None, 3]},
        "",
    )


def test_short_rows_lack_their_last_cells(save):
    columns, notes = with_notes(save("a;b;c\n1;2;x\n3;4\n5\n6;7;y"))
    assert columns == {"a": [1, 3, 5, 6], "b": [2, 4, None, 7], "c": ["x", None, None, "y"]}
    assert "line 3: '3;4' has 2 cells, and the header has 3. In 2 such rows" in notes


def test_a_cell_of_several_lines_is_no_cause_for_a_warning(save):
    address = "High St\nOslo, Norway"
    assert with_notes(save('at,n\n"High St\nOslo",1\n'))[1] == ""
    assert with_notes(save(f'n,at\n1,"{address}"\n')) == ({"n": [1], "at": [address]}, "")


@pytest.mark.parametrize(
    ("ending", "written", "read"),
    [
        ("\n", "x\ry", "x\ry"),
        ("\n", 'x\r\n""y', 'x\r\n"y'),
        ("\r\n", "x\ry\nz", "x\ry\nz"),
        ("\r\n", "x\r\ny", "x\ny"),
        ("\r", "x\ry", "x\ny"),
    ],
)
def test_a_quoted_carriage_return_is_kept_unless_it_ends_the_files_lines(
    save, ending, written, read
):
    content = ending.join(["a,b", f'1,"{written}"', "2,z", ""])
    assert columns_of(save(content)) == {"a": [1, 2], "b": [read, "z"]}


FORMULAS = [["Sales"], [None, "a", "b", "c"], [None, 1, "=B3*2", "=B3"], [None, 2, "=B4*2", "=B4"]]
ZEROS = (b"<v/>", b"<v>0</v>")


def test_formulas_that_were_never_calculated_are_refused_if_their_column_is_used(save):
    records = read_records(save(workbook(FORMULAS, ZEROS)))
    assert values_of(records.column(0)) == [1, 2]
    with pytest.raises(InputError, match="cell C3: the formula was never calculated"):
        records.column(1)


def test_formulas_that_all_hold_0_get_a_warning_if_they_may_be_calculated(save):
    some = (b"*2</f><v/>", b"*2</f><v>2</v>")
    columns, notes = with_notes(save(workbook(FORMULAS, some, ZEROS)))
    assert columns == {"a": [1, 2], "b": [2, 2], "c": [0, 0]}
    assert "from cell D3 down all hold 0" in notes and "C3" not in notes
    calculated = workbook(FORMULAS, ZEROS, (b' fullCalcOnLoad="1"', b""))
    assert "from cell C3 down all hold 0" in with_notes(save(calculated))[1]
