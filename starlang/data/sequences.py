"""The sequences of a FASTA or FASTQ file, as one text without their headings and line ends."""

import re
from itertools import accumulate

from starlang.base.text import counted
from starlang.data.intake import Intake, quote

_SUFFIX = r"(?i)\.(fa|fas|fsa|fasta|fna|ffn|faa|frn|mfa|mpfa|afa)(\.(gz|bz2|xz))?$"
_COMMENTS = r"\s*+(?:;.*+\n\s*+)*+"
_ONLY_LETTERS = rf"{_COMMENTS}(?:>.*+\n(?:[A-Za-z*.-]*+[ \t]*+\n)*+)++"
# What tells a line of a sequence from the one word under a quoted message: "> Coming?", "yes".
_NO_WORD = r"(?m)^(?:[A-Z*.-]{4,}+|[ACGTUNacgtun]{4,}+|[A-Za-z*.-]{30,}+)[ \t]*+$"
_FASTQ = r"@(.*+)\n([A-Za-z.]*+)\n\+.*+\n[!-~]*+\n++"
_MOST_LISTED = 5


def sequence_in(text: str, intake: Intake) -> str | None:
    """The letters of these sequences, with a line break between two. None if this is other text."""
    is_named = re.search(_SUFFIX, intake.name)
    if not is_named and not re.match(rf"{_COMMENTS}[>@]", text):
        return None
    text += "\n"
    if re.fullmatch(rf"(?:{_FASTQ})++", text):
        kind, records = "FASTQ", re.findall(_FASTQ, text)
    elif is_named or (re.fullmatch(_ONLY_LETTERS, text) and re.search(_NO_WORD, text)):
        kind, records = "FASTA", _fasta_records(text, intake)
    else:
        return None
    _describe(kind, records, intake)
    return "\n".join(letters for _, letters in records)


def _fasta_records(text: str, intake: Intake) -> list[tuple[str, str]]:
    """Each sequence's heading and letters."""
    if stray := re.search(r"(?m)^(?![ \t]*+[>;])[A-Za-z*. \t-]*+([^\n])", text):
        line = text.count("\n", 0, stray.start()) + 1
        raise intake.fault(f"{quote(stray[1])} is no letter of a sequence", f"line {line}")
    first, *parts = re.split(r"(?m)^[ \t]*+>(.*)", re.sub(r"(?m)^[ \t]*+;.*", "", text))
    parts = ["", first, *parts] if first.strip() or not parts else parts
    sequences = ("".join(lines.split()) for lines in parts[1::2])
    return list(zip(parts[::2], sequences, strict=True))


def _describe(kind: str, records: list[tuple[str, str]], intake: Intake) -> None:
    if len(records) == 1:
        length = counted(len(records[0][1]), "letter")
        intake.remark(f"it is read as {kind}: a sequence of {length}, without its heading")
    else:
        listed = records[:_MOST_LISTED]
        starts = accumulate((len(letters) + 1 for _, letters in listed), initial=1)
        names = ((heading.split() or [""])[0] for heading, _ in listed)
        places = ", ".join(f"{quote(n)} at {at:,}" for n, at in zip(names, starts, strict=False))
        intake.remark(
            f"it is read as {kind}: {len(records):,} sequences, parted by line breaks. "
            f"Positions count on through them all, from {places}{', ...' * (listed != records)}"
        )
    if any(letters != letters.upper() for _, letters in records):
        intake.warn("it has small letters, as for masked repeats, which do not match capitals")
