"""The samples of a PGM or PPM file. Pillow would rescale them to 8 or 16 bits."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.data.intake import Intake

SIGNATURE = rb"P[2356][\s#]"

_NUMBER = rb"(?:\s|#[^\r\n]*+)++(\d{1,9})"
_HEADER = rb"P(.)" + _NUMBER * 3 + rb"(?:#[^\r\n]*+)?\s"
_BYTES_PER_SAMPLE = 64


def read_samples(intake: Intake) -> tuple[NDArray[Any], int]:
    """The samples by line, column and channel, and the level of white. Raises ValueError."""
    if not (header := re.match(_HEADER, intake.data)):
        raise ValueError("its header cannot be read")
    form, width, height, white = map(int, header.groups())
    if not 0 < white < 1 << 16:
        raise ValueError(f"its top level is {white:,}, and must be from 1 to 65,535")
    shape = height, width, 3 if form in (3, 6) else 1
    count, content = height * width * shape[2], intake.data[header.end() :]
    sample = np.dtype(">u2" if white > 255 else "u1")
    samples: NDArray[Any]
    if form in (2, 3):
        intake.require(len(content) // 2 * _BYTES_PER_SAMPLE)
        words = re.sub(rb"#[^\r\n]*", b"", content).split()
        samples, rest = np.array(list(map(int, words[:count]))), b" ".join(words[count:])
    else:
        size = count * sample.itemsize
        # A header that was written in text mode on Windows ends in two bytes.
        if header[0].endswith(b"\r") and content.startswith(b"\n") and len(content) == size + 1:
            content = content[1:]
        samples = np.frombuffer(content, sample, min(count, len(content) // sample.itemsize))
        rest = content[size:].strip()
    if len(samples) < count:
        raise ValueError(f"it has {len(samples):,} of its {count:,} samples")
    if count and not 0 <= samples.min() <= samples.max() <= white:
        raise ValueError(f"it has a level that is not from 0 to {white:,}")
    if re.match(rb"P\d", rest):
        intake.remark("only the first of its frames is read")
    elif rest:
        intake.warn(f"it has more than the {width:,} by {height:,} pixels that its header states")
    return samples.astype(sample.newbyteorder("=")).reshape(shape), white
