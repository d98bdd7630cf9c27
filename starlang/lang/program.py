"""`Program`: STAR source that lives in a string."""

import os
from pathlib import Path

from starlang.base.errors import InputError
from starlang.lang.loading import PathLike, load_text
from starlang.lang.tree import CheckedProgram


class Program:
    """STAR source, checked at once and compiled at its first run, for any number of runs.

    `name` is what messages call it. Units and samples are found from that name's folder.
    """

    def __init__(self, text: str, name: str = "<program>") -> None:
        if not isinstance(text, str):
            raise InputError(f"a Program is made of text, and not of {type(text).__name__}")
        self.text, self.name = text, str(name)
        self._folder = Path(self.name).parent.absolute()
        self._checked: _Checked = {(None, None): load_text(self.name, text)}

    def __repr__(self) -> str:
        return f"<Program {self._checked[None, None].entry.name}>"

    def __str__(self) -> str:
        return self.name


_Checked = dict[tuple[str | None, str | None], CheckedProgram]


def checked(
    program: Program, entry: str | None, algebra: PathLike | None
) -> tuple[CheckedProgram, Path]:
    """With the folder of its files."""
    key = entry, None if algebra is None else os.fspath(algebra)
    if key not in program._checked:
        program._checked[key] = load_text(program.name, program.text, *key)
    return program._checked[key], program._folder
