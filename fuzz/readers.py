"""Fuzz one reader with atheris. Any exception but a StarError is a fault.

    pip install atheris
    python fuzz/readers.py READER FOLDER -max_total_time=600

READER is a key of TEXTS, or xlsx, npz, record-files or picture-files.
FOLDER keeps the corpus between runs. The first input to fail at each line of code is saved there
as `fault-*`, and the run goes on.
"""

import io
import re
import sys
import traceback
import warnings
import zipfile
from contextlib import suppress
from datetime import date
from pathlib import Path

import atheris
import numpy as np
import openpyxl
import pyarrow
from PIL import Image
from pyarrow import parquet
from scipy import sparse

with atheris.instrument_imports(include=["starlang"]):
    import starlang.data.code_pages  # noqa: F401
    from starlang.base.errors import StarError
    from starlang.data import pictures, records
    from starlang.data.column import Column
    from starlang.data.intake import Intake
    from starlang.graphs.graph import Graph
    from starlang.graphs.readers import formats
    from starlang.graphs.readers.draft import finish
    from starlang.graphs.readers.formats import read_content
    from starlang.graphs.readers.intake import GraphIntake

    for each in formats.FORMATS:
        __import__(f"{formats.__name__}.{each.module}")

BUDGET = 16 << 20
# An input's first byte picks the options.
OPTIONS = [
    *[{}] * 5,
    {"undirected": True},
    {"directed": True},
    {"unweighted": True},
    {"weight": "3"},
    {"zeros": "weights"},
]
TEXTS = {
    "records": [
        'Title\n\n,a,b,c\n0,"x, ""y""",1.5,2020-03-04\n1,NA,-2e3,2020-03-05T00:00\n# end\n',
        "sep=;\nOrt;km;Tag;n\nKöln;27,5;03.04.2020;1.200\nBonn;inf;13.04.2020;7\n",
        '"a" "b"\n"1" 5 TRUE\n"2" 6 FALSE\n',
        "1\t3/14/2020\t'=x\t4 Mar 2020\n2\t\t$5\tMarch 5, 2020\n",
        'a\n1\n\n""\n007\n',
    ],
    "pictures": ["010\n110\n", "# x\n0 1.0 255\n3 4 5\n", "1,2\n3,4\n", "P2 2 1 9\n3 4\n"],
    "csv": [
        "a b 1.5\nb c 2e3 # far\n",
        'Roads\n\nSource,Target,Type,Weight\n"a, ""b""",c,Directed,"1,200.5"\nc,d,Undirected,2\n',
        "sep=;\nvon;nach;km\nKöln;Bonn;27,5\n",
        "# Undirected graph\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n0\t1\n1\t7.0\n",
        "3\n2\n0 1 0.5\n1 2 -1\n",
        "3 2\n1 2 5\n2 3 1\n",
        ",a,b,c\na,0,1,inf\nb,-,0,2\nc,3,,0\n",
        "\ta\tb\nb\t1\nc\t2\t3\n",
        "3\n0 1 2\n3 0 4\n5 6 0\n",
        "0\n1 0\n2 3 0\n",
        ",1,2\n,,3\n,,\n",
    ],
    "dimacs": ["c x\np sp 3 2\na 1 2 5\na 2 3 -1.5\n", "p edge 3 2\nn 1 4\ne 1 2\ne 2 3\n"],
    "mtx": [
        f"%%MatrixMarket matrix {rest}\n"
        for rest in (
            "coordinate real general\n% x\n3 3 2\n1 2 .5\n3 1 1e2",
            "coordinate pattern symmetric\n2 2 1\n2 1",
            "coordinate integer skew-symmetric\n2 2 1\n2 1 4",
            "array real general\n2 2\n0\n1\ninf\n2",
            "array integer skew-symmetric\n3 3\n1\n0\n2",
            "array real symmetric\n2 2\n1\n0\n2",
        )
    ],
    "pajek": [
        '*Network x\n*Vertices 3\n1 "a b" 0.1 0.2\n2 c\n*Arcs\n1 2 1.5 c Blue\n*Edges\n2 3 4\n',
        "*Vertices 3\n*Arcslist\n1 2 3\n*Edgeslist\n2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n",
        "*Vertices 3 1\n*Matrix\n0 2.5\n",
    ],
    "gml": [
        'Creator "x"\ngraph [ directed 1 # y\nnode [ id 1 label "a&amp;b" ] node [ id 2 ]\n'
        "edge [ source 1 target 2 value 1.5 graphics [ w 2 ] ] ]"
    ],
    "tntp": [
        "<NUMBER OF NODES> 3\n<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n"
        "~\tInit node\tTerm node\tCapacity\tLength\t;\n\t1\t2\t9\t1.5\t;\n\t2\t3\t9\t2\t;\n"
    ],
    "metis": ["% x\n4 2\n2\n1 4\n\n2\n", "3 2 111 2\n1 5 6 2 7\n1 5 6 1 7 3 inf\n1 0 0 2 inf\n"],
    "konect": [
        "% bip unweighted\n% 3 2 3\n1 1\n1 2\n2 2\n",
        "% asym positive\n% 2 4 4\n1\t2\t2\t1082040961\n2\t3\t1.5\t1082040962\n",
        "% sym dynamic\n1 2 +1 5\n2 3 +1 6\n2 1 -1 7\n",
    ],
    "node-link": [
        '{"directed": true, "nodes": [{"id": "a", "label": "x"}, {"id": [1, 2]}], "edges": '
        '[{"source": "a", "target": [1, 2], "weight": 1.5, "key": 0, "oneway": false}]}',
        '{"nodes": [{"name": "a"}, {"name": "b"}], "links": '
        '[{"source": 0, "target": 1, "data": {"value": Infinity}}]}',
    ],
    "gexf": [
        '<gexf><graph defaultedgetype="directed"><attributes class="edge"><attribute id="0" '
        'title="cost"><default>2</default></attribute></attributes><nodes count="2"><node id="a" '
        'label="x" start="1"/><node id="b"/></nodes><edges><edge source="a" target="b" '
        'type="mutual" weight="1.5"><attvalues><attvalue for="0" value="3"/></attvalues></edge>'
        '<edge source="b" target="b"/></edges></graph></gexf>'
    ],
    "graphml": [
        '<?xml version="1.0" encoding="latin1"?><graphml><key id="w" for="edge" attr.name="cost">'
        '<default>2</default></key><graph edgedefault="undirected"><node id="a">'
        '<data key="label">x</data></node><node id="b"><graph><node id="c"/></graph></node>'
        '<edge source="a" target="b" directed="true"><data key="w">1.5</data></edge>'
        '<edge source="b" target="c"/></graph></graphml>'
    ],
}
# A zip's checksums would stop almost every mutation, so its members are mutated and then zipped.
MEMBER = re.compile(rb"\n====([\w/.\[\]]+)====\n")


def seeds(reader: str) -> list[bytes]:
    if reader in TEXTS:
        return [text.encode() for text in TEXTS[reader]]
    matrix = np.array([[0, 1.5], [2, 0]])
    files = [io.BytesIO() for _ in range(5)]
    if reader == "xlsx":
        book = openpyxl.Workbook()
        for row in ([None, "a", "b"], ["a", 0, 1.5], ["b", 2, 0]):
            book.active.append(row)
        book.save(files[0])
        return [unzipped(files[0])]
    if reader == "record-files":
        table = {"a": [1, None], "b": ["x", "y"], "c": [0.5, 2], "d": [date(2020, 3, 4), None]}
        parquet.write_table(pyarrow.table(table), files[0], compression="none")
        np.save(files[1], matrix)
        np.save(files[2], np.zeros(2, "i2,f4,U2,S2,M8[D],?"))
        return [*(file.getvalue() for file in files[:3]), *seeds("xlsx")]
    if reader == "picture-files":
        for file, kind in zip(files, ("png", "gif", "bmp", "tiff", "jpeg"), strict=True):
            Image.new("RGB", (3, 2), "red").save(file, kind)
        return [*(file.getvalue() for file in files), seeds("npz")[0]]
    for file, layout in zip(files, ("csr", "csc", "coo", "bsr", "dia"), strict=True):
        sparse.save_npz(file, sparse.coo_array(matrix).asformat(layout))
    np.save(dense := io.BytesIO(), matrix)
    return [dense.getvalue(), *map(unzipped, files)]


def unzipped(file: io.BytesIO) -> bytes:
    with zipfile.ZipFile(file) as archive:
        names = [name for name in archive.namelist() if "theme" not in name]
        return b"".join(b"\n====%s====\n%s" % (name.encode(), archive.read(name)) for name in names)


def zipped(data: bytes) -> bytes:
    _, *pieces = MEMBER.split(data)
    if not pieces:
        return data
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in dict(zip(pieces[::2], pieces[1::2], strict=True)).items():
            archive.writestr(name.decode(), content)
    return file.getvalue()


def read(reader: str, data: bytes) -> None:
    if reader.startswith(("record", "picture")):
        with suppress(StarError):
            intake = Intake("input", BUDGET, data=zipped(data[1:]))
            (check_records if reader.startswith("record") else check_picture)(intake)
        return
    choice = data[0] if data else 0
    intake = GraphIntake("input", BUDGET, **OPTIONS[choice % len(OPTIONS)])
    intake.data = data[1:] if reader in TEXTS else zipped(data[1:])
    if reader in TEXTS and choice >= 64:
        shapes = ["csv", "arcs", "matrix", "sedgewick", "bare-matrix", "labelled-matrix"]
        intake.graph_format = shapes[choice // 16 % len(shapes)] if reader == "csv" else reader
    with suppress(StarError):
        check(finish(read_content(intake), intake))


def check(graph: Graph) -> None:
    tails, heads, weights = graph.arcs
    assert len(set(graph.vertices)) == len(graph) > 0
    assert len(tails) == len(heads) == len(weights)
    assert tails.dtype == heads.dtype == np.int64 and weights.dtype in (np.int64, object)
    assert all(((ends >= 0) & (ends < len(graph))).all() for ends in (tails, heads))


def check_records(intake: Intake) -> None:
    table = records.read_content(intake)
    assert not len(table) or table.place(len(table) - 1)
    for index in range(min(len(table.headings), 20)):
        for judge in (table.column, table.labels):
            with suppress(StarError):
                check_column(judge(index), len(table))


def check_column(column: Column, length: int) -> None:
    assert column.values.shape == (length,) and column.values.dtype.kind in "iuO"
    assert all(mask is None or mask.any() for mask in (column.missing, column.infinite))
    assert not column.decimals or any(value % 10 for value in column.values.tolist())
    if column.kind == "category":
        assert len(set(column.categories)) == len(column.categories)
        assert column.is_ranked or list(column.categories) == sorted(column.categories)
        assert 0 <= column.least <= column.most < max(len(column.categories), 1)


def check_picture(intake: Intake) -> None:
    levels = pictures.read_content(intake)
    assert levels.ndim == 2 and levels.dtype.kind in "iuO" and levels.min() >= 0


def main() -> None:
    _, reader, folder, *flags = sys.argv
    corpus = Path(folder, reader)
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds(reader)):
        (corpus / f"seed-{number}").write_bytes(b"\0" + seed)
    warnings.simplefilter("error")
    seen = set()

    def attempt(data: bytes) -> None:
        try:
            read(reader, data)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            frame = [frame for frame in frames if "site-packages" not in frame.filename][-1]
            if (fault := f"fault-{reader}-{Path(frame.filename).stem}-{frame.lineno}") not in seen:
                seen.add(fault)
                Path(folder, fault).write_bytes(data)
                traceback.print_exc()

    limits = ["-timeout=30", f"-artifact_prefix={folder}/"]
    atheris.Setup([sys.argv[0], *limits, *flags, str(corpus)], attempt)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
