"""The example notebook and a few more cells, in a real kernel."""

import html
import re
from pathlib import Path

import pytest

from tests.host.processes import PATIENCE

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")

LESSON = Path(__file__).parents[2] / "examples" / "first_lesson.ipynb"
COPY = "procedure P(T: table; var F: table); begin F := T end;"
EXTRA = {
    "setup": "import numpy as np; a = np.array([3, 5]); odd = {'T': ['<b>x</b>']}; open('a2', 'w')"
    "; a2 = 1; roads = [[0, 4.5], [1, 0]]",
    "array": f"%%star --set T=@a --name copied\n{COPY}",
    "markup": f"%%star --data odd\n{{$code F like T}} {COPY}",
    "graph": "%star dijkstra.star --graph roads --name paths",
    "values": "print(copied.decoded['F'].tolist(), paths.values, priced.price['nanoseconds'] > 0)",
    "in a function": "def f(roads):\n    only_here = roads\n"
    "    %star dijkstra --graph roads --name inner\n    %star dijkstra --graph only_here\n"
    "f([[0, 7], [1, 0]])",
    "inner values": "print(inner.values)",
    "source error": "%%star\nprocedure P;\nbegin oops end;",
    "run error": "%%star\nprocedure P; begin write('so far'); assert(false, 'no') end;",
    "flag error": f"%%star --dta a\n{COPY}",
    "ambiguous": f"%%star --data a2\n{COPY}",
    "misspelt": "%star dijkstra --graph raods",
    "misspelt input": f"%%star --set T=@od\n{COPY}",
    "expression": f"%%star --data a[:1]\n{COPY}",
    "expansion": f"%%star --set T={{a}}\n{COPY}",
    "backslash": r"%star dijkstra --graph C:\data\g.csv",
    "help": "%star --help",
}


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    """By cell. An error in one of the lesson's own cells raises."""
    folder = tmp_path_factory.mktemp("notebook")
    book = nbformat.read(LESSON, 4)
    for name, source in EXTRA.items():
        tags = {"tags": ["raises-exception"]}
        book.cells.append(
            nbformat.v4.new_code_cell(source, id=name.replace(" ", "-"), metadata=tags)
        )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IPYTHONDIR", str(folder))
        waits = {"startup_timeout": PATIENCE, "iopub_timeout": PATIENCE}
        nbclient.NotebookClient(book, resources={"metadata": {"path": folder}}, **waits).execute()
    return {cell.id.replace("-", " "): cell.get("outputs") for cell in book.cells}


def test_the_lesson(outputs):
    def shown(number, kind="text/plain"):
        return outputs[f"cell {number}"][-1].data[kind]

    assert "Days = [3, 5, 8]" in shown(6, "text/html")
    page = re.fullmatch(
        r'<iframe sandbox="allow-scripts"[^>]*srcdoc="([^"]*)".*', shown(8, "text/html"), re.S
    )
    assert html.unescape(page[1]).startswith("<!doctype html>")
    assert shown(11) == "{'Days': [8], 'most': 6.1, 'sum': 9.4}"
    assert re.fullmatch(r"\(1000000, (\d+), \1\)", shown(13))
    assert "pimeval-dram" in shown(15)


def test_variables_go_in_and_results_come_out(outputs):
    assert outputs["values"][0].text == "[3, 5] [0, 4.5] True\n"
    assert "<td>&lt;b&gt;x&lt;/b&gt;</td>" in outputs["markup"][-1].data["text/html"]
    assert "--trace" in outputs["help"][0].text


def test_in_a_function_its_own_variables_come_first(outputs):
    assert outputs["inner values"][0].text == "[0, 7]\n"
    assert outputs["in a function"][-1].output_type == "display_data"


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("source error", "unknown name 'oops'\n --> <cell>:3:7"),
        ("run error", "no\n --> <cell>:2"),
        ("flag error", "Did you mean '--data'?"),
        ("ambiguous", "both a variable and a file"),
        ("misspelt", "no variable or file 'raods'. Did you mean 'roads'?"),
        ("misspelt input", "no variable or file 'od'. Did you mean 'odd'?"),
        ("expression", "Give a variable's bare name"),
        ("expansion", "write --set T=@a"),
        ("backslash", r"C:\data\g.csv"),
    ],
)
def test_an_error_fails_the_cell_without_pythons_call_stack(outputs, cell, words):
    [message] = outputs[cell][-1].traceback
    assert message.startswith("error: ") and words in message
