"""The rule by which a name is matched, in source, on the command line and in a test case."""

from collections.abc import Iterable


def spellings(name: str, among: Iterable[str]) -> list[str]:
    """What `name` could mean: its exact spelling, else all that differ from it in case only."""
    folded = name.casefold()
    alike = dict.fromkeys(each for each in among if each.casefold() == folded)
    return [name] if name in alike else list(alike)


def find_name(name: str, among: Iterable[str]) -> str | None:
    """The spelling that `name` means, or None if it could mean several or none."""
    found = spellings(name, among)
    return found[0] if len(found) == 1 else None
