import random
from fractions import Fraction as F

import mpmath
import oracle
import pytest
from examples import canonical

from pederson import InputError, Problem, System, Tableau, maximize


@pytest.mark.parametrize("precision", ["exact", "float", 30])
def test_any_pivots_keep_every_column_true_to_its_row(precision):
    """Each constraint's column must give its value, and its rate along each edge, in the user's x."""
    slack = 0 if precision == "exact" else F(1, 10**9)
    for seed in range(40):
        problem, rng = oracle.small_problem(seed), random.Random(seed)
        (m, n), table = problem.system.shape, oracle.rows_of(problem.system)
        tableau = Tableau(problem, precision)
        tableau.canonicalize()
        assert tableau.matrix.shape == (n + 1, m + 1)
        assert len(tableau.basis) == oracle.rank([row[:-1] for row in table])
        for _ in range(3 if tableau.basis else 0):
            tableau.pivot(*rng.choice([(i, k) for i in range(m) for k in range(n) if abs(tableau.matrix[k, i]) > 0.01]))
        vectors = [[*tableau.direction(k), 0] for k in range(n)] + [[*tableau.x, 1]]
        for vector, line in zip(vectors, tableau.matrix, strict=True):
            entries = map(oracle.exact, map(tableau.arithmetic.export, line))
            assert all(
                abs(oracle.dot(row, vector) - entry) <= slack for row, entry in zip(table, entries, strict=False)
            )
        assert abs(oracle.dot(problem.objective, tableau.x) + problem.constant - oracle.exact(tableau.value)) <= slack


def test_gaussian_pivoting_takes_the_largest_entry():
    tableau = Tableau(System([[1e-9, 1], [-1, 1], [3, 1]], [1, 1, 1]), "float")
    tableau.canonicalize()
    assert tableau.basic_constraints == [2, 1]


@pytest.mark.parametrize(
    ("row", "finding"),
    [
        ([1, 0, 0], ("redundant", ())),
        ([-1, 0, -1], ("empty", ())),
        ([1, -1, 0], ("basic redundant", (0,))),
        ([-1, 2, -3], ("basic redundant", (1,))),
        ([0, -1, 0], ("lower-dimensional", (1,))),
        ([0, 0, 0], ("redundant", ())),
        ([1, -1, 1], None),
        ([1, 1, -1], None),
    ],
)
def test_sign_tests_admit_zeros(row, finding):
    tableau = Tableau(canonical([row], [0, 0]))
    tableau.canonicalize()
    assert tableau.sign_test(2) == finding


def test_misuse_is_refused():
    tableau = Tableau(Problem(System([[1, 0]], [0]), [1, 1]))
    for call, message in [
        (lambda: tableau.pivot(0, 1), "has a zero"),
        (lambda: tableau.pivot(1, 0), "no row 1"),
        (lambda: tableau.pivot(0, 2), "no coordinate 2"),
        (lambda: tableau.sign_test(0), "canonical form"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


def test_names_cannot_steer_the_terminal():
    assert "\x1b" not in str(Tableau(System([[1]], [0], row_names=["\x1b[2J"])))


def test_the_zero_test_is_ten_to_gamma_minus_p():
    system = System([["-1e-12"]], [1])
    assert float(maximize(system, [1], 20, gamma=7).value) == 1e12
    assert maximize(system, [1], 20, gamma=9).status == "unbounded"


def test_every_digit_asked_for_is_delivered():
    value = maximize(System([[-3]], [1]), [1], 60).value
    assert isinstance(value, mpmath.mpf) and 0 < abs(oracle.exact(value) - F(1, 3)) < F(1, 10**60)
