"""Notations: codes in which the text of a value alone decides its bits, such as hexadecimal."""

import re
import struct
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

_ADDRESS_BITS, _LENGTH_BITS = 32, 6


class Notation(NamedTuple):
    noun: str
    read: Callable[[Any], tuple[int, int]]
    """A text or a Python value to a number and its width. Raises `ValueError` if it is none."""
    spell: Callable[[int, int], str]
    """A number and its width to text."""


def _read_hex(value: Any) -> tuple[int, int]:
    if type(value) is int and value >= 0:
        return value, value.bit_length()
    text = value.hex() if isinstance(value, bytes) else value
    found = isinstance(text, str) and re.fullmatch(r"(?i)\s*(?:0x|\$)?([0-9a-f]+)\s*", text)
    if not found:
        raise ValueError
    return int(found[1], 16), 4 * len(found[1])


def _spell_hex(number: int, width: int) -> str:
    return f"{number:x}".zfill(-(-width // 4))


def _read_bytes(value: Any) -> tuple[int, int]:
    octets = value.encode() if isinstance(value, str) else value
    if not isinstance(octets, bytes) or octets.endswith(b"\0"):
        raise ValueError
    return int.from_bytes(octets), 8 * len(octets)


def _spell_bytes(number: int, width: int) -> str:
    return number.to_bytes(-(-width // 8)).rstrip(b"\0").decode(errors="backslashreplace")


def _read_cidr(value: Any) -> tuple[int, int]:
    from ipaddress import IPv4Interface

    prefix = IPv4Interface(value if type(value) is int else str(value).strip())
    return int(prefix.ip) << _LENGTH_BITS | prefix.network.prefixlen, _ADDRESS_BITS + _LENGTH_BITS


def _spell_cidr(number: int, width: int) -> str:
    if width != _ADDRESS_BITS + _LENGTH_BITS:
        return f"#{number}"
    address, length = divmod(number, 1 << _LENGTH_BITS)
    return ".".join(map(str, address.to_bytes(4))) + f"/{length}" * (length != _ADDRESS_BITS)


def _read_float(value: Any) -> tuple[int, int]:
    if isinstance(value, str) and re.fullmatch(r"(?i)\s*0x[0-9a-f]{8}\s*", value):
        return _read_hex(value)
    try:
        return int.from_bytes(struct.pack(">f", float(value))), 32
    except (OverflowError, TypeError):
        raise ValueError from None


def _spell_float(number: int, width: int) -> str:
    return str(np.uint32(number).view(np.float32)) if width == 32 else f"#{number}"


NOTATIONS = {
    "hex": Notation("hexadecimal digits, bytes or a whole number from 0", _read_hex, _spell_hex),
    "bytes": Notation("text, or bytes of which the last is not 0", _read_bytes, _spell_bytes),
    "cidr": Notation("an IPv4 address, or a prefix such as 10.0.0.0/8", _read_cidr, _spell_cidr),
    "float32": Notation("a number in the range of single precision", _read_float, _spell_float),
}
"""By the name of the code."""
