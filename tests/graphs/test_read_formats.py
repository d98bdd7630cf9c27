"""The formats that have a specification, against it and against other libraries' writers."""

import bz2
import codecs
import gzip
import io
import json
import lzma
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite

from tests.graphs.reading import arcs, reading, refusal, workbook

MTX = "%%MatrixMarket matrix "
TNTP = "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n\n"
NODES = '<node id="a"/><node id="b"/>'
GEXF = (
    '<gexf><graph><nodes><node id="a"/><node id="b" label="B"/></nodes>'
    "<edges>{}</edges></graph></gexf>"
)
GML_NODES = "graph [ node [ id 1 ] node [ id 2 ]\n"


def graphml(body, keys="", default="directed"):
    return f'<graphml>{keys}\n<graph edgedefault="{default}">\n{body}\n</graph></graphml>'


SAMPLES = {
    "dimacs": "c Zürich\np sp 3 2\na 1 2 1.5\nc more\na 2 3 4\n",
    "mtx": MTX + "coordinate real general\n% Zürich\n3 3 2\n1 2 1.5\n2 3 4\n",
    "csv": "from,to,km,by\n1,2,1.5,Zürich\n2,3,4,\n",
    "matrix": "0 1.5 0\n0 0 4\n0 0 0\n",
    "sedgewick": "3\n2\n1 2 1.5\n2 3 4\n",
    "pajek": "% Zürich\n*Vertices 3\n*Arcs\n1 2 1.5\n2 3 4\n",
    "tntp": TNTP + "~ Zürich\n1 2 9 1.5 7 ;\n2 3 9 4 7;\n",
    "konect": "% asym posweighted\n% 2 3 3\n% Zürich\n1 2 1.5\n2 3 4\n",
    "gexf": '<gexf><!-- Zürich --><graph defaultedgetype="directed">\n'
    '<nodes><node id="1"/><node id="2"/><node id="3"/></nodes>\n'
    '<edges><edge source="1" target="2" weight="1.5"/>\n'
    '<edge source="2" target="3" weight="4"/></edges></graph></gexf>\n',
    "gml": 'Creator "me"\nVersion 1\ngraph [\ndirected 1\nname "Zürich"\n'
    "node [ id 1 ] node [ id 2 ] node [ id 3 ]\n"
    "edge [ source 1 target 2 value 1.5 ]\nedge [ source 2 target 3 value 4 ]\n]\n",
    "graphml": '<?xml version="1.0" encoding="UTF-8"?>\n<!-- Zürich -->\n'
    + graphml(
        '<node id="1"/><node id="2"/><node id="3"/>\n<edge source="1" target="2"/>\n'
        '<edge source="2" target="3"><data key="w">4</data></edge>',
        '<key id="w" for="edge" attr.name="weight"><default>1.5</default></key>',
    ),
}
SAVINGS = {
    "plain": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "padded": lambda text: ("\n " + text.replace("\n", " \n\n  ")).encode(),
    "exponents": lambda text: text.replace("1.5", "+15e-1").encode(),
    "decimal comma": lambda text: text.replace(",", ";").replace("1.5", "1,5").encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_is_told_by_content_however_it_is_saved(read, name, saving):
    found = read(SAVINGS[saving](SAMPLES[name]), "misnamed.gr")
    assert (found.vertices, found.arcs) == (["1", "2", "3"], arcs("1>2 1.5, 2>3 4"))


@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_can_be_named_piped_and_reinterpreted(read, monkeypatch, name):
    text = SAMPLES[name]
    found = read(text, graph_format=name, undirected=True, unweighted=True)
    assert (found.arcs, found.graph.directed) == (arcs("1=2, 2=3"), False)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(text.encode()))))
    assert reading("-").arcs == arcs("1>2 1.5, 2>3 4")


@pytest.mark.parametrize("name", SAMPLES)
def test_a_bad_weight_is_named_with_its_line_in_every_format(refuse, name):
    text = SAMPLES[name].replace("4", "four")
    line = text[: text.index("four")].count("\n") + 1
    assert f"line {line}: the weight 'four' is not a number" in refuse(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p edge 3 2\nn 1 7\ne 1 2\ne 2 3", "1=2, 2=3"),
        ("P COL 2 1\nE 1 2 5", "1=2 5"),
        ("p sp 2 3\na 1 2 0\na 1 2 7\na 2.0 +1 " + "9" * 30, "1>2 0, 1>2 7, 2>1 " + "9" * 30),
        ("p sp 1 0", ""),
        ("% METIS\n4 2\n2\n1 4\n\n% 3 has none\n2", "1=2, 2=4"),
        ("3 2 1\n2 7\n1 7 3 0.5\n2 0.5", "1=2 7, 2=3 .5"),
        ("3 2 1\n2 7\t\n1 7\t3 5\t\n2 5\t", "1=2 7, 2=3 5"),
        ("3 1 111 2\n1 5 6 2 7\n1 5 6 1 7\n1 0 0", "1=2 7"),
        ("% bip unweighted\n% 2 2 3\n1 1\n2 1", "L1=R1, L2=R1"),
        ("% asym signed\n1\t2\t-1\t1082040961", "1>2 -1"),
        ("% sym dynamic\n2 1 -1 7\n1 2 +1 5\n2 3 +1 6", "2=3"),
        (
            GEXF.format('<edge source="a" target="b" weight="2.5"/><edge source="b" target="b"/>'),
            "a=B 2.5, B>B 1",
        ),
        (GEXF.format('<edge source="b" target="a" type="directed"/>'), "B>a"),
        (
            '{"nodes": [{"name": "a"}, {"name": "b"}], "links": '
            '[{"source": 1, "target": 0, "value": 0.10000000000000000001}]}',
            "a=b 0.10000000000000000001",
        ),
        ("c filler\n" * 20_000 + "p sp 2 1\na 1 2 3", "1>2 3"),
        (MTX + "coordinate integer general\n2 2 3\n1 2 0\n1 2 4\n2 1 1.5", "1>2 0, 1>2 4, 2>1 1.5"),
        (MTX + "COORDINATE Pattern Symmetric\n2 2 2\n2 1\n2 2", "1=2, 2>2"),
        (MTX + "array real skew-symmetric\n3 3\n1\n0\n2", "2>1 1, 1>2 -1, 3>2 2, 2>3 -2"),
        (MTX + "array real general\n2 2\n0\n0\ninf\n0", "2>1 0"),
        ('*vertices 3\n2 "Old Mill" 0.1 0.2\n1 a\n*arcs\n1 2 3 c Red\n*edges\n2 3 4', None),
        (
            "*Vertices 3\n*Arcslist\n1 2 3\n2\n*Edgeslist\n2 3\n*Arcs\n3 1 .5",
            "1>2, 1>3, 2=3, 3>1 .5",
        ),
        ("*Vertices 2\n*Matrix\n0 2.5\n0 0", "1>2 2.5"),
        ("*Vertices 3 1\n*Matrix\n4 5", "1=2 4, 1=3 5"),
        ("*Network n\n*Vertices 2\n*Edges\n1 2 c Red\n*Vector v\n*Vertices 2\n1\n1", "1=2"),
        (TNTP + "~\tInit node\tTerm node\tCost\tLength\t;\n1 2 5 9 ;\n2 3 6 9 ;", "1>2 5, 2>3 6"),
        (TNTP + "10 20 9 5 ;\n20 30 9 6 ;", "10>20 5, 20>30 6"),
        (GML_NODES + "edge [ id 7 source 1 target 2 graphics [ width 3 ] ] ] # end", "1=2"),
        (
            'graph [ edge [ source 1 target 2 ] node [ id 1 label "&#233;&amp;" ]\n'
            'node [ id 2 label "[#]" ] directed 1 ]',
            "é&>[#] 1",
        ),
        (graphml(NODES + '<edge source="a" target="b" directed="false"/>'), "a=b"),
        (
            graphml(
                '<node id="a"><graph edgedefault="directed"><node id="b"><port name="p"/></node>'
                '<edge source="b" target="c"/></graph></node><node id="c"/>'
                '<edge source="a" target="c"/>',
                default="undirected",
            ),
            "b>c, a=c",
        ),
        (
            graphml(
                '<node id="n0"><data key="d"><y:Shape><y:NodeLabel>Quay</y:NodeLabel></y:Shape>'
                '</data></node><edge source="n0" target="n0"/>',
                '<key id="d" for="node" yfiles.type="nodegraphics"/>',
            ),
            "Quay>Quay",
        ),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else str(value)[:40],
)
def test_what_the_specifications_allow(read, text, expected):
    assert read(text).arcs == arcs("a>Old Mill 3, Old Mill=3 4" if expected is None else expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("% sym unweighted\n% 3 3 3\n1 2", "promises 3 edges"),
        (GEXF.format('<edge source="a" target="c"/>'), "an edge ends at 'c'"),
        (GEXF.format("").replace("<edges>", '<edges count="2">'), "promises 2 edges"),
        ('<!DOCTYPE x [<!ENTITY a "b">]>' + GEXF.format(""), "entities"),
        (GEXF.format("<a>" * 2000), "nested more than"),
        ('{"nodes": [{"id": 1}], "links": [{"source": 1', "line 1: the JSON is damaged or cut off"),
        ('{"nodes": [{"id": 1}], "links": [{"source": 1}]}', "links[0]: an edge has no target"),
        ('{"nodes": ' + "[" * 100_000, "nested too deep"),
        ("p sp 3 2\na 1 2 5", "promises 2 arcs, and the file holds 1"),
        ("p sp 3 2\na 1 2 5\na 2 3", "line 3: expected 'a TAIL HEAD WEIGHT'"),
        ("p sp 3 1\na 0 2 5", "line 2: the vertex '0' is not a number from 1 to 3"),
        ("p sp 3 1\na 1 2.5 5", "line 2: the vertex '2.5'"),
        ("p sp 3 1\nx 1 2 5", "line 2: expected a line that opens with 'a'"),
        ("p sp 3 1\na 1 2 5\np sp 3 1\na 1 2 5", "line 3"),
        ("p sp 3 x\n", "expected 'p sp VERTICES ARCS'"),
        ("p edge 3 2\ne 1 2 5\ne 2 3", "line 3: the weight is missing"),
        ("c flow\np max 3 1\nn 1 s\na 1 2 5", "another kind"),
        ("a 1 2 5\na 2 3 1\n", "needs a line 'p sp"),
        (MTX + "coordinate complex general\n1 1 0", "'complex' cannot be read"),
        (MTX + "coordinate real general\n2 3 0", "rectangular matrix of 2 rows and 3 columns"),
        (MTX + "coordinate real general\n2 2 1\n1 2", "line 3: expected 'ROW COLUMN VALUE'"),
        (MTX + "array real general\n2 2\n1\n2\n3", "promises 4 entries"),
        (MTX + "array real symmetric\n2 2\n1\n2\n3\n4", "line 6"),
        ("*Vertices 2\n*Arcs\n1 2 3\n2 1", "line 4: the weight is missing"),
        ("*Vertices 2\n*Arcs\n1 3 3", "line 3: the vertex '3'"),
        ("*Vertices 2\n*Matrix\n0 1\n1", "needs 2 × 2 entries"),
        ("*Vertices 2\n*Arcs\n*Vertices 2", "second network"),
        ("*Vertices 3\n1 a\n2 b", "promises 3 vertices"),
        (TNTP + "1 2 9 5 ;", "promises 2 links"),
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1", "trips"),
        (GML_NODES + "edge [ source 1 target 3 ] ]", "line 2: an edge ends at '3'"),
        (GML_NODES + "edge [ source 1 ] ]", "line 2: an edge has no target"),
        (GML_NODES + "node [ id 2 ] ]", "a second node is called '2'"),
        (GML_NODES + "edge [ source 1 target 2 ]", "never closed"),
        (GML_NODES + "edge [ source 1 target 2 cost 1 cost 2 ] ]", "not a number"),
        (
            GML_NODES + "edge [ source 1 target 2 cost 1 ]\nedge [ source 2 target 1 ] ]",
            "line 3: the weight is missing",
        ),
        (graphml(NODES)[:-12], "cut off"),
        (graphml(NODES + "<hyperedge/>"), "hyperedge"),
        (graphml(NODES + "</graph><graph>"), "second graph"),
        (graphml(NODES, default="both"), "not 'both'"),
        (graphml(""), "no vertices"),
        ('{"elements": []}', "this is JSON"),
        ("[[0, 1],\n [1, 0]]", "this is JSON"),
        ("digraph roads {\n a -> b }", "Graphviz"),
        ("<!DOCTYPE html>\n<html>", "web page"),
        ('<?xml version="1.0"?>\n<gexf>', "cut off"),
        ("a b {'weight': 3}\n", "write_weighted_edgelist"),
        (b"\x89PNG\r\n\x1a\n\0\0", "a picture"),
        (b"\xff\xd8\xff\xe0\0\x10JFIF", "a picture"),
        (b"%PDF-1.7", "PDF"),
        (bytes(range(256)), "not a text file"),
        (gzip.compress(b"a b 1\n" * 100)[:-10], "cut off"),
        (bz2.compress(b"a b 1\n" * 100)[:-10], "cut off"),
        (lzma.compress(b"a b 1\n" * 100)[:-10], "cut off"),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else str(value)[:40],
)
def test_faults(refuse, text, message):
    assert message in refuse(text)


def test_files_that_cannot_be_opened(save, tmp_path):
    save("a b", "roads.csv")
    assert "Did you mean 'roads.csv'" in refusal(tmp_path / "road.csv")
    assert "cannot read" in refusal(tmp_path)
    assert "'%%MatrixMarket'" in refusal(save("3 3 1\n1 2 5", "bare.mtx"))


def test_a_vertex_is_found_by_label_or_id(read):
    graph = read('*Vertices 2\n1 "Zürich"\n2 "Bern"\n*Arcs\n1 2').graph
    assert [graph.find_vertex(name, "source") for name in ("Bern", 2, "Zu\u0308rich")] == [1, 1, 0]
    twins = read('*Vertices 2\n1 "x"\n2 "x"\n*Arcs\n1 2')
    assert twins.vertices == ["1", "2"]
    assert "results show ids" in twins.notes


@pytest.mark.parametrize("name", [name for name in SAMPLES if name != "matrix"])
def test_an_infinite_weight_is_no_arc_in_every_format(read, name):
    text = SAMPLES[name].replace("1.5", "+Inf")
    assert (read(text).vertices, read(text).arcs) == (["1", "2", "3"], arcs("2>3 4"))
    assert read(text, unweighted=True).arcs == arcs("2>3")
    assert reading(sparse.coo_array([[0, np.inf], [2, 0]])).arcs == arcs("1>0 2")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 2\n2\n1 3\n1", "vertices 1 and 3 differ"),
        ("3 2 1\n2 7\n1 7 3 5\n2 6", "vertices 2 and 3 differ"),
        ("4 4\n2 3\n1", "promises 4 edges"),
        ("3 1 1\n2\n1 7", "line 2: '2' lacks a weight"),
        ("2 1\n2\n\n1 1", "line 4"),
        ("9999999999999 1\n2\n1 1", "max-memory"),
    ],
)
def test_faults_in_metis(refuse, text, message):
    assert message in refuse(text, "mesh.graph")


def test_the_key_of_a_multigraph_is_no_weight(read):
    text = "\n".join(nx.generate_gexf(nx.MultiDiGraph([("a", "b"), ("a", "b")])))
    assert read(text).arcs == arcs("a>b, a>b")


def write_node_link(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges="links")))


@pytest.mark.parametrize("kind", [nx.MultiDiGraph, nx.MultiGraph])
@pytest.mark.parametrize(
    "write",
    [
        nx.write_graphml,
        nx.write_gexf,
        write_node_link,
        nx.write_gml,
        nx.write_pajek,
        nx.write_weighted_edgelist,
        None,
    ],
)
def test_what_networkx_writes_is_read_back(tmp_path, kind, write):
    random, graph = np.random.default_rng(1), kind()
    for k, (u, v) in enumerate(random.integers(0, 12, (60, 2))):
        graph.add_edge(f"é{u}", f"é{v}", weight=random.normal() * 1e-3 if k % 2 else k)
    if write:
        write(graph, tmp_path / "graph")
    told = write is nx.write_weighted_edgelist and not graph.is_directed()
    found = reading(tmp_path / "graph" if write else graph, undirected=told)
    both_ways = graph.to_directed().edges(data="weight")
    assert found.arcs == sorted((u, v, Fraction(str(w))) for u, v, w in both_ways)
    assert found.graph.directed == graph.is_directed()


@pytest.mark.parametrize("holder", [np.array, sparse.coo_array])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
def test_what_scipy_writes_is_read_back(tmp_path, holder, symmetry):
    matrix = np.random.default_rng(2).integers(-3, 4, (6, 6)) / 4
    matrix += {"general": 0, "symmetric": 1, "skew-symmetric": -1}[symmetry] * matrix.T
    mmwrite(tmp_path / "g.mtx", holder(matrix), symmetry=symmetry)
    expected = [(str(i + 1), str(j + 1), Fraction(w)) for (i, j), w in np.ndenumerate(matrix) if w]
    assert reading(tmp_path / "g.mtx").arcs == expected


def test_a_dimacs_file_imports_no_other_reader_or_library(save):
    script = "import sys, starlang; starlang.read_graph(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", script, save(SAMPLES["dimacs"])]
    modules = set(subprocess.run(command, capture_output=True, check=True).stdout.decode().split())
    assert not modules & {"scipy", "networkx", "openpyxl", "charset_normalizer", "numpy.ma"}
    assert not modules & {"starlang.data.records", "zipfile", "decimal"}
    assert [name for name in modules if ".formats." in name] == [
        "starlang.graphs.readers.formats.dimacs"
    ]


def test_a_given_or_declared_encoding_is_used(read):
    assert read("Győr b 1".encode("cp1250"), encoding="cp1250").vertices == ["Győr", "b"]
    assert "--encoding" in read("Győr b 1".encode("cp1250")).notes
    xml = '<?xml version="1.0" encoding="ISO-8859-2"?><graphml><graph><node id="Győr"/>'
    for encoding in ("iso8859_2", "utf-8"):
        assert read((xml + "</graph></graphml>").encode(encoding)).vertices == ["Győr"]


@pytest.mark.parametrize("at", range(3))
def test_a_pajek_description_is_passed_over(read, at):
    sections = ["*Vertices 2\n", "*Arcs\n1 2 3\n"]
    sections.insert(at, '*Description "Two towns"\nand the road between them\n')
    assert read("*Network towns\n" + "".join(sections)).arcs == arcs("1>2 3")


def test_a_pajek_description_swallows_no_arcs(refuse):
    assert "line 4: *Description" in refuse("*Vertices 2\n*Arcs\n1 2\n*Description x\n2 1\n")


def test_an_encoding_for_a_workbook_gets_a_warning(read):
    found = read(workbook([["a", "b", 3]]), encoding="cp1251")
    assert found.arcs == arcs("a>b 3")
    assert "--encoding is ignored" in found.notes


def test_empty_cells_show_the_size_of_a_square_matrix(read):
    found = read(workbook([["", 4, "", ""], [5, "", 6, ""], [7, 8, "", ""], [""] * 4]))
    assert found.vertices == ["1", "2", "3", "4"]
    assert found.arcs == arcs("1>2 4, 2>1 5, 2>3 6, 3>1 7, 3>2 8")


@pytest.mark.parametrize(
    ("rest", "message"), [('\n{"a": 1}', "this is JSON Lines"), ("\n\n]", "line 3: the JSON is")]
)
def test_text_after_a_json_document(refuse, rest, message):
    assert message in refuse('{"nodes": [], "links": []}' + rest)


def test_the_label_of_a_gexf_edge_is_a_weight_only_on_request(read):
    text = GEXF.format('<edge source="a" target="b" label="66" type="directed"/>')
    assert read(text).arcs == arcs("a>B") and "give --weight label" in read(text).notes
    assert read(text, weight="label").arcs == arcs("a>B 66")
