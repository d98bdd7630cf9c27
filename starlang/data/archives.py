"""Zip archives, which is what `.xlsx` and `.npz` files are, and NumPy's `.npy`. No pickles."""

import io
import math
import warnings
import zipfile
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from starlang.data.intake import Intake
from starlang.data.loading import blaming_the_file, check_unpacked_size


def unzip(intake: Intake) -> dict[str, bytes]:
    """Each member's content, once their sizes are known to be within the limits."""
    with (
        blaming_the_file(intake, "zip archive"),
        zipfile.ZipFile(io.BytesIO(intake.data)) as archive,
    ):
        members = archive.infolist()
        check_unpacked_size(sum(each.file_size for each in members), len(intake.data), intake)
        content = {}
        for member in members:
            # zipfile unpacks other methods without bound, whatever size the member claims.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise intake.fault("this zip archive is neither a workbook nor a NumPy file")
            with archive.open(member) as stream:
                content[member.filename] = stream.read(member.file_size + 1)
        return content


def npy_array(data: bytes, intake: Intake) -> NDArray[Any]:
    """As `numpy.load`, but trusting no size that the bytes do not bear out."""
    stream = io.BytesIO(data)
    with blaming_the_file(intake, "NumPy file"), warnings.catch_warnings(action="ignore"):
        first_version = npy.read_magic(stream) == (1, 0)
        header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
        shape, by_columns, dtype = header(stream)
        if dtype.hasobject:
            raise intake.fault("it holds pickled objects, and loading those could run code")
        size = math.prod(shape)
        intake.require(size * dtype.itemsize, f"an array of shape {shape}")
        flat = np.frombuffer(data, dtype, size, stream.tell())
        for field in [flat[name] for name in dtype.names or ()] or [flat]:
            # NumPy would make strings of codes that are no characters.
            if field.dtype.kind == "U":
                field.tobytes().decode(f"utf-32-{'be' if field.dtype.str[0] == '>' else 'le'}")
        return flat.reshape(shape, order="F" if by_columns else "C").copy()
