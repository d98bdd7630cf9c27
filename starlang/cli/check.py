"""`starlang check`."""

from typing import Annotated

from starlang.base.errors import StarError
from starlang.base.options import argument, flag
from starlang.base.text import counted, printable
from starlang.cli.terminal import say


def command(
    paths: Annotated[list[str], argument("FILE", "Files or folders.")],
    algebra: Annotated[
        str | None, flag("--algebra", "NAME|FILE", "The path algebra, if the program takes one.")
    ] = None,
) -> None:
    """List the errors and warnings in STAR files, without running them.

    Example: starlang check my.star
    """
    from starlang.runner.programs import find_sources
    from starlang.study.check import check_file

    all_sound = True
    for path in find_sources(paths):
        try:
            name, warnings = check_file(path, algebra)
        except StarError as error:
            say(f"error: {error}\n")
            all_sound = False
            continue
        for warning in warnings:
            say(f"warning: {warning}\n")
        tally = f", {counted(len(warnings), 'warning')}" if warnings else ""
        print(printable(f"{name}: no errors{tally}"), flush=True)
    if not all_sound:
        raise SystemExit(2)
