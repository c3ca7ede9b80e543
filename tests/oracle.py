"""Answers by Fourier-Motzkin elimination and certificates checked by hand, sharing no code with pederson."""

import random
from fractions import Fraction

import numpy as np

from pederson import Problem, System


def exact(number):
    if hasattr(number, "_mpf_"):
        negative, mantissa, exponent, _ = number._mpf_
        return (-1) ** negative * int(mantissa) * Fraction(2) ** int(exponent)
    return Fraction(number)


def rows_of(system):
    return [[*map(exact, a), exact(b)] for a, b in zip(system.A, system.b, strict=True)]


def inequalities(system, rows=None, equalities=None):
    table, tight = rows_of(system), system.equalities if equalities is None else equalities
    chosen = range(len(table)) if rows is None else rows
    return [table[i] for i in chosen] + [[-v for v in table[i]] for i in chosen if i in tight]


def highest(rows, objective):
    """The status and the maximum of objective @ (x, 1), by projecting the set onto the objective's value t."""
    n = len(objective) - 1
    table = [[*row[:-1], 0, row[-1]] for row in rows] + [[*objective[:-1], -1, objective[-1]]]
    # Chernikov's rule keeps the table small: after s steps, no row needs more than s + 1 of the originals.
    table = [([Fraction(v) for v in row], frozenset([i])) for i, row in enumerate(table)]
    for j in range(n):
        up, down = [r for r in table if r[0][j] > 0], [r for r in table if r[0][j] < 0]
        table = [r for r in table if r[0][j] == 0] + [
            ([a / u[j] - b / d[j] for a, b in zip(u, d, strict=True)], from_u | from_d)
            for u, from_u in up
            for d, from_d in down
            if len(from_u | from_d) <= j + 2
        ]
    if any(row[n] == 0 and row[-1] < 0 for row, _ in table):
        return "infeasible", None
    bounds = [row[-1] / -row[n] for row, _ in table if row[n] < 0]
    return ("optimal", min(bounds)) if bounds else ("unbounded", None)


def optimum(problem):
    sign = 1 if problem.sense == "max" else -1
    status, value = highest(
        inequalities(problem.system), [sign * exact(v) for v in [*problem.objective, problem.constant]]
    )
    return status, None if value is None else sign * value


def is_empty(rows, n):
    return highest(rows, [0] * (n + 1))[0] == "infeasible"


def lowest(rows, row):
    """The least value of a row, or None if it has none."""
    value = highest(rows, [-v for v in row])[1]
    return None if value is None else -value


def rank(rows):
    rows, count = [list(row) for row in rows], 0
    while rows := [row for row in rows if any(row)]:
        first = rows.pop()
        j = next(j for j, v in enumerate(first) if v)
        rows, count = [[a - row[j] / first[j] * b for a, b in zip(row, first, strict=True)] for row in rows], count + 1
    return count


def minimal_system(system):
    """The equalities and the facets, or None for an empty set."""
    table, everything = rows_of(system), inequalities(system)
    if is_empty(everything, system.shape[1]):
        return None
    implied = [i for i, row in enumerate(table) if i not in system.equalities and highest(everything, row)[1] == 0]
    equalities = []
    for i in system.equalities + implied:
        if rank([table[k] for k in [*equalities, i]]) > len(equalities):
            equalities.append(i)
    facets = [i for i in range(len(table)) if i not in system.equalities + implied]
    for i in reversed(facets.copy()):
        least = lowest(inequalities(system, [k for k in facets + equalities if k != i], equalities), table[i])
        if least is not None and least >= 0:
            facets.remove(i)
    return sorted(equalities), facets


def dot(a, b):
    return sum(exact(u) * exact(v) for u, v in zip(a, b, strict=True))


def combined(table, weights, width):
    return [sum(exact(w) * table[k][j] for k, w in weights.items()) for j in range(width)]


def check_solution(problem, solution, slack=0):
    """Hold a solution to the equations of its status."""
    system, s = problem.system, 1 if problem.sense == "max" else -1
    table, n = rows_of(system), system.shape[1]
    for vector, last in ((solution.x, 1), (solution.ray, 0)):
        for i, row in enumerate(table if vector is not None else []):
            value = dot(row, [*vector, last])
            assert value >= -slack and (i not in system.equalities or value <= slack)
    if solution.status == "unbounded":
        assert solution.x is not None and s * dot(problem.objective, solution.ray) > slack
        return
    assert len(solution.multipliers) == len(table)
    assert all(y >= 0 or i in system.equalities for i, y in enumerate(solution.multipliers))
    total = combined(table, dict(enumerate(solution.multipliers)), n + 1)
    if solution.status == "infeasible":
        assert all(abs(t) <= slack for t in total[:n]) and total[n] < -slack
        return
    assert all(abs(s * exact(c) + t) <= slack for c, t in zip(problem.objective, total, strict=False))
    assert abs(exact(solution.value) - dot(problem.objective, solution.x) - problem.constant) <= slack
    assert abs(exact(solution.value) - problem.constant - s * total[n]) <= slack


def check_evidence(system, reduction, slack=0):
    """Hold ``why`` for every row to the equations of its verdict."""
    table, width = rows_of(system), system.shape[1] + 1
    kept = reduction.equalities + reduction.facets
    for i, row in enumerate(table):
        evidence = reduction.why(i)
        if i in reduction.facets:
            values = {k: dot(table[k], [*evidence.point, 1]) for k in kept}
            assert values.pop(i) < 0 and all(v >= -slack for v in values.values())
            assert all(values[k] <= slack for k in reduction.equalities)
        elif i in reduction.redundant or i not in system.equalities:
            implied = i in reduction.equalities
            signed = system.equalities if implied else reduction.equalities
            assert all((w >= 0 or k in signed) and (implied or k in kept) for k, w in evidence.multipliers.items())
            total = combined(table, evidence.multipliers, width)
            gaps = [(-v if implied else v) - t for v, t in zip(row, total, strict=True)]
            assert all(abs(gap) <= slack for gap in gaps[:-1]) and gaps[-1] >= -slack
            if i in system.equalities:
                assert abs(gaps[-1]) <= slack and set(evidence.multipliers) <= set(reduction.equalities)


def check_reduction(system, reduction, slack=0):
    expected, n = minimal_system(system), system.shape[1]
    if expected is None:
        conflict = reduction.conflict
        assert reduction.status == "infeasible" and is_empty(inequalities(system, conflict), n)
        assert not any(is_empty(inequalities(system, [k for k in conflict if k != i]), n) for i in conflict)
        return
    assert (reduction.status, reduction.equalities, reduction.facets) == ("feasible", *expected)
    assert reduction.redundant == [i for i in range(system.shape[0]) if i not in expected[0] + expected[1]]
    assert reduction.dimension == n - len(reduction.equalities)
    check_evidence(system, reduction, slack)


def small_problem(seed):
    """Entries from -2 to 2: often degenerate, empty, flat, unbounded or of low rank, with repeated rows."""
    rng = random.Random(seed)
    n, m = rng.randint(1, 4), rng.randint(0, 8)
    entries = rng.choice([[-1, 0, 1], [-1, 0, 0, 1], [-2, -1, 0, 1, 2]])
    constants = rng.choice([[0], [0, 0, 1], [-1, 0, 0, 1, 2], [0, 1, 1, 2], [1, 2]])
    rows = [[*rng.choices(entries, k=n), rng.choice(constants)] for _ in range(m)]
    for _ in range(rng.choice([0, 0, 1, 2]) if m else 0):
        factor = rng.choice([1, 1, 2, -1])
        rows.insert(rng.randrange(len(rows)), [factor * v for v in rng.choice(rows)])
    shift = rng.choices([-1, 0, 0, 2], k=n)
    A, b = [row[:n] for row in rows], [row[n] + sum(a * s for a, s in zip(row, shift, strict=False)) for row in rows]
    equalities = [i for i in range(len(rows)) if rng.random() < 0.07]
    system = System(A if A else np.zeros((0, n)), b, equalities)
    return Problem(system, rng.choices(entries, k=n), rng.randint(-1, 1), rng.choice(["max", "min"]))
