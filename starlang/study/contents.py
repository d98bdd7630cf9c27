"""The bundled programs and library, each with the first sentence of its header comment."""

import re
from collections.abc import Iterable

from starlang.base.files import bundled
from starlang.lang import syntax
from starlang.lang.loading import bundled_programs, read_unit, star_files
from starlang.lang.source import Span


def programs() -> dict[str, dict[str, str]]:
    """For each subject, what each of its programs is for."""
    folders = dict.fromkeys(path.parent.name for path in bundled_programs().values())
    return {name.replace("_", " "): summaries(f"programs/{name}") for name in folders}


def summaries(folder: str) -> dict[str, str]:
    """What each file of a bundled folder is for, by its name."""
    found = {}
    for name, path in star_files(bundled(folder)).items():
        comments = read_unit(path).comments
        found[name] = _first_sentence(each for each in comments if each.text[:2] != "{$")
    return found


def library() -> dict[str, dict[str, str]]:
    """For each unit, the basic one first: what each of its routines does, by its usage."""
    files = star_files(bundled("stdlib"))
    ordered = sorted(files, key=lambda name: name != "basic")
    return {name: _routines(read_unit(files[name])) for name in ordered}


def _routines(unit: syntax.Unit) -> dict[str, str]:
    by_line = {comment.line: comment for comment in unit.comments}
    found = {}
    for routine in unit.declarations:
        if not isinstance(routine, syntax.Routine) or routine.name.text.startswith("_"):
            continue
        first = line = routine.keyword.span.line
        while first - 1 in by_line:
            first -= 1
        if first < line:
            names = ", ".join(name.text for group in routine.parameters for name in group.names)
            header = (by_line[number] for number in range(first, line))
            found[f"{routine.name.text}({names})"] = _first_sentence(header)
    return found


def _first_sentence(comments: Iterable[Span]) -> str:
    text = " ".join(" ".join(comment.text.strip("/*{}").split()) for comment in comments)
    return re.split(r"\.(?: |$)|  ", text.strip(), maxsplit=1)[0]
