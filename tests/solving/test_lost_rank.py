import pytest

from pederson import Problem, System, solve
from pederson.generators import hilbert
from pederson.solving.solution import solution_table


@pytest.mark.parametrize(
    "options", [{"precision": 16}, {"precision": 16, "base": 10}, {"precision": "float", "gamma": 7}]
)
def test_a_rank_that_the_zero_test_took_is_reported(options):
    solution = solve(hilbert(12), **options)
    assert "rank 9, but its exact rank is 12" in solution.rank_warning and solution.rank_warning in solution.message
    assert dict(solution_table(solution))["warning"] == solution.rank_warning and "rank lost" in repr(solution)


def test_a_rank_that_is_truly_low_or_is_kept_is_not():
    low = Problem(System([["1/3", "1/7", 1], ["2/3", "2/7", 2], [-1, "-3/7", -3]], [0, 1, 5]), [7, 3, 21])
    for problem in (low, hilbert(6), System([], [])):
        solution = solve(problem, 16)
        assert solution.rank_warning == "" and "rank" not in solution.message + repr(solution)
