"""Find a device's file, and lay it over the one that it extends, and `--device-set` over both."""

import os
import re
import tomllib
from collections.abc import Mapping
from numbers import Integral
from pathlib import Path
from typing import Any

from starlang.base.errors import InputError, did_you_mean
from starlang.costs.sections import Section
from starlang.data.loading import read_text

_BUNDLED = Path(__file__).with_name("devices")
_MOST_BYTES = 1 << 24
_FIGURES = {"time", "energy_per_core", "energy_per_pe"}

Content = dict[str, Any]


def bundled_devices() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_BUNDLED.glob("*.toml"))}


def star_gates() -> Content:
    """The instructions and sequences of a device whose file lists none."""
    return tomllib.loads(Path(__file__).with_name("star_gates.toml").read_text("utf-8"))


def read_device(given: object, settings: Mapping[str, Any]) -> tuple[str, Section]:
    """The device's name and the top table of its file."""
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"--device is a name or a .toml file, not {type(given).__name__}")
    path, shown = _find(given, Path()), os.fspath(given)
    content = _read(path, shown, ())
    for key, value in settings.items():
        content = _overlaid(content, _setting(str(key), value))
    return Path(path).stem, Section(shown + " with --device-set" * bool(settings), "", content)


def _find(given: str | os.PathLike[str], folder: Path) -> str | Path:
    name, known = os.fspath(given), bundled_devices()
    if isinstance(given, str) and name.lower() in known:
        return known[name.lower()]
    path = name if folder == Path() else folder / name
    if not name.lower().endswith(".toml") and not os.path.exists(path):
        near = [*known, *(file.name for file in folder.glob("*.toml"))]
        raise InputError(
            f"unknown device '{name}'. Choose from {', '.join(known)}, or give a .toml file. "
            f"{did_you_mean(name, near)}".rstrip()
        )
    return path


def _read(path: str | Path, shown: str, heirs: tuple[Path, ...]) -> Content:
    try:
        content = tomllib.loads(read_text(path, _MOST_BYTES))
    except (ValueError, RecursionError) as error:
        advice = 'A figure goes in quotes with its unit, as in time = "46.5 ns".'
        raise InputError(f"{shown}: this is not TOML: {error}. {advice}") from None
    top = Section(shown, "", content)
    if (parent := top.get("extends", str, "a device's name or a file, in quotes")) is None:
        return content
    heirs = (*heirs, Path(path).resolve())
    try:
        parents_path = _find(parent, Path(path).parent)
    except InputError as error:
        raise top.refusal("extends", f"names an {error}") from None
    if Path(parents_path).resolve() in heirs:
        raise top.refusal("extends", f"leads in a circle, back to {parent}")
    return _overlaid(_read(parents_path, parent, heirs), content)


def _overlaid(below: Content, above: Content) -> Content:
    """Tables merge, sequences add up, and `false` takes an instruction away with its sequences."""
    if "instructions" in above and "instructions" not in below:
        gates = star_gates()
        for table in gates["instructions"].values():
            if not table["as"].keys() <= below.keys() | above.keys():
                del table["as"]
        below = _overlaid(gates, below)
    merged = _merged(below, above)
    if isinstance(instructions := merged.get("instructions"), dict):
        gone = {name for name, table in instructions.items() if table is False}
        gone &= (
            set(inherited) if isinstance(inherited := below.get("instructions"), dict) else set()
        )
        merged["instructions"] = {k: table for k, table in instructions.items() if k not in gone}
        old, new = below.get("sequences", []), above.get("sequences", [])
        if isinstance(old, list) and isinstance(new, list):
            merged["sequences"] = new + [each for each in old if not gone & _names_in(each)]
    return merged


def _names_in(sequence: object) -> set[str]:
    steps = sequence.get("steps") if isinstance(sequence, dict) else ""
    return set(re.findall(r"(?:^|[;\n])\s*(\w+)", str(steps)))


def _merged(below: Content, above: Content) -> Content:
    # A price is given by figures or `as` other steps, and the newer way displaces the older.
    displaced = _FIGURES if "as" in above else {"as"} if _FIGURES & above.keys() else set()
    merged = {key: value for key, value in below.items() if key not in displaced}
    for key, value in above.items():
        both = isinstance(value, dict) and isinstance(merged.get(key), dict)
        is_whole = key in ("as", "operands")
        merged[key] = _merged(merged[key], value) if both and not is_whole else value
    return merged


def _setting(key: str, value: Any) -> Content:
    """`logic.time=2 ns` as the tables that a file would have."""
    if key == "extends":
        raise InputError("--device-set cannot change 'extends'. Name that device with --device.")
    if isinstance(value, str):
        value = {"true": True, "false": False}.get(value.strip(), value)
    if isinstance(value, str) and re.fullmatch(r"\s*[-+]?[0-9]{1,30}\s*", value):
        value = int(value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        value = int(value)
    *tables, last = key.split(".")
    # No source gives a figure that the user has changed.
    content = {last: value} | ({"assumed": True} if tables and last in _FIGURES else {})
    for table in reversed(tables):
        content = {table: content}
    return content
