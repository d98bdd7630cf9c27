"""What only a terminal gets: colour and progress."""

import os
import re
import select
import shlex
import signal
import subprocess
import sys
import time

import pytest

from starlang.cli.main import COMMANDS
from tests.host.processes import PATIENCE

pty = pytest.importorskip("pty")

COLOUR = re.compile(r"\x1b\[[\d;]*m")


def on_terminal(*arguments, until=None, **environment):
    """All that a command shows. Once `until` appears, the command is told to stop."""
    ours, theirs = pty.openpty()
    plain = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    process = subprocess.Popen(
        [sys.executable, "-m", "starlang", *map(str, arguments)],
        stdout=theirs,
        stderr=theirs,
        env={**plain, "TERM": "xterm", **environment},
    )
    os.close(theirs)
    shown, deadline = b"", time.monotonic() + PATIENCE
    try:
        while select.select([ours], [], [], max(0, deadline - time.monotonic()))[0]:
            if not (more := _read(ours)):
                break
            shown += more
            if until and re.search(until, COLOUR.sub("", shown.decode(errors="replace"))):
                process.send_signal(signal.SIGTERM)
                until = None
    finally:
        process.kill()
        process.wait()
        os.close(ours)
    assert until is None, shown
    return shown.decode().replace("\r\n", "\n")


def _read(descriptor):
    try:
        return os.read(descriptor, 65536)
    except OSError:  # How Linux says that the other end has closed.
        return b""


def test_colour_adds_nothing_but_colour(cli, tmp_path):
    (program := tmp_path / "p.star").write_text("procedure P; begin while Q do {\x1b[2J} end;")
    for arguments in (["run", program], ["trace", "dijkstra", "--watch", "U"]):
        outcome = cli(*arguments)
        coloured = on_terminal(*arguments)
        assert "\x1b[1;34mwhile\x1b[0m" in coloured
        assert COLOUR.sub("", coloured).endswith(outcome.out or outcome.err)
        assert "\x1b[1;34m" not in on_terminal(*arguments, NO_COLOR="1")
        assert "\x1b" not in outcome.out + outcome.err


@pytest.mark.parametrize("flags", [[], ["--profile"]])
def test_a_long_run_shows_progress(tmp_path, flags):
    (program := tmp_path / "p.star").write_text(
        "procedure P(var X: slice); begin while true do SET(X) end;"
    )
    shown = on_terminal("run", program, *flags, until=r"microsteps .* [1-9][\d,]{5,} \d:\d\d")
    assert "Traceback" not in shown
    assert shown.rfind("\x1b[?25h") > shown.rfind("\x1b[?25l"), "the cursor stays hidden"


def test_a_long_study_shows_its_share_done(tmp_path):
    (program := tmp_path / "p.star").write_text(
        "procedure P(T: table; n: integer; var D: table); begin while n > 4 do D := T end;"
    )
    shown = on_terminal("scale", program, "--sizes", "4,8", until=r"runs .* 50%")
    assert "Traceback" not in shown


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example_of_real_flags(cli, command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    help = COLOUR.sub("", cli(command, "--help").out)
    example = re.search(rf"Example: starlang {command}\b(.*)", help)
    assert example
    for flag in (word for word in shlex.split(example[1]) if word.startswith("--")):
        assert flag in help.replace(example[0], "")
