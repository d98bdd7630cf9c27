"""Text for people: safe for a terminal, measured as it shows, and counted in words."""

import re
import unicodedata

# Control codes, and the marks that reorder or break a line.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_PLURALS = {"vertex": "vertices", "entry": "entries"}


def printable(text: str, keep: str = "") -> str:
    """`text` with each character that a terminal would obey, those in `keep` aside, spelt out."""
    return _UNSAFE.sub(lambda found: found[0] if found[0] in keep else ascii(found[0])[1:-1], text)


def display_width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        2 if unicodedata.east_asian_width(char) in "WF" else 1
        for char in text
        if not unicodedata.combining(char)
    )


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or _PLURALS.get(noun, noun + 's')}"
