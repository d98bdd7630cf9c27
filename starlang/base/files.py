"""Where starlang's own files are, and how any file is written safely."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_PACKAGE = Path(__file__).parents[1]
_OPEN_FILES = "/proc/self/fd"


def bundled(folder: str) -> Path:
    """`stdlib` or `programs`: beside the package in a checkout, inside it in a wheel."""
    inside = _PACKAGE / folder
    return inside if inside.is_dir() else _PACKAGE.parent / folder


@contextmanager
def replacing(path: Path, mode: int | None = None) -> Iterator[BinaryIO]:
    """Write a file whole or not at all. What was there stays until the block ends well."""
    if path.exists() and not path.is_file():
        # A pipe or a device cannot be replaced, only written to.
        with path.open("wb") as stream:
            yield stream
        return
    target = path.resolve()
    draft = target.with_name(f".starlang-{os.urandom(6).hex()}.part")
    try:
        nameless = _open_nameless(target.parent)
        with nameless or draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
            if nameless:
                # Naming a descriptor makes Python call linkat, which can follow the link.
                os.link(f"{_OPEN_FILES}/{stream.fileno()}", draft, src_dir_fd=stream.fileno())
        with suppress(FileNotFoundError):
            draft.chmod(mode or target.stat().st_mode)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _open_nameless(folder: Path) -> BinaryIO | None:
    """A file that vanishes with its process, so that not even a kill leaves a draft behind."""
    if sys.platform == "linux" and os.path.isdir(_OPEN_FILES):
        with suppress(OSError):
            return open(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb")
    return None
