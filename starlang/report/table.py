"""Plain-text tables."""

import re
from collections.abc import Sequence

from starlang.base.text import display_width, printable

ELLIPSIS = "..."

_NUMBER = re.compile(r"(-?[\d.,]+(e[-+]?\d+)?%?|-?inf|-|)[* ]?")


def format_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Aligned columns under a ruled header. Columns of numbers are set to the right."""
    columns = []
    for title, *cells in zip(header, *rows, strict=True):
        texts = [printable(text) for text in (title, *cells)]
        width = max(map(display_width, texts))
        numeric = all(_NUMBER.fullmatch(cell) for cell in cells)
        padded = [_pad(text, width, numeric) for text in texts]
        columns.append([padded[0], "-" * width, *padded[1:]])
    return "".join("  ".join(line).rstrip() + "\n" for line in zip(*columns, strict=True))


def abridge(count: int, most: int) -> list[int | None]:
    """The indices to show of `count`: all, or both ends with None for the gap."""
    if count <= most:
        return list(range(count))
    ends = min(most // 2, 10)
    return [*range(ends), None, *range(count - ends, count)]


def _pad(text: str, width: int, to_the_right: bool) -> str:
    padding = " " * (width - display_width(text))
    return padding + text if to_the_right else text + padding
