"""Pictures, as grey levels by line and column."""

import io
import os
import re
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.base.memory import memory_budget
from starlang.base.text import counted
from starlang.data import netpbm, signatures
from starlang.data.archives import npy_array
from starlang.data.cells import Cells
from starlang.data.column import Place, from_array, from_cells
from starlang.data.grey_levels import grey_of_image, grey_of_samples
from starlang.data.intake import Intake
from starlang.data.kinds import ColumnKind
from starlang.data.loading import blaming_the_file, import_extra, load, text_of, unpacked
from starlang.data.python_values import array_of
from starlang.data.separators import find_separator
from starlang.data.splitting import split

# Pillow opens more, but hands some of those to other programs.
_FORMATS = ("PNG", "JPEG", "GIF", "TIFF", "BMP", "WEBP", "PPM")
_SIGNATURE = signatures.PICTURE + rb"|P[14]\s"


class _PictureIntake(Intake):
    subject = "a picture"
    readable = "pictures from PNG, JPEG, GIF, TIFF, BMP, WebP, PGM, .npy and grids of numbers"


def read_picture(value: Any, max_memory: int | None = None) -> NDArray[Any]:
    """From a path, a Pillow image, a 2-D array, or a list of rows or of strings of 0 and 1."""
    intake = _PictureIntake("the picture", memory_budget(max_memory))
    if isinstance(value, str | os.PathLike):
        intake.data = load(os.fsdecode(value), intake)
        return read_content(intake)
    if type(value).__module__.startswith("PIL."):
        return _levels(grey_of_image(value, intake), intake)
    if isinstance(value, list | tuple) and value and all(isinstance(row, str) for row in value):
        intake.data, intake.line_word = "\n".join(value).encode(errors="replace"), "row"
        return _from_text(intake)
    return _levels(_stacked(value, intake) if isinstance(value, list | tuple) else value, intake)


def read_content(intake: Intake) -> NDArray[Any]:
    """Read `intake.data`, which is still as it was on disk."""
    intake.data = unpacked(intake.data, intake)
    if intake.data.startswith(b"\x93NUMPY"):
        return _levels(npy_array(intake.data, intake), intake)
    if re.match(netpbm.SIGNATURE, intake.data):
        with blaming_the_file(intake, "picture"):
            samples, white = netpbm.read_samples(intake)
        return _levels(grey_of_samples(samples, white, intake), intake)
    if not re.match(_SIGNATURE, intake.data, re.DOTALL):
        signatures.refuse_binary(intake)
        return _from_text(intake)
    pillow = import_extra("PIL.Image", intake)
    with blaming_the_file(intake, "picture"), warnings.catch_warnings(action="ignore"):
        try:
            image = pillow.open(io.BytesIO(intake.data), formats=_FORMATS)
        except pillow.DecompressionBombError:
            raise intake.fault("the picture has more pixels than Pillow will unpack") from None
        except pillow.UnidentifiedImageError:
            raise ValueError("its header cannot be read") from None
        return _levels(grey_of_image(image, intake), intake)


def _from_text(intake: Intake) -> NDArray[Any]:
    intake.data = text_of(intake)
    signatures.refuse_text(intake, {})
    rows = split(intake, find_separator(intake), "#", loose=True).filled()
    if not len(rows):
        raise intake.fault("it is empty")
    cells, widths = rows.flat(), rows.widths
    texts = cells.texts() if widths.max() == 1 else []
    is_bits = bool(texts) and all(re.fullmatch("[01]+", text) for text in texts)
    if is_bits:
        widths = np.array(list(map(len, texts)))
    if (ragged := widths != widths[0]).any():
        row = int(ragged.argmax())
        found = counted(int(widths[row]), "pixel")
        raise rows.fault(row, f"the row has {found}, and the first has {widths[0]:,}")
    width = int(widths[0])
    if is_bits:
        flat = np.frombuffer("".join(texts).encode(), np.uint8) - ord("0")
    else:
        flat = _checked(cells, intake, lambda k: f"{cells.place(k)}, column {k % width + 1}")
    return flat.reshape(-1, width)


def _stacked(rows: Any, intake: Intake) -> NDArray[Any]:
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list | tuple | np.ndarray) or getattr(row, "ndim", 1) != 1:
            raise intake.fault("a picture is a list of rows, and this is no row", f"row {number}")
        if len(row) != len(rows[0]):
            cause = f"the row has {counted(len(row), 'pixel')}, and the first has {len(rows[0]):,}"
            raise intake.fault(cause, f"row {number}")
    flat = array_of(pixel for row in rows for pixel in row)
    return flat.reshape(len(rows), len(rows[0]) if rows else 0)


def _levels(array: Any, intake: Intake) -> NDArray[Any]:
    array = array if hasattr(array, "mask") and isinstance(array, np.ndarray) else np.asarray(array)
    if array.ndim != 2 or not array.size:
        raise intake.fault(
            f"a picture has rows and columns of grey, and this has shape {array.shape}"
        )
    width = array.shape[1]
    flat = _checked(
        array.ravel(), intake, lambda k: f"row {k // width + 1}, column {k % width + 1}"
    )
    return flat.reshape(array.shape)


def _checked(raw: Cells | NDArray[Any], intake: Intake, place: Place) -> NDArray[Any]:
    column = from_cells(raw) if isinstance(raw, Cells) else from_array(raw, intake, place)
    values = column.values
    if column.decimals:
        wrong = values.astype(object) % 10**column.decimals != 0
    else:
        wrong = (values < 0) | (column.kind not in (ColumnKind.NUMBER, ColumnKind.BOOLEAN))
    for gaps in (column.missing, column.infinite):
        wrong = wrong if gaps is None else gaps
    if wrong.any():
        index = int(wrong.argmax())
        shown = raw.text(index) if isinstance(raw, Cells) else str(raw[index])
        cause = f"'{shown[:40]}' is not a grey level, which is a whole number from 0 up"
        raise intake.fault(cause, place(index))
    return values
