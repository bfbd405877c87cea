"""Work that is done a slice at a time, so that it holds no command up."""

from collections.abc import Generator
from typing import TypeVar

T = TypeVar("T")
Slices = Generator[None, None, T]
"""Yields between its slices, and returns a `T`."""


class Job:
    """One without any slices is done from the start."""

    def __init__(self, slices: Slices[None] | None = None) -> None:
        self._slices = slices

    @property
    def done(self) -> bool:
        """Whether the last slice has run."""
        return self._slices is None

    def advance(self) -> None:
        """Run the next slice, if there is one."""
        try:
            if self._slices:
                next(self._slices)
        except StopIteration:
            self._slices = None
