"""LDBC Graphalytics: arcs in NAME.e, with vertices in NAME.v and direction in NAME.properties."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from starlang.data.intake import quote
from starlang.data.loading import load, text_of, unpacked
from starlang.data.splitting import split
from starlang.graphs.graph import Arcs
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.formats import arc_list, plain_name, table
from starlang.graphs.readers.intake import GraphIntake


def read(intake: GraphIntake) -> Draft:
    rows = table.rows_of(intake).filled()
    properties = _properties(intake)
    if (promised := properties.get("meta.edges", "")).isdecimal():
        intake.check_count(int(promised), len(rows), "arc")
    draft = arc_list.read(rows)
    draft.kind = "LDBC Graphalytics"
    if "directed" in properties:
        draft.two_way = properties["directed"].lower() == "false"
    if (listing := _companion(intake, ".v")) and isinstance(draft.storage, Arcs):
        names = split(listing, comment_marks=table.COMMENT_MARKS).column(0).texts()
        index = {name: rank for rank, name in enumerate(dict.fromkeys(names))}
        for name in draft.vertices:
            if name not in index:
                raise intake.fault(f"the vertex {quote(name)} is not listed in {listing.name}")
        ranks = np.array([index[name] for name in draft.vertices], np.int64)
        tails, heads, weights = draft.storage
        draft.vertices, draft.storage = list(index), Arcs(ranks[tails], ranks[heads], weights)
        draft.kind += f", with {listing.name}"
    return draft


def _companion(intake: GraphIntake, suffix: str) -> GraphIntake | None:
    """The file beside this one that has the same stem: compressed alike, or not at all."""
    if intake.path is None:
        return None
    plain = plain_name(intake)
    stem, compression = plain.rpartition(".")[0] or plain, intake.name[len(plain) :]
    for ending in (suffix + compression, suffix, suffix.upper()):
        if (path := Path(intake.path).parent / (stem + ending)).is_file():
            companion = replace(intake, advance=None)
            companion.data = unpacked(load(str(path), companion), companion)
            companion.data = text_of(companion)
            return companion
    return None


def _properties(intake: GraphIntake) -> dict[str, str]:
    found = _companion(intake, ".properties")
    pattern = r"\n *graph\.\S+\.(directed|meta\.edges) *[=:] *(\w{1,30})"
    return dict(re.findall(pattern, found.data.decode())) if found else {}
