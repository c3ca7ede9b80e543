"""The error bounds against pure rationals. They may fail to prove a truth, but must never prove a falsehood."""

import itertools
from collections import Counter
from fractions import Fraction as F

import numpy as np
import oracle
import pytest
from hard_systems import FAMILIES, hard_problem

from pederson import Problem, System, native, reduce, solve
from pederson.budget import Budget
from pederson.claim import Claim
from pederson.proof.exact import exact_answer
from pederson.proof.image import direction_image, image_of
from pederson.status import Status

each_family = pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)


@pytest.fixture
def bounds(kernel):
    if kernel == "numpy":
        pytest.skip("the bounds are compiled code")
    return native.compiled


def solved(matrix, sides):
    """Gauss-Jordan in Fractions, or None for a singular matrix."""
    rows = [[*row, side] for row, side in zip(matrix, sides, strict=True)]
    for j in range(len(rows)):
        if (i := next((i for i in range(j, len(rows)) if rows[i][j]), None)) is None:
            return None
        rows[j], rows[i] = rows[i], rows[j]
        rows = [
            r if r is rows[j] else [a - r[j] / rows[j][j] * b for a, b in zip(r, rows[j], strict=True)] for r in rows
        ]
    return [row[-1] / row[j] for j, row in enumerate(rows)]


def weights_for(table, basis, normal):
    return solved(list(zip(*(table[k][:-1] for k in basis), strict=True)), normal)


def vertex_of(table, basis):
    return solved([table[k][:-1] for k in basis], [-table[k][-1] for k in basis])


def prove_walk(bounds, image, verdicts, points, basis):
    """Every facet claims its own point, and every redundant row claims the one basis."""
    evidence = np.where(verdicts == native.FACET, np.arange(len(verdicts)), 0).astype(np.intc)
    packed = verdicts.astype(np.uint8), evidence, np.vstack([points[:1], points]), np.array(basis, np.intc)
    return list(bounds.prove_walk(image.A, image.b, image.rounded, *(a.tobytes() for a in packed), Budget())[1])


@each_family
def test_exact_answers_are_those_of_elimination(kernel, family):
    for seed in range(8):
        problem = hard_problem(family, seed, most_rows=7)
        solution, reduction = solve(problem), reduce(problem)
        assert (solution.status, solution.value) == oracle.optimum(problem)
        oracle.check_reduction(problem.system, reduction)
        assert solution.verify() and reduction.verify()


@each_family
def test_float_precision_always_gives_some_answer(kernel, family):
    for seed in range(8):
        problem = hard_problem(family, seed, most_rows=12)
        if max(map(abs, [*problem.system.A.ravel(), *problem.system.b])) < 10**308:
            for result in (solve(problem, "float"), reduce(problem, "float")):
                assert not result.proven and result.message


def test_no_false_claim_of_redundancy_is_proven(bounds):
    tally = Counter()
    for family, seed in itertools.product(FAMILIES, range(15)):
        system = hard_problem(family, seed, most_rows=8).system
        (m, n), table, image = system.shape, oracle.rows_of(system), image_of(system)
        for basis in itertools.combinations(range(m), n):
            verdicts = np.where(np.isin(range(m), basis), native.FACET, native.REDUNDANT)
            for row, verdict in enumerate(prove_walk(bounds, image, verdicts, np.zeros((m, n)), basis)):
                tally[verdict] += 1
                if verdict in (native.PROVEN_BY_BOUND, native.PROVEN_BY_INTEGERS):
                    y = weights_for(table, basis, table[row][:-1])
                    assert min(y) >= 0 and table[row][-1] >= oracle.dot(y, [table[k][-1] for k in basis])
    assert tally[native.PROVEN_BY_BOUND] > 250 and tally[native.PROVEN_BY_INTEGERS] > 30


@pytest.mark.parametrize("n", [2, 5, 9])
def test_rows_within_rounding_of_the_cone_or_the_vertex(bounds, n):
    """Here the computed sign is the wrong one about half the time."""
    rng, proven, false = np.random.default_rng(n), 0, 0
    for _ in range(12):
        B = np.column_stack([rng.standard_normal((n, n)), rng.standard_normal(n)])
        B[-1] = B[0] + B[-1] * 10.0 ** -rng.integers(0, 10)
        Y = rng.uniform(0.5, 1, (20, n))
        Y[:10, 0] *= 10.0 ** -rng.integers(0, 22, 10)
        targets = Y @ B
        targets[:, -1] += np.r_[np.ones(10), 10.0 ** -rng.integers(0, 22, 10)]
        system = System(np.vstack([B, targets])[:, :-1], np.vstack([B, targets])[:, -1])
        table, verdicts = oracle.rows_of(system), np.r_[[native.FACET] * n, [native.REDUNDANT] * 20]
        found = prove_walk(bounds, image_of(system), verdicts, np.zeros((n + 20, n)), range(n))
        for row in range(n, n + 20):
            y = weights_for(table, range(n), table[row][:-1])
            true = min(y) >= 0 and table[row][-1] >= oracle.dot(y, B[:, -1])
            assert true or found[row] == native.REDUNDANT
            proven, false = proven + (found[row] != native.REDUNDANT), false + (not true)
    assert proven > 20 and false > 15


def test_no_false_point_is_proven(bounds):
    proven = 0
    for family, seed in itertools.product(FAMILIES, range(15)):
        system, rng = hard_problem(family, seed, most_rows=6).system, np.random.default_rng(seed)
        (m, n), table, image = system.shape, oracle.rows_of(system), image_of(system)
        for basis in itertools.combinations(range(m), n):
            if (vertex := vertex_of(table, basis)) is None or max(map(abs, vertex)) > 10**300:
                continue
            points = np.array(vertex, dtype=float) * (1 + rng.standard_normal((m, n)) * 10.0 ** -rng.integers(0, 18))
            found = prove_walk(bounds, image, np.full(m, native.FACET), points, basis)
            for row, point in enumerate(points):
                values = [oracle.dot(line, [*point, 1]) for line in table]
                doubtful = bounds.doubtful_rows(image.A, image.b, point)
                assert all(value > 0 or i in doubtful for i, value in enumerate(values))
                if found[row] == native.PROVEN_FACET:
                    assert [i for i, value in enumerate(values) if value <= 0] == [row] and values[row] < 0
                    proven += 1
    assert proven > 150


def test_no_false_optimum_or_emptiness_is_proven(bounds):
    tally = Counter()
    for family, seed in itertools.product(FAMILIES, range(6)):
        problem = hard_problem(family, seed, most_rows=7)
        system = System(problem.system.A, problem.system.b * (-1) ** seed, [0] * (seed % 3 == 0))
        problem, (m, n) = Problem(system, problem.objective), system.shape
        table, image, objective = oracle.rows_of(system), image_of(system), direction_image(problem.objective)
        for basis in itertools.combinations(range(m), n):
            claims = [Claim(Status.OPTIMAL, list(basis))]
            claims += [Claim(Status.INFEASIBLE, list(basis), row, sign) for row in (0, m - 1) for sign in (1, -1)]
            for claim in claims:
                true = is_true(claim, table, system.equalities, [F(c) for c in problem.objective])
                assert (exact_answer(problem, claim) is not None) == true
                proven = bounds.prove_claim(image.A, image.b, objective, system.equalities, claim, Budget())
                assert true or not proven
                tally[claim.status] += proven
    assert tally["optimal"] > 5 and tally["infeasible"] > 50


def is_true(claim, table, equalities, objective):
    basis, optimal = claim.basis, claim.status == "optimal"
    target = objective if optimal else [claim.sign * v for v in table[claim.witness][:-1]]
    y = weights_for(table, basis, [-v for v in target])
    if y is None or any(weight < 0 and k not in equalities for k, weight in zip(basis, y, strict=True)):
        return False
    values = [oracle.dot(row, [*vertex_of(table, basis), 1]) for row in table]
    if optimal:
        return min(values) >= 0 and not any(values[k] for k in equalities)
    return claim.sign * values[claim.witness] < 0 and (claim.sign > 0 or claim.witness in equalities)


def test_rounded_data_is_never_taken_for_small_ratios(bounds):
    """As floats the last row touches the corner. As given, it cuts it off."""
    system = System([[1, 0], [0, 1], [1, 1]], [1, 1, 2 - F(1, 10**30)])
    assert image_of(system).rounded and reduce(system).facets == [0, 1, 2]


@pytest.mark.parametrize("shape", ["cone", "unused variable", "regular polygon"])
def test_common_special_shapes_need_no_long_arithmetic(bounds, shape):
    rng, angles = np.random.default_rng(0), np.arange(3000) * np.pi / 1500
    A, b = {
        "cone": (np.c_[rng.uniform(0.1, 1, 60), rng.standard_normal((60, 3))], np.zeros(60)),
        "unused variable": (rng.standard_normal((60, 4)) * [1, 0, 1, 1], np.ones(60)),
        "regular polygon": (np.c_[np.cos(angles), np.sin(angles)], np.ones(3000)),
    }[shape]
    reduction = reduce(System(A, b))
    assert not reduction._findings.later_methods
    assert reduction.verify() if len(b) == 60 else reduction.redundant == []


def test_zeros_are_not_read_into_rows_that_lack_them(bounds):
    rows = [[0.3, 0.7, 0, 0], [0.9, 0.1, 0, 0], [1.1, 0.9, 0, 0], [1.1, 0.9, 1e-200, 0], [1.1, 0.9, 0, -1e-200]]
    verdicts = np.r_[[native.FACET] * 2, [native.REDUNDANT] * 3]
    for spoiled, proven in [(None, [True, False, False]), ((0, 2), [False] * 3), ((0, 3), [False] * 3)]:
        table = np.array(rows)
        if spoiled:
            table[spoiled] = 1e-200
        found = prove_walk(bounds, image_of(System(table[:, :3], table[:, 3])), verdicts, np.zeros((5, 3)), [0, 1, -1])
        assert [verdict != native.REDUNDANT for verdict in found[2:]] == proven
