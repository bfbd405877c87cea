"""The cone's CLF-CBF QP with limits, as a user of CBFpy or of cvxpy would solve it."""

import os
from collections.abc import Callable
from typing import Any

import numpy as np

from wclf_controller._method.law import barrier_row, decrease_row
from wclf_controller._robot.geometry import Command, Pose
from wclf_controller._robot.guidance.approach import Approach

Peer = Callable[[Pose, Command], Any]


def cbfpy_step(approach: Approach, backend: str) -> Peer:
    """Return CBFpy's compiled controller, set up as its README advises for a CPU.

    It gets the speed limits only, and linear rates: an easier problem than ours.
    """
    os.environ.update(
        JAX_ENABLE_X64="1", JAX_PLATFORMS="cpu", XLA_FLAGS="--xla_cpu_multi_thread_eigen=false"
    )
    import jax.numpy as jnp
    from cbfpy import CLFCBF, CLFCBFConfig

    limits = approach.limits

    class Unicycle(CLFCBFConfig):
        def f(self, z: Any) -> Any:
            return jnp.zeros(3)

        def g(self, z: Any) -> Any:
            return jnp.array([[jnp.cos(z[2]), 0.0], [jnp.sin(z[2]), 0.0], [0.0, 1.0]])

        def V_1(self, z: Any, z_des: Any) -> Any:
            return jnp.array([z[0] ** 2 + z[1] ** 2 + approach.pair.heading_weight * z[2] ** 2])

        def h_1(self, z: Any) -> Any:
            c, s = jnp.cos(z[2]), jnp.sin(z[2])
            bearing = jnp.arctan2(z[0] * s - z[1] * c, -z[0] * c - z[1] * s)
            return jnp.array([0.15 - bearing, 0.15 + bearing])

    bounds = {"u_min": [0.0, -limits.w_max], "u_max": [limits.v_max, limits.w_max]}
    controller = CLFCBF.from_config(Unicycle(n=3, m=2, backend=backend, **bounds)).controller
    goal = jnp.zeros(3)
    return lambda x, last: np.asarray(controller(np.array(x), goal))


def cvxpy_step(approach: Approach) -> Peer:
    """Return a step that builds our own QP in cvxpy each time, as the paper's scripts do."""
    import cvxpy

    pair = approach.pair

    def step(x: Pose, last: Command) -> Any:
        limits = approach.limits.problem(*pair.cruise(x), last, 0.05)
        V, W, pieces = pair.evaluate(x)
        h, (active, *_) = pair.barrier.active([piece[0] for piece in pieces])
        inside = h >= 0.0
        rows = [barrier_row(pieces[i], pair.least_rate(pieces[i][0], inside)) for i in active]
        rows += [*limits.rows, *[decrease_row(V, W)] * inside]
        u = cvxpy.Variable(2)
        constraints = [u >= np.array(limits.lower), u <= np.array(limits.upper)]
        constraints += [np.array(a) @ u >= low for a, low, _ in rows]
        constraints += [np.array(a) @ u <= high for a, _, high in limits.rows]
        cost = cvxpy.sum_squares((u - np.array(limits.target)) / np.array(limits.scale))
        cvxpy.Problem(cvxpy.Minimize(cost), constraints).solve()
        return u.value

    return step
