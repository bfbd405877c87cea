"""A state machine that runs from a table, so that all of its transitions stand in one place."""

from collections.abc import Mapping
from typing import Generic, TypeVar

S = TypeVar("S")
E = TypeVar("E")


class StateMachine(Generic[S, E]):
    """Begins in the table's first state."""

    def __init__(self, transitions: Mapping[S, Mapping[E, S]]) -> None:
        self._transitions = transitions
        self.state = next(iter(transitions))

    def fire(self, event: E) -> None:
        """Follow an event. One that the table does not list for this state changes nothing."""
        self.state = self._transitions[self.state].get(event, self.state)
