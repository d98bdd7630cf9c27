"""Results as text for a person to read: the answer, with its cost under it."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, TextIO

from starlang.base.text import counted, printable
from starlang.report.colour import wants_colour
from starlang.report.sheet import WHOLE, Section, Sheet, sections_as_text
from starlang.report.table import ELLIPSIS, abridge
from starlang.result import Cells, Output, Result

MOST_ROWS = 100
MOST_COLUMNS = 22
MOST_BITS = 130


def write_text(result: Result, stream: TextIO) -> None:
    stream.write(sections_as_text(sections(result), bool(result.frames) and wants_colour(stream)))


def as_text(result: Result) -> str:
    return sections_as_text(sections(result))


def show(value: Any) -> str:
    """One value, as a table cell."""
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return "; ".join(" ".join(item) if isinstance(item, list) else show(item) for item in value)
    return str(value)


def show_bits(bits: str) -> str:
    if len(bits) <= MOST_BITS:
        return bits
    return f"{bits[: MOST_BITS // 2]}{ELLIPSIS} (abridged from {len(bits):,} bits; {WHOLE})"


def show_figure(figure: Any) -> str:
    """A cost or a setting, with no more digits than a reader needs."""
    if isinstance(figure, float):
        return re.sub(r"\.?0+$", "", f"{figure:,.2f}") if figure >= 1 else f"{figure:.3g}"
    return f"{figure:,}" if isinstance(figure, int) else show(figure)


def sections(result: Result) -> Iterator[Section]:
    if result.frames and result.watch:
        from starlang.report.frames import frame_sections

        yield from frame_sections(result.frames, result.watch)
    if result.printed:
        yield [result.printed.removesuffix("\n")]
    yield from _answer_sections(result)
    if result.profile:
        from starlang.report.profile import profile_sections

        yield from profile_sections(result.profile)
    yield list(_cost_lines(result))


def _answer_sections(result: Result) -> Iterator[Section]:
    vertices = result.vertices or []
    if result.caption:
        yield [printable(result.caption[0].upper() + result.caption[1:])]
    if result.edges is not None:
        yield _list_table(("from", "to", "weight"), result.edges)
        yield [f"total weight: {result.weight}"]
    elif result.value_cells and result.value_cells.data.ndim == 2:
        yield _matrix_table(vertices, result.value_cells)
        if result.predecessor_cells:
            yield ["Predecessors"]
            yield _matrix_table(vertices, result.predecessor_cells)
    elif result.value_cells:
        columns = [cells for cells in (result.values, result.predecessors) if cells is not None]
        header = ("vertex", result.quantity, "predecessor")[: len(columns) + 1]
        yield _list_table(header, list(zip(vertices, *columns, strict=True)))
    if result.path is not None or result.length is not None:
        path = [f"path: {printable(', '.join(result.path))}"] if result.path else []
        yield [*path, f"length: {printable(show(result.length))}"]
    yield [part for name, value in (result.outputs or {}).items() for part in _output(name, value)]


def _list_table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> Section:
    shown = abridge(len(rows), MOST_ROWS)
    cells = [[ELLIPSIS] * len(header) if at is None else [*map(show, rows[at])] for at in shown]
    return _with_notice(Sheet(header, cells), shown, f"{len(rows):,} rows")


def _matrix_table(vertices: Sequence[str], cells: Cells) -> Section:
    shown = abridge(len(vertices), MOST_COLUMNS)

    def pick(items: Sequence[Any]) -> list[str]:
        return [ELLIPSIS if at is None else show(items[at]) for at in shown]

    rows = [
        [ELLIPSIS] * (len(shown) + 1) if at is None else [vertices[at], *pick(cells.row(at))]
        for at in shown
    ]
    size = f"{len(vertices):,} x {len(vertices):,}"
    return _with_notice(Sheet(["from\\to", *pick(vertices)], rows), shown, size)


def _with_notice(sheet: Sheet, shown: Sequence[int | None], size: str) -> Section:
    return [sheet, f"(abridged from {size}; {WHOLE})"] if None in shown else [sheet]


def _output(name: str, value: Output) -> Section:
    if isinstance(value, bool):
        return [f"{name} = {str(value).lower()}"]
    if not isinstance(value, list):
        return [f"{name} = {show_bits(str(value))}"]
    if all(isinstance(item, int) for item in value):
        return [f"{name}:", *_list_table(("item", "value"), list(enumerate(value, 1)))]
    rows = [
        (row, show_bits(bits), int(bits, 2) if 0 < len(bits) <= MOST_BITS else None)
        for row, bits in enumerate(map(str, value), 1)
    ]
    return [f"{name}:", *_list_table(("row", "bits", "decimal"), rows)]


def _cost_lines(result: Result) -> Iterator[str]:
    if result.microsteps is not None and result.pes is not None:
        engine = "interpreter" if result.engine == "interp" else f"{result.engine} engine"
        yield f"{counted(result.microsteps, 'microstep')} on {counted(result.pes, 'PE')} ({engine})"
    for label, figures in (
        ("machine", result.machine),
        ("cost", result.cost and vars(result.cost)),
    ):
        if figures:
            shown = (
                _figure(name, figure) for name, figure in figures.items() if figure is not None
            )
            yield f"{label}: {printable(', '.join(shown))}"


def _figure(name: str, figure: Any) -> str:
    if name == "name":
        return str(figure)
    if name == "busy":
        shown = abridge(len(figure), 16)
        return "busy " + " ".join(ELLIPSIS if at is None else f"{figure[at]:.0%}" for at in shown)
    return f"{name.replace('_', ' ')} {show_figure(figure)}"
