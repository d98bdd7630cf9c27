"""Recognise kinds of file that are given by mistake, and refuse them by name."""

import re

from starlang.data.intake import Intake

SIGNATURE_REACH = 1 << 16
PICTURE = rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II[*+]\0|MM\0\*|BM....\0\0\0\0|RIFF....WEBP"

_BINARIES = {
    PICTURE: "a picture",
    rb"MM\0\+": "a big-endian BigTIFF picture (save it as TIFF or PNG)",
    rb"....(ftyp(hei[cx]|mif1|avif)|jP  \r\n)": "a HEIF, AVIF or JPEG 2000 picture",
    rb"%PDF-": "a PDF document",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Office file (save it as .xlsx or .csv)",
    rb"\x80[\x02-\x05]": "a Python pickle (loading one could run code)",
    rb"\x89HDF|MATLAB \d\.\d MAT": "an HDF5 or MATLAB file",
    rb"PAR1\x15": "a Parquet file",
    rb"ARROW1\0": "a Feather or Arrow file",
    rb"SQLite format 3\0": "an SQLite database",
    rb".{257}ustar[\0 ]": "a tar archive (unpack it first)",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "a zstd, 7z or RAR archive (unpack it first)",
    rb"\x1f\x8b|\xfd7zXZ\0": "compressed twice (unpack it first)",
}
_TEXTS = {
    rb"\{\\rtf": "an RTF document (save it as plain text)",
    rb'\{\s*+["}]|\[\s*+([\[{"\]]|-?[\d.]+\s*+[,\]])': "JSON",
    rb"<(!doctype html|html|table)\b": "a web page",
    rb"(<\?xml.*?)?<svg\b": "a picture",
    rb"version https://git-lfs": "a Git LFS pointer (fetch the file with git lfs pull)",
}


def refuse_binary(intake: Intake) -> None:
    for signature, what in _BINARIES.items():
        if re.match(signature, intake.data, re.DOTALL):
            raise intake.unreadable(what)


def refuse_text(intake: Intake, others: dict[bytes, str]) -> None:
    start = intake.data[:SIGNATURE_REACH].lstrip()
    for signature, what in (_TEXTS | others).items():
        if re.match(signature, start, re.DOTALL | re.IGNORECASE):
            raise intake.unreadable(what)
