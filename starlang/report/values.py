"""One value as text, and how much of a large one is shown."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from starlang.machine.bits import Bits
from starlang.report.sheet import ELLIPSIS, WHOLE, abridge

MOST_ROWS = 100
MOST_COLUMNS = 22
MOST_BITS = 130


def show(value: Any) -> str:
    """One value, as a table cell."""
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return "; ".join(" ".join(item) if isinstance(item, list) else show(item) for item in value)
    return str(value)


def abridged(items: Sequence[Any], most: int, as_text: Callable[[Any], str] = show) -> list[str]:
    """The text of each item, or of those at both ends with an ellipsis between."""
    return [ELLIPSIS if at is None else as_text(items[at]) for at in abridge(len(items), most)]


def show_bits(bits: str | Bits) -> str:
    start = bits[:MOST_BITS] if isinstance(bits, str) else bits[:MOST_BITS].to01()
    if len(bits) <= MOST_BITS:
        return start
    return f"{start[: MOST_BITS // 2]}{ELLIPSIS} (abridged from {len(bits):,} bits; {WHOLE})"


def show_figure(figure: Any) -> str:
    """A cost or a setting, with no more digits than a reader needs."""
    if isinstance(figure, float):
        return re.sub(r"\.?0+$", "", f"{figure:,.2f}") if figure >= 1 else f"{figure:.3g}"
    return f"{figure:,}" if isinstance(figure, int) else show(figure)
