"""Read a list of arcs that opens with the counts of vertices and arcs, as Sedgewick's do."""

from starlang.base.text import counted
from starlang.data.numbers import is_number, natural_number, natural_numbers, scan
from starlang.graphs.readers.arc_columns import columns_of
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.formats import arc_list
from starlang.graphs.readers.formats.ends import choose
from starlang.graphs.readers.intake import GraphRows
from starlang.graphs.readers.vertices import numbered, read_names, read_numbers
from starlang.graphs.readers.weights import choose_weight, weights_in

# With fewer arcs than this, a first arc too easily looks like the counts.
_FEWEST_TO_TRUST = 3
_READINGS = {"arcs": "an arc", "sedgewick": "the counts of vertices and arcs"}


def find(rows: GraphRows, asked: bool) -> Draft | None:
    """The graph, if the rows open with the counts: on two lines, or on one."""
    lines = 2 if rows.widths[0] == 1 else 1
    words = rows[:lines].flat()[:4].texts()
    sizes = natural_numbers(words)
    # More lone numbers are no arcs: the file is a mere column.
    if len(words) == len(sizes) == 2 and (asked or rows.widths[2:3].tolist() != [1]):
        (n, m), body = sizes, rows[lines:]
        if asked or lines == 2 or _are_counts(rows, n, m):
            return _read(body, n, m, from_zero=lines == 2)
    is_triple = len(words) == len(sizes) == 3 and not rows.intake.ends
    if is_triple and (draft := _after_three(rows, sizes, asked)):
        return draft
    if asked:
        raise rows.fault(0, f"expected the counts of vertices and arcs, and found {rows.quoted(0)}")
    return None


def after_one_count(rows: GraphRows) -> Draft | None:
    """The graph, if a list of arcs follows a lone count of its vertices or of its arcs."""
    size = natural_number(rows.row(0)[0]) if rows.widths[0] == 1 else None
    body = rows[1:]
    if size is None or not len(body) or body.widths[0] not in (2, 3):
        return None
    if len(body) < size == body.widths[0] and not rows.intake.graph_format:
        diagonal = [body.text(k, k) for k in range(len(body))]
        if set(diagonal) == {"0"}:
            rows.intake.check_count(size, len(body), "row")
    draft = arc_list.read(body)
    n, m = len(draft.vertices), len(draft.storage[0])
    if size not in (n, m):
        raise rows.fault(
            0,
            f"{rows.quoted(0)} counts neither the {counted(n, 'vertex')} nor the "
            f"{counted(m, 'arc')} below. "
            "Give both counts, vertices first, or put a # before it.",
        )
    things = "vertices" if size == n else "arcs"
    rows.intake.remark(f"{rows.quoted(0)} on {rows.place(0)} is read as the count of {things}")
    return draft


def _after_three(rows: GraphRows, sizes: list[int], asked: bool) -> Draft | None:
    """The graph under `n m p`, as in the OR-Library, or `n n m`, as in Matrix Market."""
    body, n = rows[1:], sizes[0]
    is_square = sizes[1:] == [n, len(body)]
    if len(body) < _FEWEST_TO_TRUST or not (is_square or sizes[1] == len(body)):
        return None
    ends = scan(body.column(0).beside(body.column(1)))
    if not ends.natural.all() or body.widths.max() > 3 or not n - 1 <= ends.digits.max() <= n:
        return None
    # As an arc, it would be a loop, or lead to a vertex past all the others.
    trusted = asked or sizes[1] == n or len(body) > n or body.widths.max() == 2
    if not asked:
        rows.intake.chose(f"{rows.quoted(0)} on {rows.place(0)} is", _READINGS, second=trusted)
    return _read(body, n, len(body), from_zero=False) if trusted else None


def _are_counts(rows: GraphRows, n: int, m: int) -> bool:
    """Whether a first line of two numbers is the counts, and not an arc or a matrix's size."""
    body = rows[1:]
    width = int(body.widths[:1].sum())
    if not n or width not in (2, 3) or (body.widths != width).any():
        return False
    if n == m == width == len(body) and all(body.row(k)[k] == "0" for k in range(n)):
        return False
    ends = scan(body.column(0).beside(body.column(1)))
    in_range = not ends.natural.all() or int(ends.digits.max()) <= n
    if in_range and m > len(body) and width == 3:
        raise rows.fault(
            0,
            f"{rows.quoted(0)} is an arc whose weight is missing, or it promises "
            f"{counted(m, 'arc')} where the file holds {len(body):,}",
        )
    if not in_range or m != len(body):
        if ends.natural.all() and n - 1 <= ends.digits.max() <= n < m - 1 and len(body) > 2:
            rows.intake.warn(
                f"{rows.quoted(0)} on {rows.place(0)} is read as an arc. If it counts vertices "
                f"and arcs, then {len(body):,} arcs follow, not {m:,}."
            )
        return False
    trusted = width == 3 or m >= _FEWEST_TO_TRUST
    rows.intake.chose(f"{rows.quoted(0)} on {rows.place(0)} is", _READINGS, second=trusted)
    return trusted


def _read(body: GraphRows, n: int, m: int, from_zero: bool) -> Draft:
    intake = body.intake
    intake.require_graph(n, m)
    width = max(int(body.widths[:10].max(initial=0)), 2)
    body.expect_width(width, width, "'TAIL HEAD WEIGHT'" if width == 3 else f"{width} values")
    intake.check_count(m, len(body), "arc")
    columns = columns_of(body, numbered(1, width))
    tail, head = (
        choose(columns, intake) if len(body) and (intake.ends or width > 3) else columns[:2]
    )
    others = [column for column in columns if column not in (tail, head)]
    weights = weights_in(choose_weight(others, intake, tail.number or 0), intake)
    kind = "a counted list of arcs"
    if len(body) and not is_number(tail.cells().text(0)):
        names, tails, heads = read_names(tail.cells(), head.cells())
        if len(names) != n:
            intake.warn(
                f"the header counts {counted(n, 'vertex')}, and the arcs name {len(names):,}"
            )
        return Draft.of_arcs(kind, names, tails, heads, weights)
    ends = tail.cells().beside(head.cells())
    numbers = read_numbers(ends, 0, n)
    first = 0 if (numbers == 0).any() else 1 if (numbers == n).any() else int(not from_zero)
    if not first and (numbers == n).any():
        cause = f"the vertex {n} is past the last: {counted(n, 'vertex')} are counted from 0"
        raise ends.fault(int(numbers.argmax()), cause)
    tails, heads = numbers[::2] - first, numbers[1::2] - first
    kind += f", numbered from {first}"
    return Draft.of_arcs(kind, numbered(first, n), tails, heads, weights, in_order=True)
