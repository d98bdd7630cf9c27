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
