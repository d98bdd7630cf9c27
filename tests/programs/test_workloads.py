"""The programs that are written in expressions, each against an oracle that shares no code."""

import hashlib
import ipaddress
import random
import re
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from itertools import product

import numpy as np
import pytest

from starlang.base.bounds import Bound
from starlang.lang.loading import find_program
from tests.programs.running import ENGINES, prepare, run

ROWS = 3000


def decoded(program, bound=None, **keywords):
    """The outputs of a run, which keeps to a bound: by default, that of its first case."""
    result = run(program, engines=ENGINES[:1], **keywords)
    written = re.search(r"expect microsteps <= (.*)", find_program(program).read_text())[1]
    sizes = prepare(program, **keywords).sizes
    assert result.microsteps <= Bound(bound or written).value(sizes)
    return {name: np.asarray(value).tolist() for name, value in result.decoded.items()}


def test_sha256_of_messages_of_every_length():
    rng = random.Random(1)
    messages = [rng.randbytes(row % 55) + b"\1" for row in range(ROWS)] + [b"", " é ".encode()]
    digests = decoded("sha256", inputs={"Message": [*messages[:-1], " é "]})["Digest"]
    assert digests == [hashlib.sha256(each).hexdigest() for each in messages]


def test_sha256_of_blocks_that_are_padded_already():
    messages = [bytes(length) for length in range(56)]
    padded = [(m + b"\x80").ljust(56, b"\0") + (8 * len(m)).to_bytes(8) for m in messages]
    blocks = np.frombuffer(b"".join(padded), ">u4").reshape(-1, 16).astype(np.uint32)
    digests = decoded("sha256", entry="HASH", inputs={"Block": blocks})["Digest"]
    assert digests == [hashlib.sha256(each).hexdigest() for each in messages]


def test_aes_with_a_key_for_each_block():
    from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

    rng = random.Random(2)
    # The first is the example of appendix C.1 of FIPS 197.
    blocks = [bytes(range(0, 256, 17)), *(rng.randbytes(16) for _ in range(ROWS))]
    keys = [bytes(range(16)), *(rng.randbytes(16) for _ in range(ROWS))]
    found = decoded("aes", data={"plain": blocks, "key": keys})["Cipher"]
    assert found[0] == "69c4e0d86a7b0430d8cdb78070b4c55a"
    assert found == [
        Cipher(algorithms.AES(key), modes.ECB()).encryptor().update(block).hex()
        for block, key in zip(blocks, keys, strict=True)
    ]


def float_pairs():
    """Every pair of edge cases, random bits, and near neighbours, which cancel and tie."""
    exponents = [0, 1, 2, 23, 24, 25, 26, 27, 33, 126, 127, 128, 151, 152, 153, 253, 254, 255]
    fractions = [0, 1, 2, 3, 0x3FFFFF, 0x400000, 0x400001, 0x7FFFFE, 0x7FFFFF]
    edges = [s << 31 | e << 23 | f for s, e, f in product((0, 1), exponents, fractions)]
    rng = np.random.default_rng(3)
    some, others, near = rng.integers(0, 1 << 32, (3, 50_000))
    near = some ^ (near >> rng.integers(4, 32, len(near))) ^ (others & 1 << 31)
    pairs = [np.array([*product(edges, edges)]).T, [some, others], [some, near]]
    return np.concatenate(pairs, axis=1).astype(np.uint32)


def test_float_add_bit_for_bit():
    a, b = float_pairs()
    sums = decoded("float_add", data={"a": a, "b": b}, codes={"Sum": "hex"})["Sum"]
    found = np.array([int(each, 16) for each in sums], np.uint32)
    with np.errstate(all="ignore"):
        wanted = a.view(np.float32) + b.view(np.float32)
    is_nan, quiet = np.isnan(wanted), 0x7FC00000
    np.testing.assert_array_equal(found[~is_nan], wanted.view(np.uint32)[~is_nan])
    assert is_nan.any() and np.all(found[is_nan] & quiet == quiet)


def test_float_add_of_numbers_as_they_are_written():
    inputs = {"A": "0.1,-0,inf,16777216", "B": "0.2,-0,-inf,1"}
    sums = decoded("float_add", inputs=inputs)["Sum"]
    assert [*map(str, map(np.float32, sums))] == ["0.3", "-0.0", "nan", str(np.float32(2**24))]


@pytest.mark.parametrize("least", [-128, 0])
def test_matvec_of_bytes(least):
    rng = np.random.default_rng(4)
    matrix, vector = rng.integers(least, 128, (ROWS, 24), np.int8), rng.integers(-128, 128, 24)
    matrix[0], matrix[1] = np.where(vector < 0, least, 127), np.where(vector < 0, 127, least)
    found = decoded("matvec", inputs={"Matrix": matrix, "Vector": vector})["Product"]
    assert found == (matrix.astype(np.int64) @ vector).tolist()


@pytest.mark.parametrize("default", [[], ["0.0.0.0/0"]])
def test_routes_take_the_longest_prefix(default):
    rng = random.Random(5)

    def address():
        return ipaddress.IPv4Address(rng.getrandbits(32) & 0xC3_0F_0F_03)

    texts = [f"{address()}/{rng.randint(14, 32)}" for _ in range(ROWS)] + default
    networks = [ipaddress.ip_network(text, strict=False) for text in texts]
    addresses = [address() for _ in range(60)] + [ipaddress.IPv4Address("255.255.255.255")]
    wanted = {}
    for row, each in enumerate(addresses, 1):
        if matches := [(-n.prefixlen, at) for at, n in enumerate(networks, 1) if each in n]:
            wanted[row] = min(matches)[1]
    records = {"prefix": texts, "hop": [f"port{at % 7}" for at in range(1, len(texts) + 1)]}
    found = decoded(
        "routes", f"360*{len(addresses)} + 480", data=records, inputs={"Address": addresses}
    )
    assert (len(wanted) == len(addresses)) == bool(default)
    assert dict(zip(found["Routed"], found["Route"], strict=True)) == wanted
    assert found["Next"] == [f"port{route % 7}" for route in wanted.values()]


@pytest.fixture(scope="module")
def lineitem(tmp_path_factory):
    """A file of random items in the ranges of TPC-H, and a function that asks DuckDB about it."""
    import duckdb

    rng, path = random.Random(6), tmp_path_factory.mktemp("tpch") / "lineitem.csv"
    lines = ["l_quantity,l_extendedprice,l_discount,l_tax,l_returnflag,l_linestatus,l_shipdate"]
    for _ in range(ROWS):
        cents = (Decimal(rng.randint(0, most)) / 100 for most in (10_000_000, 10, 8))
        day = date(1992, 1, 2) + timedelta(rng.randrange(2526))
        cells = rng.randint(1, 50), *cents, rng.choice("ANR"), rng.choice("FO"), day
        lines.append(",".join(map(str, cells)))
    path.write_text("\n".join(lines) + "\n")
    types = dict.fromkeys(("l_extendedprice", "l_discount", "l_tax"), "decimal(15,2)")
    database = duckdb.connect()
    database.read_csv(path, dtype=types | {"l_linestatus": "text"}).create("lineitem")
    return path, lambda sql: database.sql(sql).fetchall()


def exact(number):
    return Decimal(str(number))


def test_tpch6(lineitem):
    path, ask = lineitem
    [(revenue,)] = ask(
        """select sum(l_extendedprice * l_discount) from lineitem
        where l_shipdate >= date '1994-01-01' and l_shipdate < date '1995-01-01'
        and l_discount between 0.05 and 0.07 and l_quantity < 24"""
    )
    assert exact(decoded("tpch6", data=path)["revenue"]) == revenue > 0


def test_tpch1(lineitem):
    path, ask = lineitem
    groups = ask(
        """select l_returnflag, l_linestatus, sum(l_quantity), sum(l_extendedprice),
        sum(l_extendedprice * (1 - l_discount)),
        sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)),
        avg(l_quantity), avg(l_extendedprice), avg(l_discount), count(*)
        from lineitem where l_shipdate <= date '1998-12-01' - interval 90 day
        group by all order by l_returnflag, l_linestatus"""
    )
    *columns, count = decoded(
        "tpch1", "(18*7 + 22*6)*24 + 9*7^2 + (21 + 12*6)*7 + 131", data=path
    ).values()
    assert count == len(groups) == 6
    for found, wanted in zip(zip(*columns, strict=True), groups, strict=True):
        averages = [
            exact(each).quantize(Decimal(last), ROUND_HALF_UP)
            for each, last in zip(wanted[6:9], ("0.01", "0.0001", "0.0001"), strict=True)
        ]
        assert [*found[:2], *map(exact, found[2:])] == [*wanted[:6], *averages, wanted[9]]
