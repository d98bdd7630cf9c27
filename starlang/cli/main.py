"""The `starlang` command: finds the subcommand, and turns errors into messages."""

import gc
import io
import os
import signal
import sys
from collections.abc import Callable
from importlib import import_module
from itertools import pairwise

from starlang.base import feedback
from starlang.base.errors import InputError, RunError, StarError, unknown_choice
from starlang.base.interrupts import heeding_interrupts

# Each is the function `command` in the module of that name.
COMMANDS = (
    "run",
    "solve",
    "trace",
    "scale",
    "compare",
    "prove",
    "check",
    "test",
    "grade",
    "list",
    "repl",
    "lsp",
)

_INTERRUPTED = 128 + signal.SIGINT
_CLOSED_PIPE = 141


def main() -> None:
    for name in ("stdout", "stderr"):
        # The caller closed it, and so does not want to hear.
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Nothing here uses BLAS, whose threads would only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, so the usual searches would only slow the start.
    gc.set_threshold(100_000)
    # So that a polite kill, too, removes draft files and stops child processes.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with heeding_interrupts():
            status = execute(sys.argv[1:])
    except KeyboardInterrupt:
        # All is tidied by now, but a thread may still be inside LLVM or a long kernel.
        os._exit(_INTERRUPTED)
    gc.freeze()  # Or Python would search every module for garbage as it ends.
    sys.exit(status)


def execute(arguments: list[str]) -> int:
    """Carry out one command line, and give its exit status."""
    from starlang.cli import terminal

    display = terminal.progress_bar if sys.stderr.isatty() else None
    try:
        with feedback.listening(lambda text: terminal.say(feedback.labelled(text)), display):
            status = _dispatch_once(arguments)
        sys.stdout.flush()
    except StarError as error:
        if isinstance(error, RunError) and error.printed:
            terminal.say(error.printed.removesuffix("\n"))
        terminal.say(f"error: {error}")
        return error.exit_status
    except MemoryError:
        terminal.say("error: this computer ran out of memory. A lower --max-memory says so sooner.")
        return 1
    except OSError as error:
        # Python would flush standard output again as it exits, and fail aloud.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return _CLOSED_PIPE
        terminal.say(f"error: {error.filename or 'standard output'}: {error.strerror or error}")
        return 1
    return status


def _dispatch_once(arguments: list[str]) -> int:
    """Under `mpiexec`, only the first rank reads a command that asks for MPI."""
    if "--machine=mpi" not in arguments and ("--machine", "mpi") not in pairwise(arguments):
        return _dispatch(arguments)
    from starlang.host.machines.ranks import on_first_rank

    return on_first_rank("mpi", lambda: _dispatch(arguments)) or 0


def _dispatch(arguments: list[str]) -> int:
    name = arguments[0] if arguments else "--help"
    if name in ("--help", "-h", "help"):
        print(_overview())
    elif name == "--version":
        from importlib.metadata import version

        print(f"starlang {version('starlang')}")
    elif name.endswith(".star"):
        raise InputError(f"a command comes first: starlang run {name}")
    elif name not in COMMANDS:
        raise unknown_choice("command", name, COMMANDS)
    else:
        from starlang.base.command_line import call  # Loads NumPy, so not before `main` has begun.

        try:
            call(_command(name), arguments[1:], f"starlang {name}")
        except SystemExit as stop:
            return int(stop.code or 0)
    return 0


def _command(name: str) -> Callable[..., None]:
    command: Callable[..., None] = import_module(f"starlang.cli.{name}").command
    return command


def _overview() -> str:
    summaries = {name: str(_command(name).__doc__).splitlines()[0] for name in COMMANDS}
    commands = "".join(f"  {name:9}{summary}\n" for name, summary in summaries.items())
    return (
        "usage: starlang COMMAND [flags]\n\n"
        "Run STAR programs for associative processors, and count their microsteps.\n\n"
        "Example: starlang run dijkstra.star\n\n"
        f"commands:\n{commands}\n"
        "`starlang COMMAND --help` lists a command's flags, and `starlang --version` the version."
    )
