import random

import numpy as np
import pytest

import pederson
from pederson import InputError, System, Tableau
from pederson.generators import degenerate_problem, random_problem
from pederson.minors import canonical_system, scan


def awkward_system(seed):
    """Small entries give repeated rows, zero rows and flat sets; some have equalities, or a rank below n."""
    draw = random.Random(seed)
    n = draw.randint(1, 3)
    A = [[draw.randint(-1, 1) for _ in range(n)] for _ in range(draw.randint(1, 7))]
    if seed % 4 == 0:
        A = [[*row, row[0] - row[-1]] for row in A]
    b = [draw.choice([-1, 0, 0, 0, 0, 1, 1, 2]) for _ in A]
    return System(A, b, [i for i in range(len(A)) if seed % 3 == 0 and draw.random() < 0.3])


SYSTEMS = [
    *map(awkward_system, range(150)),
    *(random_problem(7, 3, pi=0.7, seed=seed).system for seed in range(10)),
    *(degenerate_problem(7, 3, pi=0.7, seed=seed).system for seed in range(10)),
]


def least(system, row, rows, sense="min"):
    """The extreme value of one row under the others listed, or None if there is none."""
    part = System(system.A[rows], system.b[rows], [k for k, i in enumerate(rows) if i in system.equalities])
    solution = pederson.solve(pederson.Problem(part, system.A[row], system.b[row], sense))
    return solution.value if solution.status == "optimal" else None


def test_the_scan_agrees_with_reduce(precision):
    seen = set()
    for system in SYSTEMS:
        found, reduction = scan(system, precision=precision), pederson.reduce(system)
        assert found.status == reduction.status
        if found.status == "feasible":
            assert found.facets == reduction.facets
            level = sorted({*found.tight, *system.equalities})
            assert set(reduction.equalities) <= set(level)
            rank = np.linalg.matrix_rank(system.A[level].astype(float)) if level else 0
            assert reduction.dimension == system.shape[1] - rank
            assert set(reduction.redundant) <= {*found.redundant, *level}
        seen.add((found.status, bool(found.tight)))
    assert seen >= {("feasible", False), ("feasible", True), ("infeasible", False)}


def test_each_row_against_a_linear_program():
    for system in SYSTEMS[::2]:
        found, rows = scan(system), list(range(system.shape[0]))
        for row in set(rows) - set(system.equalities) if found.status == "feasible" else ():
            value = least(system, row, [i for i in rows if i != row])
            assert (row in found.redundant) == (value is not None and value >= 0)
            assert (row in found.tight) == (least(system, row, rows, "max") == 0)


def test_the_engine_can_follow_every_witness():
    followed = 0
    for system in SYSTEMS:
        found = scan(system)
        claims = [(w, {"redundant", "basic redundant"}) for w in found.redundant.values()]
        claims += [(w, {"redundant", "lower-dimensional"}) for w in found.tight.values()]
        if found.empty and found.empty.row not in system.equalities:
            claims.append((found.empty, {"empty"}))
        for witness, conclusions in claims:
            tableau = Tableau(system)
            tableau.canonicalize()
            for interchange in witness.interchanges:
                tableau.pivot(*interchange)
            assert tableau.sign_test(witness.row).conclusion in conclusions
            followed += len(witness.interchanges) > 1
    assert followed > 5


@pytest.mark.parametrize(
    ("row", "status", "redundant", "tight"),
    [
        ([-1, 0, -1], "infeasible", [], []),
        ([1, -1, 0], "feasible", [0], []),
        ([1, 0, 0], "feasible", [0, 2], []),
        ([-1, 0, 0], "feasible", [], [0, 2]),
        ([0, 0, 0], "feasible", [2], [2]),
    ],
)
def test_zeros_that_the_printed_tests_miss(row, status, redundant, tight):
    found = scan(canonical_system([row]))
    assert (found.status, list(found.redundant), list(found.tight)) == (status, redundant, tight)


def test_depth_and_budget():
    system = random_problem(10, 3, pi=1, seed=2).system
    whole = scan(system)
    assert (whole.depth, scan(system, budget=whole.minors)) == (3, whole)
    for r in range(3):
        part = scan(system, depth=r)
        assert (part.status, part.depth, part.facets) == ("limit", r, None)
        assert part.redundant == {i: w for i, w in whole.redundant.items() if len(w.interchanges) <= r}
    short = scan(system, budget=whole.minors - 1)
    assert (short.status, short.depth) == ("limit", 2)
    assert short.minors < whole.minors
    with pytest.raises(InputError, match="budget"):
        scan(system, budget=-1)
