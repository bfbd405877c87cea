"""Findings on the lidar: its mount, its timing, its blind zone, and what it sees of the robot."""

from cmath import phase
from collections.abc import Iterator
from math import degrees, hypot

import numpy as np

from ..._parameters.robot import LidarSettings, RobotSettings
from ..._parameters.table import SPECS
from ..._robot.base.footprint import footprint_of
from ..._robot.geometry import wrap
from ..._robot.localisation.frames import Transform
from ..measures.near_returns import BlindZone
from ..measures.sharpness import ORDERS, SHIFTS, SURE, Sharpness
from ..player import Player
from .finding import Finding, Status, in_words

_WIDEST_SPREAD = 0.04  # s of a shift that counts as known
_EDGE = 0.05  # s from the end of the shifts tried, within which the best one may lie beyond it
_LEAST_SHIFT = 0.04  # s; the tracker allows for that much
_SAME_PLACE = 0.01  # m and rad between two mounts, and m between two ranges
_NOISE = 0.02  # m that the outline has to reach past the robot's own returns
_ATTACHED = 0.25  # m from the outline within which a thing may be part of the robot
_SPECK = 2  # directions that dirt fills, at most


def lidar_findings(
    settings: RobotSettings, player: Player, tf_mount: Transform | None
) -> Iterator[Finding]:
    """Yield what there is to say of the lidar. `tf_mount` is what the recorded tf says."""
    measures = player.lidar
    yield _mount(settings.lidar, tf_mount, measures.sharpness)
    yield from _timing(settings.lidar, measures.sharpness, measures.sweep_time)
    yield _blind_zone(measures.blind_zone, settings.lidar.blind_range)
    yield _own_returns(settings, measures.own_returns.points())
    for text in player.shadow.warnings:
        yield Finding(Status.NOTE, f"the node would warn: {text}")
    tally = player.obstacles
    if tally.scans_with_movers:
        text = f"something is taken to move in {tally.scans_with_movers} of {tally.scans} scans"
        yield Finding(Status.NOTE, text, "If nothing did, see to the lidar's other findings first.")
    elif tally.scans:
        yield Finding(Status.OK, "nothing is taken to move")
    if tally.hold_times:
        yield Finding(
            Status.NOTE,
            f"obstacles would have held the robot back for {tally.held_for:.1f} s in all, "
            f"at {in_words(tally.hold_times)}",
            "If nothing was in its way then, look at --plot with a .gif.",
        )


def _mount(lidar: LidarSettings, from_tf: Transform | None, sharpness: Sharpness) -> Finding:
    x, y, yaw = from_tf.pose if from_tf else (lidar.x, lidar.y, lidar.yaw)
    source = "tf" if from_tf else "the parameters, for want of tf,"
    text = f"by {source} the lidar is mounted at x = {x:.3f} m, y = {y:.3f} m, {degrees(yaw):.0f}°"
    if sharpness.is_mirrored():
        advice = "If it hangs upside down, tf has to say so. Else the odometry turns the wrong way."
        return Finding(Status.CHANGE, f"{text}, but the walls are sharpest if mirrored", advice)
    if turn := wrap(sharpness.turn()):
        text += f", but the walls are sharpest with it turned by {degrees(turn):.0f}°"
        if from_tf:
            return Finding(Status.CHANGE, text, "Correct the robot's description.")
        values = {"obstacles.sensor_yaw": round(wrap(yaw + turn), 4) + 0.0}
        return Finding(Status.CHANGE, text, "Correct its heading, and replay again.", values)
    if from_tf is None:
        return Finding(Status.NOTE, text, "Check that, or record tf_static too.")
    if max(hypot(x - lidar.x, y - lidar.y), abs(wrap(yaw - lidar.yaw))) < _SAME_PLACE:
        return Finding(Status.OK, text)
    names = "obstacles.sensor_x", "obstacles.sensor_y", "obstacles.sensor_yaw"
    values = {name: round(value, 4) for name, value in zip(names, (x, y, yaw))}
    if any(abs(value) > SPECS[name].high for name, value in values.items()):
        return Finding(Status.CHANGE, text, "That is far off: correct the robot's description.")
    return Finding(Status.CHANGE, text, "The parameters differ, and count if tf fails.", values)


def _timing(lidar: LidarSettings, sharpness: Sharpness, sweep_time: float) -> Iterator[Finding]:
    (other,) = set(ORDERS) - {lidar.order}
    order = other if (sharpness.order_odds(other) or 0.0) >= SURE else lidar.order
    shift = sharpness.shift(order)
    if shift is None or shift.spread > _WIDEST_SPREAD:
        advice = "Turn on the spot near some walls, starting and stopping a few times."
        yield Finding(Status.UNKNOWN, "the scans' timing: the motion does not show it", advice)
        return
    if not SHIFTS[0] + _EDGE < shift.value < SHIFTS[-1] - _EDGE:
        text = f"the scans' timing is off by {abs(shift.value):.1f} s or more"
        yield Finding(Status.CHANGE, text, "Look at the clocks and the lidar's driver.")
        return
    if order != lidar.order:
        text = f"the walls are sharper if the beams are measured {order}"
        yield Finding(Status.CHANGE, text, "Say so.", {"obstacles.scan_order": order})
    text = (
        f"the walls are sharpest if the scans are {abs(shift.value):.2f} ± {shift.spread:.2f} s "
        f"{'older' if shift.value >= 0.0 else 'younger'} than their stamps say"
    )
    if abs(shift.value - lidar.delay) < _LEAST_SHIFT + shift.spread:
        yield Finding(Status.OK, "the walls are sharpest with the timing as it is set")
    elif shift.value > -_LEAST_SHIFT:
        values = {"obstacles.scan_delay": _as_delay(shift.value)}
        yield Finding(
            Status.CHANGE, text, "In a turn, that smears walls and feigns movers.", values
        )
    elif lidar.stamp == "end" and shift.value + sweep_time > -_LEAST_SHIFT:
        delay = _as_delay(shift.value + sweep_time)
        both = {"obstacles.scan_stamp": "start", "obstacles.scan_delay": delay}
        yield Finding(Status.CHANGE, text, "The driver seems to stamp a sweep's start.", both)
    else:
        advice = "The odometry is stamped late, or the two are on different clocks: mend that."
        yield Finding(Status.CHANGE, text, advice)


def _as_delay(shift: float) -> float:
    return round(shift, 2) if shift > _LEAST_SHIFT else 0.0


def _blind_zone(zone: BlindZone, configured: float) -> Finding:
    if zone.edge is not None:
        text = f"the blind zone ends {zone.edge:.2f} m from the lidar"
        if zone.edge < configured + 1.5 * _SAME_PLACE:
            return Finding(Status.OK, text)
        advice = "What is nearer than that has to be remembered."
        return Finding(Status.CHANGE, text, advice, {"obstacles.blind_range": round(zone.edge, 2)})
    if zone.nearest is not None and zone.nearest < configured + 0.5 * _SAME_PLACE:
        text = f"the blind zone is no wider than {zone.nearest:.2f} m, where surfaces were seen"
        return Finding(Status.OK, text)
    advice = "Slowly bring a board up to the lidar, while you record."
    text = f"the blind zone: nothing came nearer than {zone.nearest or 1.0:.2f} m"
    return Finding(Status.UNKNOWN, text, advice)


def _own_returns(settings: RobotSettings, points: np.ndarray | None) -> Finding:
    if points is None:
        text = "returns from the robot's own body: they show only when it turns"
        return Finding(Status.UNKNOWN, text, "Turn it on the spot.")
    body = footprint_of(settings.body)
    outside = points[~body.contains(points, -0.25 * _NOISE)]
    if not len(points):
        return Finding(Status.OK, "the lidar sees nothing of the robot's own body")
    if not len(outside):
        return Finding(Status.OK, "the returns from the robot's own body lie within its footprint")
    farthest = outside[np.abs(outside).argmax()]
    text = (
        f"returns travel with the robot outside its footprint, the farthest {abs(farthest):.2f} m "
        f"away at {degrees(phase(farthest)):.0f}°"
    )
    attached = outside[body.contains(outside, _ATTACHED if len(outside) > _SPECK else 5.0 * _NOISE)]
    if not len(attached):
        return Finding(Status.CHANGE, text, "Clean the lidar, and clear its view of cables.")
    advice = "If that is its own body, the outline has to take it in: it counts as an obstacle."
    if len(body.corners):
        return Finding(Status.CHANGE, text, f"{advice} Widen robot.footprint.")
    radius = round(float(np.abs(attached).max()) + _NOISE, 3)
    return Finding(Status.CHANGE, text, advice, {"robot.radius": radius})
