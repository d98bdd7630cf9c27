"""The state of one reading: the input's name and bytes, the memory budget, and its messages."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import ClassVar
from unicodedata import normalize

from starlang.base.errors import InputError
from starlang.base.feedback import Advance, note
from starlang.base.memory import require_memory


@dataclass(eq=False, repr=False)
class Intake:
    name: str
    budget: int
    encoding: str | None = None
    path: str | None = None
    data: bytes = b""
    """The content, unpacked. Text is UTF-8, with a bare newline before and after every line."""
    line_word: str = "line"
    advance: Advance | None = None
    done: int = 0
    has_encoding_flag: bool = False
    missing: frozenset[str] | None = None
    """The spellings of a missing cell that `--missing` gives, in place of the usual ones."""
    held: int = 0
    """Bytes in use beside `data`: the places of its cells, and the columns read so far."""
    left_out: tuple[int, int] = (0, 0)
    """If `data` is only the two ends of a file: after which line, and how many lines."""

    subject: ClassVar[str] = "data"
    readable: ClassVar[str] = ""
    """The formats that are read, for the message that refuses another."""

    def fault(self, cause: str, place: str = "") -> InputError:
        return InputError(f"{self.name}, {place}: {cause}" if place else f"{self.name}: {cause}")

    def unreadable(self, what: str) -> InputError:
        return self.fault(
            f"this is {what}, which starlang does not read. It reads {self.readable}."
        )

    def remark(self, text: str) -> None:
        note(f"{self.name}: {text}")

    def warn(self, text: str) -> None:
        note(f"warning: {self.name}: {text}")

    def warn_if_encoding_given(self) -> None:
        """For a binary file, which is read alike whatever encoding was asked for."""
        if self.encoding:
            self.warn("--encoding is ignored: it applies only to a file of text")

    def line_at(self, offset: int) -> str:
        """The place of a byte of `data`, for a message."""
        number = self.data.count(b"\n", 0, offset)
        after, count = self.left_out
        return f"{self.line_word} {number + count * (number > after)}"

    def require(self, size: int, what: str = "reading it", instead: str = "") -> None:
        require_memory(size, self.budget, f"{self.name}: {what}", instead)

    def require_rows(
        self, count: int, size: int, place: Callable[[int], str], what: str = "reading it"
    ) -> None:
        """As `require`, for rows that take equal shares of `size`. It names the first too many."""
        if size > self.budget:
            self.require(size, what, passed_by(place(count * self.budget // size) if count else ""))

    def worked(self, size: int) -> None:
        """Report progress. Each byte is worked on twice: to find its cell, and to read that."""
        self.done += size
        if self.advance:
            self.advance(min(self.done / (2 * len(self.data) + 1), 1))


def missing_texts(given: object) -> frozenset[str] | None:
    """The spellings in `--missing`: one text with commas between them, or a list."""
    if given is None:
        return None
    texts = given.split(",") if isinstance(given, str) else given
    if isinstance(texts, bytes) or not isinstance(texts, Iterable):
        raise InputError(
            f"missing must be a string or a list, and cannot be {type(given).__name__}"
        )
    return frozenset(normalize("NFC", str(text).strip()) for text in texts)


def passed_by(place: str) -> str:
    return f"That is passed by {place}." if place else ""


def quote(text: str) -> str:
    """A piece of the file, short enough for a message."""
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"
