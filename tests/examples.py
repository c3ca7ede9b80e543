"""Named problems with known answers, for every method to be run against."""

from fractions import Fraction as F

import numpy as np

from pederson import Problem, System, generators


def canonical(rows, objective, sense="max", equalities=()):
    """``x >= 0`` and then rows whose constant comes last."""
    n = len(objective)
    A = [*np.eye(n, dtype=int).tolist(), *(row[:-1] for row in rows)]
    return Problem(System(A, [0] * n + [row[-1] for row in rows], [n + i for i in equalities]), objective, 0, sense)


def free(rows, objective, equalities=()):
    A = np.array([row[:-1] for row in rows], dtype=int).reshape(len(rows), len(objective))
    return Problem(System(A, [row[-1] for row in rows], equalities), objective)


TWO_PHASE_ROWS = [[1, 2, 3, 0, -3], [-1, 2, 6, 0, -2], [0, 4, 9, 0, -5], [0, 0, 3, 1, -1]]

EXAMPLES = {
    "beale": (generators.beale(), "optimal", F(-5, 4)),
    "three variables": (
        canonical([[-1, -2, -2, 20], [-2, -1, -2, 20], [-2, -2, -1, 20]], [-10, -12, -12], "min"),
        "optimal",
        -136,
    ),
    "dependent equalities": (canonical(TWO_PHASE_ROWS, [1, 1, 1, 0], "min", range(4)), "optimal", F(7, 4)),
    "ye": (
        canonical(
            [["-3/2", "7/8", 0, "-3/8", 1, "-1/2"], ["1/2", "-3/8", 1, "-1/8", 0, "-3/2"]],
            [12, -1, 0, 2, 0],
            "min",
            [0, 1],
        ),
        "optimal",
        F(-4, 7),
    ),
    "a losing coordinate is still needed": (canonical([[-1, 1, 1], [-1, 0, 2]], [2, -1]), "optimal", 3),
    "the printed section 5 cycles": (
        canonical([[-1, -1, 1, 0, 0], [-1, 0, -1, 1, 1], [0, -1, 1, -1, 0]], [-1, 1, 1, -1]),
        "optimal",
        2,
    ),
    "klee-minty": (generators.klee_minty(4), "optimal", 1),
    "empty with a zero entry": (canonical([[-1, 0, -1]], [1, 1]), "infeasible", None),
    "empty by two rows": (canonical([[1, 1, -2, -2, -1], [-2, -2, 1, 1, -1]], [1, 0, 0, 0]), "infeasible", None),
    "clashing equalities": (free([[1, 1, -1], [2, 2, -1]], [1, 0], [0, 1]), "infeasible", None),
    "negative zero row": (free([[0, 0, -1], [1, 0, 0]], [1, 0]), "infeasible", None),
    "false zero equality": (free([[0, 0, 1]], [0, 0], [0]), "infeasible", None),
    "zero rows": (free([[0, 0], [0, 1], [-1, 2], [0, 0]], [1], [3]), "optimal", 2),
    "lower-dimensional": (canonical([[-1, -1, 0, 0], [0, 0, -1, 5]], [1, 2, 1]), "optimal", 5),
    "unbounded": (canonical([[1, -1, 1]], [1, 1]), "unbounded", None),
    "rank below n": (free([[-1, -1, 3], [-2, -2, 4]], [1, 1]), "optimal", 2),
    "unbounded along a line": (free([[-1, -1, 3]], [1, 0]), "unbounded", None),
    "no rows": (free([], [0, 0]), "optimal", 0),
    "no rows, unbounded": (free([], [0, -1]), "unbounded", None),
    "no variables": (free([[1], [0]], []), "optimal", 0),
    "no variables, empty": (free([[1], [-1]], []), "infeasible", None),
}
