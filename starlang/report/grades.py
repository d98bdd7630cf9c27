"""Write the verdicts of `grade` as text, JSON or CSV."""

from collections import Counter
from collections.abc import Sequence
from textwrap import indent, shorten
from typing import TextIO

from starlang.base.text import counted
from starlang.report.csv_report import write_rows
from starlang.report.json_report import write_object
from starlang.report.sheet import Section, Sheet, sections_as_text
from starlang.results.studies import Grade, Submission

_SUMMARY_WIDTH = 72


def write_grades(submissions: Sequence[Submission], format: str, stream: TextIO) -> None:
    header = ["file", "verdict", "reason"]
    header += ["worst"] * any(each.worst is not None for each in submissions)
    if format == "json":
        write_object({"submissions": submissions}, stream)
    elif format == "csv":
        write_rows([header, *([vars(each)[key] for key in header] for each in submissions)], stream)
    else:
        sections: list[Section] = [
            [f"{each.file}: {each.verdict}", indent(each.reason, "  ")]
            for each in submissions
            if each.verdict is not Grade.PASS
        ]
        rows = [[_brief(vars(each)[key], key) for key in header] for each in submissions]
        counts = Counter(each.verdict for each in submissions)
        tally = ", ".join(f"{counts[each]} {each}" for each in reversed(Grade) if counts[each])
        sections += [[Sheet(header, rows)], [f"{counted(len(rows), 'answer')}: {tally}"]]
        stream.write(sections_as_text(sections))


def _brief(value: object, key: str) -> str:
    text = "" if value is None else str(value)
    if key != "reason":
        return text
    return shorten(text.partition("\n")[0], _SUMMARY_WIDTH, placeholder=" ...")
