"""The kinds of problem that the studies draw from. Each maker takes rows, variables and a seed."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from random import Random

import numpy as np

from pederson import Problem, System, solve
from pederson.generators import degenerate_problem, random_problem
from pederson.studies.bench.parameters import Parameter, one_of


def _canonical(m: int, n: int, seed: int) -> Problem:
    """``x >= 0`` and random rows, so that every method starts at the origin, which violates one in twenty."""
    drawn = random_problem(m - n, n, pi=0.95, seed=seed)
    system = System(np.vstack([np.eye(n), drawn.system.A]), np.append(np.zeros(n), drawn.system.b))
    return Problem(system, drawn.objective)


def _flat(m: int, n: int, seed: int, scale: int = 1) -> Problem:
    """Degenerate, with a row that forces two others to zero, so that rounding can make it look empty."""
    drawn = degenerate_problem(m, n, seed=seed)
    rows, basis = np.column_stack([drawn.system.A, drawn.system.b * scale]), solve(drawn).basis
    rows[max(set(range(m)) - set(basis))] = -rows[basis[:2]].sum(axis=0)
    return Problem(System(rows[:, :-1], rows[:, -1]), drawn.objective)


def _hilbert_cone(m: int, n: int, seed: int) -> Problem:
    """Ill-conditioned and degenerate: ``m`` rows of the Hilbert matrix, all through the only minimum."""
    random = Random(seed)
    A = np.array([[Fraction(1, i + j + 1) for j in range(n)] for i in range(m)])
    vertex, weights = (np.array([1 + int(9 * random.random()) for _ in range(k)], object) for k in (n, m))
    return Problem(System(A, -A @ vertex), weights @ A / weights.sum(), sense="min")


FAMILIES: dict[str, Callable[[int, int, int], Problem]] = {
    "random": lambda m, n, seed: random_problem(m, n, pi=1, seed=seed),
    "canonical": _canonical,
    "degenerate": lambda m, n, seed: degenerate_problem(m, n, seed=seed),
    "cone": lambda m, n, seed: degenerate_problem(m, n, tight=m, seed=seed),
    "flat": _flat,
    "flat-large": partial(_flat, scale=1000),
    "hilbert-cone": _hilbert_cone,
}


def families(*defaults: str) -> Parameter:
    return Parameter("families", f"any of {', '.join(FAMILIES)}", one_of(*FAMILIES), [*defaults], [*defaults])


def build(family: str, size: str, seed: int) -> Problem:
    m, n = map(int, size.split("x"))
    return FAMILIES[family](m, n, seed)
