"""A profile, as three tables that each add up to the run's microsteps."""

from collections.abc import Iterator

from starlang.report.sheet import ELLIPSIS, Section, Sheet
from starlang.results.findings import Profile

_MOST_TEXT = 60


def profile_sections(profile: Profile) -> Iterator[Section]:
    procedures, lines, operations = profile
    total = sum(row["microsteps"] for row in procedures)

    def cost(microsteps: int) -> tuple[str, str]:
        return f"{microsteps:,}", f"{microsteps / total:.1%}" if total else "-"

    several_files = len({row["file"] for row in lines}) > 1
    yield [
        "Microsteps by procedure",
        Sheet(
            ("procedure", "microsteps", "share", "calls", "with callees"),
            [
                (r["name"], *cost(r["microsteps"]), f"{r['calls']:,}", f"{r['with_callees']:,}")
                for r in procedures
            ]
            + [("total", *cost(total), "", "")],
        ),
    ]
    yield [
        "Microsteps by line, with the library calls on it",
        Sheet(
            ("line", "microsteps", "share", "source"),
            [
                (
                    f"{r['file']}:{r['line']}" if several_files else str(r["line"]),
                    *cost(r["microsteps"]),
                    _shortened(r["text"]),
                )
                for r in lines
            ]
            + [("total", *cost(total), "")],
        ),
    ]
    yield [
        "Microsteps by operation",
        Sheet(
            ("operation", "microsteps", "share", "count"),
            [(r["name"], *cost(r["microsteps"]), f"{r['count']:,}") for r in operations]
            + [("total", *cost(total), "")],
        ),
    ]


def _shortened(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _MOST_TEXT else text[: _MOST_TEXT - len(ELLIPSIS)] + ELLIPSIS
