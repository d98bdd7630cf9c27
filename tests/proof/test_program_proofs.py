"""The bundled programs' `// prove:` cases, at quick sizes."""

import pytest

from proofs.programs import SLOW, bundled_cases, prove_case, quickened
from proofs.verdicts import NotProvedError
from starlang.lang.loading import bundled_programs
from starlang.study.prove.request import ProveRequest

pytest.importorskip("bitwuzla")


@pytest.mark.parametrize("name", [name for name in bundled_cases() if name not in SLOW])
def test_a_bundled_case_is_proved(name):
    prove_case(quickened(name))


def test_every_bundled_program_has_a_case_and_no_reference_is_a_program():
    cases = bundled_cases().values()
    assert {case.program for case in cases} >= {*bundled_programs().values()}
    assert not any("serial" in path.parts[-3:] for path in bundled_programs().values())


def test_a_reference_that_fails_on_some_inputs_proves_too_little():
    with pytest.raises(NotProvedError, match="overflow"):
        prove_case(ProveRequest("WRAPPING_ADDV", against="ADDV", rows=1, bits=2))
