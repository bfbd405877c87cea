import re

import numpy as np
import pytest
from PIL import Image

from wclf_controller import WclfError
from wclf_controller._map_file import read_map
from wclf_controller._maps import OccupancyMap

GREYS = np.array([[0, 70, 128], [205, 254, 255]], np.uint8)
TRINARY = [[-1, 0, 0], [100, 100, -1]]
FIELDS = {
    "image": "map.pgm",
    "resolution": "0.05",
    "origin": "[-1.5, 2, 0.3]",
    "negate": "0",
    "occupied_thresh": "0.65",
    "free_thresh": "0.196",
}


@pytest.fixture
def saved(tmp_path):
    """Write a map whose fields differ by the given ones, and return the YAML's path."""
    (tmp_path / "map.pgm").write_bytes(b"P5\n# CREATOR: an editor\n3 2\n255\n" + GREYS.tobytes())

    def save(**changes):
        lines = (f"{key}: {text}\n" for key, text in (FIELDS | changes).items() if text)
        (tmp_path / "map.yaml").write_text("".join(lines), encoding="utf-8")
        return tmp_path / "map.yaml"

    return save


@pytest.mark.parametrize(
    "changes, cells, obstacles",
    [
        ({}, TRINARY, 2),
        ({"free_thresh": "0.25"}, [[-1, 0, 0], [100, 100, -1]], 2),
        ({"negate": "true"}, [[100, 100, 100], [0, -1, -1]], 3),
        ({"mode": "Scale"}, [[0, 0, 0], [100, 100, 67]], 2),
        ({"mode": "raw", "negate": "1"}, [[-1, -1, -1], [0, 70, -1]], 1),
    ],
)
def test_greys_become_cells_with_the_bottom_row_first(saved, changes, cells, obstacles):
    grid = read_map(saved(**changes))
    assert (grid.cells.tolist(), grid.occupied.sum()) == (cells, obstacles)
    assert (grid.resolution, grid.origin) == (0.05, (-1.5, 2.0, 0.3))


@pytest.mark.parametrize("mode", ["L", "LA", "P", "RGB", "RGBA", "16 bits"])
def test_every_kind_of_png_gives_the_same_map(saved, tmp_path, mode):
    deep = Image.fromarray(GREYS.astype(np.uint16) * 257)
    (deep if mode == "16 bits" else Image.fromarray(GREYS).convert(mode)).save(tmp_path / "a.png")
    assert read_map(saved(image="a.png")).cells.tolist() == TRINARY


def test_a_transparent_pixel_is_unknown(saved, tmp_path):
    Image.fromarray(np.array([[[0, 255], [0, 254]]], np.uint8)).save(tmp_path / "a.png")
    assert read_map(saved(image=tmp_path / "a.png")).cells.tolist() == [[100, -1]]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_as_people_save_it_reads_like_a_clean_one(saved, encoding):
    path = saved(image=r".\map.pgm", resolution="\t5e-2 # größer", negate="", author="me")
    path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    grid = read_map(path)
    assert (grid.cells.tolist(), grid.resolution) == (TRINARY, 0.05)


def test_an_image_is_found_however_its_accents_are_spelt(saved, tmp_path):
    (tmp_path / "map.pgm").rename(tmp_path / "caf\xe9.pgm")
    assert read_map(saved(image="cafe\u0301.pgm")).cells.tolist() == TRINARY


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"image": "other.pgm"}, "other.pgm does not exist"),
        ({"image": "map.yaml"}, "is no PGM, PNG"),
        ({"image": "[a, b]"}, "image must be one value"),
        ({"resolution": ""}, "resolution is missing"),
        ({"resolution": "0,05"}, "decimal point"),
        ({"resolution": "-1"}, "resolution is -1"),
        ({"origin": "[0, 0]"}, "3 numbers"),
        ({"origin": "[0, nan, 0]"}, "origin must be a number"),
        ({"origin": "[0, 0, -nan]"}, "write 0"),
        ({"origin": "[0, 0"}, "not valid YAML"),
        ({"origin": "[" * 5000}, "not valid YAML"),
        ({"occupied_thresh": "65"}, "from 0 to 1"),
        ({"resolution": "0.05\nresolution: 0.1"}, "resolution is given twice"),
        ({"mode": "binary"}, "trinary, scale, raw"),
        ({"negate": "maybe"}, "0 or 1"),
        ({"negate": "", "negated": "1"}, "did you mean 'negate'"),
    ],
)
def test_a_mistake_names_the_file_and_the_cause(saved, changes, message):
    with pytest.raises(WclfError, match=r"map\.yaml: .*" + re.escape(message)):
        read_map(saved(**changes))


@pytest.mark.parametrize(
    "size, message",
    [("5000 5000", "over the limit"), ("99999 99999", "over the limit"), ("30 20", "damaged")],
)
def test_an_image_is_judged_by_its_header(saved, tmp_path, size, message):
    (tmp_path / "map.pgm").write_bytes(f"P5 {size} 255 abc".encode())
    with pytest.raises(WclfError, match=message):
        read_map(saved())


def test_a_map_cannot_change():
    cells = np.zeros((2, 2), np.int8)
    grid = OccupancyMap(cells, 0.1)
    cells[0, 0] = 100
    assert not grid.cells.any() and not grid.cells.flags.writeable


@pytest.mark.parametrize(
    "cells, origin, message",
    [
        ([[0, 200]], (0, 0, 0), "cell is 200"),
        ([0, 100], (0, 0, 0), "rows of whole numbers"),
        ([[0.5]], (0, 0, 0), "rows of whole numbers"),
        (np.zeros((0, 3), int), (0, 0, 0), "empty"),
        ([[0]], (0, np.inf, 0), "origin"),
    ],
)
def test_a_malformed_map_is_refused(cells, origin, message):
    with pytest.raises(WclfError, match=message):
        OccupancyMap(cells, 0.1, origin)
