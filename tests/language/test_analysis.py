"""What an editor asks of the front end: faults as data, and what each name means."""

import pickle
import re

import pytest

from starlang.base.errors import InputError
from starlang.lang.loading import analyse_text, load_text
from starlang.lang.scopes import BuiltIn
from starlang.lang.source import SourceError

# `@7name` declares a name, and `#7name` must lead to it.
MARKED = """uses helpers;
const @1Width = 8;
function @2Twice(@3k: integer): integer;
begin #2Twice := 2 * #3K end;
procedure @4Main(@5T: table; var @6k: integer);
var @7X: slice(#5T); @8w: word(#1width);
  procedure @9Inner(@0k: integer); begin write(#0k, #8w, true) end;
begin
  SET(#7X); MATCH(#5T, #7X, #8w, #7X); Help;
  for #6k := 1 to #2twice(#1Width) do #9Inner(#6k);
  FAULT
end;"""


def analysed(folder, marked):
    """The analysis, the names of the main file by their offsets, and the marks."""
    (folder / "helpers.star").write_text("\nprocedure Help; begin end;")
    found = enumerate(re.finditer(r"[@#]\d", marked))
    marks = [(mark[0], mark.start() - 2 * count) for count, mark in found]
    name = str(folder / "my.star")
    analysis = analyse_text(name, re.sub(r"[@#]\d", "", marked))
    names = {span.start: span for span in analysis.meanings if span.source.name == name}
    return analysis, names, marks


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("FAULT", ""),
        ("FAULT", "#6k := #7X + nothing"),
        ("FAULT", "MATCH(#5T, #7X); CLR(#7X, #8w); #6k := #2Twice(#6k, 1..#1Width)"),
        ("uses helpers", "uses helpers, absent"),
    ],
)
def test_each_name_leads_to_its_declaration(tmp_path, old, new):
    analysis, names, marks = analysed(tmp_path, MARKED.replace(old, new))
    assert (analysis.program is None) == bool(new)
    for mark, start in marks:
        assert analysis.declaration(names[start]) == names[dict(marks)[f"@{mark[1]}"]]


def test_names_from_outside_the_file(tmp_path):
    analysis, names, _ = analysed(tmp_path, MARKED)
    uses = {span.text: span for span in names.values()}
    places = {text: analysis.declaration(span) for text, span in uses.items()}
    assert places["helpers"].place == f"{tmp_path / 'helpers.star'}:1:1"
    assert places["Help"].place == f"{tmp_path / 'helpers.star'}:2:11"
    assert (places["MATCH"].source.name, places["MATCH"].text) == ("stdlib/basic.star", "MATCH")
    assert analysis.meanings[uses["SET"]] == BuiltIn("SET")
    assert places["SET"] is places["write"] is places["true"] is None
    assert "FAULT" not in uses


@pytest.mark.parametrize(
    ("text", "severity", "marked", "message"),
    [
        ("proc P; begin if true end;", "error", "end", "expected 'then', found 'end'"),
        ("proc P; begin nope end;", "error", "nope", "unknown name 'nope'"),
        ("uses absent; proc P; begin nope end;", "error", "absent", "there is no unit 'absent'"),
        ("function F: bit; begin end;", "warning", "F", "the function F sets no result"),
    ],
)
def test_a_fault_is_data(text, severity, marked, message):
    [found] = analyse_text("my.star", text).diagnostics
    assert (found.severity, found.span.text, found.message) == (severity, marked, message)


def test_the_error_carries_every_diagnostic_and_can_cross_processes():
    with pytest.raises(SourceError, match=r"and 50 more errors$") as raised:
        load_text("my.star", f"proc P(k: integer); begin {'k := true;' * 150} end;")
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (len(copy.diagnostics), str(copy)) == (150, str(raised.value))


def test_text_takes_an_entry_and_an_algebra_and_has_a_limit():
    text = "uses algebra; proc A; begin end; proc B; begin end;"
    program = load_text("my.star", text, entry="a", algebra="widest")
    assert program.entry.name == "A"
    assert "stdlib/algebras/widest.star" in [unit.source.name for unit in program.units]
    with pytest.raises(InputError, match="too large"):
        load_text("my.star", text + " " * 1_000_000)


def test_a_host_algorithm_is_told_from_a_program(cli):
    assert "Run it with: starlang solve seidel-exact" in cli("check", "seidel-exact").err
