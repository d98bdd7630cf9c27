"""The inner loops of `Kernels` for numeric algebras, in the Python that numba compiles."""

from collections.abc import Callable
from typing import Any, TypeVar, get_args

from numba.extending import register_jitable

from starlang.host.algebras.kernels import Product

Loop = Callable[..., Any]
_Function = TypeVar("_Function", bound=Loop)
_inline: Callable[[_Function], _Function] = register_jitable

PRODUCTS = get_args(Product)
_SUM, _LARGER = PRODUCTS.index("sum"), PRODUCTS.index("larger")


@_inline
def _times(product: int, array: Any, left: Any, right: Any) -> Any:
    # Without the casts numba widens to 64 bits, and a vector holds fewer elements.
    if product == _SUM:
        return array.dtype.type(left + right)
    if product == _LARGER:
        return max(left, right)
    return array.dtype.type(-left * right)


def loops_for(product: int) -> dict[str, Loop]:
    """Each loop by its name. The product is a constant in them."""

    def accumulate(out: Any, left: Any, right: Any) -> None:
        depth, width = right.shape
        whole = depth - depth % 8
        for i in range(len(out)):
            # Eight terms for each load and store of `out`.
            for k in range(0, whole, 8):
                a, b, c, d, e, f, g, h = left[i, k : k + 8]
                for j in range(width):
                    out[i, j] = min(
                        out[i, j],
                        _times(product, out, a, right[k, j]),
                        _times(product, out, b, right[k + 1, j]),
                        _times(product, out, c, right[k + 2, j]),
                        _times(product, out, d, right[k + 3, j]),
                        _times(product, out, e, right[k + 4, j]),
                        _times(product, out, f, right[k + 5, j]),
                        _times(product, out, g, right[k + 6, j]),
                        _times(product, out, h, right[k + 7, j]),
                    )
            for k in range(whole, depth):
                a = left[i, k]
                for j in range(width):
                    out[i, j] = min(out[i, j], _times(product, out, a, right[k, j]))

    def accumulate_traced(out: Any, left: Any, right: Any, trace: Any, right_trace: Any) -> None:
        for i in range(len(out)):
            for w in range(len(right)):
                a = left[i, w]
                for j in range(right.shape[1]):
                    offer = _times(product, out, a, right[w, j])
                    if offer < out[i, j]:
                        out[i, j], trace[i, j] = offer, right_trace[w, j]

    def close(block: Any, start: int, stop: int) -> None:
        for k in range(start, stop):
            pivot_row = block[k].copy()  # Were it to overlap the rows, no vectors would be used.
            for i in range(len(block)):
                a = block[i, k]
                for j in range(len(pivot_row)):
                    block[i, j] = min(block[i, j], _times(product, block, a, pivot_row[j]))

    def sweep(lists: Any, zero: Any, b: Any, rows: Any, reading: Any, writing: Any) -> bool:
        firsts, others, labels = lists
        changed = False
        for i in range(rows[0], rows[1]):
            total = b[i]
            for arc in range(firsts[i], firsts[i + 1]):
                value = reading[others[arc]]
                if value != zero:
                    total = min(total, _times(product, b, labels[arc], value))
            if total != reading[i]:
                writing[i], changed = total, True
        return changed

    def spread(lists: Any, zero: Any, i: int, rows: Any, y: Any, w: Any, z: Any) -> None:
        firsts, others, labels = lists
        for arc in range(firsts[i], firsts[i + 1]):
            r = others[arc]
            if rows[0] <= r < rows[1] and y[i] != zero:
                sums = w if r <= i else z
                sums[r] = min(sums[r], _times(product, y, labels[arc], y[i]))

    return {loop.__name__: loop for loop in (accumulate, accumulate_traced, close, sweep, spread)}
