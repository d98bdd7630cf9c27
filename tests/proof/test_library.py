"""The library's proofs at their quick size. `python -m proofs` runs them at their full one."""

import pytest

from proofs import library
from proofs.library import CLAIMS, prove_routine, specification_of
from proofs.routines import MANUAL, library_routines
from proofs.verdicts import SPECIFICATIONS, NotProvedError, always_fails, equivalent
from starlang.lang.loading import load_program

pytest.importorskip("bitwuzla")
ROUTINES = library_routines()


@pytest.mark.parametrize("name", ROUTINES)
def test_a_routine_meets_its_specification_and_its_bound(name, tmp_path):
    prove_routine(name, tmp_path, is_quick=True)
    specification = load_program(SPECIFICATIONS / ROUTINES[name].path.name, ROUTINES[name].name)
    assert not any(each.span.source.library for each in specification.procedures)


def test_every_routine_that_is_listed_is_proved(cli):
    lines = cli("list").out.partition("The basic library")[2].splitlines()
    listed = {line.split("(")[0].strip() for line in lines if "(" in line.partition(",")[0][:24]}
    assert {"MATCH", "SIGNED_WIDE_TOTAL"} <= listed
    assert {*filter(str.isupper, listed), *CLAIMS, "MAJ", "widest.JOIN"} <= {*ROUTINES}


def test_every_unit_has_its_bounds_in_the_manual():
    for name, routine in ROUTINES.items():
        assert len(routine.bounds) == 1 + (routine.path.parent.name == "stdlib") or name == "MAJ"
    assert "| 9kh + 5h + k + 1 |" in MANUAL.read_text(encoding="utf-8")
    assert ROUTINES["MULV"].bounds == ["9*k*h + 5*h + k + 1"] * 2


def test_a_bound_that_is_too_low_is_not_proved(tmp_path, monkeypatch):
    lowered = {"MIN": ROUTINES["MIN"]._replace(bounds=["5*k"])}
    monkeypatch.setattr(library, "library_routines", lambda: lowered)
    with pytest.raises(NotProvedError, match="the bound is"):
        prove_routine("MIN", tmp_path, is_quick=True)


@pytest.mark.parametrize(
    ("routine", "specified", "reason"),
    [
        ("WRAPPING_ADDV", "ADDV", "does not fit"),  # It does not fail where it should.
        ("ADDV", "WRAPPING_ADDV", "overflow"),
        ("SETMIN", "SETMAX", "refuted"),
    ],
)
def test_the_wrong_routine_is_not_proved(routine, specified, reason):
    with pytest.raises(NotProvedError, match=reason):
        equivalent(routine, specification_of(ROUTINES[specified]), rows=1, bits=2)


def test_unequal_widths_always_fail_only_where_they_are_refused():
    always_fails("ADDV", rows=1, bits=2, inputs={"R": "?3"})
    with pytest.raises(NotProvedError, match="should always fail"):
        always_fails("MULV", rows=1, bits=2, inputs={"R": "?3"})
