"""OSQP 0.6 or 1.x: one workspace for each problem shape, updated in place and warm started."""

import ctypes
import signal
import sys
from collections.abc import Callable
from contextlib import suppress

import numpy as np
import osqp
from scipy import sparse

from .active_set import solve_by_active_set
from .problem import Status, Vector

_LEGACY = osqp.__version__.startswith("0.")
_HUGE = 1e30  # OSQP's infinity; the core of 1.x turns a float's into NaN
_EXACT = 1e-9
_RHO = 10.0  # fixed: on problems scaled like these, adapting it is several times slower
_ROUGH = 1e-3  # usually enough to find the active rows, from which polishing is exact


def _interrupt_flag() -> Callable[[], int]:
    """Return the function by which OSQP's core tells whether its last solve caught a SIGINT.

    The status misses a signal that comes after the last iteration has begun.
    """
    for name in ("osqp.ext_builtin", "osqp._osqp"):
        with suppress(KeyError, OSError, AttributeError):
            return ctypes.PyDLL(sys.modules[name].__file__).osqp_is_interrupted
    return lambda: 0


class OsqpBackend:
    """A `Backend` on OSQP."""

    def __init__(self) -> None:
        self._workspaces: dict[tuple[int, int], _Workspace] = {}

    def __call__(
        self, size: int, matrix: list[float], low: list[float], high: list[float]
    ) -> tuple[Status, Vector]:
        shape = size, len(low) - size
        if shape not in self._workspaces:
            self._workspaces[shape] = _Workspace(*shape)
        answer = self._workspaces[shape].solve(matrix, low, high)
        return (
            solve_by_active_set(size, matrix, low, high) if answer[0] is Status.FAILED else answer
        )


class _Workspace:
    """The matrix `[I; A; 0]` with every entry of `A` stored, so that none is lost when zero.

    The last row, `0 = 0`, is always active. Without an active row, OSQP 1.x prints a line
    about polishing whatever `verbose` says.
    """

    def __init__(self, size: int, rows: int) -> None:
        pattern = sparse.csc_matrix(
            np.vstack([np.eye(size), np.ones((rows, size)), np.zeros((1, size))])
        )
        self._values = pattern.data.copy()
        self._entries = self._values.reshape(size, rows + 1)[:, 1:].T.flat
        self._cold = np.zeros(size), np.zeros(size + rows + 1)
        bounds = np.append(np.ones(size + rows), 0.0)
        self._osqp = osqp.OSQP()
        self._interrupted = _interrupt_flag()
        self._osqp.setup(
            sparse.identity(size, format="csc"), np.zeros(size), pattern, -bounds, bounds,
            verbose=False, scaling=0, rho=_RHO, max_iter=1000, check_termination=5,
            adaptive_rho=False, eps_abs=_ROUGH, eps_rel=0.0, eps_prim_inf=1e-7,
            delta=1e-9, polish_refine_iter=4,
            **({"polish": True} if _LEGACY else {"polishing": True, "check_dualgap": False}),
        )  # fmt: skip

    def solve(
        self, matrix: list[float], low: list[float], high: list[float]
    ) -> tuple[Status, Vector]:
        """Iterate roughly and polish; tighten only if the polished answer is not exact."""
        self._entries[:] = matrix
        lows = np.array([max(bound, -_HUGE) for bound in (*low, 0.0)])
        highs = np.array([min(bound, _HUGE) for bound in (*high, 0.0)])
        self._osqp.update(l=lows, u=highs, Ax=self._values)
        status, z = self._run()
        if status is Status.FAILED:
            self._osqp.update_settings(eps_abs=_EXACT)
            status, z = self._run()
            self._osqp.update_settings(eps_abs=_ROUGH)
        if status is not Status.SOLVED:  # these iterates would be a bad start for the next
            self._osqp.warm_start(*self._cold)
        return status, z

    def _run(self) -> tuple[Status, Vector]:
        try:
            result = self._osqp.solve() if _LEGACY else self._osqp.solve(raise_error=False)
        except ValueError:  # how 0.6 ends a solve that is interrupted
            result = None
        if self._interrupted() or (result and result.info.status == "interrupted"):
            signal.raise_signal(signal.SIGINT)  # OSQP took it from the program's own handler
        if result is None:
            return Status.FAILED, ()
        info = result.info
        if info.status == "primal infeasible":
            return Status.INFEASIBLE, ()
        residual = max(info.pri_res, info.dua_res) if _LEGACY else max(info.prim_res, info.dual_res)
        if info.status == "solved" and residual <= _EXACT:
            return Status.SOLVED, result.x.tolist()
        return Status.FAILED, ()
