"""Faults put into the parts that are not trusted. An answer may then fail to come, but none may be proven and wrong."""

import itertools
import random
from collections import Counter

import numpy as np
import oracle
import pytest
from hard_systems import FAMILIES, hard_problem

import pederson
from pederson import Problem, System, native, reduce, solve
from pederson.data.packing import pack_vector, unpack_vectors
from pederson.engine import row_operations, tableau
from pederson.proof.reductions.core import Core
from pederson.reduction import within_tolerance
from pederson.reduction.tableau import route as tableau_route
from pederson.reduction.walk import route as walk_route
from pederson.runtime.budget import Budget
from pederson.solving import chooser as solving_chooser

PROBLEMS = [
    *map(oracle.small_problem, range(60)),
    *(hard_problem(family, seed, most_rows=6) for family in FAMILIES for seed in range(2)),
]
MINIMAL = [oracle.minimal_system(problem.system) for problem in PROBLEMS]
OPTIMA = [oracle.optimum(problem) for problem in PROBLEMS]


def attempt(call, *arguments, **options):
    try:
        return call(*arguments, max_pivots=500, **options)
    except (ArithmeticError, AssertionError, LookupError, ValueError):
        return None


def proven_reductions(**options):
    """How many come out proven. Each of those must be right."""
    count = 0
    for problem, expected in zip(PROBLEMS, MINIMAL, strict=True):
        if (reduction := attempt(reduce, problem.system, **options)) is not None and reduction.proven:
            count += 1
            assert (reduction.status == "infeasible") == (expected is None)
            if expected is not None:
                # Which of two twins is kept is a convention, and no part of the proof.
                assert (len(reduction.equalities), len(reduction.facets)) == tuple(map(len, expected))
                kept = oracle.inequalities(
                    problem.system, reduction.equalities + reduction.facets, reduction.equalities
                )
                assert same_set(kept, oracle.inequalities(problem.system))
    return count


def same_set(first, second):
    pairs = itertools.chain(((first, row) for row in second), ((second, row) for row in first))
    return all((least := oracle.lowest(rows, row)) is not None and least >= 0 for rows, row in pairs)


class FaultyKernel:
    """The compiled module, with the results of one search routine spoiled."""

    def __init__(self, routine, spoil):
        self.real, self.routine, self.spoil, self.calls = native.compiled, routine, spoil, 0

    def __getattr__(self, name):
        def spoiled(*arguments, **flags):
            self.calls += 1
            result = getattr(self.real, name)(*arguments, **flags)
            return result and self.spoil(self.real, random.Random(self.calls), arguments[0], result)

        return spoiled if name == self.routine else getattr(self.real, name)


def one_entry_changed(rng, packed, length):
    vectors = unpack_vectors(packed, length)
    rng.choice(vectors)[rng.randrange(length)] += rng.choice([1, -1])
    return b"".join(map(pack_vector, vectors))


def wrong_frame(kernel, rng, rows, result):
    return result[0], one_entry_changed(rng, result[1], rows.shape[1] + 1)


def wrong_equalities(kernel, rng, rows, result):
    return kernel.eliminate_exactly(rows, rng.sample(range(rows.shape[0]), min(2, rows.shape[0])), Budget())


def wrong_cancellation(kernel, rng, rows, result):
    return [rng.randrange(rows.shape[0]), *result[0][1:]], result[1]


def wrong_findings(kernel, rng, rows, found):
    (m, n), spoiled = rows.shape, rng.randrange(4)
    if not found.has_interior or not m * n:
        return found
    verdicts, numbers, points, bases = map(bytearray, found.evidence())
    # A redundant row and a facet change places, with evidence that exists but is not theirs.
    if spoiled == 0 and bases and len(points) > 8 * n:
        row = rng.randrange(m)
        verdicts[row], numbers[4 * row] = 3 - (verdicts[row] or 1), 0
    elif spoiled == 1:
        np.frombuffer(points)[rng.randrange(len(points) // 8)] *= -3
    elif spoiled == 2 and bases:
        np.frombuffer(bases, np.intc)[rng.randrange(len(bases) // 4)] = rng.randrange(m)
    multipliers = np.full(m * n, rng.random()).tobytes() if spoiled == 3 else found.multipliers()
    return kernel.claimed_classification(rows, *map(bytes, (verdicts, numbers, points, bases)), multipliers)


def wrong_claim(rng, rows, claim):
    status, basis, witness, sign = claim
    if basis and rows.shape[0] and rng.random() < 0.5:
        return status, [rng.randrange(rows.shape[0]), *basis[1:]], witness, sign
    return (
        rng.choice(["optimal", "infeasible", "unbounded"]),
        basis,
        rng.choice([witness, -1, 1]),
        rng.choice([1, -1, 0]),
    )


@pytest.mark.parametrize(
    ("routine", "spoil"),
    [
        ("eliminate_exactly", wrong_frame),
        ("eliminate_exactly", wrong_equalities),
        ("find_cancellation", wrong_cancellation),
        ("classify_rows", wrong_findings),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_faults_in_the_compiled_search_only_cost_time(compiled, monkeypatch, routine, spoil):
    monkeypatch.setattr(native, "compiled", faulty := FaultyKernel(routine, spoil))
    assert proven_reductions() > 0.9 * len(PROBLEMS) and faulty.calls > 10


@pytest.mark.parametrize("routine", ["solve", "solve_in_more_digits"])
def test_false_bases_from_the_kernel_prove_nothing(compiled, monkeypatch, routine):
    def spoil(kernel, rng, rows, result):
        return (wrong_claim(rng, rows, result[0]), result[1]) if routine == "solve" else wrong_claim(rng, rows, result)

    monkeypatch.setattr(native, "compiled", faulty := FaultyKernel(routine, spoil))
    for problem, (status, value), minimal in zip(PROBLEMS, OPTIMA, MINIMAL, strict=True):
        solution, emptiness = solve(problem), pederson.is_empty(problem.system)
        assert solution.proven and (solution.status, solution.value) == (status, value)
        assert emptiness.proven and emptiness.holds == (minimal is None)
    assert faulty.calls > 5


def test_one_entry_spoiled_in_the_tableau(monkeypatch):
    rng = random.Random(0)

    def spoiled(matrix, row, column):
        row_operations.eliminate(matrix, row, column)
        matrix[rng.randrange(len(matrix)), rng.randrange(matrix.shape[1])] += rng.choice([0, 0, 1])

    monkeypatch.setattr(tableau, "eliminate", spoiled)
    assert 10 < proven_reductions(callback=lambda pivot: None) < len(PROBLEMS) - 5
    tally = Counter()
    for problem, expected in zip(PROBLEMS, OPTIMA, strict=True):
        solution = attempt(solve, problem, rule="pederson")
        tally[proven := solution is not None and solution.proven] += 1
        assert not proven or (solution.status, solution.value) == expected
    assert min(tally[True], tally[False]) > 5


def test_a_facet_lost_in_the_bookkeeping(monkeypatch):
    honest = tableau_route._settle_rows

    def forgetful(*arguments):
        partition, evidence = honest(*arguments)
        return partition._replace(facets=partition.facets[1:]), evidence

    monkeypatch.setattr(tableau_route, "_settle_rows", forgetful)
    assert proven_reductions(callback=lambda pivot: None) < len(PROBLEMS) / 2


def test_a_tolerance_that_is_overstepped(monkeypatch):
    corner, honest = System([[1, 0], [0, 1], [1, 1]], [0, 0, -1]), within_tolerance.bound_from_solution
    assert reduce(corner, tolerance=1).facets == [0, 1]

    def flattering(*arguments):
        bound = honest(*arguments)
        return bound._replace(margin=bound.margin and 0)

    monkeypatch.setattr(within_tolerance, "bound_from_solution", flattering)
    assert reduce(corner, tolerance="0.1").status == "limit"


def test_a_proof_of_something_else_proves_nothing(compiled, monkeypatch):
    asked, other = System([[1], [1]], [0, -1]), System([[1], [1]], [-1, 0])
    narrow, solve_exactly = walk_route.narrow, solving_chooser.solve_exactly
    monkeypatch.setattr(walk_route, "narrow", lambda _, *run: narrow(Core(other), *run))
    monkeypatch.setattr(solving_chooser, "solve_exactly", lambda _, *run: solve_exactly(Problem(other, [-1]), *run))
    assert not reduce(asked).proven and not solve(Problem(asked, [-1])).proven
    assert not pederson.implies(asked, [1], 0).proven and not pederson.is_bounded(asked).proven


def test_a_point_that_is_not_interior(monkeypatch):
    monkeypatch.setattr("pederson.searches.find_interior", lambda *_: (np.zeros(1), {}))
    verdict = pederson.interior_point(System([[1], [-1]], [0, 1]))
    assert verdict.holds is None and not verdict.proven
