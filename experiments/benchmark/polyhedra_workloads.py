"""Seeded benchmarks for vertices, convex hulls and projections, in float64 and read exactly.

A projection task is (A, b, keep): project A @ x + b >= 0 onto the columns in `keep`.
"""

from itertools import combinations

import numpy as np

from experiments.benchmark.workloads import Array, admissible, tall, tangent

Task = tuple[Array, Array, list[int]]


def _mul(X: Array, Y: Array) -> Array:
    """X @ Y, summed in a fixed order, so that the bits do not depend on the BLAS or the processor."""
    out = np.zeros((X.shape[0], Y.shape[1]))
    for k in range(X.shape[1]):
        out += X[:, k, None] * Y[k]
    return out


def _normals(rng: np.random.Generator, m: int, n: int) -> Array:
    A = rng.standard_normal((m, n))
    return A / np.sqrt(_mul(A * A, np.ones((n, 1))))


def _box(rows: Array) -> Array:
    return np.vstack([rows, -rows])


def _plant(rng: np.random.Generator, n: int, inputs: int) -> tuple[Array, Array]:
    return np.eye(n) + 0.15 * rng.standard_normal((n, n)), 0.5 * rng.standard_normal((n, inputs))


def sphere(m: int, n: int, seed: int = 0) -> Array:
    """Points that are all extreme."""
    return _normals(np.random.default_rng(seed), m, n)


def ball(m: int, n: int, seed: int = 0) -> Array:
    """Points of which few are extreme."""
    return sphere(m, n, seed) * np.random.default_rng(seed + 1).random((m, 1)) ** (1 / n)


def controllable(n: int, inputs: int, m: int, seed: int = 0) -> Task:
    """States in a box that one bounded input steers into a target of m facets: few variables go."""
    rng = np.random.default_rng(seed)
    F, G = _plant(rng, n, inputs)
    A = np.vstack([_mul(_normals(rng, m, n), np.hstack([F, G])), _box(np.eye(n + inputs))])
    return A, np.concatenate([np.ones(m), np.tile([3.0] * n + [1.0] * inputs, 2)]), list(range(n))


def mpc(n: int, inputs: int, steps: int, seed: int = 0) -> Task:
    """Feasible starts of condensed MPC: |x_k| <= 5, |u_k| <= 1, |x_N| <= 1. Many variables go, few stay."""
    rng = np.random.default_rng(seed)
    F, G = _plant(rng, n, inputs)
    total = n + inputs * steps
    state, rows, sides = np.eye(n, total), [], []
    for k in range(steps):
        push = np.eye(inputs, total, n + inputs * k)
        rows += [_box(state), _box(push)]
        sides += [5.0] * (2 * n) + [1.0] * (2 * inputs)
        state = _mul(F, state) + _mul(G, push)
    return np.vstack(rows + [_box(state)]), np.array(sides + [1.0] * (2 * n)), list(range(n))


def minkowski(n: int, m: int, seed: int = 0) -> Task:
    """P + Q for two polytopes of m facets each, as {z : z - y in P, y in Q}."""
    rng = np.random.default_rng(seed)
    P, Q = _normals(rng, m, n), _normals(rng, m, n)
    return np.block([[P, -P], [np.zeros((m, n)), Q]]), np.ones(2 * m), list(range(n))


def shannon(n: int, sizes: tuple[int, ...], seed: int = 0) -> Task:
    """The elemental Shannon cone on n variables, onto the entropies of subsets of these sizes. The seed is unused."""
    sets = [frozenset(s) for k in range(1, n + 1) for s in combinations(range(n), k)]
    sets.sort(key=lambda s: len(s) not in sizes)
    every = frozenset(range(n))

    def row(plus: list[frozenset[int]], minus: list[frozenset[int]]) -> list[int]:
        return [plus.count(s) - minus.count(s) for s in sets]

    rows = [row([every], [every - {i}]) for i in range(n)]
    for i, j in combinations(range(n), 2):
        for k in range(n - 1):
            for K in map(frozenset, combinations(sorted(every - {i, j}), k)):
                rows.append(row([K | {i}, K | {j}], [K | {i, j}, K]))
    return np.array(rows, float), np.zeros(len(rows)), list(range(sum(len(s) in sizes for s in sets)))


def shadow(m: int, n: int, kept: int, seed: int = 0) -> Task:
    """m random planes tangent to the unit ball in n variables, onto the first few."""
    return _normals(np.random.default_rng(seed), m, n), np.ones(m), list(range(kept))


VERTICES = {
    "tangent-1000x3": lambda seed=0: tangent(1000, 3, seed),
    "tangent-200x5": lambda seed=0: tangent(200, 5, seed),
    "tall-300x6": lambda seed=0: tall(300, 6, seed),
    "tangent-60x8": lambda seed=0: tangent(60, 8, seed),
    "admissible-4x50": lambda seed=0: admissible(4, 50, seed),
}

HULL = {
    "ball-10000x3": lambda seed=0: ball(10000, 3, seed),
    "sphere-1000x3": lambda seed=0: sphere(1000, 3, seed),
    "ball-300x5": lambda seed=0: ball(300, 5, seed),
}

PROJECTION = {
    "controllable-4+2x40": lambda seed=0: controllable(4, 2, 40, seed),
    "controllable-8+1x40": lambda seed=0: controllable(8, 1, 40, seed),
    "mpc-2x1x10": lambda seed=0: mpc(2, 1, 10, seed),
    "mpc-4x2x5": lambda seed=0: mpc(4, 2, 5, seed),
    "minkowski-3x30": lambda seed=0: minkowski(3, 30, seed),
    "shannon-4-onto-1,2": lambda seed=0: shannon(4, (1, 2), seed),
    "shadow-60x8-onto-3": lambda seed=0: shadow(60, 8, 3, seed),
}

# For seed 0, from Normaliz, PPL or lrs 7.2. None of them finished the two marked ones in 15 s: those counts come from
# exact linear programs with Normaliz's hull, and Qhull agrees in floats.
FACETS = {
    "controllable-4+2x40": 214,
    "controllable-8+1x40": 395,
    "mpc-2x1x10": 24,
    "mpc-4x2x5": 640,  # marked
    "minkowski-3x30": 247,
    "shannon-4-onto-1,2": 36,
    "shadow-60x8-onto-3": 549,  # marked
}
