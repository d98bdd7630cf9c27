"""Recursion as deep as STAR's limits allow, within Python's own limit.

That limit is the whole process's: to raise it would let any other thread overflow its stack and
crash. So a recursion that has used its share of the limit goes on in a new greenlet.
"""

import sys
from collections.abc import Callable
from contextvars import ContextVar
from functools import partial, wraps
from typing import ParamSpec, TypeVar

from greenlet import getcurrent, greenlet

P = ParamSpec("P")
T = TypeVar("T")

# Python may count a frame twice, and the caller has spent some of the usual 1,000 already.
_FRAMES_PER_GREENLET = 200

# A greenlet inherits the depth of the one that starts it, so a shallow one starts them all.
_starter: ContextVar[greenlet | None] = ContextVar("starter", default=None)


def any_depth(function: Callable[P, T]) -> Callable[P, T]:
    """Let `function` recurse without bound. Each cycle of calls needs this on one function."""

    @wraps(function)
    def call(*arguments: P.args, **keywords: P.kwargs) -> T:
        starter = _starter.get()
        if starter is None:
            return _outermost(partial(function, *arguments, **keywords))
        try:
            sys._getframe(_FRAMES_PER_GREENLET)
        except ValueError:
            pass
        else:
            fresh = greenlet(partial(function, *arguments, **keywords))
            fresh.gr_context = getcurrent().gr_context
            result: T = starter.switch(fresh)
            return result
        return function(*arguments, **keywords)

    return call


def _outermost(work: Callable[[], T]) -> T:
    starter = greenlet(_start_each)
    starter.switch(getcurrent())
    token = _starter.set(starter)
    try:
        return work()
    finally:
        _starter.reset(token)
        starter.switch(None)


def _start_each(following: greenlet | None) -> None:
    """A greenlet's result or exception goes straight to the one that made it."""
    while following is not None:
        following = following.switch()
