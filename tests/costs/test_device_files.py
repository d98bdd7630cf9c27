import pytest

import starlang
from starlang import Program
from starlang.base.errors import InputError

PROGRAM = Program("procedure P(T: table; var Z: slice); begin Z := not COL(1, T); FRST(Z) end;")
DEVICE = """\
# Für Versuche
pes = 2
[column_read]
time = "0.1 µs"
energy_per_core = "1e3 fJ"
[logic]
time = "500ps"
energy_per_pe = "0 pJ"
assumed = true
[search]
as = { logic = 3, column_read = 1 }
"""


@pytest.fixture
def price(tmp_path):
    def price(text, encoding="utf-8"):
        (path := tmp_path / "mine.toml").write_bytes(text.encode(encoding))
        return starlang.run(PROGRAM, inputs={"T": "1,0,1"}, device=path).price

    return price


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_users_device(price, encoding, line_end):
    assert price(DEVICE.replace("\n", line_end), encoding) == {
        "device": "mine",
        "passes": 2,
        "nanoseconds": 2 * (100 + 0.5 + 101.5),
        "picojoules": 2 * 2,
        "published": 1,
        "assumed": 2,
        "unpriced": 0,
    }


def test_power_alone_gives_an_energy(price):
    assert price('pes = 4\npower = "2 W"\nlogic.time = "3 ns"')["picojoules"] == 6000


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("pes = 2", "pes = 2\nregister = 3", "'register' is an unknown key.*mean 'registers'"),
        ("[logic]", "[logik]", "'logik' is an unknown key.*mean 'logic'"),
        ("assumed", "asumed", "'logic.asumed' is an unknown key"),
        ("assumed", "serial", "'logic.serial' is an unknown key"),
        ("assumed = true", "cores = 2", "'logic.cores' is an unknown key"),
        ('"500ps"', "500", "'logic.time' has no unit"),
        ('"500ps"', '"500"', "'logic.time' has no unit"),
        ('"500ps"', '"-3 ns"', "'logic.time' is negative"),
        ('"500ps"', '"\u22123 ns"', "'logic.time' is negative"),
        ('"500ps"', '"3 pJ"', "'logic.time' has the unknown unit 'pJ'"),
        ('"500ps"', '"3 Ms"', "'logic.time' has the unknown unit 'Ms'"),
        ('"500ps"', '"1,500 ns"', "'logic.time' is not a number"),
        ('"500ps"', '"1e999 ns"', "'logic.time' is not a number"),
        ('"500ps"', "nan", "'logic.time' is not a number"),
        ('"500ps"', "500 ps", "not TOML.*line 7.*in quotes"),
        ('time = "500ps"', "", "'logic.time' is missing"),
        ('energy_per_pe = "0 pJ"', "", "'logic' has no energy"),
        ("assumed = true", 'assumed = "no"', "'logic.assumed' must be true or false"),
        ("pes = 2", "", "'pes' is missing"),
        ("pes = 2", "pes = 0", "'pes' must be from 1"),
        ("pes = 2", "pes = true", "'pes' must be a whole number"),
        ("pes = 2", 'pes = 2\nshift = "3 ns"', "'shift' must be a table"),
        ("logic = 3", "search = 3", "'search.as.search' names a step that has no 'time'"),
        ("logic = 3", "logic = -3", "'search.as.logic' must be from 1"),
        ("[search]", '[search]\ntime = "1 ns"', "'search.time' cannot stand beside 'as'"),
        ("{ logic = 3, column_read = 1 }", "{}", "'search.as' must be steps"),
        (DEVICE, "pes = 2", "no step has a price"),
    ],
)
def test_a_fault_is_refused_by_its_key(price, old, new, message):
    with pytest.raises(InputError, match=f"mine.toml: .*{message}"):
        price(DEVICE.replace(old, new))


@pytest.mark.parametrize(
    ("device", "message"),
    [
        ("pimeval", "unknown device 'pimeval'.*Did you mean 'pimeval-dram'"),
        ("", "unknown device ''"),
        ("absent.toml", "absent.toml"),
        (3, "a name or a .toml file, not int"),
    ],
)
def test_an_unknown_device(device, message):
    with pytest.raises(InputError, match=message):
        starlang.run("dijkstra", device=device)


def test_the_devices_are_listed(cli):
    assert "pimeval-dram  PIMeval's bit-serial DRAM" in cli("list").out


def test_the_output_may_not_replace_the_device(cli, tmp_path):
    (path := tmp_path / "mine.toml").write_text(DEVICE, encoding="utf-8")
    assert cli("run", "dijkstra", "--device", path, "--output", path).status == 2
    assert path.read_text(encoding="utf-8") == DEVICE
