import zlib
from struct import pack

import numpy as np
import pytest
from PIL import Image

from starlang.base.errors import InputError
from starlang.base.feedback import collecting_notes
from starlang.data.pictures import read_picture

GREY = [[0, 128, 7], [255, 1, 9]]


@pytest.mark.parametrize("name", ["t.png", "t.bmp", "t.tiff", "t.pgm", "t.gif"])
def test_a_grey_file(tmp_path, name):
    Image.fromarray(np.array(GREY, np.uint8)).save(tmp_path / name)
    with collecting_notes() as notes:
        assert read_picture(tmp_path / name).tolist() == GREY
    assert not notes


def test_other_depths_and_colour(tmp_path):
    for pixels in (np.array([[0, 60_000]], np.uint16), np.array([[True, False]])):
        Image.fromarray(pixels).save(tmp_path / "t.png")
        assert read_picture(tmp_path / "t.png").tolist() == pixels.tolist()
    Image.new("RGB", (2, 1), "red").save(tmp_path / "t.png")
    with collecting_notes() as notes:
        assert read_picture(tmp_path / "t.png").tolist() == [[76, 76]]
    assert "colours are read as grey" in notes[0]


def test_grids(save, tmp_path):
    np.save(tmp_path / "t.npy", np.array(GREY, float))
    grids = [
        save("0,128,7\n255,1,9"),
        save("# x\n0 128 7\r\n255 1 9.0", "t.txt"),
        tmp_path / "t.npy",
    ]
    for value in (*grids, GREY, np.array(GREY), Image.fromarray(np.array(GREY, np.uint8))):
        assert read_picture(value).tolist() == GREY
    for value in (save("010\n110\n"), ["010", "110"]):
        assert read_picture(value).tolist() == [[0, 1, 0], [1, 1, 0]]


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (b"1,2\n3\n4,5", "line 2: the row has 1 pixel, and the first has 2"),
        (b"010\n11", "line 2: the row has 2 pixels"),
        (b"1,2\n3,x", "line 2: the value 'x' is not a number"),
        (b"1,,2\n3,4,5", "line 1, column 2: '' is not a grey level"),
        (b"a,b\nc,d", "line 1, column 1: 'a' is not a grey level"),
        (b'""', "is not a grey level"),
        (b"\x89PNG\r\n", "picture is damaged"),
        (b"MM\0+\0\x08\0\0", "this is a big-endian BigTIFF picture"),
        (b"\0\0\0\x18ftypheic", "this is a HEIF, AVIF or JPEG 2000 picture"),
        ([[1, 2], [3, -1]], "row 2, column 2: '-1' is not a grey level"),
        ([[1, 0.5]], "row 1, column 2: '0.5' is not"),
        ([[1, 2], [3]], "row 2: the row has 1 pixel"),
        (np.zeros((2, 2, 3)), r"has shape \(2, 2, 3\)"),
        ([], "has shape"),
    ],
)
def test_faults(save, value, message):
    with pytest.raises(InputError, match=message):
        read_picture(save(value) if isinstance(value, bytes) else value)


def test_a_small_file_that_unpacks_past_the_budget(tmp_path):
    Image.new("1", (4000, 4000)).save(tmp_path / "t.png")
    with pytest.raises(InputError, match="a picture of 4,000 by 4,000 needs"):
        read_picture(tmp_path / "t.png", 10_000_000)


def png_of_16_bits(pixels):
    def chunk(content):
        return pack(">I", len(content) - 4) + content + pack(">I", zlib.crc32(content))

    height, width, channels = np.shape(pixels)
    header = pack(">IIBBBBB", width, height, 16, {2: 4, 3: 2, 4: 6}[channels], 0, 0, 0)
    rows = zlib.compress(b"".join(b"\0" + row.tobytes() for row in np.array(pixels, ">u2")))
    parts = (b"IHDR" + header, b"IDAT" + rows, b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, parts))


@pytest.mark.parametrize(
    ("greys", "alpha"), [(1, [65_535]), (1, [65_534]), (3, []), (3, [65_535]), (3, [9])]
)
def test_a_grey_png_keeps_16_bits_whatever_its_channels(save, greys, alpha):
    levels = [[300, 60_000, 0], [1, 65_535, 256]]
    path = save(png_of_16_bits([[[level] * greys + alpha for level in row] for row in levels]))
    with collecting_notes() as notes:
        assert read_picture(path).tolist() == levels
    assert notes == ["t.csv: its transparency is left out"] * (alpha not in ([], [65_535]))


def test_16_bits_are_never_cut_in_silence(save):
    with collecting_notes() as notes:
        assert read_picture(save(png_of_16_bits([[[65_535, 0, 0]]]))).tolist() == [[76]]
        assert read_picture(save(b"P6 1 1 65535\n" + b"\xff" * 6)).tolist() == [[255]]
        read_picture(Image.open(save(png_of_16_bits([[[300, 65_535]]]))))
    assert "from 0 to 255" in notes[0]
    assert ["cut to 8 bits" in note for note in notes[1:]] == [True, True]


def test_bigtiff(save):
    fields = {256: 2, 257: 1, 258: 8, 262: 1, 273: 16, 278: 1, 279: 2}
    entries = b"".join(pack("<HHQQ", tag, 4, 1, value) for tag, value in fields.items())
    header = b"II+\0" + pack("<HHQ", 8, 0, 18)
    content = header + bytes([7, 200]) + pack("<Q", len(fields)) + entries + bytes(8)
    assert read_picture(save(content)).tolist() == [[7, 200]]
