"""Every method and option, held to its certificate and to Pederson's method."""

import random
from itertools import product

import numpy as np
import pytest

import pederson
from pederson import InputError, Problem, System
from pederson.generators import degenerate_problem, hilbert, klee_minty, random_problem
from pederson.textbook import simplex


def awkward_problem(seed):
    """Small entries give bounds, free variables, dependent equalities and zero rows."""
    draw = random.Random(seed)
    m, n = draw.randint(0, 7), draw.randint(1, 4)
    A = np.array([draw.choice([-2, -1, 0, 0, 1, 3]) for _ in range(m * n)]).reshape(m, n)
    b = [draw.choice([-1, 0, 0, 1, 2]) for _ in range(m)]
    system = System(A, b, [i for i in range(m) if draw.random() < 0.25])
    return Problem(system, [draw.randint(-2, 2) for _ in range(n)], seed, draw.choice(["max", "min"]))


PROBLEMS = [
    *map(awkward_problem, range(48)),
    *(random_problem(8, 3, pi=0.7, seed=seed, entries=20) for seed in range(6)),
    *(degenerate_problem(8, 3, pi=0.7, seed=seed, optimal=seed < 3) for seed in range(6)),
]
CHOICES = [
    dict(zip(("method", "rule", "artificials", "eliminate"), values, strict=True))
    for values in product(
        ["two-phase", "big-m"], ["bland", "most-negative", "lexicographic"], ["needed", "all"], [False, True]
    )
]


def check_certificate(problem, result, tolerance):
    system, sign = problem.system, 1 if problem.sense == "max" else -1
    A, b, c = (part.astype(int) for part in (system.A, system.b, problem.objective))
    level = np.isin(np.arange(len(b)), system.equalities)

    def satisfied(values):
        return (values >= -tolerance).all() and (values[level] <= tolerance).all()

    if result.status != "infeasible":
        assert satisfied(A @ result.x + b)
    if result.status == "unbounded":
        assert satisfied(A @ result.ray)
        assert sign * c @ result.ray > tolerance
        return
    y = result.multipliers
    assert (y[~level] >= -tolerance).all()
    assert (abs(y @ A + sign * c * (result.status == "optimal")) <= tolerance).all()
    if result.status == "infeasible":
        assert b @ y < -tolerance
    else:
        for value in (c @ result.x, sign * b @ y):
            assert abs(value + int(problem.constant) - result.value) <= tolerance


def test_every_answer_has_a_certificate(options):
    exact, statuses = options["precision"] == "exact", set()
    for number, problem in enumerate(PROBLEMS):
        for choice in random.Random(number).sample(CHOICES, 5 if exact else 2):
            result = simplex(problem, **choice, **options)
            check_certificate(problem, result, 0 if exact else 1e-9)
            statuses.add(result.status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


def test_the_answers_are_those_of_solve():
    for number, problem in enumerate([*PROBLEMS, hilbert(6), klee_minty(5), random_problem(12, 3)]):
        result, solution = simplex(problem, **CHOICES[number % len(CHOICES)]), pederson.solve(problem)
        assert result.status == solution.status
        assert result.status != "optimal" or result.value == solution.value


def test_the_two_forms_make_the_same_pivots():
    for number, problem in enumerate(PROBLEMS):
        choice = CHOICES[number % len(CHOICES)]
        assert simplex(problem, **choice).steps == simplex(problem, form="revised", **choice).steps


def test_the_columns_of_a_conversion():
    A = [[2, 0, 0], [0, -1, 0], [1, 1, 1], [1, 0, -1], [-1, 0, 0]]
    system = System(A, [-2, 5, 0, 3, 9], [2], variable_names="uvw", row_names="abcde")
    result = simplex(Problem(system, [0, 0, 1]))
    assert result.column_names == ("u'", "v'", "w+", "w-", "sd", "se")
    assert (result.tableau_shape, result.x.tolist()) == ((4, 7), [9, -21, 12])


def test_a_system_alone_gives_a_point():
    system = System([[1, 1], [1, -1]], [-3, -1])
    assert min(system.A @ simplex(system).x + system.b) >= 0


def test_the_size_limit(monkeypatch):
    problem = random_problem(100, 2)
    monkeypatch.setattr(pederson.limits, "cells", 5000)
    with pytest.raises(InputError, match="standard form needs more than 5000 cells"):
        simplex(problem)
