"""The terminal's prompt: history, completion and colour."""

import os
from collections.abc import Iterator
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.styles import Style

from starlang.base.errors import StarError
from starlang.report.lexer import StarLexer, name_around
from starlang.tools.repl.entries import is_unfinished
from starlang.tools.repl.session import COMMANDS, Session
from starlang.tools.symbols import WORDS, visible

# The terminal's own colours, which suit a light background and a dark one.
_COLOURS = {
    "prompt": "bold",
    "pygments.comment": "ansibrightblack",
    "pygments.keyword": "bold ansiblue",
    "pygments.operator.word": "bold ansiblue",
    "pygments.keyword.type": "nobold ansicyan",
    "pygments.name.builtin": "ansimagenta",
    "pygments.name.function": "ansimagenta",
    "pygments.literal": "ansigreen",
}


class _Names(Completer):
    def __init__(self, session: Session) -> None:
        self.session = session

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        before = document.text_before_cursor
        is_command = before.startswith(":") and " " not in before
        typed = before if is_command else before[name_around(before, len(before))[0] :]
        for name, remark in (COMMANDS if is_command else self._names()).items():
            if name.casefold().startswith(typed.casefold()):
                yield Completion(name, -len(typed), display_meta=remark)

    def _names(self) -> dict[str, str]:
        try:
            scope, glossary = self.session.names()
        except StarError:
            return {}
        found = visible(scope).items()
        headings = {name: glossary.describe(name, symbol)[0].heading for name, symbol in found}
        return headings | dict.fromkeys(WORDS, "")


def open_prompt(session: Session) -> PromptSession[str]:
    keys = KeyBindings()

    @keys.add("enter")
    def enter(event: KeyPressEvent) -> None:
        """An empty line ends even what is unfinished, so that its fault can be seen."""
        buffer = event.current_buffer
        if buffer.document.lines[-1].strip() and is_unfinished(buffer.text):
            buffer.newline()
        else:
            buffer.validate_and_handle()

    return PromptSession(
        "star> ",
        multiline=True,
        prompt_continuation="  ... ",
        key_bindings=keys,
        history=_history(),
        completer=_Names(session),
        complete_while_typing=False,
        lexer=PygmentsLexer(StarLexer),
        style=Style.from_dict(_COLOURS),
        include_default_pygments_style=False,
    )


def _history() -> History:
    try:
        path = Path.home() / ".starlang_history"
        os.close(os.open(path, os.O_CREAT | os.O_RDWR, 0o600))
    except (OSError, RuntimeError):
        return InMemoryHistory()
    return FileHistory(path)
