"""Other formats that would pass for a list of arcs. Each is refused by name."""

import re
from itertools import chain, pairwise

from starlang.base.errors import InputError
from starlang.data.intake import quote
from starlang.data.numbers import is_number
from starlang.graphs.readers.arc_columns import SAMPLE, ArcColumn
from starlang.graphs.readers.entries import is_entry
from starlang.graphs.readers.formats.miscut_arcs import FORM
from starlang.graphs.readers.intake import GraphRows
from starlang.graphs.readers.vertices import ARROWS

_NAME_IN_LIST = re.compile(r"[^\s,;|'\"()\[\]{}]+")
_NEIGHBOUR = re.compile(r"(\w+)[,:][-\d.]+")
_LINKS = ARROWS | {"-", "–", "—", "to"}

Sample = list[list[str]]


def refuse_marked(rows: GraphRows) -> None:
    """Formats that would pass for a matrix too, or in which a # opens no comment."""
    if not rows.intake.graph_format and _has_weighted_neighbours(rows):
        raise _as_adjacency_list(rows, 0)
    if not rows.comments:
        return
    offsets = rows.cells.starts[rows.firsts]
    marks = [
        (int(offsets.searchsorted(at)), text[1:].split()) for at, text in rows.comments[:SAMPLE]
    ]
    if len(marks) == 1 and not marks[0][1] and 0 < (cut := marks[0][0]) < len(rows):
        ids = rows[:cut].column(0).texts()
        if rows.cells.separator != " ":
            ids = [text.partition(" ")[0] for text in ids]
        ends = {name for row in _sample(rows[cut:]) for name in " ".join(row).split()[:2]}
        if len(set(ids)) == cut and ends <= set(ids):
            raise rows.intake.unreadable("Trivial Graph Format (TGF)")
    if not marks[0][0] and all(len(words) == 1 for _, words in marks) and rows.widths.max() < 3:
        sample, owners = _sample(rows), {words[0] for _, words in marks}
        has_form = all(is_number(cell) for row in sample for cell in row[1:])
        is_spread = marks[-1][0] > 0 and (rows.widths.min() == 1 or owners & {r[0] for r in sample})
        if has_form and is_spread:
            raise rows.intake.unreadable("an LGL file")


def refuse(rows: GraphRows, has_header: bool) -> None:
    """Arrows between the ends, SIF, adjacency lists, and matrices in a notation of their own."""
    sample = _sample(rows)
    # In "a to 5", the head is called "to".
    if all(
        len(row) > 2 and row[1] in _LINKS and is_number(row[0]) == is_number(row[2])
        for row in sample
    ):
        raise rows.fault(0, f"{quote(sample[0][1])} is no vertex: leave arrows out. {FORM}")
    bits = sample[0][0]
    if len(sample[0]) == 1 and len(bits) == len(rows) > 1 and not bits.strip("01"):
        cause = "If it is a row of a matrix, put blanks between its entries."
        raise rows.fault(0, f"{rows.quoted(0)} has 1 cell. {cause}")
    if len(rows) > 2 and (rows.widths[:SAMPLE] == len(rows)).all() and not rows.intake.unweighted:
        words = {cell for row in sample for cell in row if not is_entry(cell)}
        marked = [k for k, row in enumerate(sample) if words.intersection(row[2:])]
        if len(words) == 1 and marked and any(words.intersection(row[:2]) for row in sample):
            cause = f"the weight {quote(words.pop())} is not a number"
            raise rows.fault(marked[0], f"{cause}. In a matrix, write - or inf for no arc.")
    if rows.intake.weight is None and _is_incidence_matrix(sample):
        cause = "it looks like an incidence matrix, or another that is not square"
        if len(sample[0]) > 3 and not rows.intake.unweighted:
            raise rows.intake.fault(f"{cause}, which is not read. {FORM}")
        rows.intake.warn(f"{cause}, but is read as a list of arcs")
    if not has_header and rows.intake.weight is None and _is_sif(sample):
        advice = " With one target to a row, --ends 1,3 reads it." * int(rows.widths.max() == 3)
        cause = f"{rows.quoted(0)} looks like a source, a relation and its targets, as in SIF"
        raise rows.fault(0, f"{cause}, which is not read.{advice}")
    if rows.intake.weight is None and _is_adjacency_list(sample, has_header):
        raise _as_adjacency_list(rows, 0)


def refuse_listed_ends(rows: GraphRows, tail: ArcColumn, head: ArcColumn, names: list[str]) -> None:
    """One column names a vertex, and the other lists several in a cell."""
    lists = [
        [parts for text in column.written if len(parts := _NAME_IN_LIST.findall(text)) > 1]
        for column in (tail, head)
    ]
    if bool(lists[0]) != bool(lists[1]) and (head if lists[0] else tail).is_unique:
        known, listed = set(names), list(chain(*lists[0], *lists[1]))
        if 2 * sum(name in known for name in listed) > len(listed):
            texts = (tail if lists[0] else head).cells()[:SAMPLE].texts()
            counts = [len(_NAME_IN_LIST.findall(text)) for text in texts]
            raise _as_adjacency_list(rows, counts.index(max(counts)))


def _as_adjacency_list(rows: GraphRows, index: int) -> InputError:
    cause = f"{rows.quoted(index)} looks like a row of an adjacency list, which is not read."
    return rows.fault(index, f"{cause} {FORM}")


def _has_weighted_neighbours(rows: GraphRows) -> bool:
    """Each row is a vertex of its own, and then pairs such as `2,15` or `b:15`."""
    if rows.widths[:SAMPLE].max() < 3 or not re.search("[,:]", rows.row(0)[-1]):
        return False
    pairs = [_NEIGHBOUR.fullmatch(cell) for row in _sample(rows) for cell in row[1:]]
    if not all(pairs):
        return False
    owners = set(rows.column(0).texts())
    return len(owners) == len(rows) and all(pair and pair[1] in owners for pair in pairs)


def _sample(rows: GraphRows) -> Sample:
    return [rows[k : k + 1].flat()[:SAMPLE].texts() for k in range(min(len(rows), SAMPLE))]


def _is_incidence_matrix(sample: Sample) -> bool:
    """Nothing but 0, 1 and -1, bar labels along the top and, if it is wide, down the side."""
    width = len(sample[0])
    cells = {cell.removesuffix(".0") for row in sample[1:] for cell in row[width > 4 :]}
    sides = sorted((len(sample), width))
    return sides[0] > 2 and sides[1] > 3 and {"0"} < cells <= {"0", "1", "-1"}


def _is_sif(sample: Sample) -> bool:
    """The second cells are a few words that name no vertex, and those after them name vertices."""
    rows = [row for row in sample if len(row) > 1]
    if len(rows) < 2 or min(map(len, rows)) < 3 or any(is_number(row[1]) for row in rows):
        return False
    sources, relations = {row[0] for row in sample}, {row[1] for row in rows}
    targets = {cell for row in rows for cell in row[2:]}
    if relations & (sources | targets) or len(relations) == len(rows):
        return False
    if any(map(is_number, targets)):
        return len(relations) == 1 and 2 * len(sources & targets) > len(sources) > 1
    return bool(sources & targets) or len(relations) < min(len(sources) + 1, len(targets))


def _is_adjacency_list(sample: Sample, has_header: bool) -> bool:
    """Each row has an owner of its own, and the cells past the second name vertices too."""
    owners = {row[0] for row in sample}
    if len(owners) < len(sample) or len(sample) < 2:
        return False
    if all(re.match(r"\w+ ?:( |$)", " ".join(row)) for row in sample):
        return True
    further = [cell for row in sample for cell in row[2:] if cell]
    known = owners | {row[1] for row in sample if len(row) > 1}
    is_ragged = any(len(one) != len(other) for one, other in pairwise(sample))
    if has_header or not further or any(len(set(row)) < len(row) for row in sample):
        return False
    if not any(map(is_number, further)):
        return is_ragged or 2 * sum(cell in known for cell in further) > len(further)
    if is_ragged:
        return all(cell.isdigit() for cell in (*known, *further)) and not known.isdisjoint(further)
    arcs = {(row[0], cell) for row in sample for cell in row[1:]}
    return len(sample) > 3 and all((head, tail) in arcs for tail, head in arcs)
