"""Find the robot's topics by their types."""

from collections.abc import Collection
from os.path import commonprefix
from typing import NamedTuple

from ..._errors import WclfError
from .record import Topic

TRANSFORM_TYPES = "tf2_msgs/msg/TFMessage", "tf/msg/tfMessage"
CLOCK = Topic("/clock", "rosgraph_msgs/msg/Clock")
NO_TOPIC = "none"
"""What a user names to leave the commands or the scans out."""


class _Role(NamedTuple):
    flag: str
    usual_name: str
    types: tuple[str, ...]


_ODOMETRY = _Role("--odom", "odom", ("nav_msgs/msg/Odometry",))
_COMMANDS = _Role(
    "--cmd-vel", "cmd_vel", ("geometry_msgs/msg/Twist", "geometry_msgs/msg/TwistStamped")
)
_SCANS = _Role("--scan", "scan", ("sensor_msgs/msg/LaserScan",))
USED_TYPES = {*_ODOMETRY.types, *_COMMANDS.types, *_SCANS.types, *TRANSFORM_TYPES, CLOCK.type}


class Names(NamedTuple):
    """The topics that the user has named; empty for those that are to be found."""

    odometry: str = ""
    commands: str = ""
    scans: str = ""


class Topics(NamedTuple):
    """The topics of one robot."""

    odometry: Topic
    commands: Topic | None
    scans: Topic | None
    transforms: tuple[Topic, ...]

    @property
    def inputs(self) -> list[Topic]:
        """Those that the controller is fed with."""
        return [topic for topic in (self.odometry, self.commands, self.scans) if topic]


def choose_topics(present: Collection[Topic], names: Names) -> Topics:
    """Prefer the namespace of the other topics, and then the usual name; else ask."""
    odometry = _choose(_ODOMETRY, present, names.odometry, names.commands or names.scans)
    if odometry is None:
        others = ", ".join(sorted({topic.name for topic in present}))
        contents = f"Its topics are {others}" if others else "It holds no message at all"
        raise WclfError(f"the bag has no odometry (nav_msgs/Odometry): record that too. {contents}")
    transforms = [topic for topic in present if topic.type in TRANSFORM_TYPES]
    own = [topic for topic in transforms if _lies_in(odometry.name, topic.name)]
    odometries = [topic for topic in present if topic.type in _ODOMETRY.types]
    of_this_robot = [topic for topic in present if odometry in _nearest(odometries, topic.name)]
    commands, scans = (
        _choose(role, present if name else of_this_robot, name, odometry.name)
        for role, name in ((_COMMANDS, names.commands), (_SCANS, names.scans))
    )
    return Topics(odometry, commands, scans, tuple(_nearest(own, odometry.name) or transforms))


def _choose(role: _Role, present: Collection[Topic], name: str, beside: str) -> Topic | None:
    fitting = sorted(topic for topic in present if topic.type in role.types)
    if name == NO_TOPIC and role is not _ODOMETRY:
        return None
    if name:
        named = [topic for topic in fitting if _parts(topic.name) == _parts(name)]
        if not named:
            choices = ", ".join(topic.name for topic in fitting) or "none"
            raise WclfError(
                f"{role.flag} {name}: the bag has no {' or '.join(role.types)} on that topic. "
                f"The topics of that type are: {choices}"
            )
        return named[0]
    near = _nearest(fitting, beside)
    usual = [topic for topic in near if _parts(topic.name)[-1] == role.usual_name]
    outermost = [topic for topic in usual if all(_lies_in(it.name, topic.name) for it in usual)]
    candidates = outermost or usual or near
    if len({topic.name for topic in candidates}) > 1:
        choices = ", ".join(topic.name for topic in candidates)
        raise WclfError(f"several topics fit: choose one of {choices} with {role.flag}")
    return candidates[0] if candidates else None


def _parts(name: str) -> list[str]:
    return name.strip("/").split("/")


def _lies_in(name: str, other: str) -> bool:
    """Tell whether a topic is in the namespace of another, or below it."""
    namespace = _parts(other)[:-1]
    return _parts(name)[: len(namespace)] == namespace


def _nearest(topics: list[Topic], beside: str) -> list[Topic]:
    """Return the topics that share the most of their namespace with the one that is `beside`."""
    shared = [len(commonprefix([_parts(it.name)[:-1], _parts(beside)[:-1]])) for it in topics]
    return [topic for topic, depth in zip(topics, shared) if depth == max(shared)]
