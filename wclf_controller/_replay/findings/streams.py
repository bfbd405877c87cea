"""Findings on rates, gaps, repeats and clocks."""

from collections.abc import Iterator
from math import ceil

from ..._parameters.table import SPECS
from ..measures.timing import Timing
from ..own_time import OwnTime
from ..survey import Survey
from .finding import Finding, Status

_SPARE_PERIODS = 2.2  # that a time-out should allow, so that one lost message stops nothing
_SAME_CLOCK = 0.15  # s between two clocks that transport and jitter explain
_SINCE_1970 = 1e9  # s by which stamps are behind if they count from a start, and give no date
_FEW = 0.05  # share of the messages that may repeat a pose, or a stamp, by chance


def odometry_findings(survey: Survey, own_time: OwnTime | None) -> Iterator[Finding]:
    """Yield what there is to say of the odometry as a stream."""
    timing, repeats = survey.odometry, survey.repeats
    yield from _regularity(timing, "odom_timeout")
    if timing.disordered > _FEW * timing.count:
        yield Finding(
            Status.CHANGE,
            f"{timing.disordered / timing.count:.0%} of the stamps do not advance",
            "Make sure that only one node publishes this topic, and that it stamps each message.",
        )
    if not repeats.in_motion:
        yield Finding(Status.UNKNOWN, "repeated poses: the robot does not move", "Drive it.")
    elif repeats.repeated > _FEW * repeats.in_motion:
        yield Finding(
            Status.NOTE,
            f"{repeats.repeated / repeats.in_motion:.0%} of the poses in motion are repeated "
            "from the message before",
            "The controller bridges them. Let the driver read the wheels more often, if it can.",
        )
    else:
        yield Finding(Status.OK, "the poses are not repeated")
    yield _of_a_simulation(own_time) if own_time else _against_the_recorder(timing.offset)


def scan_findings(survey: Survey) -> Iterator[Finding]:
    """Yield what there is to say of the scans as a stream."""
    timing, odometry_offset = survey.scans, survey.odometry.offset
    yield from _regularity(timing, "obstacles.scan_timeout")
    if timing.offset is None or odometry_offset is None:
        text = "the lidar's clock offset: it takes stamps on both the scans and the odometry"
        yield Finding(Status.UNKNOWN, text, "Let the drivers stamp their messages.")
        return
    behind = timing.offset - odometry_offset
    text = f"on arrival, the scans' stamps are {_offset_in_words(behind)} the odometry's"
    if -_SAME_CLOCK < behind < timing.period + _SAME_CLOCK:  # a sweep may be stamped at its start
        yield Finding(Status.OK, text)
    else:
        advice = (
            "Put the lidar and the base on one clock, with chrony say, or find the backlog. "
            "Then record again: the scans' timing changes with it."
        )
        yield Finding(Status.CHANGE, f"clock offset: {text}", advice)


def _regularity(timing: Timing, timeout_name: str) -> Iterator[Finding]:
    if not timing.rate:
        yield Finding(Status.UNKNOWN, "the rate: there are too few messages", "Record for longer.")
        return
    text = f"{timing.rate:.1f} Hz, and silent for at most {timing.longest_silence:.2f} s"
    needed = min(ceil(10.0 * _SPARE_PERIODS * timing.period) / 10.0, SPECS[timeout_name].high)
    if needed > timing.timeout:
        advice = f"Raise the rate if you can, or else {timeout_name}."
        yield Finding(Status.CHANGE, f"{text}, which is slow", advice, {timeout_name: needed})
    elif timing.gaps:
        on_the_way = 2 * timing.held_up > timing.gaps
        advice = (
            "The stamps go on evenly, so the messages were held up on their way: "
            "run the controller, and the recorder, on the robot itself."
            if on_the_way
            else "Look for a busy processor, a weak link or a driver that stalls."
        )
        gaps = f"{timing.gaps} gap(s) of over {timing.timeout:g} s"
        last_resort = f"Raise {timeout_name} only if the robot may drive blind for that long."
        yield Finding(Status.CHANGE, f"{text}: {gaps}", f"{advice} {last_resort}")
    else:
        yield Finding(Status.OK, text)


def _of_a_simulation(own_time: OwnTime) -> Finding:
    recorded, simulated = (
        times[-1] - times[0] for times in (own_time.recorded, own_time.simulated)
    )
    source = "/clock" if own_time.by_clock else "its stamps"
    text = (
        f"by {source} this is a simulation, and is judged in its own time: "
        f"{simulated:.1f} s, in {recorded:.1f} s of the recorder's"
    )
    doubt = "If it is a real robot, a clock runs wrong or was set, or a backlog builds up."
    return Finding(Status.NOTE, text, "" if own_time.by_clock else doubt)


def _against_the_recorder(offset: float | None) -> Finding:
    if offset is None:
        advice = "Let the driver stamp them: without that, scans cannot be placed in a turn."
        return Finding(Status.CHANGE, "the messages have no stamps", advice)
    if offset > _SINCE_1970:
        text = "the stamps count from the start of a simulation, or of the robot's computer"
        advice = "A simulation needs use_sim_time. On a real robot, a localiser needs the date set."
        return Finding(Status.NOTE, text, advice)
    text = f"the stamps are {_offset_in_words(offset)} the recorder's clock"
    if abs(offset) < _SAME_CLOCK:
        return Finding(Status.OK, text)
    advice = (
        "The controller goes by the stamps, and does not mind. A localiser on another "
        "computer does: synchronise the clocks, with chrony say."
    )
    return Finding(Status.NOTE, f"clock offset: {text}", advice)


def _offset_in_words(behind: float) -> str:
    return f"{abs(behind):,.2f} s {'behind' if behind >= 0.0 else 'ahead of'}"
