"""How deep a file nests, followed as it is parsed, so that it is refused at the limit."""

from starlang.lang.limits import MAX_NESTING, MAX_ROUTINE_NESTING
from starlang.lang.source import Span, refusal

OPENERS = {
    *("LPAREN", "LSQB", "NOT", "MINUS", "PLUS"),
    *("BEGIN", "IF", "CASE", "WHILE", "REPEAT", "FOR"),
}
"""The tokens that start a level, and are read before anything in it."""


class Nesting:
    """A level is open from its first token on. A chain such as 1 + 1 + 1 has none to show for its
    depth, so each level that is closed also keeps its height."""

    def __init__(self) -> None:
        # Of each level that no closed one holds: its start, the levels open there, its height.
        self._levels = [(-1, 0, 0)]
        self._routines = 0

    def open(self, token: Span) -> None:
        self._push(token, self._levels[-1][1] + 1, 0)

    def close(self, span: Span) -> Span:
        height = 0
        while self._levels[-1][0] >= span.start:
            height = max(height, self._levels.pop()[2])
        self._push(span, self._levels[-1][1], height + 1)
        return span

    def _push(self, span: Span, depth: int, height: int) -> None:
        # A routine's own 'begin' is among the levels, but does not count.
        if depth + height - 1 > MAX_NESTING:
            message = f"this is nested more than {MAX_NESTING:,} levels deep"
            raise refusal(span, message, "split it into smaller parts")
        self._levels.append((span.start, depth, height))

    def open_routine(self, name: Span) -> None:
        del self._levels[1:]
        self._routines += 1
        if self._routines > MAX_ROUTINE_NESTING:
            message = f"this is nested in other procedures more than {MAX_ROUTINE_NESTING} deep"
            raise refusal(name, message)

    def close_routine(self) -> None:
        self._routines -= 1
