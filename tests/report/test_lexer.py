import re
import tomllib
from importlib.metadata import EntryPoint
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from starlang.report.lexer import StarLexer, classified

ROOT = Path(__file__).parents[2]


def test_a_line_as_a_paper_prints_it():
    pieces = classified("12. IF SOME(X) and beginner(1)=‘1’ then var w: word /* if */ { 2 }")
    assert [piece for piece in pieces if piece[0]] == [
        ("comment", "12."),
        ("keyword", "IF"),
        ("builtin", "SOME"),
        ("keyword", "and"),
        ("literal", "1"),
        ("literal", "‘1’"),
        ("keyword", "then"),
        ("keyword", "var"),
        ("type", "word"),
        ("comment", "/* if */"),
        ("comment", "{ 2 }"),
    ]


def test_every_keyword_of_the_grammar_is_coloured():
    keywords = set(re.findall(r'"(\w+)"i', (ROOT / "starlang/lang/star.lark").read_text("utf-8")))
    assert len(keywords) > 20
    assert [word for word in keywords if not classified(word)[0][0]] == []


@given(st.text("ab1.'\"{}(*)/ \n\r\t‘’$"))
def test_no_text_is_lost(text):
    assert "".join(piece for _, piece in classified(text)) == text


def test_the_entry_point_names_the_lexer():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    [target] = project["entry-points"]["pygments.lexers"].values()
    assert EntryPoint("star", target, "pygments.lexers").load() is StarLexer


def test_the_types_literals_and_functions_of_numbers():
    pieces = classified("F: unsigned(8) := WRAP(signed_x, $fF) {$pes 2} %10")
    kinds = ["type", "literal", "builtin", "literal", "comment", "literal"]
    assert [kind for kind, _ in pieces if kind] == kinds
