"""The cache trusts only what its user alone can write, and stays small."""

import os
import sys

import pytest

from starlang.base import cache
from starlang.base.cache import cached, cached_folder

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="permissions are those of POSIX")


@pytest.fixture(autouse=True)
def _empty_cache_and_a_lax_umask(tmp_path, monkeypatch):
    monkeypatch.setenv("STARLANG_CACHE", str(tmp_path))
    usual = os.umask(0o002)
    yield
    os.umask(usual)


def is_kept(key):
    """Whether the entry was there. It is afterwards."""
    built = []
    assert cached("o", key, lambda: built.append(key) or key.encode() * 1000) == key.encode() * 1000
    return not built


def age(folder):
    for path in folder.iterdir():
        os.utime(path, (path.stat().st_mtime - 1000,) * 2)


@pytest.mark.parametrize("mode", [0o770, 0o707])
def test_a_folder_that_others_can_write_to_is_not_used(tmp_path, mode):
    assert (is_kept("a"), is_kept("a")) == (False, True)
    tmp_path.chmod(mode)
    assert (is_kept("a"), is_kept("b"), cached_folder("numba", "a")) == (False, False, None)
    assert len(os.listdir(tmp_path)) == 1


def test_a_folder_of_another_user_is_not_used(monkeypatch):
    is_kept("a")
    monkeypatch.setattr(os, "getuid", lambda: os.geteuid() + 1)
    assert (is_kept("a"), cached_folder("numba", "a")) == (False, None)


@pytest.mark.parametrize("fault", ["mode", "owner"])
def test_an_entry_that_others_can_write_to_is_rebuilt(tmp_path, fault):
    if fault == "owner" and os.getuid():
        pytest.skip("only root can give a file away")
    is_kept("a")
    (cached_folder("numba", "a") / "kernel").touch()
    for entry in tmp_path.iterdir():
        entry.chmod(0o770) if fault == "mode" else os.chown(entry, 1, -1)
    assert (is_kept("a"), is_kept("a")) == (False, True)
    assert os.listdir(cached_folder("numba", "a")) == []


@pytest.mark.parametrize(("limit", "value"), [("MOST_BYTES", 3500), ("MOST_ENTRIES", 3)])
def test_the_entries_used_longest_ago_go_first(tmp_path, monkeypatch, limit, value):
    monkeypatch.setattr(cache, limit, value)
    (own := tmp_path / f"{'0' * 32}.csv").write_bytes(bytes(9000))
    kernels = cached_folder("numba", "k")
    (kernels / "kernel").write_bytes(bytes(1000))
    for key in "aba":
        age(tmp_path)
        is_kept(key)
    assert kernels.exists()
    for key in "cd":
        age(tmp_path)
        is_kept(key)
    assert (kernels.exists(), own.exists()) == (False, True)
    assert [is_kept(key) for key in "acdb"] == [True, True, True, False]
