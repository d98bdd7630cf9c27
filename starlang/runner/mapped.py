"""For `--map`: the figures of a mapped run, and its listing's file."""

import os
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any

from starlang.base.errors import InputError, RunError
from starlang.base.files import replacing
from starlang.costs.instructions import Instruction
from starlang.costs.pricing import Tariff, decimal
from starlang.costs.steps import Work
from starlang.mapping.listing import Listing
from starlang.mapping.run import Mapper


def figures_of(mapper: Mapper, works: list[Work], tariff: Tariff) -> dict[str, Any]:
    """By JSON key."""
    price, size = tariff.price(works), mapper.input_bytes + mapper.output_bytes
    if not tariff.device.rates:
        price["nanoseconds"] = None
    transfers: dict[str, float] = {
        "input_bytes": mapper.input_bytes,
        "output_bytes": mapper.output_bytes,
        "bytes": size,
    }
    if tariff.device.bandwidth:
        transfers["nanoseconds"] = decimal(Fraction(size) / tariff.device.bandwidth)
    return {
        "instructions": {x.step.key: x.microsteps for x in works if type(x.step) is Instruction},
        "steps": {x.step.key: x.microsteps for x in works if type(x.step) is not Instruction},
        "spills": mapper.spills,
        "columns": mapper.columns,
        **price,
        "transfers": transfers,
        "checked": True,
    }


def listing_path(given: object, inputs: Iterable[Any]) -> Path:
    """Checked before the run, so that no long run is lost to a typing slip."""
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"--listing is a file's name, not {type(given).__name__}")
    if (path := Path(given)) == Path("-"):
        raise InputError("--listing takes a file's name, since standard output has the answer")
    if os.path.isdir(path):
        raise InputError(f"--listing {path} is a folder. Give a file's name.")
    if not os.path.isdir(path.parent):
        raise InputError(f"--listing {path}: there is no folder {path.parent}")
    for name in inputs if os.path.isfile(path) else ():
        if isinstance(name, str | os.PathLike) and os.path.isfile(name) and path.samefile(name):
            raise InputError(f"--listing {path} would overwrite this run's own input")
    return path


def write_listing(listing: Listing, path: Path) -> None:
    try:
        with replacing(path) as file:
            file.writelines(f"{x}\n".encode(errors="backslashreplace") for x in listing.lines())
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror or error}") from None
