"""One HTML file that needs nothing else: a template, with its styles, scripts and data put in."""

import json
import re
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from typing import Any, TextIO

from starlang.base.text import printable

_ASSETS = files("starlang.report") / "assets"


def write_page(stream: TextIO, name: str, title: str, modules: Sequence[str], data: Any) -> None:
    """In assets/, `name` has a body, and it and each module a script and perhaps a style sheet.

    Users' text goes in `data`, never in markup.
    """
    stems = ("page", *modules, name)
    sheets = [f"{stem}.css" for stem in stems if (_ASSETS / f"{stem}.css").is_file()]
    parts = {
        "title": escape(printable(title)),
        "style": "\n".join(map(_asset, sheets)),
        "body": _asset(f"{name}.html"),
        # With no "<" in it, nothing in the data can end its element.
        "data": json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        "script": "\n".join(_asset(f"{stem}.js") for stem in stems),
    }
    stream.write(re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], _asset("page.html")))


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text("utf-8")
