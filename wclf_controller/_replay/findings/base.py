"""Findings on how the base answers its commands."""

from collections.abc import Iterator
from math import floor, inf
from statistics import median

from ..._parameters.robot import RobotSettings
from ..._parameters.table import SPECS
from ..._robot.localisation.clock import LONGEST_STEP
from ..measures.forecast import HORIZON
from ..measures.obedience import find_ceiling, ignored_at, reversed_axes
from ..player import Player
from ..survey import Survey
from .finding import Finding, Status, in_words

Values = dict[str, float | None]

_ENOUGH = 1.0  # s of a kind of command from which the base's answer to it is known
_ENOUGH_CHANGE = 0.05  # m/s, likewise for changes of the command
_SAME_DELAY = 0.1  # s; the ramp after a step in the command can add that much
_LIMIT_STEP = 0.005  # m/s to which a new limit is rounded down
_WORSE = 1.3  # times the error of a base that obeys at once; noise alone gives about 1
_WHAT_SHOWS_IT = (
    (("delay", "lag"), "the delay and the lag", "Start and stop a few times."),
    (("left_wheel_gain", "right_wheel_gain"), "the wheels' gains", "Drive straight on."),
    (("turn_gain", "turning_centre"), "the turn gain and the turning centre", "Turn both ways."),
    (("wheel_dead_band", "wheel_friction"), "the dead band", "Creep at 0.02 m/s for a while."),
)


def response_values(survey: Survey, player: Player) -> Values:
    """Return the learned model by the names of `~/status`; `None` for what is unknown."""
    base_model, coverage = player.shadow.pilot.base_model, player.coverage
    settled = player.forecast.settled_model()
    model = settled or base_model.estimate
    learned = (settled or base_model.learned) and not _hindrance(survey, player)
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
    if hindrance := _hindrance(survey, player):
        yield hindrance
    else:
        yield from _response(response_values(survey, player), settings.delay)
        yield from _prediction(player)
        yield from _wheels(survey)
    if player.coverage.foreign > _ENOUGH:
        yield Finding(
            Status.NOTE,
            f"{player.coverage.foreign:.0f} s of commands are left out: they are past the "
            "controller's limits, and the base does not follow them there",
            "The controller never sends such commands. Next time, keep within its limits.",
        )


def _hindrance(survey: Survey, player: Player) -> Finding | None:
    """Return what keeps the base from being learned at all, if anything does."""
    axes = [name for name, wrong in zip(("drives", "turns"), reversed_axes(survey.wheels)) if wrong]
    if axes:
        text = f"by its odometry, the base {' and '.join(axes)} against its commands"
        advice = "Look for swapped or reversed motors or encoders, or a wrong sign in the driver."
        return Finding(Status.CHANGE, text, advice)
    if survey.odometry.period > LONGEST_STEP:
        text = "the delay, lag and gains: the odometry is too slow to learn them from"
        advice = f"The controller needs it at {1.0 / LONGEST_STEP:g} Hz or more."
        return Finding(Status.UNKNOWN, text, advice)
    suspected = player.shadow.suspected_delays
    if len(suspected) < 2:  # a single one may come from a base that missed its first commands
        return None
    late = median(suspected)
    return Finding(
        Status.CHANGE,
        f"the base seems to answer about {late:.1f} s late, which is more than can be learned",
        "Look for the cause. Until then, raise robot.delay, and replay again to see the rest.",
        {"robot.delay": _as_parameter(late)},
    )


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
        if errors[0].pose <= _WORSE * errors[1].pose:
            yield Finding(Status.OK, text)
        else:
            advice = "Look at --plot for pushes, or a second cmd_vel."
            yield Finding(Status.NOTE, text, advice)


def _wheels(survey: Survey) -> Iterator[Finding]:
    samples, limits = survey.wheels.samples(), survey.limits
    limit = min(limits.wheel_max, limits.v_max + limits.half_track * limits.w_max)
    if ceiling := find_ceiling(samples, limit):
        text = (
            f"the wheels ignored or cut commands of {ceiling.told:.3f} m/s and more, "
            f"in {ceiling.times_short} of {ceiling.times_told} samples"
        )
        if ceiling.within_limits:
            advice = "Keep the wheels' limit at the speed that they have been seen to reach."
            value = round(_LIMIT_STEP * floor(ceiling.reached / _LIMIT_STEP), 3)
            yield Finding(Status.CHANGE, text, advice, {"limits.max_wheel_velocity": value})
        else:
            advice = "The controller's limits keep below that."
            yield Finding(Status.NOTE, text, advice)
    if beginnings := ignored_at(samples, ceiling.told if ceiling else inf):
        yield Finding(
            Status.CHANGE,
            f"a wheel ignored its commands at {in_words(beginnings)}",
            "Unless the robot was held or lifted then, check the motors' power, the emergency "
            "stop, and that nothing else publishes cmd_vel.",
        )
    elif len(samples.time):
        yield Finding(Status.OK, "no command within the limits was ignored")
