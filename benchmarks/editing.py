"""How long an editor waits for diagnostics: python -m benchmarks.editing"""

import json
import subprocess
import sys
from collections.abc import Iterator
from itertools import count
from typing import Any

from benchmarks.harness import Row, alternate, print_rows, timed
from starlang.lang.loading import find_program

LINES = 500
BUDGET_SECONDS = 0.1
URI = "untitled:long.star"


def long_source() -> str:
    """Copies of dijkstra.star's procedure, without blank lines or comments between them."""
    text = find_program("dijkstra").read_text("utf-8")
    body = text[text.index("procedure DIJKSTRA(") : text.index("// test:")].strip() + "\n"
    copies = -(-LINES // body.count("\n"))
    return "".join(body.replace("DIJKSTRA", f"COPY{number}") for number in range(copies))


def rows() -> Iterator[Row]:
    command, pipe = [sys.executable, "-m", "starlang", "lsp"], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe) as server:
        to_server, from_server, versions = server.stdin, server.stdout, count(2)

        def exchange(method: str, params: Any, **head: Any) -> Any:
            body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **head})
            to_server.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
            to_server.flush()
            length, *_ = iter(from_server.readline, b"\r\n")
            return json.loads(from_server.read(int(length.split()[1])))

        def edit(text: str, errors: int) -> None:
            # Each version differs, so that no cache can answer.
            version = next(versions)
            change = {"text": f"{text}// {version}"}
            params = {"textDocument": {"uri": URI, "version": version}, "contentChanges": [change]}
            found = exchange("textDocument/didChange", params)["params"]["diagnostics"]
            assert len(found) == errors, found

        source = long_source()
        exchange("initialize", {"capabilities": {}}, id=1)
        file = {"uri": URI, "languageId": "star", "version": 1, "text": source}
        exchange("textDocument/didOpen", {"textDocument": file})
        start, _, end = source.rpartition("MIN(D, U, X)")
        for fault, call in [
            ("no error", "MIN(D, U, X)"),
            ("a type error", "MIN(D, U, k)"),
            ("a syntax error", "MIN(D, U,"),
        ]:
            text, errors = start + call + end, int(fault != "no error")
            [seconds] = alternate(timed(lambda t=text, e=errors: edit(t, e)), rounds=21)
            work = f"diagnostics, {source.count(chr(10))} lines with {fault}"
            yield Row(work, "a budget", seconds, BUDGET_SECONDS, at_most=1)


if __name__ == "__main__":
    print_rows(rows())
