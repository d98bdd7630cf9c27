"""The libraries that only some uses need, and how to get them."""

import shlex
import sys
from importlib.util import find_spec

from starlang.base.errors import InputError

PACKAGES = {
    "PIL": "pillow",
    "matplotlib": "matplotlib",
    "mpi4py": "mpi4py" if sys.platform == "win32" else "mpi4py mpich",
    "pyarrow": "pyarrow",
    "pygls": "pygls",
}
"""What to install for each module. Naming an extra would work only in a clone."""


def how_to_install(module: str) -> str:
    return f"Install it with: {shlex.quote(sys.executable)} -m pip install {PACKAGES[module]}"


def require_extra(module: str, use: str) -> None:
    if find_spec(module) is None:
        raise InputError(f"{use} needs {PACKAGES[module].split()[0]}. {how_to_install(module)}")
