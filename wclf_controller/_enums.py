"""The base of all named states."""

from enum import Enum


class TextEnum(str, Enum):
    """Members print, format, compare and serialise as their text, on every Python version."""

    def __str__(self) -> str:
        return str.__str__(self)

    def __repr__(self) -> str:
        return str.__repr__(self)

    def __format__(self, format_spec: str) -> str:
        return str.__format__(self, format_spec)
