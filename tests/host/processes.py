"""The real command in a process of its own, and all that it starts."""

import math
import os
import signal
import subprocess
import sys
import sysconfig
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
STARLANG = [sys.executable, "-m", "starlang"]
MPIEXEC = Path(sysconfig.get_path("scripts"), "mpiexec")
PATIENCE = 600
"""Seconds. Only a guard against hangs: no machine is this slow."""

needs_mpi = pytest.mark.skipif(not MPIEXEC.exists(), reason="needs the extra 'mpi'")
needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="finds processes in /proc")


def finish(*command, **environment):
    return subprocess.run(
        [str(word) for word in command],
        env={**os.environ, **environment},
        cwd=ROOT,
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )


def without(module):
    """The command, as it would run were a package not installed."""
    hide = f"import sys; sys.modules[{module!r}] = None"
    return [sys.executable, "-c", f"{hide}; from starlang.cli.main import main; main()"]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it hangs"
        time.sleep(0.02)


class Family:
    """A process and its descendants, remembered even once their parent is gone."""

    def __init__(self, process):
        self.process = process
        self._seen = [process.pid]

    def alive(self):
        for pid in self._seen:  # It grows on the way, to the last generation.
            with suppress(OSError):
                for listing in Path(f"/proc/{pid}/task").glob("*/children"):
                    self._seen += set(map(int, listing.read_text().split())) - set(self._seen)
        return sorted(pid for pid in self._seen if _status(pid)[0] != "Z")

    def worked(self):
        """The processor time of the busiest one, in seconds."""
        ticks = (sum(map(int, _status(pid)[11:13])) for pid in self.alive())
        return max(ticks, default=math.inf) / os.sysconf("SC_CLK_TCK")

    def wait_for_work(self, seconds):
        """Until one of them has had so much processor time, however busy the machine is."""
        wait_until(lambda: self.worked() >= seconds)
        assert self.process.poll() is None, self.process.communicate()

    def end(self):
        """Wait for all to be gone, and give the status and the two outputs."""
        wait_until(lambda: not self.alive())
        out, err = self.process.communicate()
        return self.process.returncode, out, err


def _status(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return ["Z"]


@contextmanager
def started(*command, **environment):
    with subprocess.Popen(
        [str(word) for word in command],
        env={**os.environ, **environment},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        family = Family(process)
        try:
            yield family
        finally:
            for pid in family.alive():
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)


def write_ring(path, n):
    """A small file whose matrix is large."""
    path.write_text("".join(f"{v} {(v + 1) % n} {1 + v % 7}\n" for v in range(n)))
    return path
