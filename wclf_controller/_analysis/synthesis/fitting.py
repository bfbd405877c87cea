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
_ON_FACES = 0.1  # share of a side by which draws overshoot the box, and so land on its faces
_DECADES = -2.0, 2.5  # by which a draw is scaled, if down: almost half are pulled toward the goal
_LEARNED = 40  # counterexamples, up to twice that, which join the training set evenly by level
_FAILURES_KEPT = 7  # test states that do so after a fit, beside the worst
_REFITS = 4  # of one family, before the next has its turn
_RESTART = 0.1  # share of a parameter's range by which a refit scatters round the last best
_LEAST_EFFORT = 8  # members and generations that every search has
_MEMBERS = 5  # more for each parameter and each step of effort
_GENERATIONS = 2  # likewise
_RECOMBINATION = 0.9  # high, because the parameters of a shape act together
# Weights in the loss, beside 1 for the worst lack of margin:
_FAILURE = 10.0  # so that passing outweighs the preferences
_MEAN_LACK = 10.0  # the worst state alone gives the optimiser no slope
_RISING = 5.0
_VOLUME = 0.1  # only settles ties


class Fitter:
    """States at which a shape has failed stay in the training set of all later fits."""

    def __init__(self, margins: Margins, gains: Gains, wanted: float, seed: int) -> None:
        """`gains` are the most lenient ones; `wanted` is the margin that is enough, in 1/s."""
        self._margins = margins
        self._gains = gains
        self._wanted = wanted
        self._random = np.random.default_rng(seed)
        self._training = self._sample(_TRAINING * len(margins.lower))
        self._dense = self._sample(_DENSE)

    def _sample(self, count: int) -> np.ndarray:
        """Draw from the box, some on its faces, and some pulled toward the goal."""
        lower, upper = self._margins.lower[:, None], self._margins.upper[:, None]
        shares = np.clip(
            self._random.uniform(-_ON_FACES, 1.0 + _ON_FACES, (len(lower), count)), 0.0, 1.0
        )
        shrink = np.minimum(1.0, 10.0 ** self._random.uniform(*_DECADES, count))
        return (lower + (upper - lower) * shares) * shrink

    def learn(self, counterexamples: list[Counterexample]) -> None:
        """Train on a spread of the check's counterexamples, and test on all of them."""
        if counterexamples:
            ordered = sorted(counterexamples, key=lambda c: c.V)
            chosen = spread(ordered) + ordered[:: max(1, len(ordered) // _LEARNED)]
            self._training = np.hstack([self._training, self._states(chosen)])
            self._dense = np.hstack([self._dense, self._states(counterexamples)])

    def _states(self, counterexamples: list[Counterexample]) -> np.ndarray:
        return self._margins.scaled(np.array([c.state for c in counterexamples]).T)

    def fit(self, family: Family, effort: int, deadline: float) -> Shape | None:
        """Return a member with a positive margin at every test state, if one is found."""
        lower, upper = np.array(family.bounds).T
        members = _LEAST_EFFORT + _MEMBERS * effort * len(lower)
        population = self._random.uniform(lower, upper, (members, len(lower)))
        for _ in range(_REFITS):
            result = differential_evolution(
                lambda parameters: self._loss(family.shape(parameters)),
                list(zip(lower, upper + 1e-12)),
                maxiter=_LEAST_EFFORT + _GENERATIONS * effort * len(lower),
                recombination=_RECOMBINATION,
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
            chosen = [margins.argmin(), *self._random.choice(failing, _FAILURES_KEPT)]
            self._training = np.hstack([self._training, states[:, chosen]])
            nearby = result.x + _RESTART * (upper - lower) * self._random.normal(
                size=population.shape
            )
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
        failing = (margins <= 0.0).any() * _FAILURE + lack.max() + _MEAN_LACK * lack.mean()
        return float(failing + _RISING * rising.mean() - _VOLUME * (h > 1e-6).mean())
