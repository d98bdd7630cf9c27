"""`starlang lsp`."""

import gc
import sys
from typing import Annotated

from starlang.base.extras import require_extra
from starlang.base.options import flag


def command(
    stdio: Annotated[bool, flag("--stdio", None, "Changes nothing. Some editors pass it.")] = False,
) -> None:
    """Serve an editor: errors, hover, completion and each line's microsteps.

    The editor starts it, and speaks the Language Server Protocol on standard input and output.

    Example: starlang lsp
    """
    require_extra("pygls", "the language server")
    from starlang.tools.lsp.server import server

    gc.freeze()  # Or searching the modules for garbage would delay an answer now and then.
    # The server closes its stream as it ends, and standard output must outlast that.
    server.start_io(stdout=open(sys.stdout.fileno(), "wb", closefd=False))  # noqa: SIM115
    raise SystemExit(server.protocol.exit_status)
