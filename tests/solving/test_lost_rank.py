import pytest

from pederson import Problem, System, is_bounded, minors, reduce, solve, write
from pederson.cli import main
from pederson.generators import hilbert
from pederson.reduction.result import reduction_table
from pederson.solving.solution import solution_table

each_arithmetic = pytest.mark.parametrize(
    "options", [{"precision": 16}, {"precision": 16, "base": 10}, {"precision": "float", "gamma": 7}]
)


@each_arithmetic
def test_a_rank_that_the_zero_test_took_is_reported(options):
    solution = solve(hilbert(12), **options)
    assert "from 12 to 9" in solution.rank_warning and solution.rank_warning in solution.message
    assert dict(solution_table(solution))["warning"] == solution.rank_warning and "rank lost" in repr(solution)


@each_arithmetic
def test_reductions_and_verdicts_report_it_too(options):
    system = hilbert(12).system
    reduction = reduce(system, **options)
    assert "from 12 to 9" in reduction.rank_warning and reduction.rank_warning in reduction.message
    assert dict(reduction_table(reduction))["warning"] == reduction.rank_warning and "rank lost" in repr(reduction)
    assert reduction.base == options.get("base", 2)
    assert is_bounded(system, **options).rank_warning == reduction.rank_warning


def test_the_minors_report_it_too(tmp_path, capsys):
    problem = hilbert(12)
    assert "from 12 to 9" in str(minors.check_identities(problem, precision=16))
    assert "from 12 to 9" in minors.scan(problem, precision=16, depth=0).rank_warning
    assert minors.check_theorems(problem, precision=40).rank_warning == ""
    write(problem, path := tmp_path / "hilbert.ine")
    for task in ([], ["--table"], ["--json"]):
        main(["minors", str(path), "--precision", "16", *task])
        assert capsys.readouterr().out.count("from 12 to 9") == 1


def test_it_is_reported_after_a_tolerance_has_dropped_a_row():
    thin = System([[1, 0, 0], [0, 1, 0], [1, 1, 0], [0, 0, "1e-12"]], [0, 0, "-1e-3", 1])
    reduction = reduce(thin, 16, tolerance="1e-2")
    assert 2 in reduction.redundant and "from 3 to 2" in reduction.rank_warning


def test_a_rank_that_is_truly_low_or_is_kept_is_not():
    low = Problem(System([["1/3", "1/7", 1], ["2/3", "2/7", 2], [-1, "-3/7", -3]], [0, 1, 5]), [7, 3, 21])
    for problem in (low, hilbert(6), System([], [])):
        for result in (solve(problem, 16), reduce(problem, 16)):
            assert result.rank_warning == "" and "rank" not in result.message + repr(result)
