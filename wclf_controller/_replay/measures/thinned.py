"""An even sample of a stream of any length."""

from typing import Generic, TypeVar

T = TypeVar("T")


class Thinned(Generic[T]):
    """Keeps every item at first. Each time that it is full, it goes on with every other one."""

    def __init__(self, capacity: int) -> None:
        self.items: list[T] = []
        self.stride = 1
        """How many items of the stream each kept one stands for."""
        self._capacity = capacity
        self.offered = 0

    def add(self, item: T) -> None:
        """Offer the next item."""
        if self.offered % self.stride == 0:
            self.items.append(item)
        self.offered += 1
        if len(self.items) > self._capacity:
            del self.items[1::2]
            self.stride *= 2
