"""The file formats, and how each is recognised.

To add one, write a module here with `read(intake) -> Draft`, and give it a row in FORMATS.
A module is imported only when a file of its format is met.
"""

import re
from importlib import import_module
from typing import NamedTuple

from starlang.base.errors import unknown_choice
from starlang.base.feedback import progress
from starlang.data import signatures
from starlang.data.loading import load, text_of, unpacked
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.intake import GraphIntake


class Format(NamedTuple):
    name: str
    """What `--graph-format` calls it."""
    module: str
    signature: bytes | None = None
    """A pattern found near the start of such a file. In text, a newline precedes every line."""
    suffix: str | None = None
    """Settles the format of a file that has no format's signature."""
    binary: bool = False


_TABLE = Format("csv", "table")

FORMATS = (
    Format("npy", "numpy_files", rb"\A\x93NUMPY", binary=True),
    Format("npz", "numpy_files", rb"(?s)\APK\x03\x04.{26}[^\0/]{1,200}?\.npy", binary=True),
    Format("xlsx", "xlsx", rb"\APK(\x03\x04|\x05\x06)", binary=True),
    Format("mtx", "matrix_market", rb"\n[ \t]*%%? ?MatrixMarket[ \t]+(matrix|vector)", ".mtx"),
    Format("graphml", "graphml", rb"(?s)\A\s*+(?=<).*?<(\w+:)?graphml[\s>]"),
    Format("gexf", "gexf", rb"(?s)\A\s*+(?=<).*?<(\w+:)?gexf[\s>]"),
    Format("node-link", "node_link", rb'\A\s*+\{\s*+"'),
    Format("konect", "konect", rb"\A\s*+% *(sym|asym|bip)\b[ \t]*+\w*+[ \t]*+\n"),
    Format(
        "dimacs",
        "dimacs",
        rb"\n[ \t]*p[ \t]+(sp|edges?|col)([ \t]+\S+){2}"
        rb"|\A(?>(\s*+c\b.*)*)\s*+"
        rb"(p( (max|min|asn|cnf|tw|td|ds|cep|ocr|aux sp \w+))( \d+)+\s|(a( \d+){3}\n){2})",
    ),
    Format("pajek", "pajek", rb"\n[ \t]*\*(vertices|network)\b"),
    Format("tntp", "tntp", rb"\n[ \t]*<(NUMBER OF \w+|END OF METADATA)>"),
    Format("gml", "gml", rb'\A(?>(\s*+(#.*|\w++\s++("[^"]*+"|[-\d.]++)))*)\s*+graph\s*+\['),
    Format("ldbc", "ldbc", suffix=".e"),
    Format("metis", "metis"),
    _TABLE,
    Format("arcs", "table"),
    Format("matrix", "table"),
    Format("bare-matrix", "table"),
    Format("labelled-matrix", "table"),
    Format("sedgewick", "table"),
)

_COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz")

_ADJACENCY_LIST = "a NetworkX adjacency list (use write_weighted_edgelist)"
_REMARKS = rb"(?>(((//|#)[^\n]*|/\*.*?\*/)\s*+)*)"
_OTHER_SUFFIXES = {
    "adjlist": _ADJACENCY_LIST,
    "sif": "a SIF file of Cytoscape",
    "lgl": "an LGL file",
    "gal": "a GAL file of neighbours",
    "hgr": "a hypergraph of hMETIS",
    "tgf": "Trivial Graph Format (TGF)",
}
_OTHER_TEXTS = {
    rb"#[^\n]*\n# GMT \w{3} \w{3} ": _ADJACENCY_LIST,
    rb"<(\?xml|!--|!doctype|\w+ xmlns)": "XML, but neither GraphML nor GEXF",
    _REMARKS + rb"(strict\s+)?(di)?graph\b[^\n{]*+\s*+\{": "Graphviz DOT",
    rb"(NAME|TYPE) ?:.*\nDIMENSION ?:": "a TSPLIB file",
    rb"dl[\s,]+n ?=": "a UCINET DL file",
    rb"33D32945|([^\n]*+\n)?\s*+SECTION (Comment|Graph)\s": "a SteinLib STP file",
    rb"(#[^\n]*\s*+)*+LEDA\.GRAPH": "a LEDA file",
    rb"nodedef>": "a GDF file",
    rb"[^\n{]*+\{('|\}\n)": "a NetworkX list with dictionaries (use write_weighted_edgelist)",
}


def read_file(path: str, intake: GraphIntake) -> Draft:
    _named(intake.graph_format)
    intake.data = load(path, intake)
    return read_content(intake)


def read_content(intake: GraphIntake) -> Draft:
    """Read `intake.data`, which is still as it was on disk."""
    intake.data = unpacked(intake.data, intake)
    chosen = _of_binary(intake)
    if chosen is None:
        intake.data = text_of(intake)
        chosen = _of_text(intake)
    else:
        intake.warn_if_encoding_given()
    if intake.ends and chosen.module not in ("table", "xlsx", "ldbc", "node_link"):
        raise intake.fault(
            f"--ends chooses among the columns of a table, and this is {chosen.name}"
        )
    reader = import_module(f"{__name__}.{chosen.module}")
    with progress(f"Reading {intake.name}", 1) as intake.advance:
        draft: Draft = reader.read(intake)
    return draft


def _named(name: str | None) -> Format | None:
    known = {each.name: each for each in FORMATS}
    if name and name.lower() not in known:
        raise unknown_choice("graph format", name, known)
    return known[name.lower()] if name else None


def _of_binary(intake: GraphIntake) -> Format | None:
    """The format of content that is not text, or None for what may be text."""
    asked, found = _named(intake.graph_format), _by_signature(intake, binary=True)
    if found:
        # A workbook holds a table, which may be read in any of a table's ways.
        if asked and asked != found and (found.name, asked.module) != ("xlsx", "table"):
            raise intake.fault(
                f"it is not in the format '{asked.name}', but looks like {found.name}"
            )
        return found
    signatures.refuse_binary(intake)
    if asked and asked.binary:
        raise intake.fault(f"it is not in the format '{asked.name}'")
    return None


def _of_text(intake: GraphIntake) -> Format:
    if intake.data.isspace():
        raise intake.fault("it is empty")
    if chosen := _named(intake.graph_format) or _by_signature(intake, binary=False):
        return chosen
    signatures.refuse_text(intake, _OTHER_TEXTS)
    name = plain_name(intake).lower()
    if (other := _OTHER_SUFFIXES.get(name.rpartition(".")[2])) and not intake.ends:
        raise intake.unreadable(other)
    return next((each for each in FORMATS if each.suffix and name.endswith(each.suffix)), _TABLE)


def plain_name(intake: GraphIntake) -> str:
    """The file's name without the suffix of its compression."""
    packed = intake.name.lower().endswith(_COMPRESSED_SUFFIXES)
    return intake.name.rpartition(".")[0] if packed else intake.name


def _by_signature(intake: GraphIntake, binary: bool) -> Format | None:
    comments = None if binary else re.match(rb"(?>(?:\n+[c%#].*)*)", intake.data)
    start = intake.data[: signatures.SIGNATURE_REACH + (comments.end() if comments else 0)]
    for candidate in FORMATS:
        signature = candidate.binary == binary and candidate.signature
        if signature and re.search(signature, start, re.IGNORECASE):
            return candidate
    return None
