"""Read `{$code}`, `{$rows}`, `{$fail}`, `{$default}` and `{$pes}`, which name parameters."""

import re
import shlex
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from starlang.base.errors import InputError, did_you_mean
from starlang.binding.interface.declarations import DeclaredCode
from starlang.lang.limits import MAX_PES
from starlang.lang.names import find_name
from starlang.lang.operations import ARRAY, INTEGER, SLICE, TABLE, WORD, Sign
from starlang.lang.tree import Procedure, Role, Variable
from starlang.results.codes import CodeKind

if TYPE_CHECKING:
    from starlang.base.bounds import Bound

_KINDS = [kind for kind in CodeKind if kind not in (CodeKind.BOOLEAN, CodeKind.DATE)]
_WORDS = [*_KINDS, "comparable", "like"]
COUNTS = ("n", "m")
_NAME = r"[^\s,*]+"
_NAMES_AND_REST = re.compile(rf"\s*({_NAME}(?:\s*,\s*{_NAME})*)\s+([^\s,].*?)\s*", re.S)
_OF_EITHER_SIGN = (None, CodeKind.CATEGORY, CodeKind.HEX, CodeKind.WEIGHT)
_SUIT_A_SLICE = (CodeKind.IMAGE, CodeKind.VERTEX, CodeKind.RECORD)


class MalformedError(Exception):
    """A faulty directive. The arguments are the message and, optionally, the help."""


def choose(what: str, word: str, known: Iterable[str]) -> str:
    choices = list(known)
    if word not in choices:
        help = did_you_mean(word, choices) or f"choose from: {', '.join(choices)}"
        raise MalformedError(f"unknown {what} '{word}'", help)
    return word


def split_words(text: str, what: str) -> list[str]:
    """The words of a directive, as a shell would part them."""
    try:
        return shlex.split(text)
    except ValueError:
        raise MalformedError(f"a quotation mark in this {what} is not closed") from None


def named_in(argument: str) -> list[str]:
    """The names that a `{$code}` or a `{$rows}` is about."""
    found = _NAMES_AND_REST.fullmatch(argument)
    return re.split(r"\s*,\s*", found[1]) if found else []


class CodeReader:
    """Collects these directives. If `lenient`, a name that the entry lacks is another routine's."""

    def __init__(self, entry: Procedure, lenient: bool) -> None:
        self.entry, self.lenient = entry, lenient
        self.slots = {slot.name: slot for slot in entry.slots}
        self.codes: dict[str, DeclaredCode] = {}
        self.rows: dict[str, str] = {}
        self.failures: dict[str, str] = {}
        self.defaults: dict[Variable, str] = {}

    def code(self, argument: str) -> None:
        parameters, rest = self._split("code", argument)
        word, _, others = " ".join(rest.split()).partition(" ")
        word = choose("code", word.lower(), _WORDS)
        takes_bits = (word, others.lower()) == ("comparable", "or bits")
        factors = [name.strip() for name in others.split("*")] if others and not takes_bits else []
        if (word == "like") != bool(factors) or not all(re.fullmatch(_NAME, f) for f in factors):
            raise MalformedError("this is not a complete {$code} directive")
        models = [self._find(name) for name in factors]
        if None in models:
            return
        kind = CodeKind(word) if word in _KINDS else None
        declared = DeclaredCode(
            kind, tuple(m.name for m in models if m), word == "comparable", takes_bits
        )
        for model in filter(None, models):
            _check_type(model, declared)
        for parameter in parameters:
            _check_type(parameter, declared)
            _check_sign(parameter, kind)
            if self.codes.setdefault(parameter.name, declared) != declared:
                raise MalformedError(f"{parameter.name} already has another code", "keep one")
            if parameter.name in self._models(declared.like):
                del self.codes[parameter.name]
                message = f"this makes the code of {parameter.name} follow from itself"
                raise MalformedError(message, "let one of them have a code of its own")

    def override(self, codes: Mapping[str, object]) -> None:
        """Give these parameters the codes of `--code`, in place of any that a directive gave."""
        self.lenient = False
        for name in codes:
            self.codes.pop(find_name(str(name), self.slots) or "", None)
        for name, kind in codes.items():
            try:
                self._find(str(name))
                if not re.fullmatch(r"(?i)\w+|like +\S.*|comparable or bits", str(kind).strip()):
                    raise MalformedError("this is no code", f"choose from: {', '.join(_WORDS)}")
                self.code(f"{name} {kind}")
            except MalformedError as fault:
                sentences = [
                    fault.args[0],
                    *(text[0].upper() + text[1:] for text in fault.args[1:]),
                ]
                cause = ". ".join(sentences).replace("{$code} directive", "code")
                raise InputError(f"--code {name}={kind}: {cause}") from None

    def choose_rows(self, argument: str) -> None:
        parameters, by = self._split("rows", argument)
        if find_name(by, self.slots) or by not in COUNTS:
            if (chooser := self._find(by)) is None:
                return
            if chooser.type not in (INTEGER, SLICE):
                help = "name an integer that counts the rows, or a slice that marks them"
                raise MalformedError(f"{by} is {chooser.type.noun}, and cannot pick rows", help)
            by = chooser.name
        for parameter in parameters:
            if parameter.role is Role.VALUE or parameter.type not in (TABLE, SLICE, ARRAY):
                help = "name an output that is a table, a slice or an array"
                raise MalformedError(f"{parameter.name} has no rows to show", help)
            if self.rows.setdefault(parameter.name, by) != by:
                raise MalformedError(f"{parameter.name} already has other rows", "keep one")

    def fail(self, argument: str) -> None:
        parameters, message = self._split("fail", argument)
        for parameter in parameters:
            if parameter.role is Role.VALUE or parameter.type not in (TABLE, SLICE):
                help = "name an output that is a table or a slice"
                raise MalformedError(f"{parameter.name} cannot list what is at fault", help)
            self.failures[parameter.name] = " ".join(message.split())

    def default(self, argument: str) -> None:
        pairs = [word.partition("=") for word in split_words(argument, "directive")]
        if not pairs or not all(name and value for name, _, value in pairs):
            raise MalformedError("this is not a complete {$default} directive")
        for name, _, value in pairs:
            if (parameter := self._find(name)) is None:
                continue
            if parameter.type is TABLE:
                raise MalformedError(f"{name} is a table", "give it in a {$sample}")
            if self.defaults.setdefault(parameter, value) != value:
                raise MalformedError(f"{name} already has another default", "keep one")

    def pes(self, argument: str) -> "Bound | None":
        from starlang.base.bounds import Bound

        try:
            count = Bound(argument)
            fixed = 1 if count.names else count.value({})
        except InputError:
            fixed = None
        if not isinstance(fixed, int):
            raise MalformedError("{$pes} must be a whole number, or a sum or product of sizes")
        if not 1 <= fixed <= MAX_PES:
            raise MalformedError(f"{{$pes}} is out of range: 1 to {MAX_PES:,}")
        sizes = [*COUNTS, "r", "width", "height"]
        for each in self.entry.parameters:
            sizes.append(each.name if each.type is INTEGER else f"size({each.name})")
        for name in count.names:
            if name not in sizes and self.lenient:
                return None
            choose("size", name, dict.fromkeys(sizes))
        return count

    def _split(self, directive: str, argument: str) -> tuple[list[Variable], str]:
        found = _NAMES_AND_REST.fullmatch(argument)
        if not found:
            raise MalformedError(f"this is not a complete {{${directive}}} directive")
        return [each for name in named_in(argument) if (each := self._find(name))], found[2]

    def _find(self, name: str) -> Variable | None:
        found = find_name(name, self.slots)
        if found is None and not self.lenient:
            help = did_you_mean(name, self.slots) or f"it has: {', '.join(self.slots) or 'none'}"
            raise MalformedError(f"{self.entry.name} has no parameter '{name}'", help)
        return self.slots.get(found or "")

    def _models(self, names: Iterable[str]) -> set[str]:
        """These, and all whose codes theirs follow from."""
        found, pending = set(), list(names)
        while pending:
            if (name := pending.pop()) not in found:
                found.add(name)
                pending += self.codes[name].like if name in self.codes else ()
        return found


def _check_sign(parameter: Variable, kind: CodeKind | None) -> None:
    is_signed = parameter.sign is Sign.SIGNED
    if parameter.sign and kind not in _OF_EITHER_SIGN and is_signed != (kind is CodeKind.SIGNED):
        message = f"{parameter.name} is declared {parameter.type_name}, and the code {kind} is not"
        raise MalformedError(message, "leave the code out, or change the type")


def _check_type(parameter: Variable, declared: DeclaredCode) -> None:
    types = [TABLE] if declared.kind is CodeKind.IMAGE else [TABLE, WORD, INTEGER, ARRAY]
    if declared.kind and declared.kind.is_notation and declared.kind is not CodeKind.HEX:
        types = [TABLE, WORD]
    types += [SLICE] if declared.like or declared.kind in _SUIT_A_SLICE else []
    if parameter.type not in types:
        message = f"{parameter.name} is {parameter.type.noun}, which this code does not suit"
        raise MalformedError(message, "leave it out, and it is shown as it is")
