"""From a decoded image to grey, in the levels of its file and laid on white."""

import io
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.data.intake import Intake
from starlang.data.loading import import_extra

# ITU-R BT.601 in 16-bit fractions, which is how Pillow makes colour grey.
_LUMA = (19595, 38470, 7471)
_BYTES_PER_PIXEL, _BYTES_PER_BLENDED_PIXEL = 16, 32


def grey_of_image(image: Any, intake: Intake) -> NDArray[Any]:
    """The levels of a Pillow image. Only one that is not yet loaded shows its file's depth."""
    width, height = image.size
    intake.require(width * height * _BYTES_PER_PIXEL, f"a picture of {width:,} by {height:,}")
    if getattr(image, "is_animated", False):
        intake.remark("only the first of its frames is read")
    white = _white_of_file(image)
    has_low_bytes = white == 65535 and image.format == "PNG" and bool(intake.data)
    clear = image.info.get("transparency")
    image = _upright(image, intake)
    if image.mode in ("1", "L", "F") or image.mode.startswith("I"):
        samples = np.asarray(image)[..., np.newaxis]
        if image.mode == "1":
            samples, white, clear = samples.astype(np.uint8), 1, clear and 1
        elif image.mode != "L" and white == 255:
            white = 65535
        elif white not in (255, 65535):
            samples = _unstretched(samples, white)
    elif has_low_bytes:
        intake.require(2 * width * height * _BYTES_PER_PIXEL, "a picture of 16-bit channels")
        samples = np.asarray(image).astype(np.uint16) << 8 | _low_bytes_of_png(intake)
    else:
        samples, clear = np.asarray(image.convert("RGBA")), None
        if white > 255:
            intake.warn("its levels are cut to 8 bits. To keep them, give it as a PNG or PPM file.")
        samples, white = (_unstretched(samples, white), white) if white < 255 else (samples, 255)
    if clear is not None:
        opacity = np.where((samples == clear).all(axis=2, keepdims=True), 0, white)
        samples = np.concatenate([samples, opacity.astype(samples.dtype)], axis=2)
    return grey_of_samples(samples, white, intake)


def grey_of_samples(samples: NDArray[Any], white: int, intake: Intake) -> NDArray[Any]:
    """From samples by line, column and channel: grey or red, green and blue, and perhaps alpha."""
    grey, channels = samples[..., 0], samples.shape[2]
    if channels > 2 and (samples[..., 1:3] != samples[..., :1]).any():
        intake.remark(f"its colours are read as grey levels, from 0 to {white:,}")
        grey = np.full(grey.shape, 1 << 15, np.uint32)
        for channel, share in enumerate(_LUMA):
            grey += samples[..., channel].astype(np.uint32) * share
        grey >>= 16
    if channels % 2 == 0 and (samples[..., -1] < white).any():
        intake.remark(f"its transparent parts are laid on white, which is {white:,}")
        intake.require(grey.size * _BYTES_PER_BLENDED_PIXEL, "a transparent picture")
        ink = (white - grey.astype(np.uint32)) * samples[..., -1].astype(np.uint32)
        grey = white - (ink + white // 2) // white
    return np.ascontiguousarray(grey, samples.dtype)


def _white_of_file(image: Any) -> int:
    """The top level, from what Pillow gives its decoder: PPM's own, or the packing of pixels."""
    for decoder, _, _, arguments in getattr(image, "tile", ())[:1]:
        if decoder in ("ppm", "ppm_plain") and isinstance(arguments, tuple):
            return int(arguments[-1] or 1)
        if packing := re.search(r"\bL;([24])|;(16)[BLN]", str(arguments)):
            return (1 << int(packing[1] or packing[2])) - 1
    return 255


def _unstretched(samples: NDArray[Any], white: int) -> NDArray[Any]:
    """The file's own levels, which Pillow has stretched to fill 8 or 16 bits."""
    stretched = 255 if white < 255 else 65535
    levels = (samples.astype(np.uint32) * white + stretched // 2) // stretched
    return np.asarray(levels, samples.dtype)


def _upright(image: Any, intake: Intake) -> Any:
    return import_extra("PIL.ImageOps", intake).exif_transpose(image)


def _low_bytes_of_png(intake: Intake) -> NDArray[np.uint8]:
    """Pillow keeps only the high bytes of several channels, so decode in the other byte order."""
    image = import_extra("PIL.Image", intake).open(io.BytesIO(intake.data), formats=["PNG"])
    *place, order = image.tile[0]
    is_grey = order == "LA;16B"
    # Pillow has no other order for grey with alpha, whose four bytes are therefore taken whole.
    tile = (*place, "RGBA" if is_grey else order.replace("16B", "16L"))
    image.tile = [getattr(image.tile[0], "_make", tuple)(tile)]  # Named since Pillow 11.
    octets = np.asarray(_upright(image, intake))
    return octets[..., [1, 1, 1, 3]] if is_grey else octets
