"""Find a program by name, and tell it from a host algorithm, of which `lang` knows nothing."""

from functools import partial

from starlang.lang import loading


def _host_hint(name: str) -> str:
    from starlang.host.catalog import ALGORITHMS

    hint = f"{name} is a host algorithm. Run it with: starlang solve {name}"
    return hint if name in ALGORITHMS else ""


find_program = partial(loading.find_program, hint=_host_hint)
find_sources = partial(loading.find_sources, hint=_host_hint)
