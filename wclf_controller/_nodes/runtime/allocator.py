"""Have glibc reuse large blocks of memory.

By default it returns each to the kernel, and then has a page fault for every 4 KB of the next.
rclpy allocates a message several times over, so for a cloud that costs more than all the rest.
"""

from ctypes import CDLL

_M_TRIM_THRESHOLD = -1
_M_MMAP_THRESHOLD = -3
_LARGEST_BLOCK = 32 * 2**20  # bytes; glibc allows no more
_MOST_KEPT = 4 * _LARGEST_BLOCK


def keep_freed_memory() -> None:
    """This holds for the whole process. With another C library it does nothing."""
    if mallopt := getattr(CDLL(None), "mallopt", None):
        mallopt(_M_MMAP_THRESHOLD, _LARGEST_BLOCK)
        mallopt(_M_TRIM_THRESHOLD, _MOST_KEPT)
