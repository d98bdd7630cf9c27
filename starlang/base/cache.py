"""The per-user cache of parser tables, syntax trees, compiled programs and numba's kernels."""

import hashlib
import os
import shutil
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from starlang.base.files import replacing

MOST_BYTES = 100 << 20
MOST_ENTRIES = 2000
"""Few enough to look through whenever one is added."""

_SEAL_BYTES = hashlib.sha256().digest_size
_NAME_DIGITS = 32


def cached(kind: str, key: str, build: Callable[[], bytes]) -> bytes:
    """What `build` gives, kept under `key`, which must spell out all that it depends on."""
    path = _place(kind, key)
    if path is None:
        return build()
    with suppress(OSError), path.open("rb") as file:
        seal, content = file.read(_SEAL_BYTES), file.read()
        if _is_private(os.fstat(file.fileno())) and seal == _seal(path, content):
            return content
    content = build()
    _remove(path)  # Were it a link, the new entry would be written through it.
    with suppress(OSError):
        with replacing(path, mode=0o600) as draft:
            draft.write(_seal(path, content) + content)
        _prune(path.parent)
    return content


def cached_folder(kind: str, key: str) -> Path | None:
    """An entry for a library to fill. Nobody else may enter it, whatever its files allow."""
    if path := _place(kind, key):
        with suppress(OSError):
            if path.exists() and not _is_private(path.lstat(), forbidden=0o077):
                _remove(path)
            with suppress(FileExistsError):
                path.mkdir(mode=0o700)
                _prune(path.parent)
            if _is_private(path.lstat(), forbidden=0o077):
                return path
    return None


def _place(kind: str, key: str) -> Path | None:
    """Where an entry belongs, or None if there is no safe cache. Marks the entry as used."""
    try:
        folder = Path(os.environ.get("STARLANG_CACHE") or _platform_cache() / "starlang")
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not _is_private(folder.stat()):
            return None
    except (OSError, RuntimeError):
        return None
    digest = hashlib.sha256(key.encode(errors="backslashreplace")).hexdigest()
    path = folder / f"{digest[:_NAME_DIGITS]}.{kind}"
    with suppress(OSError):
        os.utime(path)
    return path


def _platform_cache() -> Path:
    if chosen := os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"):
        return Path(chosen)
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")


def _is_private(status: os.stat_result, forbidden: int = 0o022) -> bool:
    """The cache holds machine code, so whoever can write to it can run code as this user."""
    return sys.platform == "win32" or (
        status.st_uid == os.getuid() and not status.st_mode & forbidden
    )


def _seal(path: Path, content: bytes) -> bytes:
    """Covers the name too, so that a whole entry under another's is rebuilt like a torn one."""
    return hashlib.sha256(path.name.encode() + content).digest()


def _prune(folder: Path) -> None:
    """Keep the entries used last. The folder may hold the user's own files too, which stay."""
    entries = []
    for path in folder.glob("[0-9a-f]" * _NAME_DIGITS + ".*"):
        with suppress(OSError):  # Another run may be pruning too.
            if path.suffix in (".parser", ".tree", ".o", ".numba"):
                parts = path.rglob("*") if path.suffix == ".numba" else [path]
                size = sum(part.lstat().st_size for part in parts)
                entries.append((path.lstat().st_mtime_ns, size, path))
    total = 0
    for count, (_, size, path) in enumerate(sorted(entries, reverse=True), 1):
        total += size
        if total > MOST_BYTES or count > MOST_ENTRIES:
            _remove(path)


def _remove(path: Path) -> None:
    shutil.rmtree(path, ignore_errors=True)
    with suppress(OSError):
        path.unlink()
