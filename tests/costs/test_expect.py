import pytest

SUM = """
    // test: --set A=3,1,2 --set T=01,10
    // expect {}
    procedure P(A: array of integer; T: table; var k, Shifts: integer; var Z: slice);
    var i: integer;
    begin
      for i := 1 to 3 do k := k + A[i];
      Z := not COL(1, T); Shifts := 7
    end;
"""


@pytest.fixture
def expecting(cli, tmp_path):
    def expecting(*lines):
        (path := tmp_path / "p.star").write_text(SUM.format("\n    // expect ".join(lines)))
        return cli("test", path)

    return expecting


def test_counts_that_hold(expecting):
    lines = [
        "loop_passes <= size(A)",
        "column_reads = 1",
        "logic = 1",
        "registers = 2",
        "shifts = 7",
    ]
    outcome = expecting(*lines)
    assert outcome.status == 0, outcome.out + outcome.err


def test_a_serial_loop_breaks_its_bound(expecting):
    outcome = expecting("loop_passes <= log2(size(A))")
    assert outcome.status == 1
    assert "loop_passes is 3" in outcome.out + outcome.err


def test_a_misspelt_count(expecting):
    outcome = expecting("loop_pases <= 3")
    assert "Did you mean 'loop_passes'?" in outcome.out + outcome.err
