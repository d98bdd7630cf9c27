"""Results as a NumPy file, or as a picture."""

from collections.abc import Callable
from typing import Any, BinaryIO

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from starlang.base.errors import RunError
from starlang.base.feedback import note
from starlang.base.memory import format_size
from starlang.report.pieces import Listed, pieces, runs
from starlang.results.answers import PairValues, VertexValues
from starlang.results.cells import Cells
from starlang.results.findings import Findings
from starlang.results.readout import Picture, Single

_WHITE = 255
_CHARACTER_BYTES = 4
_INSTEAD = "Use .csv or .json."


def write_npy(findings: Findings, stream: BinaryIO, budget: int) -> None:
    """One output is an array. Several make a structured one, with a field for each."""
    outputs = _saved(findings)
    as_array = (lambda cells: cells.to_numpy(None)) if findings.answer else Cells.to_array
    types = {name: _item_type(name, each, as_array) for name, each in outputs.items()}
    if len({each.length for each in outputs.values()}) != 1:
        why = "these outputs differ in length" if outputs else "this run gives none"
        raise RunError(f"a .npy file holds one array, and {why}. {_INSTEAD}")
    length = next(iter(outputs.values())).length
    for name, type in types.items():
        if type.base.kind == "U" and length * type.itemsize > budget:
            raise RunError(
                f"a .npy file pads each text of {name} to the longest, which has "
                f"{type.base.itemsize // _CHARACTER_BYTES:,} characters. That needs "
                f"{format_size(length * type.itemsize)}, and --max-memory allows "
                f"{format_size(budget)}. {_INSTEAD}"
            )
    record = np.dtype(list(types.items()))
    _write_header(stream, record if len(types) > 1 else record[0], length)
    for places in runs(length, record.itemsize // 8):
        piece = np.empty(len(places), record)
        for name, each in outputs.items():
            array = as_array(each.piece(places))
            piece[name] = np.where(array.astype(bool), array, "") if array.dtype == "O" else array
        stream.write(piece.tobytes())


def _saved(findings: Findings) -> dict[str, Listed]:
    """The answer, else the outputs that have rows, else the single values."""
    if isinstance(findings.answer, VertexValues | PairValues):
        return {"values": findings.answer.values}
    decoded = findings.readout.decoded if findings.readout and not findings.answer else {}
    singles = {name: each for name, each in decoded.items() if isinstance(each, Single)}
    saved: dict[str, Listed] = {n: e for n, e in decoded.items() if not isinstance(e, Single)}
    if saved and singles:
        note(f"the .npy file has {', '.join(saved)}, and not {', '.join(singles)}")
    return saved or {name: Cells(np.array([each.value])) for name, each in singles.items()}


def _item_type(
    name: str, values: Listed, as_array: Callable[[Cells], NDArray[Any]]
) -> np.dtype[Any]:
    """One that holds every item. Objects would make a pickle, which NumPy rightly will not load."""
    types = set()
    for array in map(as_array, pieces(values)):
        type = array.dtype
        if type == "O" and all(isinstance(cell, str | None) for cell in array.flat):
            type = np.dtype((str, max((len(cell or " ") for cell in array.flat), default=1)))
        types.add(type)
    kinds = {type.kind for type in types}
    if "O" in kinds or ("U" in kinds and len(kinds) > 1):
        raise RunError(f"no type of NumPy's holds {name} exactly. {_INSTEAD}")
    return np.dtype((np.result_type(*types), array.shape[1:]))


def _write_header(stream: BinaryIO, item: np.dtype[Any], length: int) -> None:
    """As `np.save` would, which needs the whole array. Version 2 allows a longer header."""
    shape = (length, *item.shape)
    text = ascii({"descr": npy.dtype_to_descr(item.base), "fortran_order": False, "shape": shape})
    version = 1 if len(text) < 1 << 15 else 2
    magic, size_bytes = npy.magic(version, 0), 2 * version
    text += " " * (-(len(magic) + size_bytes + len(text) + 1) % 64) + "\n"
    stream.write(magic + len(text).to_bytes(size_bytes, "little") + text.encode())


def write_png(findings: Findings, stream: BinaryIO) -> None:
    from PIL import Image

    decoded = findings.readout.decoded if findings.readout else {}
    pictures = {name: each for name, each in decoded.items() if isinstance(each, Picture)}
    if not pictures:
        raise RunError("a PNG needs an output that is an image, as {$code NAME image} makes one")
    name, picture = next(iter(pictures.items()))
    if len(pictures) > 1:
        note(f"of the images {', '.join(pictures)}, {name} is saved")
    if not picture.count:
        raise RunError(f"{name} has no pixels")
    most = max(int(piece.data.max()) for piece in pieces(picture))
    lines = (piece.data for piece in pieces(picture))
    if most > _WHITE or most == 1:
        note(f"the greys of {name} run to {most:,}, which is saved as white")
        lines = (levels.astype(float) * _WHITE / most + 0.5 for levels in lines)
    Image.fromarray(np.concatenate([each.astype(np.uint8) for each in lines])).save(stream, "PNG")
