"""The default memory and threads, under mock control groups."""

import os

import pytest

from starlang.base import computer
from starlang.base.memory import memory_budget
from starlang.engines.native.system import usable_threads

pytest.importorskip("resource", reason="control groups are Linux's")

M = 1 << 20
V1 = "4:memory:/jobs/a\n2:cpu,cpuacct:/jobs/a\n1:name=systemd:/\n0::/\n"


@pytest.fixture
def container(tmp_path, monkeypatch):
    def make(membership, files):
        files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
        for name, text in (files | {"proc/self/cgroup": membership}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    monkeypatch.setattr(computer, "_ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    monkeypatch.setattr(os, "sysconf", {"SC_PAGE_SIZE": M, "SC_PHYS_PAGES": 1000}.get)
    return make


@pytest.mark.parametrize(
    ("membership", "files", "megabytes"),
    [
        ("0::/", {"memory.max": 600 * M}, 300),
        ("0::/", {"memory.max": "max"}, 500),
        ("0::/a/b", {"a/b/memory.max": 800 * M, "a/memory.max": 400 * M}, 200),
        (V1, {"memory/jobs/a/memory.limit_in_bytes": 200 * M}, 100),
        (V1, {"memory/memory.limit_in_bytes": 200 * M}, 100),
        (V1, {"memory/memory.limit_in_bytes": 9223372036854771712}, 500),
        (V1, {"memory/jobs/b/memory.limit_in_bytes": 200 * M}, 500),
        ("nonsense", {"memory.max": ""}, 500),
    ],
)
def test_the_default_memory_is_half_of_the_least_limit(container, membership, files, megabytes):
    container(membership, files)
    assert memory_budget(None) == megabytes * M


def quota(microseconds):
    folder = "cpu,cpuacct/jobs"
    return {f"{folder}/cpu.cfs_quota_us": microseconds, f"{folder}/cpu.cfs_period_us": 100_000}


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "max 100000"}, 8),
        ("0::/", {"cpu.max": "6400000 100000"}, 8),
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "10000 100000"}, 1),
        (V1, quota(200_000), 2),
        (V1, quota(-1), 8),
    ],
)
def test_the_default_threads_fit_the_quota(container, membership, files, cores):
    container(membership, files)
    assert computer.core_count() == usable_threads(None) == cores
    assert usable_threads(5) == 5
