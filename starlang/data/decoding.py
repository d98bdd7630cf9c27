"""Bytes to text, for every text file that starlang reads."""

import codecs
import re

from starlang.base.errors import InputError
from starlang.base.feedback import note

# UTF-32's little-endian mark opens with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 1 << 16
_QUOTED_CELL = r'(?<![^\r\n,;|\t])( *+"[^"]*+(?:""[^"]*+)*+")(?= *+(?![^\r\n,;|\t]))'


def decode(
    data: bytes,
    name: str,
    encoding: str | None = None,
    *,
    has_flag: bool = False,
    has_cells: bool = False,
) -> str:
    """The text of the file called `name`, with every line ending in a bare newline.

    The encoding is the one given, else a byte-order mark's, else UTF-8, else a guess with a note.
    `has_flag` says that `--encoding` applies to this file, so that messages may offer it.
    With `has_cells`, a carriage return that is part of a quoted cell is kept.
    """
    remedy = "save the file as UTF-8" + (", or name its encoding with --encoding" * has_flag)
    encoding = encoding or _evident_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or b"\0" in data or _is_mostly_utf8(data):
            raise _undecodable(data, name, encoding or "utf-8", error.start, remedy) from None
        text = _guess(data, name, error.start, remedy)
    except (LookupError, ValueError):
        message = f"unknown text encoding '{encoding}'. Try utf-8, cp1252, cp1251 or shift_jis."
        raise InputError(message) from None
    # DOS ended a text with Ctrl-Z.
    text = text.removeprefix("\ufeff").removesuffix("\x1a")
    text = _with_bare_newlines_between_cells(text) if has_cells else _with_bare_newlines(text)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name}, line {line}: there is a NUL byte, so this is not a text file")
    return text


def needs_no_decoding(data: bytes) -> bool:
    """Whether `decode` would give these very characters, so that a large file can skip it."""
    return data.isascii() and not any(code in data for code in b"\0\r\x1a")


def _with_bare_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _with_bare_newlines_between_cells(text: str) -> str:
    """Within quotes, only the file's own line ending becomes a newline."""
    first_line = re.match(r'(?:"[^"]*+"|[^\r\n])*+(\r\n?|\n)', text) if "\r" in text else None
    ending = first_line[1] if first_line else "\r"
    if '"' not in text or text.count("\r") == text.count(ending) * ending.count("\r"):
        return _with_bare_newlines(text)
    pieces = re.split(_QUOTED_CELL, text)
    pieces[::2] = map(_with_bare_newlines, pieces[::2])
    pieces[1::2] = (cell.replace(ending, "\n") for cell in pieces[1::2])
    return "".join(pieces)


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16 with no mark, every digit and separator has a zero byte, always on the same side.
    start = data[:_SAMPLE_BYTES]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) // 6, 1, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether this is UTF-8 with a few stray bytes, all of which a code page would garble."""
    text = data.decode(errors="replace")
    stray = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - stray >= 2 * stray


def _undecodable(data: bytes, name: str, encoding: str, offset: int, remedy: str) -> InputError:
    if b"\0" in data and encoding == "utf-8":
        return InputError(f"{name}: this is not a text file")
    try:
        line = _with_bare_newlines(data[:offset].decode(encoding, "replace")).count("\n") + 1
    except UnicodeError:
        line = 1
    return InputError(
        f"{name}, line {line}: the byte 0x{data[offset : offset + 1].hex()} is not {encoding} "
        f"text. To read it, {remedy}."
    )


def _guess(data: bytes, name: str, first_stray: int, remedy: str) -> str:
    from starlang.data.code_pages import likely_code_pages

    for encoding in likely_code_pages(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        word = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text[max(first_stray - 20, 0) :])
        example = f", which gives '{word[0]}'" if word else ""
        note(f"{name} is not UTF-8. It is read as {encoding}{example}. If wrong, {remedy}.")
        return text
    raise _undecodable(data, name, "utf-8", first_stray, remedy)
