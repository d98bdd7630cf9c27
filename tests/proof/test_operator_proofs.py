"""Some of the operators' proofs, at one size. `python -m proofs` runs them all."""

import pytest

from proofs import operators
from proofs.operators import SUITES, Size, Statement, prove_suite
from proofs.verdicts import NotProvedError

pytest.importorskip("bitwuzla")


@pytest.mark.parametrize(
    "name",
    [
        *(f"{a} with {b}" for a in ("unsigned", "signed") for b in ("unsigned", "signed")),
        "unsigned with signed_word",
        "word with signed",
        "signed with integer",
        "views of unsigned",
        "views of signed",
        "signed stored in unsigned",
        "signed stored in unsigned(k)",
        "unsigned stored in signed(k)",
        "signed_word stored in signed",
    ],
)
def test_statements_on_tables_do_what_those_on_integers_do(name, tmp_path):
    prove_suite(name, tmp_path, Size(3, 2, [2]))


@pytest.mark.parametrize(
    "wrong",
    [
        Statement("F := A div B", "f := a div b - ONE_IF(a mod b < 0)"),  # It rounds down.
        Statement("F := A * B", "f := a * b + 0 div b"),  # It fails where the operator does not.
        Statement("F := A + B; assert(SIZE(A + B) = k)", "f := a + b"),
    ],
)
def test_a_wrong_meaning_is_not_proved(wrong, tmp_path, monkeypatch):
    suite = SUITES["signed with unsigned"]._replace(statements=[wrong])
    monkeypatch.setattr(operators, "SUITES", {"wrong": suite})
    with pytest.raises(NotProvedError, match="refuted"):
        prove_suite("wrong", tmp_path, Size(3, 2, [0]))
