"""Random graphs with extra columns, in any order and under varied headings."""

import csv
import io
import random
from datetime import date, timedelta
from fractions import Fraction

import pandas as pd
import pytest

from starlang.base.errors import InputError
from tests.graphs.reading import reading

NOUNS = ["Junction", "Bus", "town", "Warehouse", "node", "Port", "gene", "Haltestelle", "account"]
# These say which end is which, wherever they stand.
TELLING = [
    ("From {}", "To {}"),
    ("from_{}_id", "to_{}_id"),
    ("{} of origin", "{} of destination"),
    ("source{}", "target{}"),
    ("SRC_{}", "DST_{}"),
    ("Start {}", "End {}"),
    ("{}1", "{}2"),
    ("{} A", "{} B"),
    ("{} (from)", "{} (to)"),
    ("from", "to"),
    ("Source", "Target"),
    ("u", "v"),
    ("A", "B"),
]
# These do not, so the tail is written first.
SILENT = [("{}", "Neighbour"), ("kdo", "komu"), ("caller", "callee"), ("{}", "Linked {}")]
WEIGHTS = ["weight", "Cost (€)", "length_m", "km", "Distance", "minutes", "vaha", "w", None]
NAMINGS = [
    lambda k: k,
    lambda k: k + 1,
    lambda k: 1000 + 7 * k,
    lambda k: f"N{k}",
    lambda k: ["Old Mill", "Quay", "Abbey, Upper", "Zürich", "Ash"][k % 5] + "s" * (k // 5),
]


def extras(chance, m):
    """Each kind of column that is no part of the graph: its possible headings, and its cells."""
    rows, first = range(m), chance.choice([0, 1, 501])
    return [
        (["id", "No.", "Segment", "FID", "LINK", "X", "Zeile"], [first + k for k in rows]),
        (["UID", "ref", "Road"], [f"R-{k}" for k in rows]),
        (["SUID", "edge_id", "osmid"], chance.sample(range(100, 9000), m)),
        (
            ["timestamp", "created", "seen"],
            [chance.randrange(15 * 10**8, 16 * 10**8) for _ in rows],
        ),
        (["date", "opened"], [date(2020, 1, 1) + timedelta(chance.randrange(900)) for _ in rows]),
        (
            ["start", "departure"],
            [f"{chance.randrange(24)}:{chance.randrange(10, 60)}" for _ in rows],
        ),
        (["name", "operator", "kind"], chance.choices(["red", "green", "High St"], k=m)),
        (["data source", "origin", "source", "by"], chance.choices(["survey", "OSM"], k=m)),
        (["year"], [chance.randrange(1990, 2024) for _ in rows]),
    ]


def random_table(seed):
    """The columns in order, each with its heading, and the arcs that they hold."""
    chance = random.Random(seed)
    n = chance.choice([4, 6, 10, 25, 60])
    pairs = [(chance.randrange(k), k) for k in range(1, n)]
    pairs += [tuple(chance.sample(range(n), 2)) for _ in range(chance.choice([2, n, 3 * n]))]
    pairs = sorted(pairs) if chance.random() < 0.5 else chance.sample(pairs, len(pairs))
    name, m = chance.choice(NAMINGS), len(pairs)
    tails, heads = ([name(pair[end]) for pair in pairs] for end in (0, 1))
    forms = chance.choice(TELLING + SILENT)
    noun = chance.choice(NOUNS)
    ends = [form.format(noun) for form in forms]
    columns = {ends[0]: tails, ends[1]: heads}
    weights = [1] * m
    if heading := chance.choice(WEIGHTS):
        top, unit = chance.choice([(9, 1), (99, 1), (999, 4)])
        weights = [chance.randint(1, top) for _ in pairs]
        columns[heading] = weights = [w / unit for w in weights] if unit > 1 else weights
    for headings, cells in chance.sample(extras(chance, m), chance.randint(0, 4)):
        heading = chance.choice(headings)
        if heading.lower() not in map(str.lower, columns):
            columns[heading] = cells
    order = chance.sample(list(columns), len(columns))
    if forms in SILENT:
        one, other = sorted(map(order.index, ends))
        order[one], order[other] = ends
    arcs = [(str(u), str(v), Fraction(w)) for u, v, w in zip(tails, heads, weights, strict=True)]
    return {heading: columns[heading] for heading in order}, sorted(arcs)


def by_csv(columns, seed):
    quoting = [csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC][seed % 2]
    writer = csv.writer(text := io.StringIO(), delimiter=",;\t"[seed % 3], quoting=quoting)
    writer.writerows([list(columns), *zip(*columns.values(), strict=True)])
    return text.getvalue()


def by_pandas(columns, seed):
    return pd.DataFrame(columns).to_csv(index=bool(seed % 2))


@pytest.mark.parametrize("write", [by_csv, by_pandas, None])
def test_each_is_read_rightly_or_refused(save, write):
    seeds, right = range(200), 0
    for seed in seeds:
        columns, expected = random_table(seed)
        try:
            found = reading(save(write(columns, seed)) if write else pd.DataFrame(columns))
        except InputError:
            continue
        assert found.arcs == expected, (seed, list(columns), found.notes)
        right += 1
    assert right >= 0.9 * len(seeds)
