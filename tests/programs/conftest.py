from functools import cache

import pytest

from starlang.lang.loading import is_bundled, load_program
from starlang.runner import run

_load_once = cache(load_program)


@pytest.fixture(autouse=True)
def _bundled_programs_load_once(monkeypatch):
    """Checking and compiling take longer than these small runs."""

    def load(path, *choices):
        return (_load_once if is_bundled(path) else load_program)(path, *choices)

    monkeypatch.setattr(run, "load_program", load)
