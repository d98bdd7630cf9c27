"""Typical mistakes, and the exact message for each.

In mistakes.txt, `==` names a mistake, its source follows, and `->` starts each line of the
message. Source that is indented from its first line is a body, from line 2 on.
"""

import re
from pathlib import Path

import pytest

from starlang.lang.loading import analyse_text

HEADING = "procedure P(var T: table; var X, Y: slice; var w: word; var i, k: integer); begin\n"
TEXT = Path(__file__).with_name("mistakes.txt").read_text(encoding="utf-8")
MISTAKES = re.findall(r"^== (.*)\n((?:(?!== |-> ).*\n)*)((?:-> .*\n)*)", TEXT, re.M)


def report(source):
    """Each message as `line 'marked text': message`, and its help on a line of its own."""
    text = f"{HEADING}{source}end;\n" if source.startswith(" ") else source
    lines = []
    for diagnostic in analyse_text("my.star", text).diagnostics:
        first, place, _, quoted, marks, *help = str(diagnostic).split("\n")
        marked = quoted[marks.index("^") : len(marks)].strip()
        kind = "warning: " if diagnostic.severity == "warning" else ""
        lines.append(f"{place.split(':')[1]} `{marked}`: {kind}{first}")
        lines += [line.strip(" =") for line in help]
    return "".join(f"-> {line}\n" for line in lines)


@pytest.mark.parametrize(("name", "source", "message"), MISTAKES, ids=[m[0] for m in MISTAKES])
def test_the_message(name, source, message):
    assert message
    assert report(source) == message


def test_check_lists_every_type_error_with_its_place(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my.star").write_text(f"{HEADING}\tk := X; i := nope\nend;")
    outcome = cli("check", "my.star")
    assert outcome.status == 2
    assert outcome.err.startswith(
        "error: a value for 'k' must be an integer, but this is a slice\n"
        " --> my.star:2:7\n"
        "  |\n"
        "2 |  k := X; i := nope\n"
        "  |       ^\n"
        "  = help: FND(X) gives the first one's position, and NUMB(X) counts the ones\n"
        "\n"
        "error: unknown name 'nope'\n"
        " --> my.star:2:15\n"
    )
