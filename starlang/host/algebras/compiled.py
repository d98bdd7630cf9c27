"""Numeric kernels as machine code that runs without the GIL, for the real machines."""

import shutil
import threading
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from importlib.util import find_spec
from typing import Any

from starlang.base.cache import cached_folder
from starlang.base.feedback import note
from starlang.base.interrupts import heeding_interrupts
from starlang.host.algebras.kernels import ArcLists, Elements, Indices, Kernels, NumericKernels

# Machine code does not see Ctrl-C, so no call is given more steps than take a moment.
_MOST_STEPS_A_CALL = 1 << 27

_MATRIX, _VECTOR, _TRACE = "{0}[:, ::1]", "{0}[::1]", "int64[:, ::1]"
_LISTS, _ROWS = f"Tuple((int64[::1], int64[::1], {_VECTOR}))", "UniTuple(int64, 2)"
_SIGNATURES = {
    "accumulate": f"void({_MATRIX}, {_MATRIX}, {_MATRIX})",
    "accumulate_traced": f"void({_MATRIX}, {_MATRIX}, {_MATRIX}, {_TRACE}, {_TRACE})",
    "close": f"void({_MATRIX}, int64, int64)",
    "sweep": f"boolean({_LISTS}, {{0}}, {_VECTOR}, {_ROWS}, {_VECTOR}, {_VECTOR})",
    "spread": f"void({_LISTS}, {{0}}, int64, {_ROWS}, {_VECTOR}, {_VECTOR}, {_VECTOR})",
}

_choosing_folder = threading.Lock()


def compilable(kernels: Kernels, loops: tuple[str, ...]) -> tuple[str, ...]:
    """These loops, if they can run as machine code. If not, none, and the user is told why."""
    if not loops:
        return ()
    if kernels.dtype == object:
        why = "this algebra's values are Python objects"
        if isinstance(kernels, NumericKernels):
            why = "these sums need more than 64 bits"
    elif find_spec("numba") is None:
        why = "numba is not installed (pip install numba)"
    else:
        return loops
    note(f"{why}, so the run is not compiled: it is slower, and threads gain little")
    return ()


class CompiledKernels(NumericKernels):
    """Compiles the methods named in `loops`, and only those may be called."""

    def __init__(self, plain: NumericKernels, loops: Iterable[str]) -> None:
        super().__init__(plain.kind, plain.zero[0], plain.unit[0], plain.dtype)
        self._loops = {name: _compile(name, self.kind, self.dtype.name) for name in loops}

    def accumulate(self, out: Elements, left: Elements, right: Elements) -> None:
        for rows in self._strips(len(out), right.size):
            self._loops["accumulate"](out[rows], left[rows], right)
        self.operations += 2 * out.size * len(right)

    def accumulate_traced(
        self, out: Elements, left: Elements, right: Elements, trace: Indices, right_trace: Indices
    ) -> None:
        for rows in self._strips(len(out), right.size):
            self._loops["accumulate_traced"](out[rows], left[rows], right, trace[rows], right_trace)
        self.operations += 2 * out.size * len(right)

    def close(self, block: Elements) -> None:
        for pivots in self._strips(len(block), block.size):
            self._loops["close"](block, pivots.start, pivots.stop)
        self.operations += 2 * len(block) * (len(block) - 1) ** 2

    def sweep(
        self, lists: ArcLists, b: Elements, rows: range, reading: Elements, writing: Elements
    ) -> bool:
        span = rows.start, rows.stop
        return bool(self._loops["sweep"](lists[:3], self.zero[0], b, span, reading, writing))

    def spread(
        self, lists: ArcLists, i: int, rows: range, y: Elements, w: Elements, z: Elements
    ) -> None:
        self._loops["spread"](lists[:3], self.zero[0], i, (rows.start, rows.stop), y, w, z)

    def _strips(self, count: int, steps_each: int) -> Iterator[slice]:
        height = max(1, _MOST_STEPS_A_CALL // steps_each)
        for start in range(0, count, height):
            self._heed_halt()
            yield slice(start, min(start + height, count))


@cache
def _compile(name: str, product: str, dtype: str) -> Callable[..., Any]:
    import numba

    from starlang.host.algebras import loops

    loop = loops.loops_for(loops.PRODUCTS.index(product))[name]

    @heeding_interrupts()  # Or Ctrl-C could pass for a damaged entry.
    def build(*, cached: bool) -> Callable[..., Any]:
        signature = _SIGNATURES[name].format(dtype)
        compiled: Callable[..., Any] = numba.njit(signature, nogil=True, cache=cached)(loop)
        return compiled

    # A folder each, since numba's index of several signatures is not safe from racing runs.
    if folder := cached_folder("numba", f"{name} {product} {dtype}"):
        with _choosing_folder:  # numba has one setting for the whole process.
            usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
            try:
                return build(cached=True)
            except Exception:  # A damaged entry or a full disk can fail in any way.
                shutil.rmtree(folder, ignore_errors=True)
            finally:
                numba.config.CACHE_DIR = usual
    return build(cached=False)
