"""List the library's routines, each with the bounds that its comment and the manual give it."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from starlang.base.files import bundled
from starlang.lang import syntax
from starlang.lang.loading import read_unit

MANUAL = Path(__file__).parents[1] / "docs" / "library.md"
_PLAIN = {"signed": "table", "unsigned": "table"}
_BOUND_IN_COMMENT = re.compile(r"\b([\dkhjr][\dkhjr^+ ]*) microsteps?")


class Parameter(NamedTuple):
    name: str
    type: str
    """With `table` for `signed` and `unsigned` too."""
    is_var: bool


class Routine(NamedTuple):
    path: Path
    name: str
    parameters: list[Parameter]
    bounds: list[str]
    """The manual's, if it has one, and then the comment's. They are spelt as in `--bound`."""


@cache
def library_routines() -> dict[str, Routine]:
    """All that a program may call. The algebras' are named as in `widest.JOIN`."""
    stdlib, found = bundled("stdlib"), {}
    for path in [*sorted(stdlib.glob("*.star")), *sorted(stdlib.glob("*/*.star"))]:
        for each in read_unit(path).declarations:
            if isinstance(each, syntax.Routine) and _is_public(path, name := each.name.text):
                key = f"{path.stem}.{name}" if path.parent.name == "algebras" else name
                bounds = [_manual_bounds().get(key), _bound_in_comment(path, name)]
                spelt = [_spelt(bound) for bound in bounds if bound]
                found[key] = Routine(path, name, _parameters(each), spelt)
    return found


def _is_public(path: Path, name: str) -> bool:
    # The other built-in routines are reached through operators, and are proved through them.
    return name == "MAJ" if path.parent.name == "built_in" else not name.startswith("_")


def _parameters(routine: syntax.Routine) -> list[Parameter]:
    return [
        Parameter(name.text, _PLAIN.get(type := group.type.name.text, type), group.by_reference)
        for group in routine.parameters
        if isinstance(group.type, syntax.TypeName)
        for name in group.names
    ]


@cache
def _manual_bounds() -> dict[str, str]:
    bounds, has_bounds = {}, False
    for line in MANUAL.read_text(encoding="utf-8").splitlines():
        has_bounds = line.startswith("|") and (has_bounds or "Microsteps" in line)
        if has_bounds:
            first, *_, last = line.strip("| ").split("|")
            bounds |= dict.fromkeys(re.findall(r"`(\w+)", first), last.strip())
    return bounds


def _bound_in_comment(path: Path, name: str) -> str | None:
    text = path.read_text(encoding="utf-8")
    comment = re.search(rf"((?://.*\n)+)(?:procedure|function) {name}\b", text)
    bound = comment and _BOUND_IN_COMMENT.search(comment[1])
    return bound[1] if bound else None


def _spelt(bound: str) -> str:
    """`9kh + k²` as `9*k*h + k^2`."""
    bound = bound.replace("⌈log₂ p⌉", "L").replace("²", "^2")
    return re.sub(r"(?<=[\dkhjr])(?=[khjrL])", "*", bound).replace("L", "log2(p)")
