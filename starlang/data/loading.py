"""From a path to bytes and to text: load, unpack, decode."""

import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import IO, Any

from starlang.base.errors import InputError, StarError, did_you_mean
from starlang.base.extras import require_extra
from starlang.base.feedback import progress
from starlang.base.memory import format_size, memory_budget
from starlang.data.decoding import decode, needs_no_decoding
from starlang.data.intake import Intake
from starlang.data.signatures import SIGNATURE_REACH

# Past this size, a file may unpack to no more than so many times its own.
FREELY_UNPACKED = 256 << 20
MOST_EXPANSION = 200

_CHUNK = 1 << 22
# A file is held as bytes, as text and as bytes again.
_COPIES = 4
_COMPRESSIONS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P)", "lzma": rb"\xfd7zXZ\0"}
_DECLARED_ENCODING = rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]{1,40})"""


def read_text(path: str | os.PathLike[str], max_memory: int | None = None) -> str:
    """A text file in any encoding, perhaps compressed. Every line ends in a bare newline."""
    intake = Intake("the text", memory_budget(max_memory))
    return decode(unpacked(load(os.fsdecode(path), intake), intake), intake.name)


def import_extra(module: str, intake: Intake) -> Any:
    require_extra(module.partition(".")[0], f"{intake.name}: reading it")
    return import_module(module)


def as_lines(text: str) -> bytes:
    """Text as `Intake.data` holds it. What looks the same is made the same."""
    if not text.isascii():
        for odd, plain in (("\xa0", " "), ("\u202f", " "), ("\u200b", ""), ("\ufeff", "")):
            text = text.replace(odd, plain)
        text = unicodedata.normalize("NFC", text)
    return b"\n%b\n" % text.encode(errors="backslashreplace")


def check_unpacked_size(size: int, packed: int, intake: Intake) -> None:
    if size > max(FREELY_UNPACKED, packed * MOST_EXPANSION):
        raise intake.fault(
            f"it unpacks to more than {format_size(FREELY_UNPACKED)}, and to over "
            f"{MOST_EXPANSION} times its size. If it really is {intake.subject}, "
            "save it uncompressed."
        )
    intake.require(size * _COPIES, f"unpacking {format_size(size)} of it")


@contextmanager
def blaming_the_file(intake: Intake, kind: str) -> Iterator[None]:
    """Around a library that decodes the file: on a damaged one, it may raise anything."""
    try:
        yield
    except StarError:
        raise
    except Exception as error:
        cause = str(error)[:200] or type(error).__name__
        raise intake.fault(f"this {kind} is damaged or cut off ({cause})") from None


def load(path: str, intake: Intake, copies: int = _COPIES) -> bytes:
    """A file as it is on disk, or standard input for "-". `intake` takes its name."""
    try:
        if path == "-":
            intake.name = "standard input"
            if sys.stdin is None:
                raise intake.fault("it is closed")
            return _drain(sys.stdin.buffer, intake)
        intake.path, intake.name = path, os.path.basename(path) or path
        with open(path, "rb") as stream:
            size = os.path.getsize(path)
            intake.require_rows(size, size * copies, lambda at: _line_at(stream, at))
            return stream.read() if os.path.isfile(path) else _drain(stream, intake)
    except FileNotFoundError:
        raise InputError(f"there is no file '{path}'. {_near_files(path)}".rstrip()) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read '{path}': {cause}") from None


def _line_at(stream: IO[bytes], offset: int) -> str:
    """The place of a byte of a file, unless the file has no lines."""
    head = stream.read(SIGNATURE_REACH)
    if b"\0" in head or is_compressed(head):
        return ""
    stream.seek(0)
    chunks = (stream.read(min(_CHUNK, offset - at)) for at in range(0, offset, _CHUNK))
    newlines = sum(chunk.count(b"\n") for chunk in chunks)
    return f"line {newlines + 1}"


def _near_files(path: str) -> str:
    from pathlib import Path

    with suppress(OSError):
        return did_you_mean(Path(path).name, (near.name for near in Path(path).parent.iterdir()))
    return ""


def _drain(stream: IO[Any], intake: Intake, packed: IO[bytes] | None = None) -> bytes:
    """All of a stream, which may be endless. `packed` is the stream that it unpacks."""
    content = io.BytesIO()
    with progress(f"Loading {intake.name}") as advance:
        while chunk := stream.read(_CHUNK):
            size = content.tell() + len(chunk)
            if packed is None:
                intake.require(size * _COPIES, f"reading {format_size(size)} of it")
            else:
                check_unpacked_size(size, packed.tell(), intake)
            content.write(chunk)
            advance(size)
    return content.getvalue()


def is_compressed(start: bytes) -> bool:
    return any(re.match(signature, start) for signature in _COMPRESSIONS.values())


def unpacked(data: bytes, intake: Intake) -> bytes:
    for module, signature in _COMPRESSIONS.items():
        if re.match(signature, data):
            with (
                blaming_the_file(intake, "compressed file"),
                import_module(module).open(packed := io.BytesIO(data)) as stream,
            ):
                return _drain(stream, intake, packed)
    return data


def text_of(intake: Intake) -> bytes:
    """The content, decoded and in lines."""
    encoding = intake.encoding
    if not encoding and needs_no_decoding(intake.data):
        return b"\n%b\n" % intake.data
    if not encoding and (declared := re.match(_DECLARED_ENCODING, intake.data)):
        # An editor that saves as UTF-8 leaves the old declaration in place.
        try:
            intake.data.decode()
        except UnicodeDecodeError:
            encoding = None if declared[1].lower().startswith(b"utf") else declared[1].decode()
    has_flag = intake.has_encoding_flag
    return as_lines(decode(intake.data, intake.name, encoding, has_flag=has_flag, has_cells=True))
