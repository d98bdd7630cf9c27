"""Results as text for a person to read: the answer, with its cost under it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TextIO

from starlang.base.text import counted, printable
from starlang.report.colour import wants_colour
from starlang.report.profile import spending_lines, spending_sections
from starlang.report.readout import list_table, readout_sections
from starlang.report.sheet import ELLIPSIS, WHOLE, Section, Sheet, abridge, sections_as_text
from starlang.report.values import MOST_COLUMNS, abridged, show, show_figure
from starlang.results.answers import Answer, Forest, PairValues, Route, VertexValues
from starlang.results.cells import Cells
from starlang.results.findings import Findings, HostCost, Profile, StarCost


def write_text(findings: Findings, stream: TextIO) -> None:
    colour = not isinstance(findings.study, Profile | None) and wants_colour(stream)
    stream.write(sections_as_text(sections(findings), colour))


def sections(findings: Findings) -> Iterator[Section]:
    if not isinstance(findings.study, Profile | None) and findings.study.frames:
        from starlang.report.trace_text import frame_sections

        yield from frame_sections(findings.study)
    if findings.printed:
        yield [findings.printed.removesuffix("\n")]
    if findings.answer:
        yield from _answer_sections(findings.answer, findings.vertices or [])
    if findings.readout:
        yield from readout_sections(findings.readout)
    if spending := findings.spending:
        yield from spending_sections(spending, findings.study)
    if findings.cost:
        yield [*_cost_lines(findings.cost), *(spending_lines(spending) if spending else ())]


def _answer_sections(answer: Answer, vertices: Sequence[str]) -> Iterator[Section]:
    if answer.caption:
        yield [printable(answer.caption[0].upper() + answer.caption[1:])]
    match answer:
        case Forest():
            headings = enumerate(("from", "to", "weight"))
            yield _table({title: [edge[at] for edge in answer.edges] for at, title in headings})
            yield [f"total weight: {answer.weight}"]
        case PairValues():
            yield _matrix_table(vertices, answer.values)
            if answer.predecessors:
                yield ["Predecessors"]
                yield _matrix_table(vertices, answer.predecessors)
        case VertexValues():
            yield _table({"vertex": vertices, **answer.columns()})
            if answer.route:
                yield from _answer_sections(answer.route, vertices)
        case Route():
            path = [f"path: {printable(', '.join(answer.path))}"] if answer.path else []
            yield [*path, f"length: {printable(show(answer.length))}"]


def _table(columns: Mapping[str, Sequence[Any]]) -> Section:
    return list_table(
        max(map(len, columns.values())),
        lambda places: {title: [cells[at] for at in places] for title, cells in columns.items()},
    )


def _matrix_table(vertices: Sequence[str], cells: Cells) -> Section:
    def row(at: int) -> list[str]:
        return [vertices[at], *abridged(cells.row(at), MOST_COLUMNS)]

    shown = abridge(len(vertices), MOST_COLUMNS)
    header = ["from\\to", *abridged(vertices, MOST_COLUMNS)]
    sheet = Sheet(header, [[ELLIPSIS] * len(header) if at is None else row(at) for at in shown])
    size = f"{len(vertices):,} x {len(vertices):,}"
    return [sheet, f"(abridged from {size}; {WHOLE})"] if None in shown else [sheet]


def _cost_lines(cost: StarCost | HostCost) -> Iterator[str]:
    if isinstance(cost, StarCost):
        engine = "interpreter" if cost.engine == "interp" else f"{cost.engine} engine"
        yield f"{counted(cost.microsteps, 'microstep')} on {counted(cost.pes, 'PE')} ({engine})"
    if cost.machine:
        yield _figures("machine", cost.machine)
    if isinstance(cost, HostCost):
        yield _figures("cost", vars(cost.cost))


def _figures(label: str, figures: dict[str, Any]) -> str:
    shown = (_figure(name, figure) for name, figure in figures.items() if figure is not None)
    return f"{label}: {printable(', '.join(shown))}"


def _figure(name: str, figure: Any) -> str:
    if name == "name":
        return str(figure)
    if name == "busy":
        return "busy " + " ".join(abridged(figure, 16, "{:.0%}".format))
    return f"{name.replace('_', ' ')} {show_figure(figure)}"
