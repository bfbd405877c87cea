"""Clouds as drivers really write them."""

import numpy as np
import pytest

from wclf_controller import WclfError
from wclf_controller._robot.sensors.cloud import FLOAT32, FLOAT64, Cloud, Field, points_of

POINTS = np.arange(1.0, 25.0).reshape(8, 3) / 8.0


def cloud_of(points, rows=1, order="<", size=4, padding=0, offsets=(0, 1, 2)):
    """`padding` bytes lie before the fields of each point, and after each row."""
    places = [padding + size * offset for offset in offsets]
    step = max(places) + size
    layout = {"names": list("xyz"), "formats": [f"{order}f{size}"] * 3, "offsets": places}
    table = np.zeros(len(points), np.dtype(layout))
    table["x"], table["y"], table["z"] = np.reshape(points, (-1, 3)).T
    data = b"".join(row.tobytes() + bytes(padding) for row in table.reshape(rows, -1))
    fields = tuple(Field(n, at, FLOAT32 if size == 4 else FLOAT64) for n, at in zip("xyz", places))
    width = len(points) // rows
    shape = rows, width, fields, order == ">", step, width * step + padding
    return Cloud(0.0, "base_footprint", *shape, data)


@pytest.mark.parametrize(
    "layout",
    [
        {},
        {"rows": 4},
        {"order": ">"},
        {"size": 8, "order": ">"},
        {"rows": 2, "padding": 5},
        {"offsets": (4, 0, 2)},
    ],
    ids=str,
)
def test_every_layout_gives_the_same_points(layout):
    assert np.array_equal(points_of(cloud_of(POINTS, **layout)).T, POINTS)


def test_invalid_points_are_left_out():
    invalid = [[np.nan] * 3, [1, np.nan, 1], [np.inf, 0, 0], [0, 0, 0], [1e300, 0, 0]]
    assert np.array_equal(points_of(cloud_of([*invalid, *POINTS], size=8)).T, POINTS)
    assert points_of(cloud_of(POINTS)._replace(width=0, fields=(), data=b"")).shape == (3, 0)


@pytest.mark.parametrize("rows", [1, 480])
def test_a_large_cloud_is_thinned_evenly(rows):
    image = np.stack([*np.meshgrid(np.arange(640), np.arange(480)), np.ones((480, 640))], axis=-1)
    x, y, _ = points_of(cloud_of(image.reshape(-1, 3), rows))
    patches = np.histogram2d(x, y, (80, 60), [(0, 640), (0, 480)])[0]
    assert len(x) <= 20_000 and patches.min() > 0


@pytest.mark.parametrize(
    "change, words",
    [
        ({"width": 2000, "height": 2000}, "4,000,000 points, more than the limit"),
        ({"width": 9}, "96 bytes, but its points need 108"),
        ({"point_step": 8}, "'z' does not fit"),
        ({"fields": (Field("x", 0, FLOAT32),)}, "no field 'y'"),
        ({"fields": (Field("x", 0, 2),)}, "'x' must be FLOAT32 or FLOAT64"),
    ],
)
def test_a_bad_cloud_is_refused_with_the_cause(change, words):
    with pytest.raises(WclfError, match=words):
        points_of(cloud_of(POINTS)._replace(**change))
