"""Seeded systems on which float64 is barely right or plainly wrong."""

from fractions import Fraction

import numpy as np

from pederson import Problem, System


def _generic(rng, m, n):
    return rng.standard_normal((m, n)), rng.uniform(0.5, 2, m)


def _degenerate(rng, m, n):
    return rng.integers(-2, 3, (m, n)).astype(float), rng.integers(0, 3, m).astype(float)


def _either(rng, m, n):
    return (_generic if rng.random() < 0.5 else _degenerate)(rng, m, n)


def _exactly(array):
    return np.vectorize(Fraction, otypes=[object])(array)


def one_ulp_apart(rng, m, n):
    table = np.column_stack(_either(rng, m // 2, n))
    twins = np.nextafter(table, table + rng.integers(-1, 2, table.shape) * (table != 0))
    table = rng.permutation(np.vstack([table, twins]))
    return table[:, :-1], table[:, -1]


def one_ulp_thick(rng, m, n):
    A, b = _generic(rng, m, n)
    A[1], b[0] = -A[0], rng.uniform(-0.1, 0.1)
    b[1] = np.nextafter(-b[0], rng.choice([-1, -b[0], 1, 1]))
    return A, b


def rows_of_all_sizes(rng, m, n):
    A, b = _either(rng, m, n)
    sizes = 10.0 ** rng.integers(-300, 301, m)
    return A * sizes[:, None], b * sizes


def columns_of_all_sizes(rng, m, n):
    A, b = _either(rng, m, n)
    return A * 10.0 ** rng.integers(-300, 301, n), b


def entries_of_all_sizes(rng, m, n):
    A, b = _generic(rng, m, n)
    reach = rng.choice([10, 100, 300])
    return A * 10.0 ** rng.integers(-reach, reach + 1, (m, n)), b * 10.0 ** rng.integers(-reach, reach + 1, m)


def subnormal(rng, m, n):
    A, b = _degenerate(rng, m, n)
    return A * rng.choice([5e-324, 1e-310, 1], (m, 1)), b * rng.choice([5e-324, 1e-310, 1], m)


def huge_integers(rng, m, n):
    A, b = (part.astype(int).astype(object) for part in _degenerate(rng, m, n))
    size = 10 ** int(rng.choice([17, 30, 400]))
    return A * size + rng.integers(-1, 2, (m, n)).astype(object), b * size ** int(rng.integers(0, 3)) + 1


def decimals_that_round(rng, m, n):
    A, b = _degenerate(rng, m, n)
    change = _exactly(rng.integers(-9, 10, (n, n)).astype(float)) / 10
    A = _exactly(A) @ change
    return A, _exactly(b) + A @ (_exactly(rng.integers(-9, 10, n).astype(float)) / 10 ** int(rng.choice([1, 20])))


def decimals_rounded(rng, m, n):
    return tuple(part.astype(float) for part in decimals_that_round(rng, m, n))


def nearly_singular(rng, m, n):
    A, b = _generic(rng, m, n)
    A[:, -1] = A[:, 0] + A[:, -1] * 10.0 ** -rng.integers(6, 18)
    return A, b


def nearly_through_one_point(rng, m, n):
    A, b = _generic(rng, m, n)
    return A * np.sign(A[:, :1]), b * 10.0 ** -rng.integers(10, 18) - A * np.sign(A[:, :1]) @ rng.standard_normal(n)


def far_from_the_origin(rng, m, n):
    A, b = _either(rng, m, n)
    return A, b - A @ (rng.integers(1, 9, n) * 10.0 ** rng.integers(3, 18))


FAMILIES = [
    one_ulp_apart,
    one_ulp_thick,
    rows_of_all_sizes,
    columns_of_all_sizes,
    entries_of_all_sizes,
    subnormal,
    huge_integers,
    decimals_that_round,
    decimals_rounded,
    nearly_singular,
    nearly_through_one_point,
    far_from_the_origin,
]


def hard_problem(family, seed, most_rows=10, most_variables=3):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(1, most_variables + 1))
    system = System(*family(rng, int(rng.integers(4, most_rows + 1)), n))
    return Problem(system, -system.A[0] if rng.random() < 0.3 else rng.standard_normal(n))
