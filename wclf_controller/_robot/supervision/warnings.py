"""What is odd about the scans or the settings, but no reason to stop."""

from cmath import phase
from math import degrees

from ..._parameters.robot import RobotSettings
from ..world.mapper import Mapper

_DAY = 86400.0  # s
_WELL_BELOW = 0.9


def limit_warnings(settings: RobotSettings) -> dict[str, str]:
    """Return a text if the wheels keep the robot well below its top speed."""
    top, wheel = settings.limits.max_linear_velocity, settings.limits.max_wheel_velocity
    if not 0.0 < wheel < _WELL_BELOW * top:
        return {}
    return {
        "wheels": f"limits.max_wheel_velocity keeps the robot at {wheel:g} m/s, "
        f"although limits.max_linear_velocity is {top:g}"
    }


def lidar_warnings(mapper: Mapper) -> dict[str, str]:
    """Return a text for each kind."""
    lidar, found = mapper.lidar, {}
    if lidar not in mapper.in_use:
        return {}
    drives_on = mapper.cover.has_worked and not mapper.cover.blank
    if drives_on and lidar.sweep and not len(lidar.sweep.points):
        found["empty"] = "the scans hold no return: the room is empty, or the lidar is covered"
    if offset := lidar.clock.offset:
        amount = f"{abs(offset) / _DAY:.1f} days" if abs(offset) > _DAY else f"{abs(offset):.0f} s"
        found["clock"] = (
            f"the scans' stamps are {amount} {'behind' if offset > 0.0 else 'ahead of'} the "
            "odometry's, so the quickest scan counts as fresh: put both on one clock"
        )
    if spots := lidar.scans.dirt.lasting:
        found["dirt"] = (
            f"the lidar's beam at {degrees(phase(spots[0])):.0f}° reads {abs(spots[0]):.2f} m "
            "wherever the robot goes, so it is ignored: look for dirt on the lidar"
        )
    return found
