"""Messages are written for the command line. A Python caller gets keywords for their flags."""

import inspect
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from starlang.base.errors import StarError
from starlang.base.feedback import collecting_notes
from starlang.base.interrupts import heeding_interrupts
from starlang.base.options import flag_of, kinds_of

# The plain words that stand as a flag's value in some message. Any other is the sentence's own.
_CHOICES = (
    "all|interp|native|threads|mpi|weights|absent|weak|strong|matrix|adjacency|arcs|vertices|rows"
    "|shortest|longest|reliable|widest|minimax|reachable|paths|transputer|network|multiprocessor"
)
_WORD = r"""(?:'[^']*'|[^\s,;:)]|[,:](?=\S))+?(?=[.?]?(?:$|[\s;)]|[,:](?!\S)))"""
# Quoted source, a place, a command line, and text in quotes are the user's own.
_VERBATIM = r"^ *(?:\d* \||-->).*|starlang (?:run|solve|test|scale|trace) [^`\n]*|(?<!\w)'[^'\n]*'"
_FLAG = rf"(?m){_VERBATIM}|(?<![\w-])(--[a-z-]*[a-z])(?![\w-])(?: ({_WORD}))?"


@contextmanager
def speaking_python(options: type) -> Iterator[list[str]]:
    """Reword this block's error, and the notes that it gives, for the keywords of `options`."""
    with heeding_interrupts(), collecting_notes() as notes:
        try:
            yield notes
        except StarError as error:
            error.args = (reworded(str(error), options),)
            raise
    notes[:] = [reworded(text, options) for text in notes]


def reworded(text: str, options: type) -> str:
    def keyword(found: re.Match[str]) -> str:
        spell = _spellings(options).get(found[1])
        return spell(found[2] or "") if spell else found[0]

    return re.sub(_FLAG, keyword, text) if "--" in text else text


@cache
def _spellings(options: type) -> dict[str, Callable[[str], str]]:
    return {
        usage.flag: _speller(parameter)
        for parameter in inspect.signature(options).parameters.values()
        if (usage := flag_of(parameter)) and usage.flag
    }


def _speller(parameter: inspect.Parameter) -> Callable[[str], str]:
    kind = kinds_of(parameter)[0].__name__ if isinstance(kinds_of(parameter)[0], type) else ""

    def spell(word: str) -> str:
        name, _, value = word.strip("'").partition("=")
        if kind == "bool":
            return f"{parameter.name}=True {word}".rstrip()
        if kind == "Mapping" and value:
            return f'{parameter.name}={{"{name}": "{value}"}}'
        if kind == "Mapping" and word and word not in ("gives", "does", "takes", "and", "or"):
            return f'{parameter.name}={{"{name}": ...}}'
        if re.fullmatch(r"[0-9]+|[A-Z]+(,[A-Z]+)?|'.*'", word):
            return f"{parameter.name}={word}"
        if word and (re.fullmatch(_CHOICES, word) or not re.fullmatch("[a-z]+", word)):
            return f'{parameter.name}="{word}"'
        return f"{parameter.name}= {word}".rstrip()

    return spell
