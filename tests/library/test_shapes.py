"""Fields, widths, and what the library refuses."""

import pytest

from starlang.base.errors import RunError
from tests.library.calling import ENGINES, call

WIDE = ([0b01_10_11, 0b11_00_01], 6)
NARROW = [0b01, 0b11]

# A call with T = WIDE, R = NARROW, X = 11 and v = 10, and what it leaves.
RESULTS = {
    "TCOPY1(T, 2, 2, F)": {"F": [0b10, 0b00], "size(F)": 2},
    "TCOPY1(T, 3, 2, T)": {"T": [0b11, 0b01], "size(T)": 2},
    "TCOPY2(R, 2, 2, T)": {"T": [0b01_01_11, 0b11_11_01]},
    "TCOPY2(R, 3, 2, F)": {"F": NARROW, "size(F)": 6},
    "TCOPY2(R, 2, 2, R)": {"R": [0b0101, 0b1111]},
    "CLEAR(3, T)": {"T": [0b011, 0b001], "size(T)": 6},
    "CLEAR(3, F)": {"F": [0, 0], "size(F)": 3},
    "WCOPY(v, X, T)": {"T": [2, 2], "size(T)": 2},
    "ADDC(R, Z, v, T)": {"T": [0, 0], "size(T)": 2},
    "TMERGE(R, X, F)": {"F": NARROW},
    "WMERGE(v, X, F)": {"F": [2, 2]},
    "v := FIELD(ROW(1, T), 2, 2)": {"v": [1, 0], "microsteps": 2},
    "FIELD_SETMIN(R, T, 2, X, Z)": {"Z": [1, 0]},
    "FIELD_SETMAX(R, T, 3, X, Z)": {"Z": [0, 1]},
    "FIELD_MERGE(R, '01', 2, T)": {"T": [0b01_10_11, 0b11_11_01]},
    "FIELD_EXCEPT(T, 2, 2, v, F, Z)": {"F": [2, 0], "Z": [0, 1]},
    "FIELD_EXCEPT(T, 3, 1, v, F, Z)": {"Z": [1, 0]},
    "SIGNED_SETMIN(R, T, 2, X, Z)": {"Z": [0, 1]},
    "SIGNED_SETMAX(R, T, 3, X, Z)": {"Z": [1, 0]},
    "i := BITLENGTH(0)": {"i": 1, "microsteps": 0},
    "i := BITLENGTH(255) * 100 + BITLENGTH(256)": {"i": 809},
}
WORD = "the table has 6 columns, but the word has 2 bits"
TABLES = "the tables differ in width: 6 columns and 2"
FAULTS = {
    **{f"{name}(T, X, v, Z)": WORD for name in ("MATCH", "LESS", "GREAT")},
    **{f"{name}(T, X, v, F)": WORD for name in ("ADDC", "ADDC1", "SUBTC", "SUBTC1", "SIGNED_ADDC")},
    **{f"{name}(T, R, X, Z)": TABLES for name in ("HIT", "SETMIN", "SETMAX")},
    **{f"{name}(T, R, X, F)": TABLES for name in ("ADDV", "SUBTV")},
    "GEL(T, v, Y, Z)": WORD,
    "WMERGE(v, X, T)": WORD,
    "TMERGE(T, X, R)": TABLES,
    "ADDC(R, X, v, F)": "overflow: the sum in row 2 does not fit in 2 bits",
    "SUBTC(R, X, v, F)": "overflow: the difference in row 1 is negative",
    "TCOPY1(T, 4, 2, F)": "field 4 of 2 columns is out of range: the table has 6 columns",
    "TCOPY1(T, 0, 2, F)": "field 0 of 2 columns is out of range",
    "TCOPY2(R, 1, 3, T)": "the table has 2 columns, but the field has 3",
    "TCOPY2(R, 0, 2, T)": "field 0 is out of range",
    "CLEAR(-1, F)": "cannot clear -1 columns",
}
STATEMENTS = [*RESULTS, *FAULTS]


def run(statement, engine):
    return call(STATEMENTS, statement, engine, 2, v=0b10, T=WIDE, R=NARROW, X=[1, 1])


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("statement", RESULTS)
def test_fields_and_widths(statement, engine):
    found = run(statement, engine)
    assert {name: found[name] for name in RESULTS[statement]} == RESULTS[statement]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("statement", FAULTS)
def test_a_fault_is_reported_at_the_call(statement, engine):
    with pytest.raises(RunError) as raised:
        run(statement, engine)
    heading, place, _, line, *_ = str(raised.value).split("\n")
    assert heading.startswith(f"in {statement.partition('(')[0]}: {FAULTS[statement]}")
    assert "calls.star" in place
    assert statement in line
