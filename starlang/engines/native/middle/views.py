"""Finds the tables that only ever hold copies of columns that nothing writes.

Such a table is a view. It keeps the address of each column in place of its bits.
"""

from collections import defaultdict

from starlang.lang.operations import TABLE, Op
from starlang.lang.tree import Apply, Duplicate, Node, Read, Variable, children


def find_views(nodes: list[Node], private: set[Variable], constant: set[Variable]) -> set[Variable]:
    """Among the `private` tables, which no other function sees."""
    views = {variable for variable in private if variable.type is TABLE}
    copied_to: defaultdict[Variable, list[Variable]] = defaultdict(list)
    refused: list[Variable] = []
    for node in nodes:
        tables = [p.variable for p in children(node) if isinstance(p, Read) and p.type is TABLE]
        match node:
            case Apply(op=Op.VIEW_COL, operands=[_, Read() as to, _, Read() as of]):
                copied_to[of.variable].append(to.variable)
            case Apply(op=op) if op is Op.COL or (op.ignores is not None and not op.cost):
                pass  # It reads a column, or deals only in sizes.
            case Apply(
                op=Op.PUT_COL,
                operands=[_, Read() as to, Apply(op=Op.COL, operands=[_, Read() as of])],
            ):
                copied_to[of.variable].append(to.variable)
            case Apply(op=Op.COPY_TABLE, operands=[_, Read() as of]) if of.variable in constant:
                pass
            case Duplicate():
                refused += [node.variable, *tables]
            case _:
                refused += tables
                # A function's result may be put to any use.
                refused += filter(None, [getattr(node, "result", None)])
    refused += [source for source in copied_to if source not in views and source not in constant]
    while refused:
        views.discard(table := refused.pop())
        refused += [] if table in constant else copied_to.pop(table, [])
    return views
