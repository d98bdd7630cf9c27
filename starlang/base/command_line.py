"""A function's signature is its command line. This reads the one by the other, with argparse.

Each parameter is `Annotated` with a `flag` or an `argument`, or is a dataclass of such fields.
"""

import argparse
import inspect
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import is_dataclass
from typing import Any, NoReturn, TypeVar

from starlang.base.errors import InputError, did_you_mean
from starlang.base.options import Flag, flag_of, kinds_of

T = TypeVar("T")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        advice = f" See `{self.prog} --help`." if self.add_help else ""
        raise InputError(f"{message.rstrip('.')}{'' if message.endswith('?') else '.'}{advice}")


def call(command: Callable[..., T], words: Sequence[str], name: str | None = None) -> T:
    """Call `command` with what `words` say. Given its `name`, it has a --help too."""
    options = list(_options(command))
    positionals = [_shown(*option) for option in options if not option[1].flag]
    parser = _Parser(
        name,
        usage=" ".join(["%(prog)s", *positionals, "[flags]"]),
        description=inspect.getdoc(command),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        add_help=name is not None,
        allow_abbrev=False,
    )
    sections: dict[str | None, Any] = {None: parser}
    for parameter, usage in options:
        if usage.section not in sections:
            sections[usage.section] = parser.add_argument_group(usage.section)
        settings = _settings(parameter, usage)
        sections[usage.section].add_argument(usage.flag or parameter.name, **settings)
    flags = [usage.flag for _, usage in options if usage.flag]
    for word in words[: words.index("--")] if "--" in words else words:
        given = word.partition("=")[0]
        if given.startswith("--") and given not in (*flags, "--help"):
            parser.error(f"unknown flag {given}. {did_you_mean(given, flags)}".rstrip())
    values, strays = parser.parse_known_intermixed_args(_with_dashed_values(words, options))
    if strays:
        is_data = re.fullmatch(r"[^-].*\.(?!star$)[A-Za-z]\w*", strays[0])
        is_graph = "--graph" in flags and not values.graph and is_data
        advice = f". A graph is given as --graph {strays[0]}" if is_graph else ""
        parser.error(f"unexpected argument '{strays[0]}'{advice}")
    return _filled(command, vars(values))


def _with_dashed_values(
    words: Sequence[str], options: list[tuple[inspect.Parameter, Flag]]
) -> list[str]:
    """Join `--missing -999,NA` into one word, or argparse would take the value for a flag."""
    valued = {usage.flag for _, usage in options if usage.metavar}
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in valued and re.match(r"-[\d.,]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _options(command: Callable[..., Any]) -> Iterator[tuple[inspect.Parameter, Flag]]:
    for parameter in inspect.signature(command).parameters.values():
        if usage := flag_of(parameter):
            yield parameter, usage
        elif is_dataclass(parameter.annotation):
            yield from _options(kinds_of(parameter)[0])


def _filled(command: Callable[..., T], values: dict[str, Any]) -> T:
    given: dict[str, Any] = {}
    for key, parameter in inspect.signature(command).parameters.items():
        if usage := flag_of(parameter):
            is_pairs = _kind(parameter) is Mapping
            given[key] = _pairs(usage, values[key] or ()) if is_pairs else values[key]
        elif is_dataclass(parameter.annotation):
            given[key] = _filled(kinds_of(parameter)[0], values)
    return command(**given)


def _pairs(usage: Flag, texts: Sequence[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not (name := name.strip()) or not equals:
            raise InputError(f"{usage.flag} takes {usage.metavar}, not '{text}'")
        if name in pairs:
            raise InputError(f"{usage.flag} gives {name} twice")
        pairs[name] = value
    return pairs


def _kind(parameter: inspect.Parameter) -> Any:
    """An option that may have several types is text on the command line."""
    kinds = [kind for kind in kinds_of(parameter) if kind is not type(None)]
    return kinds[0] if len(kinds) == 1 else str


def _shown(parameter: inspect.Parameter, usage: Flag) -> str:
    shown = f"{usage.metavar}{'...' * (_kind(parameter) is list)}"
    return shown if parameter.default is parameter.empty else f"[{shown}]"


def _settings(parameter: inspect.Parameter, usage: Flag) -> dict[str, Any]:
    kind, is_required = _kind(parameter), parameter.default is parameter.empty
    settings: dict[str, Any] = {"help": usage.help.replace("%", "%%")}
    if not is_required:
        settings["default"] = parameter.default
    if usage.flag:
        settings["dest"] = parameter.name
    if kind is bool:
        return settings | {"action": "store_true"}
    settings |= {"metavar": usage.metavar, "type": _NUMBERS.get(kind, str)}
    if kind is Mapping:
        settings["action"] = "append"
    elif kind is list:
        settings["nargs"] = "+" if is_required else "*"
    return settings


def _number(kind: Callable[[str], Any], noun: str) -> Callable[[str], Any]:
    def convert(text: str) -> Any:
        try:
            return kind(text)
        except ValueError:
            raise argparse.ArgumentTypeError(f"'{text[:40]}' is not {noun}") from None

    return convert


_NUMBERS = {int: _number(int, "a whole number"), float: _number(float, "a number")}
