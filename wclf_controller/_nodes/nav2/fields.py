"""Fill in messages whose fields differ between Humble, Jazzy and Kilted."""

from typing import Any

from builtin_interfaces.msg import Duration


def duration(seconds: float) -> Duration:
    """Return the message for a length of time."""
    sec, nanosec = divmod(round(1e9 * min(seconds, 1e9)), 10**9)
    return Duration(sec=sec, nanosec=nanosec)


def filled(message: Any, **fields: Any) -> Any:
    """Set those of the fields that this message has."""
    for name in fields.keys() & message.get_fields_and_field_types().keys():
        setattr(message, name, fields[name])
    return message
