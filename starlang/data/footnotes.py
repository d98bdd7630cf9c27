"""Pass over the prose under a table, such as its source, and keep every record."""

import re

from starlang.base.text import counted
from starlang.data.cells import AnyIntake, Rows
from starlang.data.row_shapes import RecordShape, is_word
from starlang.data.separators import is_punctuated

_MOST_FOOTNOTES = 30
_SAMPLE_ROWS = 50
# "Source: ONS", "* estimated", and a sentence whose last word is no name: not "Acme Tea Inc."
_NOTE = r"(?s)[^\s:]++:\s.*|[^\w\s]\S*+\s.*|.*\s[a-z\d]\S*\.|(\S++\s++){4}.*\."


def without_footnotes(body: Rows[AnyIntake], span: int) -> Rows[AnyIntake]:
    """The records of a table that is `span` cells wide, without the rows of prose below them.

    No one sign tells prose, so a row needs two, or three if it could be a record: a blank line
    above it, too few cells, punctuation, more words than a record opens with, or a word in a
    column of numbers.
    """
    if len(body) < 2 or not is_word(_opening(body.row(len(body) - 1))):
        return body
    first = max(len(body) - _MOST_FOOTNOTES, 1)
    sample = body.head(min(_SAMPLE_ROWS, len(body) - 1))
    shape = RecordShape(sample[: max(first, len(body) // 3)])
    is_plain = [
        shape.shares_a_value(row) or (shape.fits(row) and len(row) == span) for row in sample
    ]
    last_record = max((at for at, is_one in enumerate(is_plain) if is_one), default=0)
    records = sample[: last_record + 1]
    most_words = max(len(_opening(row).split()) for row in records)
    are_complete = all(len(row) == span and all(row) for row in records)
    rows = {at: body.row(at) for at in range(first, len(body))}
    is_record = {at: shape.fits(row) or shape.shares_a_value(row) for at, row in rows.items()}
    is_set_off = _set_off(body, is_record)

    end, is_sure = len(body), True
    for at in reversed(rows):
        opening = _opening(rows[at])
        reads_as_prose = is_punctuated(opening) + (len(opening.split()) > most_words)
        # Within the table, a word among numbers is more likely a faulty record.
        is_misplaced = shape.has_a_misfit(rows[at] if is_set_off[at] else rows[at][:1])
        is_short = not is_record[at] and bool(body.spans[at] < span)
        signs = is_set_off[at] + reads_as_prose + is_misplaced + is_short
        # A row with only a long name, such as a film's, is one more record.
        is_note = are_complete and bool(re.fullmatch(_NOTE, rows[at][0]))
        is_apart = signs > reads_as_prose or is_note
        if not (is_word(opening) and is_apart) or signs < 2 + is_record[at]:
            is_doubtful = is_set_off[at] or (are_complete and len(rows[at]) == 1 < span)
            if is_doubtful and is_punctuated(opening) and is_word(opening):
                cause = f"{body.place(at)}, {body.quoted(at)}, is read as a record"
                body.intake.warn(f"{cause}. If it is a note, remove it.")
            break
        end, is_sure = at, is_sure and signs > 2 and not is_record[at]
    if end < len(body):
        what = f"{counted(len(body) - end, 'row')} under the table"
        say = body.intake.remark if is_sure else body.intake.warn
        say(f"{what}, from {body.quoted(end)} on {body.place(end)}, passed over as prose")
    return body[:end]


def _opening(row: list[str]) -> str:
    return next(filter(None, row), "")


def _set_off(body: Rows[AnyIntake], is_record: dict[int, bool]) -> dict[int, bool]:
    """For each of these rows, whether a blank line stands between it and the record above."""

    def follows_a_blank(at: int) -> bool:
        last_above = body.firsts[at - 1] + body.spans[at - 1] - 1
        return body.cells.data.count(b"\n", int(body.cells.ends[last_above]), body.offset(at)) > 1

    blanks = {at: follows_a_blank(at) for at in is_record}
    is_double_spaced = len(blanks) > 1 and all(blanks.values())
    set_off: dict[int, bool] = {}
    for at, is_blank in blanks.items():
        goes_on = set_off.get(at - 1, False) and not is_record[at - 1]
        set_off[at] = goes_on or (is_blank and not is_double_spaced)
    return set_off
