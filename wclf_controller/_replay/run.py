"""Replay a recording from its files to its report."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from .._errors import WclfError
from .._parameters.robot import RobotSettings
from .._robot.localisation.frames import Transform
from .bag.recording import Recording
from .bag.topics import Names, choose_topics
from .findings.base import base_findings, response_values
from .findings.drift import drift_findings
from .findings.finding import Finding, Status
from .findings.lidar import lidar_findings
from .findings.streams import odometry_findings, scan_findings
from .inputs import Inputs
from .measures.drift import Drift
from .player import Player
from .report import Report
from .survey import Survey

Progress = Callable[[str, float], None]
"""Is told the stage of the work, and the share of it that is done."""


def replay(path: Path, settings: RobotSettings, names: Names, progress: Progress) -> Report:
    """Go through the recording twice: to survey it, and to run the controller."""
    with ExitStack() as resources:
        recording = Recording(path, resources)
        try:
            topics = choose_topics(recording.counts, names)
            inputs = Inputs(recording, topics)
            survey = Survey(settings, inputs.start)
            survey.take(inputs.read(partial(progress, "reading")))
            if not survey.odometry.count:
                raise WclfError(f"no odometry can be read from {topics.odometry.name}")
        except WclfError as error:
            raise WclfError(". ".join([f"{path}: {error}", *recording.warnings])) from None
        mount = survey.find_mount(recording, topics)
        player = Player(settings, survey, mount)
        player.play(inputs.read(partial(progress, "replaying")))
    errors, drift = player.forecast.errors(), _drift(survey, player)
    return Report(
        duration=survey.duration,
        topics=topics,
        warnings=recording.warnings,
        findings={
            "odometry": [
                *odometry_findings(survey, inputs.own_time),
                *(drift_findings(drift) if drift else ()),
            ],
            "base": list(base_findings(settings, survey, player)),
            "lidar": _of_the_lidar(settings, survey, player, mount),
        },
        halts=player.halts.moments,
        response=response_values(survey, player),
        drift=drift or Drift(None, None, None),
        horizons=player.forecast.count,
        errors=errors,
        trace=player.trace,
    )


def _drift(survey: Survey, player: Player) -> Drift | None:
    """Return the drift, unless the lidar's own findings say why it cannot show any."""
    sharpness = player.lidar.sharpness
    if not survey.scans.count or sharpness.turn() or sharpness.is_mirrored():
        return None
    return player.drift.drift()


def _of_the_lidar(
    settings: RobotSettings, survey: Survey, player: Player, mount: Transform | None
) -> list[Finding]:
    if not survey.scans.count:
        text = "its timing, its blind zone, what it sees, and the drift: the bag has no scans"
        return [Finding(Status.UNKNOWN, text, "Record the scans and tf_static too.")]
    return [*scan_findings(survey), *lidar_findings(settings, player, mount)]
