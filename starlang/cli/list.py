"""`starlang list`."""

from starlang.base.text import printable


def command() -> None:
    """List the bundled programs, the library's procedures, the host algorithms and the devices.

    Example: starlang list
    """
    from starlang.costs.device import load_device
    from starlang.costs.device_files import bundled_devices
    from starlang.host.catalog import ALGORITHMS
    from starlang.study.contents import library, programs, summaries

    sections = {f"Programs: {each} (starlang run NAME)": told for each, told in programs().items()}
    for unit, routines in library().items():
        sections["The basic library" if unit == "basic" else f"Library: uses {unit};"] = routines
    sections["Algebras (starlang run --algebra NAME)"] = summaries("stdlib/algebras")
    sections["Host algorithms (starlang solve NAME)"] = {
        name: f"{algorithm.problem}: {algorithm.summary}" for name, algorithm in ALGORITHMS.items()
    }
    sections["Devices (starlang run --device NAME)"] = {
        name: load_device(name).summary for name in bundled_devices()
    }
    print("\n\n".join(_section(title, lines) for title, lines in sections.items() if lines))


def _section(title: str, lines: dict[str, str]) -> str:
    width = max(map(len, lines))
    return "\n".join([title, *(printable(f"  {name:{width}}  {lines[name]}") for name in lines)])
