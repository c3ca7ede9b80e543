"""The worked examples of Bertsimas and Tsitsiklis, chapter 3. Bases are written counting from 1."""

from fractions import Fraction as F

import numpy as np
import pytest

from pederson import InputError, Problem, Tableau
from pederson.generators import beale, klee_minty
from pederson.textbook import StandardForm, simplex


def bases(result):
    return " ".join("".join(str(j + 1) for j in step.basis) for step in result.steps)


@pytest.mark.parametrize(
    ("choice", "visited", "costs"),
    [
        ({"dictate": [(0, 4), (2, 3)]}, "456 416 316 312", [0, -100, -120, -136]),
        ({"rule": "bland"}, "456 416 412 312", [0, -100, -100, -136]),
        ({"rule": "most-negative"}, "456 256 251 231", [0, -120, -120, -136]),
    ],
)
def test_three_variables(three_variables, options, same, choice, visited, costs):
    result = simplex(three_variables, **choice, **options)
    assert bases(result) == visited
    assert same([step.cost for step in result.steps], costs)
    assert same([result.value, *result.x], [-136, 4, 4, 4, 0, 0, 0])
    assert same(result.multipliers * 5, [-18, -8, -8])
    assert result.tableau_shape == ((4, 7) if options["form"] == "tableau" else (4, 4))


def test_beale_cycles_under_the_most_negative_cost(options):
    result = simplex(beale(), rule="most-negative", **options)
    assert bases(result) == "567 167 127 327 347 547 567"
    assert (result.status, result.value, result.pivots) == ("limit", None, 6)
    assert result.cycle == [step.basis for step in result.steps[:6]]


@pytest.mark.parametrize(
    ("rule", "visited"), [("bland", "567 167 127 327 347 341 351"), ("lexicographic", "567 517 513")]
)
def test_beale_without_a_cycle(options, same, rule, visited):
    result = simplex(beale(), rule=rule, **options)
    assert bases(result) == visited
    assert same([result.value * 4, *result.x], [-5, 1, 0, 1, 0])


def test_beale_with_its_printed_constant():
    problem = beale()
    assert simplex(Problem(problem.system, problem.objective, -3, "min")).value == F(-17, 4)


def test_a_dictated_return_to_a_basis_is_no_cycle_of_the_rule():
    around = [(step.entering, step.leaving) for step in simplex(beale(), rule="most-negative").steps[:6]]
    result = simplex(beale(), dictate=around * 2)
    assert (result.status, result.pivots) == ("optimal", 18)


def test_two_phases(dependent, options, same):
    result = simplex(dependent, artificials="all", dictate=[(3, 7), (2, 3), (1, 5), (0, 4)], **options)
    assert bases(result) == "5678 5674 5673 5273 1273 123 124"
    assert same([step.penalty for step in result.steps[:5]], [11, 10, 4, 4, 0])
    assert same([step.cost * 12 for step in result.steps[5:]], [22, 21])
    assert same(result.x * 4, [2, 5, 0, 4])
    assert result.dependent_rows == [2]


def test_big_m(dependent, options, same):
    result = simplex(dependent, method="big-m", rule="most-negative", trace=True, **options)
    assert bases(result) == "5674 5673 5273 1273 1274"
    assert same([step.penalty for step in result.steps], [10, 4, 4, 0, 0])
    assert same([step.cost * 12 for step in result.steps], [0, 4, 4, 22, 21])
    assert same(result.steps[3].table[2:, 0] * 6, [6, 3, 0, 2])


def test_no_number_stands_in_for_m():
    result = simplex(StandardForm([[1, 1], [1, -1]], [2, 0], [10**400, 0]), method="big-m")
    assert result.value == 10**400


def test_an_artificial_at_zero_is_driven_out(options):
    form = StandardForm([[-1, -1, 0], [1, 1, 1]], [0, 1], [-1, 0, 0])
    result = simplex(form, **options)
    assert (bases(result), result.dependent_rows, result.value) == ("43 13 13", [], 0)
    assert simplex(form, max_pivots=0, **options).status == "limit"


def test_big_m_does_not_take_a_ray_for_a_point(options):
    form = StandardForm([[0, -1]], [1], [-1, 0])
    assert simplex(form, method="big-m", **options).status == "infeasible"


def in_slacks(problem, order):
    """The standard form whose variables are the values of the rows, in that order."""
    tableau = Tableau(problem)
    tableau.canonicalize()
    T, m = tableau.arithmetic.export_array(tableau.matrix), problem.system.shape[0]
    others = [row for row in range(m) if row not in tableau.basis]
    A, c = np.eye(m, dtype=object)[others], np.zeros(m, dtype=object)
    A[:, tableau.basis], c[tableau.basis] = -T[:-1, others].T, -T[:-1, -1]
    return StandardForm(A[:, order], T[-1, others], c[order])


@pytest.mark.parametrize(("n", "lower_first"), [*enumerate([1, 3, 5, 9, 15, 25, 41], start=1)])
def test_klee_minty(n, lower_first):
    rows = list(range(2 * n))
    assert simplex(in_slacks(klee_minty(n), rows)).pivots == 2**n - 1
    assert simplex(in_slacks(klee_minty(n), rows[::2] + rows[1::2])).pivots == lower_first
    assert simplex(in_slacks(klee_minty(n), rows), rule="most-negative").pivots == 1
    assert simplex(in_slacks(klee_minty(n, scaled=True), rows), rule="most-negative").pivots == 2**n - 1


def test_under_rounding_a_tie_does_not_go_to_a_tiny_pivot():
    form = StandardForm([[1e-9, 1, 0], [1, 0, 1]], [0, 0], [-1, 0, 0])
    assert [simplex(form, precision=p).steps[0].leaving for p in ("exact", "float")] == [1, 2]


def test_the_pivot_limit(three_variables):
    assert [simplex(three_variables, max_pivots=k).status for k in (2, 3)] == ["limit", "optimal"]


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"method": "dual"}, "two-phase, big-m"),
        ({"form": "lu"}, "tableau, revised"),
        ({"rule": None}, "bland"),
        ({"artificials": "some"}, "needed, all"),
        ({"max_pivots": -1}, "at least 0"),
        ({"bound": 0}, "not asked for"),
        ({"dictate": [0, 4]}, "a pair"),
        ({"dictate": [(0, 6)]}, "among the 6"),
        ({"dictate": [(3, 4)]}, "x4 cannot enter"),
        ({"dictate": [(0, 3)]}, "x4 cannot leave"),
        ({"dictate": [(0, 4), (2, 3), (1, 5), (3, 2)]}, "left over"),
    ],
)
def test_bad_options(three_variables, choice, message):
    with pytest.raises(InputError, match=message):
        simplex(three_variables, **choice)


def test_bad_data():
    with pytest.raises(InputError, match="c has 1 entries but A has 2 columns"):
        StandardForm([[1, 1]], [1], [1])
    with pytest.raises(InputError, match="expected a System or a Problem"):
        simplex([[1]])
