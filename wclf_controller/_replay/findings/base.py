"""Findings on how the base answers its commands."""

from collections.abc import Iterator
from math import floor
from statistics import median

import numpy as np

from ..._parameters.robot import RobotSettings
from ..._parameters.table import SPECS
from ..measures.forecast import HORIZON
from ..measures.wheels import find_ceiling, ignored
from ..player import Player
from ..survey import Survey
from .finding import Finding, Status, in_words

Values = dict[str, float | None]

_ENOUGH = 1.0  # s of a kind of command from which the base's answer to it is known
_ENOUGH_CHANGE = 0.05  # m/s, likewise for changes of the command
_SAME_DELAY = 0.1  # s; the ramp after a step in the command can add that much
_LIMIT_STEP = 0.005  # m/s to which a new limit is rounded down
_APART = 1.0  # s between two ignored commands that count as separate
_WHAT_SHOWS_IT = (
    (("delay", "lag"), "the delay and the lag", "Start and stop a few times."),
    (("left_wheel_gain", "right_wheel_gain"), "the wheels' gains", "Drive straight on."),
    (("turn_gain", "turning_centre"), "the turn gain and the turning centre", "Turn both ways."),
    (("wheel_dead_band", "wheel_friction"), "the dead band", "Creep at 0.02 m/s for a while."),
)


def response_values(player: Player) -> Values:
    """Return the learned model by the names of `~/status`; `None` for what is unknown."""
    base_model, coverage = player.shadow.pilot.base_model, player.coverage
    settled = player.forecast.settled_model()
    model = settled or base_model.estimate
    learned = (settled or base_model.learned) and not _late_by(player)
    shown = (
        coverage.changes > _ENOUGH_CHANGE,
        coverage.driving > _ENOUGH,
        coverage.turning > _ENOUGH,
        coverage.slow > _ENOUGH,
    )
    values = model.status_values()
    known = {name for (names, *_), seen in zip(_WHAT_SHOWS_IT, shown) if seen for name in names}
    return {
        name: round(value, 3) + 0.0 if learned and name in known else None
        for name, value in values.items()
    }


def base_findings(settings: RobotSettings, survey: Survey, player: Player) -> Iterator[Finding]:
    """Yield what there is to say of the base."""
    if not survey.commands.count:
        text = "the delay, lag and gains, and whether the base obeys: the bag has no commands"
        yield Finding(Status.UNKNOWN, text, "Record cmd_vel too, while you drive the robot.")
        return
    yield Finding(Status.OK, f"{survey.commands.count} commands, at {survey.commands.rate:.1f} Hz")
    if late := _late_by(player):
        yield Finding(
            Status.CHANGE,
            f"the base seems to answer about {late:.1f} s late, which is more than can be learned",
            "Look for the cause. Until then, raise robot.delay, and replay again to see the rest.",
            {"robot.delay": _as_parameter(late)},
        )
    else:
        yield from _response(response_values(player), settings.delay)
        yield from _prediction(player)
    yield from _wheels(survey)
    if player.coverage.foreign > _ENOUGH:
        yield Finding(
            Status.NOTE,
            f"{player.coverage.foreign:.0f} s of commands are left out: they are past the "
            "controller's limits, and the base does not follow them there",
            "The controller never sends such commands. Next time, keep within its limits.",
        )


def _late_by(player: Player) -> float | None:
    """A single suspicion may come from a base that has missed its first commands."""
    suspected = player.shadow.suspected_delays
    return median(suspected) if len(suspected) > 1 else None


def _response(values: Values, configured: float) -> Iterator[Finding]:
    if not any(value is not None for value in values.values()):
        advice = "Drive and turn for at least ten seconds, within the robot's limits."
        yield Finding(Status.UNKNOWN, "the delay, lag and gains: too little motion", advice)
        return
    for names, subject, advice in _WHAT_SHOWS_IT:
        if values[names[0]] is None:
            yield Finding(Status.UNKNOWN, f"{subject}: the commands do not try that", advice)
            continue
        text = "learned " + " and ".join(f"{name} {values[name]:.3f}" for name in names)
        delay = values["delay"] if "delay" in names else None
        if delay is None:
            yield Finding(Status.OK, text)
        elif abs(delay - configured) < _SAME_DELAY:
            yield Finding(Status.OK, text, parameters={"robot.delay": _as_parameter(delay)})
        else:
            advice = f"The learning starts from {configured:g} s. Let it start from this delay."
            yield Finding(Status.CHANGE, text, advice, {"robot.delay": _as_parameter(delay)})


def _as_parameter(delay: float) -> float:
    return round(min(delay, SPECS["robot.delay"].high), 2)


def _prediction(player: Player) -> Iterator[Finding]:
    if errors := player.forecast.errors():
        learned, instant = (
            f"{1e3 * each.position:.1f} mm and {1e3 * each.heading:.0f} mrad" for each in errors
        )
        text = (
            f"{HORIZON:g} s ahead, the learned model predicts the pose within {learned} (rms); "
            f"a base that obeys at once is off by {instant}"
        )
        if errors[0].pose <= errors[1].pose:
            yield Finding(Status.OK, text)
        else:
            advice = "Unless both are small, look at --plot for pushes, or a second cmd_vel."
            yield Finding(Status.NOTE, text, advice)


def _wheels(survey: Survey) -> Iterator[Finding]:
    samples, limits = survey.wheels.samples(), survey.limits
    limit = min(limits.wheel_max, limits.v_max + limits.half_track * limits.w_max)
    missed = ignored(samples) & ~samples.too_fast & ~samples.backward
    if ceiling := find_ceiling(samples, limit):
        missed &= samples.told < ceiling.told
        text = (
            f"the wheels ignored or cut commands of {ceiling.told:.3f} m/s and more, "
            f"{ceiling.times_short} times of {ceiling.times_told}"
        )
        if ceiling.within_limits:
            advice = "Keep the wheels' limit at the speed that they have been seen to reach."
            value = round(_LIMIT_STEP * floor(ceiling.reached / _LIMIT_STEP), 3)
            yield Finding(Status.CHANGE, text, advice, {"limits.max_wheel_velocity": value})
        else:
            advice = "The controller's limits keep below that."
            yield Finding(Status.NOTE, text, advice)
    times = np.unique(samples.time[missed])
    episodes = np.split(times, 1 + np.flatnonzero(np.diff(times) > _APART))
    # A single sample may be a glitch of the odometry.
    if beginnings := [float(episode[0]) for episode in episodes if len(episode) > 1]:
        yield Finding(
            Status.CHANGE,
            f"a wheel ignored its commands at {in_words(beginnings)}",
            "Unless the robot was held or lifted then, check the motors' power, the emergency "
            "stop, and that nothing else publishes cmd_vel.",
        )
    elif len(samples.time):
        yield Finding(Status.OK, "no command within the limits was ignored")
