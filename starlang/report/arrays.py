"""Results as a NumPy file, or as a picture."""

from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import RunError
from starlang.base.feedback import note
from starlang.results.answers import PairValues, VertexValues
from starlang.results.findings import Findings
from starlang.results.readout import Decoded, Items, Marks, Picture, Single

_WHITE = 255


def write_npy(findings: Findings, stream: BinaryIO) -> None:
    """One output is an array. Several make a structured one, with a field for each."""
    if isinstance(findings.answer, VertexValues | PairValues):
        np.save(stream, _plain(findings.answer.values.to_numpy(None), "values"))
        return
    decoded = dict(findings.readout.decoded) if findings.readout and not findings.answer else {}
    saved = {
        name: each for name, each in decoded.items() if not isinstance(each, Single)
    } or decoded
    arrays = {name: _plain(_array(each), name) for name, each in saved.items()}
    if len({len(array) for array in arrays.values()}) != 1:
        why = "these outputs differ in length" if arrays else "this run gives none"
        raise RunError(f"a .npy file holds one array, and {why}. Use .csv or .json.")
    if left_out := [name for name in decoded if name not in saved]:
        note(f"the .npy file has {', '.join(saved)}, and not {', '.join(left_out)}")
    first, *others = arrays.values()
    if others:
        first = np.empty(len(first), [(name, a.dtype, a.shape[1:]) for name, a in arrays.items()])
        for name, array in arrays.items():
            first[name] = array
    np.save(stream, first)


def _array(output: Decoded) -> NDArray[Any]:
    if isinstance(output, Items):
        return output.cells.to_array()
    return output.flags() if isinstance(output, Marks) else np.array([output.value])


def _plain(array: NDArray[Any], name: str) -> NDArray[Any]:
    """An array of objects would be a pickle, which NumPy rightly will not load."""
    if array.dtype != object:
        return array
    if all(cell is None or isinstance(cell, str) for cell in array.flat):
        return np.array([cell or "" for cell in array.flat]).reshape(array.shape)
    raise RunError(f"no type of NumPy's holds {name} exactly. Use .csv or .json.")


def write_png(findings: Findings, stream: BinaryIO) -> None:
    from PIL import Image

    decoded = findings.readout.decoded if findings.readout else {}
    pictures = {name: each for name, each in decoded.items() if isinstance(each, Picture)}
    if not pictures:
        raise RunError("a PNG needs an output that is an image, as {$code NAME image} makes one")
    name, picture = next(iter(pictures.items()))
    if len(pictures) > 1:
        note(f"of the images {', '.join(pictures)}, {name} is saved")
    levels = picture.cells.data
    if not levels.size:
        raise RunError(f"{name} has no pixels")
    most = int(levels.max())
    if most > _WHITE or most == 1:
        note(f"the greys of {name} run to {most:,}, which is saved as white")
        levels = levels.astype(float) * _WHITE / most + 0.5
    Image.fromarray(levels.astype(np.uint8)).save(stream, "PNG")
