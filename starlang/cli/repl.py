"""`starlang repl`."""

import io
import signal
import sys
from contextlib import suppress

from starlang.base.errors import RunError, StarError
from starlang.base.interrupts import heeding_interrupts
from starlang.base.text import counted
from starlang.cli.terminal import say, show
from starlang.tools.repl.entries import gathered
from starlang.tools.repl.machine import Machine, MachineFlags
from starlang.tools.repl.session import Session
from starlang.tools.repl.showing import without_places


def command(flags: MachineFlags) -> None:
    """Try STAR a line at a time, and see each value and its cost.

    It also reads a pipe, and then exits 1 if any entry failed.

    Example: starlang repl --pes 8
    """
    session = Session(Machine(flags), show)
    if sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty():
        with suppress(EOFError):
            _converse(session)
    else:
        _follow_pipe(session)


def _converse(session: Session) -> None:
    from starlang.tools.repl.prompt import open_prompt

    # Ctrl-C ends only an entry, not the whole command, so a polite kill may not pass for it.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    print(f"STAR on {counted(session.machine.binding.job.pes, 'PE')}. :help lists the commands.")
    prompt = open_prompt(session)
    while True:
        try:
            text = prompt.prompt()
            with heeding_interrupts():
                _take(session, text)
        except KeyboardInterrupt:
            say("interrupted")


def _follow_pipe(session: Session) -> None:
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(encoding="utf-8-sig", errors="replace")
    failures = 0
    with suppress(EOFError):
        for text in gathered(sys.stdin or ()):
            failures += not _take(session, text)
    if failures:
        raise SystemExit(1)


def _take(session: Session, text: str) -> bool:
    try:
        session.take(text)
    except StarError as error:
        if isinstance(error, RunError) and error.printed:
            session.say(error.printed.removesuffix("\n"))
        say(f"error: {without_places(str(error))}")
        return False
    except MemoryError:
        say("error: this computer ran out of memory")
        return False
    return True
