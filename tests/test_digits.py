from fractions import Fraction

import mpmath
import pytest

from pederson import InputError, Problem, System, fewest_digits, solve
from pederson.arithmetic import default_gamma
from pederson.generators import beale, degenerate_problem, hilbert, klee_minty


def hilbert_is_right(n, digits, tolerance=1e-6, gamma=None):
    solution = solve(hilbert(n), digits, gamma=gamma)
    return solution.verify() and max(abs(solution.x - 1)) <= tolerance


def gap(width):
    """x >= 1 + width and x <= 1: empty, by a margin that few digits cannot see."""
    return System([[1], [-1]], [-1 - width, 1])


@pytest.mark.parametrize("n", [2, 5, 8])
@pytest.mark.parametrize("streak", [1, 3])
def test_the_search_agrees_with_trying_every_precision(n, streak):
    right = {p for p in range(2, 30) if hilbert_is_right(n, p)}
    expected = min(p for p in right if right >= set(range(p, p + streak)))
    assert fewest_digits(hilbert(n), streak=streak) == expected


def test_a_lucky_precision_is_not_a_streak():
    def gamma(digits):
        return digits - 1 if digits == 14 else 1

    lucky = fewest_digits(gap(Fraction(1, 10**10)), gamma=gamma, streak=1)
    assert lucky < 14
    assert fewest_digits(gap(Fraction(1, 10**10)), gamma=gamma) == 15


def test_a_tighter_tolerance_needs_more_digits():
    digits = fewest_digits(hilbert(4), tolerance="1e-12")
    assert hilbert_is_right(4, digits, 1e-12) and not hilbert_is_right(4, digits - 1, 1e-12)
    assert digits > fewest_digits(hilbert(4))


def test_the_status_must_be_exactly_right():
    system = gap(Fraction(3, 10**30))
    assert fewest_digits(system, gamma=2) == 32
    assert (solve(system, 31, gamma=2).status, solve(system, 32, gamma=2).status) == ("optimal", "infeasible")


def test_the_value_must_be_accurate_as_well_as_x():
    cancelling = Problem(System([[-3]], [1]), [3 * 10**20 + 1], constant=-(10**20))
    assert fewest_digits(cancelling) > 20


def test_any_optimal_vertex_will_do():
    square = System([[1, 0], [0, 1], [-1, 0], [0, -1]], [0, 0, 1, 1])
    assert fewest_digits(Problem(square, [1, 0])) <= 3


def test_an_unbounded_problem():
    assert fewest_digits(Problem(System([[1]], [0]), [1])) == 2


def test_the_search_is_bounded():
    needed = fewest_digits(hilbert(6))
    assert fewest_digits(hilbert(6), most=needed) == needed
    assert fewest_digits(hilbert(6), most=needed - 1) is None
    assert fewest_digits(klee_minty(4, scaled=True), max_pivots=3, most=30) is None


def test_precisions_that_gamma_rules_out_are_passed_over():
    assert fewest_digits(beale(), gamma=20) > 20


def test_a_breakdown_of_the_tableau_is_one_more_wrong_answer():
    problem = degenerate_problem(32, 8, seed=68)
    digits = fewest_digits(problem, gamma=5, streak=1)
    assert digits > 6 and solve(problem, digits, gamma=5).verify()


def test_the_global_precision_is_untouched():
    before = mpmath.mp.prec
    fewest_digits(hilbert(3))
    assert mpmath.mp.prec == before


@pytest.mark.parametrize(
    "option",
    [
        {"tolerance": 0},
        {"tolerance": "small"},
        {"streak": 0},
        {"most": 1},
        {"most": 2.5},
        {"most": 10**7},
        {"gamma": -1},
        {"gamma": "4"},
        {"gamma": float("inf")},
        {"max_pivots": -1},
    ],
)
def test_bad_options_are_named(option):
    with pytest.raises(InputError, match=next(iter(option))):
        fewest_digits(beale(), **option)


def test_only_a_problem_or_a_system_is_taken():
    with pytest.raises(InputError, match="System or a Problem"):
        fewest_digits([[1, 2]])


def test_the_default_gamma_keeps_to_the_papers_range():
    assert all(2 <= default_gamma(p) <= p / 2 for p in range(4, 500))
    assert all(0 <= default_gamma(p) <= p / 2 for p in (2, 3))
