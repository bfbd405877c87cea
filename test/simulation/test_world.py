"""The world's geometry, against slow and obvious calculations."""

from cmath import rect
from math import inf, pi, sqrt, tau

import numpy as np
import pytest

from wclf_controller import WclfError
from wclf_controller._maps import OccupancyMap
from wclf_controller._simulation.geometry import rays
from wclf_controller._simulation.world import World

SQUARE = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
ELL = np.array([0, 2, 2 + 1j, 1 + 1j, 1 + 2j, 2j])


def random_world(seed):
    """Return a world, and its discs and walls, with four walls for each occupied cell."""
    random = np.random.default_rng(seed)
    discs = np.column_stack([random.uniform(-4, 4, (40, 2)), random.uniform(0.01, 0.3, 40)])
    starts = random.uniform(-4, 4, (12, 2))
    walls = np.hstack([starts, starts + random.uniform(-2, 2, (12, 2))])
    cells = random.choice([-1, 0, 100], (9, 14), p=[0.3, 0.5, 0.2])
    yaw = random.uniform(-pi, pi)
    world = World(discs.ravel(), walls.ravel(), OccupancyMap(cells, 0.3, (-1.0, 0.5, yaw)))
    sides = [(complex(a, b), complex(c, d)) for a, b, c, d in walls]
    for row, column in np.argwhere(cells == 100):
        corners = -1 + 0.5j + rect(0.3, yaw) * (column + 1j * row + np.array([0, 1, 1 + 1j, 1j]))
        sides += zip(corners, np.roll(corners, 1))
    return world, discs, np.array(sides).T


def slow_cast(discs, sides, origin, angle):
    direction, (a, b) = rect(1.0, angle), sides

    def cross(p, q):
        return p.real * q.imag - p.imag * q.real

    along, share = (cross(a - origin, q) / cross(direction, b - a) for q in (b - a, direction))
    hits = along[(share >= 0) & (share <= 1)].tolist()
    for x, y, radius in discs:
        local = (complex(x, y) - origin) / direction
        if abs(local.imag) <= radius:
            hits.append(local.real - sqrt(radius**2 - local.imag**2))
    return min((hit for hit in hits if hit > 0), default=inf)


@pytest.mark.parametrize("seed", range(8))
def test_every_ray_ends_at_the_first_obstacle(seed, monkeypatch):
    monkeypatch.setattr(rays, "_BATCH", 300 if seed > 5 else rays._BATCH)
    (world, discs, sides), random = random_world(seed), np.random.default_rng(seed)
    angles = random.uniform(-20, 20, 150) if seed % 2 else 3 - tau / 150 * np.arange(150)
    origins = complex(*random.uniform(-2, 2, 2)) + np.linspace(0, [0, 0.05, 3j][seed % 3], 150)
    free = np.array([not world.squares.cover(origin) for origin in origins])
    expected = np.array([slow_cast(discs, sides, *ray) for ray in zip(origins, angles)])
    assert np.isfinite(expected[free]).sum() > 30
    assert world.cast(origins, angles)[free] == pytest.approx(expected[free])
    near = np.where(expected <= 1.0, expected, inf)
    assert world.cast(origins, angles, 0.0, 1.0)[free] == pytest.approx(near[free])


def test_no_ray_slips_between_cells_that_touch_at_a_corner():
    diamond = 100 * (np.abs(np.arange(-5, 6))[:, None] + np.abs(np.arange(-5, 6)) == 5)
    world = World(grid=OccupancyMap(diamond, 0.05, (-0.275, -0.275, 0.0)))
    corners = world.squares.edges.starts
    assert world.cast(0j, np.angle(corners)).max() < 0.3


@pytest.mark.parametrize("seed", range(4))
def test_the_gap_of_a_polygon_is_that_of_its_nearest_point(seed):
    (world, discs, (a, b)), random = random_world(seed), np.random.default_rng(seed)
    shares, clear = np.linspace(0, 1, 101)[:, None], 0
    for _ in range(40):
        place, turn = complex(*random.uniform(-6, 6, 2)), rect(0.2, random.uniform(0, tau))
        outline = place + turn * ELL
        rim = (outline + shares * (np.roll(outline, 1) - outline)).reshape(-1, 1)
        along = np.clip(((rim - a) / (b - a)).real, 0, 1)
        to_discs = np.abs(rim - discs[:, 0] - 1j * discs[:, 1]) - discs[:, 2]
        nearest = min(np.abs(rim - a - along * (b - a)).min(), to_discs.min())
        gap = world.gap(outline, 0.1) + 0.1
        assert gap <= nearest + 1e-9 or gap <= 0.0
        if gap > 1e-9:
            clear += 1
            assert gap == pytest.approx(nearest, abs=0.002)
    assert clear > 15


@pytest.mark.parametrize(
    "world",
    [
        World([0.1, 0.2, 0.05]),
        World([0.0, 0.0, 9.0]),
        World([], [-0.2, 0.0, 0.3, 0.1]),
        World([], [-5.0, 0.3, 5.0, 0.4]),
        World(grid=OccupancyMap(np.array([[100]]), 0.05)),
        World(grid=OccupancyMap(np.full((9, 9), 100), 1.0, (-4.0, -4.0, 0.0))),
        World(movers=[0.0, 0.0, 0.1, 0.0, 0.0]),
    ],
    ids=["disc in", "in disc", "wall in", "wall through", "cell in", "in cells", "mover in"],
)
def test_overlap_is_contact_whichever_way_the_corners_run(world):
    assert world.gap(SQUARE) <= 0.0 and world.gap(SQUARE[::-1]) <= 0.0
    assert world.gap(SQUARE + 30) > 10.0


def test_a_notch_is_not_part_of_a_polygon():
    assert World([1.5, 1.6, 0.1]).gap(ELL, 0.05) == pytest.approx(0.35)


def test_cells_are_squares_where_the_origin_puts_them():
    world = World(grid=OccupancyMap(np.array([[0, 0, 100], [-1, 0, 0]]), 0.5, (1.0, 0.0, pi / 2)))
    assert world.cast(0.75 + 0j, np.array([pi / 2, 0.0])) == pytest.approx([1.0, inf])
    assert world.gap(np.array([1.3 + 1.9j]), 0.1) == pytest.approx(0.4)
    assert world.distance(0.75 + 1.1j) == pytest.approx(-0.1)


@pytest.mark.parametrize(
    "times, places",
    [([], [2.0, 3.0, 7.0]), ([1.0, 3.0], [2.0, 2.5, 3.5]), ([1.0, inf], [2, 2.5, 6.5])],
)
def test_a_mover_waits_moves_and_stands(times, places):
    world = World(movers=[2.2, 0.0, 0.2, 0.5, 0.0], mover_times=times)
    for time, place in zip((0.0, 2.0, 10.0), places):
        assert world.cast(0j, np.zeros(1), time) == pytest.approx([place])
        assert world.gap(0j, 0.1, time) == pytest.approx(place - 0.1)


def test_an_empty_world_is_infinitely_far():
    for world in World(), World(grid=OccupancyMap(np.zeros((2, 2), int), 0.1)):
        assert world.empty and world.gap(SQUARE) == inf
        assert world.cast(0j, np.zeros(2)).tolist() == [inf, inf]


def test_a_map_of_noise_is_refused():
    board = 100 * (np.add.outer(np.arange(800), np.arange(800)) % 2)
    with pytest.raises(WclfError, match="too speckled"):
        World(grid=OccupancyMap(board, 0.05))
