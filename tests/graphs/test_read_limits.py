"""What is too large or unsafe is refused, and before memory is spent on it."""

import bz2
import gzip
import io
import lzma
import pickle
import sys
import tracemalloc
import zipfile
from contextlib import nullcontext

import numpy as np
import openpyxl
import pytest

from starlang.base.feedback import listening
from starlang.data import loading
from tests.graphs.reading import refusal

BILLION = 10**9


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def saved(write, *arrays, **named):
    write(file := io.BytesIO(), *arrays, **named)
    return file.getvalue()


def npy_header(shape):
    header = {"descr": "<i8", "fortran_order": False, "shape": shape}
    return saved(np.lib.format.write_array_header_1_0, header)


def workbook_with(old, new):
    book = openpyxl.Workbook()
    book.active.append([0])
    with zipfile.ZipFile(io.BytesIO(saved(book.save))) as archive:
        return zipped({name: archive.read(name).replace(old, new) for name in archive.namelist()})


def csr(**changes):
    arrays = {"format": b"csr", "shape": [2, 2], "data": [1], "indices": [1], "indptr": [0, 1, 1]}
    return saved(np.savez, **arrays | changes)


@pytest.mark.parametrize(
    "content",
    [
        f"p sp {BILLION} 1\na 1 2 3",
        f"p sp 2 {BILLION}\na 1 2 3",
        "p sp 1e300 1\na 1 2 3",
        f"%%MatrixMarket matrix coordinate real general\n{BILLION} {BILLION} 1\n1 2 3",
        "%%MatrixMarket matrix array real general\n100000 100000\n1",
        f"*Vertices {BILLION}\n*Arcs\n1 2",
        f"<NUMBER OF NODES> {BILLION}\n<NUMBER OF LINKS> 1\n1 2 3 4 ;",
        f"{BILLION}\n1\n0 1 2",
        f"{BILLION} 1\n0 1 2",
        npy_header((BILLION, BILLION)),
        zipped({"a.npy": npy_header((BILLION, BILLION))}),
        csr(shape=[BILLION, BILLION]),
    ],
    ids=lambda content: "bytes" if isinstance(content, bytes) else str(content)[:40],
)
def test_a_header_that_claims_too_much_is_refused_at_once(refuse, content):
    tracemalloc.start()
    try:
        message = refuse(content, max_memory="8G")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert "--max-memory allows 8.0 GB" in message
    assert peak < 20 << 20


@pytest.mark.parametrize(
    "content",
    [
        "1 2 3\n" * 200_000,
        "1 2\n" * 50_000,
        "a b 1e-399\n" + "a b 1\n" * 6000,
        "graph [ node [ id 1 ]" + " edge [ source 1 target 1 ]" * 5000 + "]",
    ],
    ids=["bytes", "rows", "decimals", "records"],
)
def test_a_file_too_large_for_the_budget(refuse, content):
    assert "--max-memory" in refuse(content, max_memory="1M")


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        bz2.compress,
        lambda data: lzma.compress(data, preset=0),
        lambda data: zipped({"a.npy": data}),
        lambda data: zipped({"xl/workbook.xml": data}),
    ],
    ids=["gzip", "bzip2", "xz", "npz", "xlsx"],
)
def test_a_compression_bomb(refuse, monkeypatch, pack):
    bomb = pack(b"0" * (5 << 20))
    assert "unpacking" in refuse(bomb, max_memory="8M")
    monkeypatch.setattr(loading, "FREELY_UNPACKED", 1 << 20)
    assert "200 times its size" in refuse(bomb)


def test_endless_standard_input(monkeypatch):
    class Endless:
        buffer = property(lambda self: self)

        def read(self, size):
            return b"1" * size

    monkeypatch.setattr(sys, "stdin", Endless())
    assert "--max-memory" in refusal("-", max_memory="64M")


@pytest.mark.parametrize("weight", ["1e999999999", "1e-999999999", "1e" + "9" * 5000, "9" * 5000])
def test_a_weight_of_too_many_digits(refuse, weight):
    assert "line 2: the weight" in (message := refuse(f"a b 1\nb c {weight}"))
    assert "more than 400 digits" in message


LAUGHS = '<!DOCTYPE x [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;&a;">]>'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LAUGHS + '<graphml><graph><node id="&b;"/></graph></graphml>', "entities"),
        ('<!DOCTYPE x [<!ENTITY a SYSTEM "other.xml">]><graphml>&a;</graphml>', "entities"),
        (workbook_with(b"<worksheet", LAUGHS.encode() + b"<worksheet"), "entities"),
        (workbook_with(b'<row r="1"', b'<row r="999999999999"'), "more rows"),
        ("<graphml>" + "<graph><node>" * 5000, "nested more than"),
        ("graph [ " * 5000, "nested more than"),
        (pickle.dumps([[0]]), "pickle"),
        (saved(np.save, np.array([[None]])), "pickled"),
        (csr(data=np.array([None])), "pickled"),
        (csr(indptr=[0, 1, BILLION]), "index pointers"),
        (csr(indices=[7]), "outside"),
        (npy_header((2, 2)), "cut off"),
        (zipped({"a.npy": b"0" * 100}, zipfile.ZIP_BZIP2), "neither"),
        (zipped({"graph.csv": b"a,b"}), "a zip archive"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_unsafe_content(refuse, content, message):
    assert message in refuse(content)


def test_progress_rises_to_the_end(read):
    shares = []

    def display(activity, total):
        return nullcontext(shares.append if total else lambda done: None)

    with listening(None, display):
        read("1000 2000 3000\n" * 50_000)
    assert shares == sorted(shares)
    assert len(shares) > 5
    assert 0.9 < shares[-1] <= 1
