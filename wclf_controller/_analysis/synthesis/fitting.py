"""Fit a family of shapes to a growing set of test states."""

from math import inf
from time import monotonic

import numpy as np
from scipy.optimize import differential_evolution

from ..report import spread
from ..subject import Counterexample
from .margins import Gains, Margins
from .shapes import Family, Shape

_TRAINING = 100  # states for each dimension on which the optimiser works
_DENSE = 20_000  # states on which its result is tested
_REFITS = 4


class Fitter:
    """States at which a shape has failed stay in the training set of all later fits."""

    def __init__(self, margins: Margins, gains: Gains, wanted: float, seed: int) -> None:
        """`gains` are the most lenient ones; `wanted` is the margin that is enough, in 1/s."""
        self._margins, self._gains, self._wanted = margins, gains, wanted
        self._random = np.random.default_rng(seed)
        self._training = self._sample(_TRAINING * len(margins.lower))
        self._dense = self._sample(_DENSE)

    def _sample(self, count: int) -> np.ndarray:
        """Draw from the box, some on its faces, and some pulled toward the goal."""
        lower, upper = self._margins.lower[:, None], self._margins.upper[:, None]
        shares = np.clip(self._random.uniform(-0.1, 1.1, (len(lower), count)), 0.0, 1.0)
        shrink = np.minimum(1.0, 10.0 ** self._random.uniform(-2.0, 2.5, count))
        return (lower + (upper - lower) * shares) * shrink

    def learn(self, counterexamples: list[Counterexample]) -> None:
        """Train on a spread of the check's counterexamples, and test on all of them."""
        if counterexamples:
            ordered = sorted(counterexamples, key=lambda c: c.V)
            chosen = spread(ordered) + ordered[:: max(1, len(ordered) // 40)]
            self._training = np.hstack([self._training, self._states(chosen)])
            self._dense = np.hstack([self._dense, self._states(counterexamples)])

    def _states(self, counterexamples: list[Counterexample]) -> np.ndarray:
        return self._margins.scaled(np.array([c.state for c in counterexamples]).T)

    def fit(self, family: Family, effort: int, deadline: float) -> Shape | None:
        """Return a member with a positive margin at every test state, if one is found."""
        lower, upper = np.array(family.bounds).T
        population = self._random.uniform(lower, upper, (8 + 5 * effort * len(lower), len(lower)))
        for _ in range(_REFITS):
            result = differential_evolution(
                lambda parameters: self._loss(family.shape(parameters)),
                list(zip(lower, upper + 1e-12)),
                maxiter=8 + 2 * effort * len(lower),
                recombination=0.9,
                seed=int(self._random.integers(2**31)),
                callback=lambda *_, **__: monotonic() > deadline,
                polish=False,
                init=population,
            )
            shape = family.shape(result.x)
            if self._margins(shape, self._gains, self._training).margin.min(initial=inf) <= 0.0:
                return None
            states, _, margins, _ = self._margins(shape, self._gains, self._dense)
            failing = np.flatnonzero(margins <= 0.0)
            if not len(failing):
                return shape
            chosen = [margins.argmin(), *self._random.choice(failing, 7)]
            self._training = np.hstack([self._training, states[:, chosen]])
            nearby = result.x + 0.1 * (upper - lower) * self._random.normal(size=population.shape)
            population = np.clip(np.vstack([result.x, nearby[1:]]), lower, upper)
        return None

    def passes(self, shape: Shape, gains: Gains) -> bool:
        """Tell whether a shape has a positive margin at every test state under other gains."""
        return bool(self._margins(shape, gains, self._dense).margin.min(initial=inf) > 0.0)

    def _loss(self, shape: Shape) -> float:
        """Punish the worst lack of margin and the mean one. Among equals, prefer a large `C`.

        Prefer also an edge along which `V` falls unasked: runs follow it on their way into `C`.
        """
        _, h, margins, drift = self._margins(shape, self._gains, self._training)
        if not len(margins):
            return inf
        lack = np.log1p(np.maximum(0.0, 1.0 - margins / self._wanted))
        rising = np.log1p(np.maximum(0.0, drift / self._wanted - 0.5)) * (np.abs(h) < 1e-6)
        failing = (margins <= 0.0).any() * 10.0 + lack.max() + 10.0 * lack.mean()
        return float(failing + 5.0 * rising.mean() - 0.1 * (h > 1e-6).mean())
