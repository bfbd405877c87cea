"""A scan is a ring of returns."""

import numpy as np


def rolled(values: np.ndarray, shift: int) -> np.ndarray:
    """Return `np.roll` along the first axis, without its overhead: each scan needs a dozen."""
    cut = -shift % len(values) if len(values) else 0
    return np.concatenate([values[cut:], values[:cut]])
