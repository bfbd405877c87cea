"""The base as the pilot sees it: what it can do, where it will stop, and whether it obeys."""

from dataclasses import replace
from math import hypot, inf

from ..._parameters.robot import RobotSettings
from ..geometry import STOP, Command, Movement, Pose, compose
from ..state import Halt, HaltKind
from .command_log import CommandLog
from .learning.delay_check import CLEAR_LEAD, DelayCheck
from .learning.grip import Grip
from .learning.learner import Learner
from .learning.pivot import Pivot
from .learning.ramps import Ramps
from .learning.sampler import Sampler
from .learning.slowdown import Slowdown
from .limits import Limits, eased
from .noise import Noise, NoiseGauge
from .odometry_monitor import OdometryMonitor
from .prediction import Predictor
from .reflex import Reflex
from .repeats import RepeatFilter
from .response import Response

_UNKNOWN_DELAY = 0.8  # s of delay and lag that are allowed for until the base has been learned
_SETTLING = 0.5  # s after a sudden stop's delay and braking until the model holds again
_NEW_GAINS = 0.02  # change from which the commands in flight are replayed through the new model
_BUMP = Halt(
    HaltKind.BUMP,
    "the base has backed off by itself: it has bumped into something that no sensor shows, "
    "or met a drop",
)


def nominal_response(settings: RobotSettings) -> Response:
    """Return the base as the settings describe it."""
    return Response(0.5 * settings.body.wheel_separation, settings.delay)


class BaseModel:
    """Turns the motion that the QP chose into a command, and learns what becomes of commands.

    The learner always runs, because the checks on the base need it. With `robot.learn`
    off, its estimate stays out of the control.
    """

    def __init__(self, settings: RobotSettings) -> None:
        self.command = STOP
        """What was last published."""
        self.motion = STOP
        """What that is to make the turning centre do."""
        self._settings = settings
        self._log = CommandLog()
        self._gauge = NoiseGauge()
        self._sampler = Sampler()
        self._delay_check: DelayCheck | None = None
        self._start_learning(nominal_response(settings))
        self.configure(settings)

    def configure(self, settings: RobotSettings) -> None:
        """Take new settings. A new `robot.delay` or wheel separation starts the learning anew."""
        nominal = nominal_response(settings)
        if nominal != nominal_response(self._settings):
            self._start_learning(nominal)
        self._settings = settings
        self._as_configured = None if settings.learn else Predictor(nominal, self._log)
        self._set_limits(0.0)

    @property
    def response(self) -> Response:
        """The model that the control uses."""
        return (self._as_configured or self._observer).response

    @property
    def must_stand(self) -> bool:
        """Whether the base seems late, and has to be told to stop so that this can be checked."""
        return self._delay_check is not None

    @property
    def suspected_delay(self) -> float | None:
        """The seconds by which it seems late, while that is checked."""
        return self._delay_check.suspected if self._delay_check else None

    @property
    def learned(self) -> bool:
        """Whether the base has been seen to move for long enough to trust the estimate."""
        return self._learner.trusted

    @property
    def response_time(self) -> float:
        """Seconds after the last command for which the base may not have answered yet."""
        return max(self.response.delay, self.estimate.delay)

    @property
    def estimate(self) -> Response:
        """What has been learned, whether or not it is used."""
        return self._learner.estimate

    @property
    def unforeseen_delay(self) -> float:
        """Seconds by which the base may be slower than `response` says."""
        if not self.learned:
            return _UNKNOWN_DELAY
        used, learned = self.response, self.estimate
        return max(0.0, learned.delay + learned.lag - used.delay - used.lag)

    @property
    def coasting(self) -> Command:
        """The metres and radians that the lag adds after the commands in flight."""
        predictor = self._as_configured or self._observer
        return self.response.lag * predictor.velocity[0], self.response.lag * predictor.velocity[1]

    @property
    def centre(self) -> complex:
        """The point that stays put in the room in a turn in place, in the robot's frame."""
        return self.response.centre + self._pivot.offset * self._settings.learn

    def centre_pose(self, pose: Pose) -> Pose:
        """Return the pose of the turning centre, for that of the odometry's origin."""
        centre = self.centre
        return compose(pose, (centre.real, centre.imag, 0.0)) if centre else pose

    def remaining(self) -> Pose:
        """Return the rest pose as seen from the turning centre."""
        return (self._as_configured or self._observer).remaining()

    def advance(self, dt: float, recorded: Command | None = None) -> None:
        """Note that the last command, or a `recorded` one, was in force for `dt` more seconds."""
        command = recorded or self.command
        self._log.hold(command, dt)
        self._observer.hold(command, dt)
        if self._as_configured:
            self._as_configured.hold(command, dt)
        self._sampler.advance(dt)
        if self._in_force is not self.allowed:
            self._set_limits(dt)

    def drive(self, motion: Command, dt: float) -> Command:
        """Return the command for a motion. It never breaks a configured limit."""
        wanted = self.command_limits.straightened(self.response.command(motion))
        self.command = self.command_limits.step_toward(wanted, self.command, dt)
        if abs(self.command[0] - wanted[0]) + abs(self.command[1] - wanted[1]) > 1e-9:
            motion = self.limits.admit(self.response._replace(cutoff=0.0).motion(self.command))
        self.motion = motion
        return self.command

    def send(self, command: Command) -> Command:
        """Pass on a command that is within the limits as it is."""
        self.command = command
        self.motion = self.limits.admit(self.response.motion(command))
        return command

    def stop(self) -> Command:
        """Stop at once; a stop is the one command that the acceleration limits do not bind."""
        if self.command != STOP:  # how the base brakes after that is not in the model
            braking = abs(self.command[0]) / self.command_limits.v_rate
            self._sampler.mark_unusable(self.estimate.delay + braking + _SETTLING)
        self.command = self.motion = STOP
        return STOP

    def begin(self) -> None:
        """Take charge of the base: what it did until now was not on our commands."""
        self._learner.keep()
        self._monitor = OdometryMonitor(self.response.half_track)
        self._delay_check = None
        self.skip_sample()

    def skip_sample(self) -> None:
        """Leave out the movement up to the next pose."""
        self._sampler.skip()

    @property
    def left_out(self) -> bool:
        """Whether the model does not cover what the base does just now."""
        return not self._sampler.usable

    def leave_out(self) -> None:
        """Neither learn from nor judge the base until it has got over its present command."""
        self._sampler.mark_unusable(self.estimate.delay + self.estimate.lag + _SETTLING)

    @property
    def noise(self) -> Noise:
        """The odometry's noise of late."""
        return self._gauge.noise()

    def keep(self) -> None:
        """Put what has been learned beyond the reach of `distrust`, if the base obeys of late."""
        if self._monitor.satisfied and not self.must_stand:
            self._learner.keep()

    def distrust(self) -> None:
        """Drop what was learned since `begin` or `keep`, and any acceleration limit."""
        self._learner.discard()
        self.slowdown = Slowdown(self._learner)
        self._ramps = Ramps()
        self._set_limits(0.0)

    def observe(self, pose: Pose) -> Halt | None:
        """Learn from a pose, while in charge. Return why to stop if the base does not obey."""
        self._gauge.add(pose)
        sample = self._sampler.take(pose) if self.repeats.measured else None
        if sample is None:
            return None
        seen, known, usable = sample
        noise = self.noise.with_floor()
        if check := self._delay_check:
            halt = check.observe(self._log, seen, noise, known)
            if check.over:
                self.begin()
            return halt
        if usable and self.reflex.check(pose, self.expected(seen.span), seen, noise):
            return _BUMP
        self._learn(seen, noise, usable)
        self._learn_limits(seen if usable else None, noise)
        if not usable:
            return None
        if late := self._learner.excess_delay(CLEAR_LEAD):
            self._delay_check = DelayCheck(self._learner, self._settings.delay, late)
            self.distrust()
            return None
        timeout = self._settings.goal.stall_timeout
        return self._monitor.check(
            self.expected(seen.span), seen, noise, timeout, self.slowdown.share
        )

    def observe_slip(self, counted: Movement, true: Movement) -> bool:
        """Learn from a motion by the wheels and by the scans. Tell whether the limits change."""
        self._pivot.add(counted, true)
        if changed := self._grip.add(counted, true, self._ramps.lowered(self._settings.limits)):
            self._set_limits(0.0)
        return changed and self._settings.learn

    def forget_slip(self) -> None:
        """Drop what was learned from the scans, because that was no slip on the floor."""
        self._grip, self._pivot = Grip(), Pivot()
        self._set_limits(0.0)

    def expected(self, span: float) -> Movement:
        """Return how the odometry should have moved in the last `span` seconds."""
        length, turn = self._observer.recent(span)
        return Movement(span, length + turn * self.estimate.centre.imag, 0.0, turn)

    def _learn(self, seen: Movement, noise: Noise, usable: bool) -> None:
        """Learn only from a base that is free to obey, and not as the learner starts anew."""
        was_trusted = self.learned
        if usable:
            self.slowdown.update(self.command, self.expected(seen.span), seen, noise)
        free = self.slowdown.share == 1.0 and not self._monitor.held_wheel
        self._learner.learn(self._log, seen, noise, usable and free and was_trusted == self.learned)
        self._adopt()

    def _learn_limits(self, seen: Movement | None, noise: Noise) -> None:
        """An acceleration limit has passed for a lag or a slowdown so far, so those begin anew."""
        settings = self._settings
        if settings.learn and self._ramps.add(self._log, seen, noise, settings.limits):
            self._learner.restart()
            self._learner.keep()
            self.slowdown = Slowdown(self._learner)
            self.leave_out()
            self._set_limits(0.0)

    def _start_learning(self, nominal: Response) -> None:
        self._learner = Learner(nominal)
        self._ramps = Ramps()
        self._grip, self._pivot = Grip(), Pivot()
        self.slowdown = Slowdown(self._learner)
        self.reflex = Reflex(nominal.half_track)
        self._observer = Predictor(nominal, self._log)
        self._monitor = OdometryMonitor(nominal.half_track)
        self._delay_check = None
        self.repeats = RepeatFilter(nominal.half_track, self._reckon)

    def _set_limits(self, dt: float) -> None:
        settings, nominal = self._settings, nominal_response(self._settings)
        limits = self.allowed = settings.limits
        """What the learning leaves of the configured limits."""
        if settings.learn:
            limits = self._ramps.lowered(limits)
            self.allowed = self._grip.lowered(limits)
        # Wheels that outrun the body have to slow down as briskly as they have sped up.
        if abs(self.command[1]) > self.allowed.max_angular_velocity + 1e-6:
            limits = replace(limits, max_angular_velocity=self.allowed.max_angular_velocity)
        else:
            limits = self.allowed
        self._in_force = eased(limits, nominal.half_track, self.command, dt)
        self.command_limits = Limits(self._in_force, settings.profile, nominal)
        self._adopt()

    def _reckon(self, pose: Pose, span: float) -> Pose:
        return self._observer.reckon(pose, span)

    def _adopt(self) -> None:
        """Bring the prediction and the limits in line with the estimate."""
        estimate = self.estimate
        if _difference(estimate, self._observer.response) > _NEW_GAINS:
            self._observer = Predictor(estimate, self._log)
        self._observer.response = estimate
        profile = self._settings.profile
        self.limits = Limits(self._in_force, profile, self.response, self.slowdown.share)
        self.motion = self.limits.admit(self.motion)


def _difference(a: Response, b: Response) -> float:
    """Return how far two responses' gains are apart, or infinity if more than those differ."""
    if (a.delay, a.lag, a.cutoff, a.friction) != (b.delay, b.lag, b.cutoff, b.friction):
        return inf
    return hypot(a.speed_gain - b.speed_gain, a.turn_gain - b.turn_gain, a.veer - b.veer)
