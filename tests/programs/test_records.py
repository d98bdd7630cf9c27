"""The programs on records, text and images against pandas, NumPy, SciPy and `re`."""

import random
import re
from collections import Counter
from fractions import Fraction
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import ndimage

import starlang
from starlang.base.errors import InputError, RunError
from tests.programs.running import decoded, run

SEEDS = range(8)


def numbers(rng, count, top=9):
    """With ties, zeros and negatives."""
    return [rng.choice([0, rng.randint(-top, top), rng.randint(-2, 2)]) for _ in range(count)]


def rows_for(seed):
    return [1, 2, 7, 20, 64, 65, 30, 12][seed]


def bits(result, name):
    return result.codes[name]["bits"]


@pytest.mark.parametrize("seed", SEEDS)
def test_groupby(seed):
    rng, n = random.Random(seed), rows_for(seed)
    keys = numbers(rng, n) if seed % 2 else rng.choices(["oak", "Elm", "ash", "yew"], k=n)
    hundredths = [number * 10**20 if seed == 6 else number for number in numbers(rng, n, 999)]
    frame = pd.DataFrame({"key": keys, "value": pd.Series(hundredths, dtype=object)})
    result = run("groupby", data={"key": keys, "value": [f"{v}e-2" for v in hundredths]})
    found, groups = decoded(result), frame.groupby("key")["value"]
    assert found["Keys"] == list(groups.groups)
    assert found["Counts"] == groups.size().tolist()
    assert list(map(float, found["Sums"])) == [total / 100 for total in groups.sum()]
    k = max(bits(result, "Key"), bits(result, "Value"))
    assert result.microsteps <= (9 * k + n.bit_length() + 18) * len(groups) + 2


@pytest.mark.parametrize("seed", SEEDS)
def test_histogram(seed):
    # NumPy's edges are floats, and exact where the bins are a power of two.
    rng, bins = random.Random(seed), 1 << seed % 5
    values = np.array(numbers(rng, rows_for(seed), 40)) / 4
    result = run("histogram", data={"value": values}, inputs={"bins": bins})
    assert decoded(result)["Counts"] == np.histogram(values, bins)[0].tolist()
    k, h = bits(result, "Value"), bins.bit_length()
    assert result.microsteps <= (3 * k + 3 * h + 6) * bins + 9 * k * h + 17 * k + 4 * h + 20


def test_histogram_has_exact_edges_at_any_width():
    values = [step * 10**25 + less for step in range(4) for less in (-1, 0)][1:]
    result = run("histogram", data={"value": values}, inputs={"bins": 3})
    assert decoded(result)["Counts"] == [2, 2, 3]


def features(rng, n, d):
    columns = {f"x{j}": numbers(rng, n) for j in range(d)}
    return columns, np.array(list(columns.values())).T


@pytest.mark.parametrize("seed", SEEDS)
def test_knn(seed):
    rng, n, d = random.Random(seed), rows_for(seed), 1 + seed % 3
    (columns, points), labels = features(rng, n, d), rng.choices("abc", k=n)
    query, count = [number / 2 for number in numbers(rng, d, 40)], rng.randint(1, n)
    result = run(
        "knn",
        data=columns | {"label": labels},
        bind={"Features": list(columns)},
        inputs={"Query": query, "neighbours": count},
    )
    nearest = np.argsort(((points - query) ** 2).sum(axis=1), kind="stable")[:count]
    assert decoded(result)["Nearest"] == (nearest + 1).tolist()
    assert decoded(result)["vote"] == Counter(labels[i] for i in nearest).most_common(1)[0][0]
    r, k = bits(result, "Features"), bits(result, "Label")
    h = 2 * r + d.bit_length()
    bound = (9 * r * r + 21 * r + 11 * h + 8) * d + (5 * h + 4 * k + 14) * count + 4
    assert result.microsteps <= bound


def lloyd(points, count):
    def squares():
        return ((points[:, np.newaxis] - np.array(centres)) ** 2).sum(axis=2)

    points = points * 256
    centres = [points[0]]
    while len(centres) < count:
        centres.append(points[squares().min(axis=1).argmax()])
    before, cluster = None, squares().argmin(axis=1)
    while not np.array_equal(before, cluster):
        for c in set(cluster):
            centres[c] = np.floor(points[cluster == c].mean(axis=0) + 0.5)
        before, cluster = cluster, squares().argmin(axis=1)
    return (cluster + 1).tolist()


@pytest.mark.parametrize("seed", SEEDS)
def test_kmeans(seed):
    rng, n, d = random.Random(seed), rows_for(seed), 1 + seed % 2
    (columns, points), count = features(rng, n, d), min(n, rng.randint(2, 4))
    result = run(
        "kmeans", data=columns, bind={"Features": list(columns)}, inputs={"clusters": count}
    )
    assert decoded(result)["Cluster"] == lloyd(points, count)
    h = bits(result, "Features") + 8
    rounds = count * decoded(result)["iterations"]
    assert result.microsteps <= (9 * h * h + 75 * h + 300) * d * rounds


@pytest.mark.parametrize("seed", SEEDS)
def test_knapsack(seed):
    rng, n = random.Random(seed), 3 + seed
    weights, values = [Fraction(abs(w), 2) for w in numbers(rng, n)], numbers(rng, n, 30)
    capacity = [0, 0.5, 3, 7.25][seed % 4]
    data = {"weight": list(map(float, weights)), "value": values}
    result = run("knapsack", data=data, inputs={"capacity": capacity})
    choices = (each for size in range(n + 1) for each in combinations(range(n), size))
    fitting = [each for each in choices if sum(weights[i] for i in each) <= capacity]
    chosen = tuple(row - 1 for row in decoded(result)["Chosen"])
    assert chosen in fitting
    best = max(sum(values[i] for i in each) for each in fitting)
    assert decoded(result)["best"] == sum(values[i] for i in chosen) == best
    k = max(1, sum(value for value in values if value > 0).bit_length())
    assert result.microsteps <= (22 * k + 20) * n + 3 * bits(result, "Value") + 10


def text(rng, length):
    return "".join(rng.choices(rng.choice(["ab", "aab\0", "aé語"]), k=length))


@pytest.mark.parametrize("seed", SEEDS)
def test_search(seed):
    rng = random.Random(seed)
    haystack = text(rng, 3 * rows_for(seed))
    for pattern in (haystack[-2:], haystack[:3], haystack, haystack + "\0", text(rng, 2)):
        result = run("search", inputs={"Text": haystack, "Pattern": pattern})
        starts = re.finditer(f"(?={re.escape(pattern)})", haystack)
        assert decoded(result)["Found"] == [each.start() + 1 for each in starts]
        assert result.microsteps <= (4 * bits(result, "Text") + 4) * len(pattern) + 4


@pytest.mark.parametrize("seed", SEEDS)
def test_align(seed):
    rng = random.Random(seed)
    a, b = text(rng, rows_for(seed)), text(rng, rng.choice([0, 1, 9, 15, 15, 30]))
    scores = np.zeros((len(a) + 1, len(b) + 1), int)
    for i, j in np.ndindex(len(a), len(b)):
        paired = scores[i, j] + (2 if a[i] == b[j] else -1)
        scores[i + 1, j + 1] = max(0, paired, scores[i, j + 1] - 1, scores[i + 1, j] - 1)
    result = run("align", inputs={"A": a, "B": b})
    assert decoded(result)["score"] == scores.max()
    h = (2 * min(len(a), len(b)) + 1).bit_length()
    assert result.microsteps <= (7 * bits(result, "A") + 51 * h + 30) * (len(a) + len(b))


SHAPES = [(1, 1), (1, 9), (9, 1), (2, 2), (8, 8), (5, 13), (20, 7)]


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_life(shape):
    board = start = np.random.default_rng(shape).integers(2, size=shape)
    for generations in range(4):
        result = run("life", inputs={"Board": start * 255, "generations": generations})
        assert np.array_equal(result.decoded["Final"], board)
        assert result.microsteps <= 45 * generations + 16 + 3 * board.size.bit_length() + 8
        nine = ndimage.convolve(board, np.ones((3, 3), int), mode="constant")
        board = ((nine == 3) | (nine == 4) & (board == 1)).astype(int)


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_edges(shape):
    picture = np.random.default_rng(shape).choice([0, 0, 255, 255, 3, 77], size=shape)
    result = run("edges", inputs={"Picture": picture})
    slopes = (abs(ndimage.sobel(picture, axis, mode="nearest")) for axis in (0, 1))
    assert np.array_equal(result.decoded["Gradient"], sum(slopes))
    k = bits(result, "Picture")
    assert result.microsteps <= 165 * k + 3 * picture.size.bit_length() + 220


@pytest.mark.parametrize(
    ("program", "inputs", "outcome"),
    [
        ("groupby", {}, {"Keys": [], "Counts": [], "Sums": [], "groups": 0}),
        ("knapsack", {"capacity": 3}, {"best": 0, "Chosen": []}),
        ("histogram", {"bins": 2}, "there are no records"),
        ("knn", {"Query": 1, "neighbours": 1}, "cannot take 1 neighbours from 0 records"),
        ("kmeans", {"clusters": 1}, "cannot make 1 clusters of 0 records"),
    ],
)
def test_no_records(program, inputs, outcome, tmp_path):
    empty = tmp_path / "empty.csv"
    empty.write_text("key,value,weight,features,label\n")
    if isinstance(outcome, dict):
        assert decoded(starlang.run(program, data=empty, inputs=inputs)) == outcome
    else:
        with pytest.raises((InputError, RunError), match=outcome):
            starlang.run(program, data=empty, inputs=inputs)
