"""`starlang lsp`."""

import gc
from importlib.util import find_spec
from typing import Annotated

from starlang.base.errors import InputError
from starlang.base.options import flag


def command(
    stdio: Annotated[bool, flag("--stdio", None, "Changes nothing. Some editors pass it.")] = False,
) -> None:
    """Serve an editor: errors, hover, completion and each line's microsteps.

    The editor starts it, and speaks the Language Server Protocol on standard input and output.

    Example: starlang lsp
    """
    if find_spec("pygls") is None:
        raise InputError('the language server needs pygls. In the checkout: pip install ".[lsp]"')
    from starlang.tools.lsp.server import server

    gc.freeze()  # Or searching the modules for garbage would delay an answer now and then.
    server.start_io()
