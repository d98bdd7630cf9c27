import csv
import io
import sys
from html.parser import HTMLParser
from itertools import pairwise

import pytest

import starlang

NAMES = ["=1+1", "[bold]", "\x1b[31mred", "</script><b>", "@SUM(A1)"]
SPELT = [name.replace("\x1b", "\\x1b") for name in NAMES]


@pytest.fixture
def graph(tmp_path):
    arcs = "".join(f'"{tail}","{head}",2\n' for tail, head in pairwise(NAMES))
    (path := tmp_path / "graph.csv").write_text(f"from,to,weight\n{arcs}")
    return path


@pytest.mark.parametrize("command", ["run dijkstra", "run floyd", "trace dijkstra", "solve prim"])
def test_in_the_terminal(cli, graph, command):
    out = cli(*command.split(), "--graph", graph).out
    assert all(name in out for name in SPELT)
    assert "\x1b" not in out


def test_source_lines_and_captions(cli, graph, tmp_path):
    program = tmp_path / "p.star"
    program.write_text("procedure P(var X: slice); begin SET(X) {\x1b[2J} end;")
    for arguments in (
        ["trace", program],
        ["run", program, "--profile"],
        ["compare", "single-source", "--graph", graph, "--source", NAMES[2]],
    ):
        out = cli(*arguments).out
        assert "\\x1b[" in out
        assert "\x1b" not in out


@pytest.mark.parametrize("command", ["run dijkstra", "run floyd", "solve prim"])
def test_in_csv(cli, graph, command):
    out = cli(*command.split(), "--graph", graph, "--format", "csv").out
    cells = {cell for row in csv.reader(io.StringIO(out)) for cell in row}
    assert {"'=1+1", "'@SUM(A1)", "[bold]", "\x1b[31mred", "</script><b>"} <= cells
    assert not any(cell.startswith(("=", "@")) for cell in cells)


def test_in_csv_on_a_terminal(cli, graph, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    out = cli("run", "dijkstra", "--graph", graph, "--format", "csv").out
    assert "\\x1b[31mred" in out and "\x1b" not in out


def test_in_a_profiles_csv(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "=p.star").write_text(
        "procedure P(var k: integer; var X: slice); begin k := 1\n+FND(X) end;"
    )
    out = cli("run", "=p.star", "--profile", "--format", "csv").out
    assert "line,'=p.star:2,1,,,'+FND(X) end;" in out


class Markup(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, text):
        self.texts.append(text)


@pytest.mark.parametrize("function", [starlang.run, starlang.trace])
def test_in_a_notebook(graph, function):
    markup = Markup(function("dijkstra", graph=graph, source=NAMES[3])._repr_html_())
    assert markup.tags <= {"div", "p", "pre", "table", "thead", "tbody", "tr", "th", "td"}
    assert {*SPELT, "Distances from </script><b>"} <= set(markup.texts)
