"""Keep a simulation's DDS traffic on this machine, away from real robots."""

import os
from random import SystemRandom

OUTWARD = (
    "ROS_STATIC_PEERS",
    "ROS_DISCOVERY_SERVER",
    "FASTRTPS_DEFAULT_PROFILES_FILE",
    "FASTDDS_DEFAULT_PROFILES_FILE",
    "CYCLONEDDS_URI",
)
"""Variables that reach other machines even when discovery is confined to this one."""
_DOMAINS = range(31, 102)
"""Above the TurtleBot3's usual 30, and up to the last whose ports Linux leaves free."""


def confinement(domain: int) -> dict[str, str]:
    """Return the variables that confine discovery to this machine and to `domain`."""
    variables = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", "ROS_DOMAIN_ID": str(domain)}
    if os.environ.get("ROS_DISTRO") == "humble":  # it knows only the older switch
        variables["ROS_LOCALHOST_ONLY"] = "1"
    return variables


def other_domains(users: str) -> list[int]:
    """Return the domains that a simulation may take, if the user's `ROS_DOMAIN_ID` is this."""
    return [domain for domain in _DOMAINS if str(domain) != users.strip()]


def isolate() -> None:
    """Move this process, and those it starts, to a local domain other than the user's."""
    domain = SystemRandom().choice(other_domains(os.environ.get("ROS_DOMAIN_ID", "")))
    for name in OUTWARD:
        os.environ.pop(name, None)
    os.environ.update(confinement(domain))
