"""`%%star` and `%star`, which `%load_ext starlang` gives a notebook."""

import io
import keyword
import os
import re
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from html import escape
from typing import Annotated, Any, TypeVar

from starlang.api.result import Result
from starlang.base.command_line import call
from starlang.base.errors import InputError, RunError, StarError, did_you_mean
from starlang.base.feedback import collecting_notes, labelled
from starlang.base.interrupts import heeding_interrupts
from starlang.base.options import flag
from starlang.base.text import printable
from starlang.binding.request import Request, file_named
from starlang.lang.program import Program
from starlang.report.trace_page import write_trace
from starlang.runner.run import RunRequest, run
from starlang.study.trace.run import TraceRequest, record

_CELL = "<cell>"
Asked = TypeVar("Asked", bound=Request)


@dataclass(frozen=True, kw_only=True)
class CellRequest(RunRequest, TraceRequest):
    """Run STAR. --data NAME, --graph NAME and --set X=@NAME take the notebook's variables."""

    name: Annotated[str | None, flag("--name", "NAME", "Keep the Result in this variable.")] = None
    keep: Annotated[str | None, flag("--keep", "NAME", "Keep the Program, for %star NAME.")] = None
    trace: Annotated[bool, flag("--trace", None, "Show the trace page.")] = False


class CellError(StarError):
    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of Python's own call stack."""
        return [printable(f"error: {self}", keep="\n\t")]


def register(shell: Any) -> None:
    from IPython.core.magic import needs_local_scope, no_var_expand

    @needs_local_scope  # type: ignore[untyped-decorator]
    @no_var_expand  # type: ignore[untyped-decorator]
    def star(line: str, cell: str | None = None, local_ns: Any = None) -> None:
        """Run this cell as STAR, with the flags of `starlang run`. `%star --help` lists them."""
        try:
            with heeding_interrupts():
                _run(line, cell, local_ns or {}, shell.user_ns)
        except SystemExit:  # After --help.
            pass
        except StarError as error:
            if isinstance(error, RunError):
                print(printable(error.printed, keep="\n\t"), end="")
            raise CellError(str(error)) from None

    shell.register_magic_function(star, "line_cell")


def _run(line: str, cell: str | None, local: Mapping[str, Any], notebook: dict[str, Any]) -> None:
    """A function's locals can only be read, so --name and --keep set the notebook's variables."""
    variables = {**notebook, **local}
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    lexer.escape = ""  # A path on Windows keeps its backslashes.
    try:
        words = list(lexer)
    except ValueError as error:
        raise InputError(f"cannot read these flags: {error}") from None
    request = call(CellRequest, words if cell is None else [_CELL, *words], "%star")
    _check_flags(request, cell)
    # The first line of a cell is the magic's, and messages count it.
    program = _variable(request.program, variables) if cell is None else Program(f"\n{cell}", _CELL)
    if request.keep:
        notebook[request.keep] = program
    inputs = {name: _setting(name, value, variables) for name, value in request.settings.items()}
    data, graph = (each and _input(each, variables) for each in (request.data, request.graph))
    request = replace(request, program=program, inputs=inputs, data=data, graph=graph)
    if request.trace:
        return _show_trace(_as(TraceRequest, request))
    with _showing_notes() as notes:
        result = Result(run(_as(RunRequest, request)), notes)
    if request.name:
        notebook[request.name] = result
    return _show(repr(result), result._repr_html_())


def _check_flags(request: CellRequest, cell: str | None) -> None:
    for name in filter(None, (request.name, request.keep)):
        if not name.isidentifier() or keyword.iskeyword(name):
            raise InputError(f"'{name}' cannot be the name of a Python variable")
    if request.keep and cell is None:
        raise InputError("--keep keeps the source of a %%star cell")
    if request.trace:
        for name in ("name", "profile", "device", "map", "listing", "machine", "procs"):
            if getattr(request, name):
                raise InputError(f"--{name} does not go with --trace, which shows only the page")
    elif request.at is not None or request.watch is not None:
        raise InputError("--at and --watch go with --trace")


def _setting(name: str, value: Any, variables: dict[str, Any]) -> Any:
    if file := file_named(value):
        found = _input(file, variables)
        return found if file in variables else value
    # Other magics would put the variable's text here. Taken as it stands, it would match nothing.
    habit = re.fullmatch(r"\$(\w+)|\{(\w+)\}", str(value))
    if habit and (variable := habit[1] or habit[2]) in variables:
        raise InputError(f"to give the variable {variable}, write --set {name}=@{variable}")
    return value


def _input(name: Any, variables: dict[str, Any]) -> Any:
    """A variable's value, or the name of a file. One with a folder or an extension is a file's."""
    if name not in variables and not re.search(r"[./\\]", name) and not os.path.exists(name):
        advice = did_you_mean(name, variables) if name.isidentifier() else ""
        advice = advice or "Give a variable's bare name, or a path."
        raise InputError(f"there is no variable or file '{name}'. {advice}")
    return _variable(name, variables)


def _variable(name: Any, variables: dict[str, Any]) -> Any:
    if name not in variables:
        return name
    if os.path.isfile(name):
        raise InputError(f"'{name}' is both a variable and a file. For the file, write ./{name}.")
    if variables[name] is None:
        raise InputError(f"the variable {name} is None")
    return variables[name]


def _as(kind: type[Asked], request: CellRequest) -> Asked:
    return kind(**{each.name: getattr(request, each.name) for each in fields(kind)})


def _show_trace(request: TraceRequest) -> None:
    with _showing_notes():
        recording, failure = record(request)
    write_trace(recording, page := io.StringIO())
    _show(
        f"<the trace page of {printable(recording.title)}>",
        f'<iframe sandbox="allow-scripts" title="Trace" srcdoc="{escape(page.getvalue())}" '
        'style="box-sizing: border-box; width: 100%; height: 620px; border: 1px solid #ccd3dd">'
        "</iframe>",
    )
    if failure:
        raise failure


@contextmanager
def _showing_notes() -> Iterator[list[str]]:
    with collecting_notes() as notes:
        try:
            yield notes
        finally:
            for text in notes:
                print(printable(labelled(text), keep="\n\t"), flush=True)


def _show(text: str, html: str) -> None:
    from IPython.display import publish_display_data

    publish_display_data({"text/plain": text, "text/html": html})
