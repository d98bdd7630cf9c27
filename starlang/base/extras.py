"""The libraries that only some uses need, and how to get them."""

import re
import shlex
import sys
from importlib.util import find_spec

from starlang.base.errors import InputError

PACKAGES = {
    "PIL": "pillow",
    "bitwuzla": "bitwuzla",
    "matplotlib": "matplotlib",
    "mpi4py": "mpi4py" if sys.platform == "win32" else "mpi4py mpich",
    "pyarrow": "pyarrow",
    "pygls": "pygls",
}
"""What to install for each module. Naming an extra would work only in a clone."""


def how_to_install(module: str) -> str:
    python, remark = shlex.quote(sys.executable), ""
    if sys.platform == "win32":
        python = sys.executable
        if re.search(r"[\s&()^,;=']", python):
            python, remark = f'"{python}"', " (in PowerShell, put & before it)"
    return f"Install it with: {python} -m pip install {PACKAGES[module]}{remark}"


def require_extra(module: str, use: str) -> None:
    if find_spec(module) is None:
        raise InputError(f"{use} needs {PACKAGES[module].split()[0]}. {how_to_install(module)}")
