import random
from collections import Counter

import numpy as np
import pytest

from pederson import InputError, Problem, System
from pederson.generators import beale
from pederson.textbook import StandardForm, simplex

EXAMPLE = StandardForm(
    [["-3/2", "7/8", 0, "-3/8", 1], ["1/2", "-3/8", 1, "-1/8", 0]], ["1/2", "3/2"], [12, -1, 0, 2, 0]
)


def eliminated(result):
    return [entry for step in result.steps if step.elimination for entry in step.elimination.columns]


@pytest.mark.parametrize("method", ["two-phase", "big-m"])
def test_the_example_of_section_5(options, same, method):
    result = simplex(EXAMPLE, eliminate=True, method=method, **options)
    first = result.steps[0].elimination
    assert same([first.deltas[0] * 7, first.gap * 7, first.corollary_5], [-4, 4, 4])
    assert first.deltas[1] is None
    assert [(column + 1, corollary) for column, corollary, _ in first.columns] == [(1, 1), (4, 1), (5, 2)]
    assert same([entry.margin * 7 for entry in first.columns[:2]], [72, 11])
    assert same(np.array([result.value, *result.x]) * 7, [-4, 0, 4, 12, 0, 0])


def test_what_goes_is_zero_in_every_optimal_solution():
    corollaries = Counter()
    for seed in range(150):
        draw = random.Random(seed)
        A = np.hstack([np.reshape([draw.randint(-1, 2) for _ in range(12)], (3, 4)), np.eye(3, dtype=int)])
        b, c = [draw.randint(0, 3) for _ in range(3)], [draw.randint(-2, 2) for _ in range(4)] + [0, 0, 0]
        form = StandardForm(A, b, c)
        plain = simplex(form)
        result = simplex(form, eliminate=True, bound=plain.value if seed % 2 else None)
        assert (result.status, result.value) == (plain.status, plain.value)
        for column, corollary, _ in eliminated(result) if plain.status == "optimal" else ():
            optimal_face = StandardForm([*A, c], [*b, plain.value], -np.eye(7)[column])
            assert simplex(optimal_face).value == 0
            corollaries[corollary] += 1
    assert min(corollaries[number] for number in (1, 2, 3, 4)) > 10


@pytest.mark.parametrize("b", [0, 1])
def test_the_strict_inequality_and_the_guard_on_zero_rows(options, b):
    # Column 2 is in an optimal solution. With b = 1 the left side of (8) is 0; with b = 0 it has no meaning.
    form = StandardForm([[1, -1, 1, 0], [1, 0, 0, 1]], [b, 2], [-1, 1, 0, 0])
    assert 1 not in [entry.column for entry in eliminated(simplex(form, eliminate=True, bound=-b, **options))]


def test_a_column_of_no_optimal_basis_can_stay_for_ever():
    result = simplex(StandardForm([[1, -1, -1]], [0], [0, 1, 2]), eliminate=True)
    assert (result.steps[-1].elimination.gap, eliminated(result)) == (0, [])


def test_a_given_bound_is_in_the_problems_own_sense(options, same):
    problem = Problem(beale().system, -beale().objective, 10)
    result = simplex(problem, eliminate=True, bound="45/4", **options)
    assert same([result.steps[0].elimination.gap * 4, result.value * 4], [5, 45])


@pytest.mark.parametrize(("problem", "bound"), [(EXAMPLE, "-1/2"), (EXAMPLE, 1), (Problem(System([[1]], [0]), [1]), 5)])
def test_a_wrong_bound_is_refused(options, problem, bound):
    with pytest.raises(InputError, match="bound given .* is wrong"):
        simplex(problem, eliminate=True, bound=bound, **options)
