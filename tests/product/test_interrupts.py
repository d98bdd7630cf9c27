"""Ctrl-C reaches a Python caller, even from where Python or ctypes would drop it."""

import ctypes
import signal
import sys
import time
import weakref

import pytest

import starlang
from starlang.base.interrupts import heeding_interrupts
from starlang.host.algebras import compiled
from tests.host.processes import PATIENCE


@pytest.fixture(autouse=True)
def _usual_handler():
    """A shell's background job starts with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    hook = sys.unraisablehook
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler
    assert sys.unraisablehook is hook


def interrupt():
    signal.raise_signal(signal.SIGINT)


class Argument:
    _as_parameter_ = property(lambda self: interrupt())


PLACES = {
    "callback": lambda: ctypes.CFUNCTYPE(None)(interrupt)(),
    "finalizer": lambda: weakref.finalize(set(), interrupt),
    "argument": lambda: ctypes.CFUNCTYPE(None, ctypes.c_int)(print)(Argument()),
}


@pytest.mark.parametrize("place", PLACES)
def test_while_numba_compiles(monkeypatch, place):
    def compile_slowly(*_, **__):
        attempts.append(place)
        PLACES[place]()
        for _ in range(100 * PATIENCE):
            time.sleep(0.01)

    attempts = []
    monkeypatch.setattr(pytest.importorskip("numba"), "njit", compile_slowly)
    monkeypatch.setattr(compiled, "_compile", compiled._compile.__wrapped__)
    with pytest.raises(KeyboardInterrupt):
        starlang.solve("jordan", machine="threads")
    assert attempts == [place]


@pytest.mark.parametrize("place", PLACES)
def test_at_the_very_end_of_a_call_it_comes_once(place):
    with pytest.raises(KeyboardInterrupt), heeding_interrupts():
        PLACES[place]()
    time.sleep(0.05)
    assert starlang.run("dijkstra").values


def test_a_callers_own_handler_is_left_alone():
    heard = []
    signal.signal(signal.SIGINT, lambda *_: heard.append(True))
    with heeding_interrupts():
        interrupt()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    assert heard == [True]
