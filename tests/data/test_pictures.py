import zlib
from itertools import product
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


def png(pixels, depth=16, **chunks):
    """A PNG of samples by line, column and channel, written with no library."""

    def chunk(content):
        return pack(">I", len(content) - 4) + content + pack(">I", zlib.crc32(content))

    def line(samples):
        bits = "".join(f"{sample:0{depth}b}" for sample in np.ravel(samples))
        return b"\0" + np.packbits(list(map(int, bits))).tobytes()

    height, width, channels = np.shape(pixels)
    colour = 3 if "PLTE" in chunks else {1: 0, 2: 4, 3: 2, 4: 6}[channels]
    header = pack(">IIBBBBB", width, height, depth, colour, 0, 0, 0)
    rows = zlib.compress(b"".join(map(line, pixels)))
    parts = {"IHDR": header, **chunks, "IDAT": rows, "IEND": b""}
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunk(k.encode() + v) for k, v in parts.items())


def read_with_notes(value):
    with collecting_notes() as notes:
        return read_picture(value).tolist(), " ".join(notes)


@pytest.mark.parametrize(
    ("depth", "greys", "has_alpha"),
    [*product([1, 2, 4], [1], [False]), *product([8, 16], [1, 3], [False, True])],
)
def test_a_png_keeps_its_levels_and_is_laid_on_white(save, depth, greys, has_alpha):
    white = 2**depth - 1
    levels = [0, 1, white // 3, white - 1, white]
    opaque = [[[level] * greys + [white] * has_alpha for level in levels]]
    assert read_with_notes(save(png(opaque, depth))) == ([levels], "")
    if has_alpha:
        clear = png([[[level] * greys + [a] for level in levels] for a in levels], depth)
        laid = [
            [round((level * a + white * (white - a)) / white) for level in levels] for a in levels
        ]
        assert read_picture(save(clear)).tolist() == laid
    for key in () if has_alpha else (0, 1):
        keyed = png(opaque, depth, tRNS=pack(">H", key) * greys)
        laid = [white if level == key else level for level in levels]
        assert read_picture(save(keyed)).tolist() == [laid]


@pytest.mark.parametrize("depth", [2, 8])
@pytest.mark.parametrize(("alphas", "laid"), [(b"\0", [255, 0, 76]), (b"\0\x33", [255, 204, 76])])
def test_a_palette_is_laid_on_white(save, depth, alphas, laid):
    content = png([[[0], [1], [2]]], depth, PLTE=bytes([0] * 6 + [255, 0, 0]), tRNS=alphas)
    levels, notes = read_with_notes(save(content))
    assert levels == [laid] and "laid on white, which is 255" in notes


@pytest.mark.parametrize(
    ("name", "mode"),
    [("t.gif", "RGBA"), ("t.webp", "RGBA"), ("t.tiff", "RGBA"), ("t.tiff", "LA"), ("t.png", "LA")],
)
def test_ink_on_a_transparent_ground(tmp_path, name, mode):
    image = Image.fromarray(np.array([[[0, 0, 0, 255], [0, 0, 0, 0]]], np.uint8)).convert(mode)
    image.save(tmp_path / name, lossless=True)
    assert read_picture(tmp_path / name).tolist() == read_picture(image).tolist() == [[0, 255]]


@pytest.mark.parametrize("white", [1, 15, 100, 255, 256, 1023, 4095, 65535])
@pytest.mark.parametrize("form", [2, 3, 5, 6])
def test_pgm_and_ppm_keep_their_levels(save, form, white):
    levels = [[0, 1], [white // 2, white]]
    samples = np.repeat(levels, 3 if form in (3, 6) else 1)
    plain = " ".join(map(str, samples)).encode()
    content = plain if form < 5 else samples.astype(">u2" if white > 255 else "u1").tobytes()
    path = save(b"P%d\n# made here\n2 2\n%d\n%b" % (form, white, content))
    assert read_with_notes(path) == (levels, "")
    with Image.open(path) as image:
        found, notes = read_with_notes(image)
    assert "cut to 8 bits" in notes if form in (3, 6) and white > 255 else found == levels


def test_colour_becomes_grey_in_the_files_levels(save):
    colours = Image.fromarray(np.random.default_rng(0).integers(0, 256, (40, 40, 3), np.uint8))
    assert (read_picture(colours) == np.asarray(colours.convert("L"))).all()
    assert read_picture(save(png([[[65_535, 0, 0]]]))).tolist() == [[round(0.299 * 65_535)]]
    levels, notes = read_with_notes(save(b"P3 1 1 1000 1000 0 0"))
    assert levels == [[299]] and "from 0 to 1,000" in notes


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"P2 2 1 9 1", "it has 1 of its 2 samples"),
        (b"P5 99999 99999 999 ab", "it has 1 of its 9,999,800,001 samples"),
        (b"P2 2 1 9 1 10", "a level that is not from 0 to 9"),
        (b"P2 1 1 9 " + b"9" * 30, "a level that is not from 0 to 9"),
        (b"P2 2 1 9 1 x", "damaged"),
        (b"P2 1 1 0 0", "its top level is 0"),
        (b"P5 0 0 9 ", "has shape"),
        (b"P6 2 two", "its header cannot be read"),
    ],
)
def test_a_faulty_pgm_is_refused(save, content, message):
    with pytest.raises(InputError, match=message):
        read_picture(save(content))


def test_what_follows_the_pixels_of_a_pgm_is_mentioned(save):
    assert "more than the 1 by 1 pixels" in read_with_notes(save(b"P2 1 1 9 3 4"))[1]
    assert "only the first" in read_with_notes(save(b"P5 1 1 255 aP5 1 1 255 b"))[1]
    assert read_with_notes(save(b"P5\r\n2 1\r\n255\r\nab")) == ([[97, 98]], "")


def test_bigtiff(save):
    fields = {256: 2, 257: 1, 258: 8, 262: 1, 273: 16, 278: 1, 279: 2}
    entries = b"".join(pack("<HHQQ", tag, 4, 1, value) for tag, value in fields.items())
    header = b"II+\0" + pack("<HHQ", 8, 0, 18)
    content = header + bytes([7, 200]) + pack("<Q", len(fields)) + entries + bytes(8)
    assert read_picture(save(content)).tolist() == [[7, 200]]
