"""What can befall a command from outside: signals, full disks, broken caches, bare locales."""

import json
import os
import signal
import subprocess
import sys

import pytest

from tests.host.processes import PATIENCE, Family, needs_proc

resource = pytest.importorskip("resource", reason="these faults are set up with POSIX calls")

DISTANCES = [0, 6, 8, 6, 4, 6, 10, 8, 3, 5]
DIJKSTRA = ("run", "dijkstra", "--engine", "native", "--format", "json")
ENDLESS = "procedure P(var X: slice); begin while true do X := not X end;"
WIDE = "procedure P(var T: table); begin RESIZE(T, 100) end;"


@pytest.fixture
def start(tmp_path):
    started = []

    def start(*arguments, env=(), before=lambda: None, stdout=subprocess.PIPE):
        def prepare_child():
            # A shell's background job starts with Ctrl-C ignored.
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            before()

        started.append(
            subprocess.Popen(
                [sys.executable, "-m", "starlang", *arguments],
                cwd=tmp_path,
                env=os.environ | dict(env),
                stdout=stdout,
                stderr=subprocess.PIPE,
                preexec_fn=prepare_child,
                encoding="utf-8",
            )
        )
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


def finish(process):
    out, err = process.communicate(timeout=PATIENCE)
    assert "Traceback" not in err
    return process.returncode, out, err


def distances(process):
    status, out, err = finish(process)
    assert status == 0, err
    return json.loads(out)["values"]


@needs_proc
@pytest.mark.parametrize(
    "command",
    [("run", "--engine", "interp"), ("run", "--engine", "native"), ("run", "--profile")],
    ids=" ".join,
)
def test_ctrl_c_ends_an_endless_run(start, tmp_path, command):
    # The warning is printed just before the run starts.
    (tmp_path / "p.star").write_text(ENDLESS.replace("begin", "var Y: slice; begin X := Y;"))
    process = start(*command, "p.star", "--output", "out.json")
    assert "warning" in process.stderr.readline()
    Family(process).wait_for_work(1.5)
    process.send_signal(signal.SIGINT)
    assert finish(process)[0] == 130
    assert os.listdir(tmp_path) == ["p.star"]


@pytest.mark.parametrize(
    "place", ["ctypes.CFUNCTYPE(None)(interrupt)()", "weakref.finalize(set(), interrupt)"]
)
def test_ctrl_c_is_not_lost_in_a_callback_or_a_finalizer(start, tmp_path, place):
    (tmp_path / "mine.py").write_text(
        "import ctypes, signal, time, weakref\n"
        "def interrupt(): signal.raise_signal(signal.SIGINT)\n"
        f"{place}\n"
        f"for _ in range({100 * PATIENCE}): time.sleep(0.01)\n"
    )
    process = start("solve", "jordan", "--algebra", "mine.py")
    assert finish(process) == (130, "", "")


@pytest.mark.parametrize(
    "command", [("run", "p.star", "--pes", "100000", "--format", "csv"), ("list",)]
)
def test_a_closed_pipe_ends_a_command_quietly(start, tmp_path, command):
    (tmp_path / "p.star").write_text(WIDE)
    reading, writing = os.pipe()
    os.close(reading)
    process = start(*command, stdout=writing)
    os.close(writing)
    assert finish(process) == (141, None, "")


def test_a_full_disk_keeps_the_old_output(start, tmp_path):
    (tmp_path / "p.star").write_text(WIDE)
    (tmp_path / "out.json").write_text("old")
    process = start(
        *("run", "p.star", "--pes", "10000", "--output", "out.json"),
        before=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
    )
    status, _, err = finish(process)
    assert (status, err) == (1, "error: cannot write out.json: File too large\n")
    assert (tmp_path / "out.json").read_text() == "old"
    assert sorted(os.listdir(tmp_path)) == ["out.json", "p.star"]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_standard_output_is_an_error(start):
    with open("/dev/full", "w") as full:
        status, _, err = finish(start("run", "dijkstra", stdout=full))
    assert status == 1
    assert "No space left" in err


def test_a_kill_while_writing_keeps_the_old_output(tmp_path):
    (tmp_path / "out").write_text("old")
    script = (
        "import os, pathlib, starlang.base.files as files\n"
        "with files.replacing(pathlib.Path('out')) as file:\n"
        "    file.write(b'half'); file.flush(); os.kill(os.getpid(), 9)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path).returncode == -9
    assert (tmp_path / "out").read_text() == "old"
    if sys.platform == "linux":
        assert os.listdir(tmp_path) == ["out"]


def test_a_replaced_file_keeps_its_mode_and_its_links(cli, tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    real.write_text("old")
    real.chmod(0o600)
    link.symlink_to(real)
    assert cli("run", "dijkstra", "--output", link).status == 0
    assert json.loads(real.read_text())["values"] == DISTANCES
    assert (link.is_symlink(), real.stat().st_mode & 0o777) == (True, 0o600)


def test_output_never_overwrites_an_input(cli, tmp_path):
    graph = tmp_path / "graph.csv"
    graph.write_text("a,b,1\n")
    outcome = cli("run", "dijkstra", "--graph", graph, "--output", graph)
    assert (outcome.status, graph.read_text()) == (2, "a,b,1\n")


def test_eight_first_runs_at_once_and_then_a_damaged_cache(start, tmp_path):
    cache = tmp_path / "cache"
    env = {"STARLANG_CACHE": str(cache)}
    for process in [start(*DIJKSTRA, env=env) for _ in range(8)]:
        assert distances(process) == DISTANCES
    entries = sorted(cache.iterdir())
    assert {entry.suffix for entry in entries} == {".o", ".parser", ".tree"}
    contents = [entry.read_bytes() for entry in entries]
    truncated = [content[: len(content) // 2] for content in contents]
    foreign = contents[1:] + contents[:1]
    for damaged in (truncated, foreign):
        for entry, content in zip(entries, damaged, strict=True):
            entry.write_bytes(content)
        assert distances(start(*DIJKSTRA, env=env)) == DISTANCES
        assert all(e.read_bytes() != bad for e, bad in zip(entries, damaged, strict=True))


def test_a_home_that_cannot_be_written(start, tmp_path):
    # Under a file, since permissions do not stop root.
    (tmp_path / "file").touch()
    env = {"STARLANG_CACHE": "", "XDG_CACHE_HOME": "", "HOME": str(tmp_path / "file" / "home")}
    assert distances(start(*DIJKSTRA, env=env)) == DISTANCES


def test_an_ascii_locale(start, tmp_path):
    (tmp_path / "g.csv").write_text("from,to,weight\nZürich,東京,3\n", encoding="utf-8")
    env = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONIOENCODING": ""}
    status, out, _ = finish(start("run", "dijkstra", "--graph", "g.csv", env=env))
    assert (status, out.isascii()) == (0, True)
    assert "Z\\xfcrich" in out
    flags = ("--graph", "g.csv", "--source", "東京", "--output", "out.csv")
    assert finish(start("run", "dijkstra", *flags, env=env))[0] == 0
    expected = "vertex,distance\nZürich,\n東京,0\n"
    assert (tmp_path / "out.csv").read_text(encoding="utf-8") == expected


def test_a_closed_standard_output(start):
    assert finish(start("run", "dijkstra", before=lambda: os.close(1)))[0] == 0
