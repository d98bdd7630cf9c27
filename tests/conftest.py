import json
import os
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from starlang.cli.main import execute

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    """Keep the user's compile cache out of the tests. Parallel workers share one."""
    base = tmp_path_factory.getbasetemp()
    folder = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    os.environ["STARLANG_CACHE"] = str(folder / "cache")


@pytest.fixture(autouse=True)
def _still_clock(monkeypatch):
    """`compare` skips a solver that passes --max-seconds, which a busy machine must not cause."""
    monkeypatch.setattr("starlang.study.compare.run.time", SimpleNamespace(monotonic=lambda: 0))


@pytest.fixture
def shared():
    """The folder of papers and outside graphs, which is not part of the project."""
    if not SHARED.is_dir():
        pytest.skip("the papers and outside graphs are not beside this checkout")
    return SHARED


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run a command line in this process: cli("run", "dijkstra.star", "--format", "json")."""

    def run(*arguments):
        capsys.readouterr()
        status = execute([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


def pytest_make_parametrize_id(val):
    """Archives hold the time of their making, and every worker must give a test the same name."""
    return "bytes" if isinstance(val, bytes) else None
