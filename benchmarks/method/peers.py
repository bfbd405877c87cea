"""Our problems, as a user of CBFpy or of cvxpy would state them."""

import os
from collections.abc import Callable
from typing import Any

import numpy as np

from wclf_controller._method.law import barrier_row, decrease_row
from wclf_controller._method.pair import Pair
from wclf_controller._qp.problem import Problem, Vector

Peer = Callable[[np.ndarray], np.ndarray]
_FOR_A_CPU = {
    "JAX_ENABLE_X64": "1",
    "JAX_PLATFORMS": "cpu",
    "XLA_FLAGS": "--xla_cpu_multi_thread_eigen=false",
}


def cbfpy_peers(backend: str) -> dict[str, Peer]:
    """Return CBFpy's compiled controllers, set up as its README advises for a CPU.

    The first three solve the same QP as ours. The cone has speed limits only, and linear
    rates: an easier problem than ours.
    """
    os.environ.update(_FOR_A_CPU)
    import jax
    import jax.numpy as jnp
    from cbfpy import CBF, CLFCBF, CBFConfig, CLFCBFConfig

    tolerance = 1e-5 if backend == "elastiqp" else 1e-3  # as it advises, and its default

    def config(base: type, arguments: dict[str, Any], **functions: Callable[..., Any]) -> Any:
        methods = {name: staticmethod(function) for name, function in functions.items()}
        return type("Config", (base,), methods)(backend=backend, solver_tol=tolerance, **arguments)

    def stabiliser(arguments: dict[str, Any], **functions: Callable[..., Any]) -> Peer:
        controller = CLFCBF.from_config(config(CLFCBFConfig, arguments, **functions)).controller
        goal = jnp.zeros(arguments["n"])
        return compiled(lambda z: controller(z, goal))

    def compiled(function: Callable[..., Any]) -> Peer:
        """One argument is the quickest way into JAX."""
        jitted = jax.jit(function)
        return lambda x: np.asarray(jitted(x))

    def damping(s: Any) -> Any:
        return jnp.where(s < 2.02, jnp.exp(-1 / jnp.maximum(2.02 - s, 1e-9)), 0.0)

    def drag(z: Any) -> Any:
        return 0.1 + 5 * z[0] + 0.25 * z[0] ** 2

    def bearing(z: Any) -> Any:
        c, s = jnp.cos(z[2]), jnp.sin(z[2])
        return jnp.arctan2(z[0] * s - z[1] * c, -z[0] * c - z[1] * s)

    warm_up = stabiliser(
        {"n": 2, "m": 1, "clf_relaxation_penalty": 1000.0},
        f=lambda z: jnp.array([z[1] - z[0] * damping(z[0]), -z[0]]),
        g=lambda z: jnp.array([[0.0], [1.0]]),
        V_1=lambda z, goal: jnp.array([z @ z / 2]),
        gamma=lambda V: 0.5 * V,
        h_1=lambda z: jnp.array([2 - z[0] - z[1]]),
    )
    # In units of acceleration: CBFpy does not scale its variables.
    mass, most = 1650.0, 4856.0 / 1650.0
    cruise = stabiliser(
        {"n": 4, "m": 1, "u_min": [-most], "u_max": [most], "clf_relaxation_penalty": 0.2},
        f=lambda z: jnp.array(
            [-drag(z) / mass, z[2] - z[0], jnp.where(z[3] < 30, 0.0, 0.1 * (28 - z[2])), 1.0]
        ),
        g=lambda z: jnp.array([[1.0], [0.0], [0.0], [0.0]]),
        V_1=lambda z, goal: jnp.array([(z[0] - 24) ** 2]),
        h_1=lambda z: jnp.array([z[1] - 1.8 * z[0]]),
        alpha=lambda h: 0.3 * h,
        F=lambda z: jnp.array([-drag(z) / mass]),
    )
    discs = config(
        CBFConfig,
        {"n": 4, "m": 2},
        f=lambda z: jnp.array([z[2], z[3], 0.0, 0.0]),
        g=lambda z: jnp.eye(4)[:, 2:],
        h_2=lambda z: jnp.array([(z[0] - 3) ** 2 + z[1] ** 2, z[0] ** 2 + (z[1] - 3) ** 2]) - 1,
    )
    safety_filter = CBF.from_config(discs).safety_filter
    cone = stabiliser(
        {"n": 3, "m": 2, "u_min": [0.0, -2.84], "u_max": [0.22, 2.84]},
        f=lambda z: jnp.zeros(3),
        g=lambda z: jnp.array([[jnp.cos(z[2]), 0.0], [jnp.sin(z[2]), 0.0], [0.0, 1.0]]),
        V_1=lambda z, goal: jnp.array([z[0] ** 2 + z[1] ** 2 + 1e-6 * z[2] ** 2]),
        h_1=lambda z: jnp.array([0.15 - bearing(z), 0.15 + bearing(z)]),
    )
    return {
        "warm-up": warm_up,
        "cruise control": cruise,
        "filter": compiled(lambda z: safety_filter(z, -z[:2] - 2 * z[2:])),
        "cone": cone,
    }


def cbfpy_among_discs(centres: np.ndarray, radius: float) -> Callable[..., np.ndarray]:
    """Return CBFpy's filter on ElastiQP for a double integrator, from the state and the nominal."""
    os.environ.update(_FOR_A_CPU)
    import jax
    import jax.numpy as jnp
    from cbfpy import CBF, CBFConfig

    class Config(CBFConfig):
        def f(self, z: Any) -> Any:
            return jnp.array([z[2], z[3], 0.0, 0.0])

        def g(self, z: Any) -> Any:
            return jnp.eye(4)[:, 2:]

        def h_2(self, z: Any) -> Any:
            return jnp.sum((z[:2] - centres) ** 2, axis=1) - radius**2

    safety_filter = CBF.from_config(
        Config(n=4, m=2, backend="elastiqp", solver_tol=1e-5)
    ).safety_filter
    jitted = jax.jit(lambda z, nominal: safety_filter(z, nominal))
    return lambda x, nominal: np.asarray(jitted(x, nominal))


def cvxpy_step(pair: Pair, x: Vector, limits: Problem, *_: Any) -> Any:
    """Build the switching law's QP in cvxpy and solve it, as the paper's scripts do each step."""
    import cvxpy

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
