"""Outputs are written a piece at a time, and a long or odd value costs no more than it must."""

import csv
import io
import json
import os
import tracemalloc

import numpy as np
import pytest

import starlang
from starlang.cli.output import Destination
from starlang.report import pieces
from starlang.runner.run import RunRequest, run

COPY = "{$code F like T} procedure P(T: table; var F: table); begin F := T end;"
BITS = "procedure P(var X: slice; var T: table); begin SET(X); RESIZE(T, 20); COL(3, T) := X end;"
MIXED = """{$code F like T} {$code G like Name} {$rows G X}
procedure P(T, Name: table; var F, G: table; var X: slice; var größe: integer);
begin F := T; G := Name; X := COL(SIZE(T), T); größe := NUMB(X) end;"""


def findings(source, **keywords):
    program = starlang.Program(source) if ";" in source else source
    return run(RunRequest(program, engine="interp", **keywords))


def written(found, format, path):
    Destination(format, path).write(found)
    return path.read_bytes()


def copy_of(tmp_path, categories):
    with (data := tmp_path / "in.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([["T"], *([each] for each in categories)])
    (program := tmp_path / "copy.star").write_text(COPY)
    return "run", program, "--data", data


@pytest.mark.parametrize("format", ["text", "json", "csv", "npy"])
@pytest.mark.parametrize("kind", ["picture", "bits", "records"])
def test_writing_takes_less_memory_than_a_number_for_each_row(tmp_path, monkeypatch, kind, format):
    rows = 200 * 200
    numbers = np.arange(rows) % 251
    source, keywords = {
        "picture": ("edges", {"inputs": {"Picture": numbers.reshape(200, 200)}}),
        "bits": (BITS, {"pes": rows}),
        "records": (COPY, {"data": {"T": numbers}}),
    }[kind]
    destination = Destination(format, tmp_path / "out")
    destination.write(findings(COPY, data={"T": [1]}))  # For its imports.
    found = findings(source, **keywords)
    monkeypatch.setattr(pieces, "PIECE_CELLS", 400)
    tracemalloc.start()
    destination.write(found)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * rows


@pytest.mark.parametrize("size", [1, 3, 1000])
def test_the_size_of_the_pieces_does_not_show(tmp_path, monkeypatch, size):
    numbers, names = [0.5, 0.2, 0.4, 0.6, 0.7, 0.1, 1.2], ["a", "b", "c,d", "e", 'long"', "f", "g"]
    found = findings(MIXED, data={"T": numbers, "Name": names})
    odd = [round(10 * number) % 2 == 1 for number in numbers]
    monkeypatch.setattr(pieces, "PIECE_CELLS", size)
    decoded = json.loads(written(found, "json", tmp_path / "out"))["decoded"]
    assert decoded == {"F": numbers, "G": ["a", 'long"', "f"], "X": [1, 5, 6], "größe": 3}
    assert list(csv.reader(io.StringIO(written(found, "csv", tmp_path / "out").decode()))) == [
        ["row", "F", "G", "X", "größe"],
        *(
            [str(row), str(number), name * is_odd, str(is_odd).lower(), "3"]
            for row, (number, name, is_odd) in enumerate(zip(numbers, names, odd, strict=True), 1)
        ),
    ]
    source = MIXED.replace("{$rows G X}", "").replace(" G", " Ж")
    written(findings(source, data={"T": numbers, "Name": names}), "npy", tmp_path / "out")
    saved = np.load(tmp_path / "out")
    assert [saved[name].tolist() for name in "FЖX"] == [numbers, names, odd]


def test_a_long_category_in_a_npy_file(cli, tmp_path):
    command = *copy_of(tmp_path, ["x" * 5000, *"ab" * 2500]), "--output", tmp_path / "o.npy"
    refused = cli(*command, "--max-memory", "50M")
    assert refused.status == 1 and not (tmp_path / "o.npy").exists()
    assert "F to the longest, which has 5,000 characters. That needs 95.4 MB" in refused.err


def test_a_long_category_in_text_is_abridged(cli, tmp_path):
    command = copy_of(tmp_path, ["x" * 100_000, *"ab" * 10])
    out = cli(*command).out
    assert len(out) < 4000 and "abridged from 100,000 characters" in out
    assert cli(*command, "--format", "json").json["decoded"]["F"][0] == "x" * 100_000
    assert len(starlang.run(command[1], data=command[3])._repr_html_()) < 4000


def test_control_characters_read_back_from_a_csv_file(cli, tmp_path):
    names = ["a\x1b[31mb", "c\x07\x7f", "d\u2028e\x85f", "\u202eg", "h\ni", "\\x1b"]
    command = copy_of(tmp_path, names)
    assert cli(*command, "--output", tmp_path / "o.csv").status == 0
    again = starlang.run(command[1], data=tmp_path / "o.csv", bind={"T": "F"})
    assert again.decoded["F"].tolist() == names


def test_a_carriage_return_stays_in_its_cell(tmp_path):
    text = written(findings(COPY, data={"T": ["a\rb", "c"]}), "csv", tmp_path / "o").decode()
    assert list(csv.reader(io.StringIO(text, newline="")))[1:] == [["1", "a\rb"], ["2", "c"]]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
@pytest.mark.parametrize("format", ["npy", "png", "csv"])
def test_a_failed_write_names_its_cause(cli, tmp_path, format):
    np.save(picture := tmp_path / "p.npy", np.random.default_rng(1).integers(0, 256, (99, 99)))
    flags = "--set", f"Picture=@{picture}", "--format", format, "--output", "/dev/full"
    assert "cannot write /dev/full: No space left" in cli("run", "edges", *flags).err
