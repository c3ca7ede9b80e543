import pickle
from fractions import Fraction as F

import mpmath
import numpy as np
import oracle
import pytest
from examples import EXAMPLES

from experiments.benchmark import workloads
from pederson import InputError, Problem, System, generators, maximize, minimize, reduce, solve
from pederson.runtime.budget import NumericalFailure

SLACK = {"exact": 0, "float": F(1, 10**9), 30: F(1, 10**20)}


@pytest.mark.parametrize("precision", SLACK)
def test_named_examples(kernel, precision):
    for problem, status, value in EXAMPLES.values():
        solution = solve(problem, precision)
        assert solution.status == status and solution.proven == (precision == "exact") and solution.verify()
        assert value is None or abs(oracle.exact(solution.value) - value) <= SLACK[precision]
        oracle.check_solution(problem, solution, SLACK[precision])


@pytest.mark.parametrize("precision", ["exact", "float"])
def test_small_degenerate_problems_agree_with_elimination(kernel, precision):
    statuses = set()
    for seed in range(300):
        problem = oracle.small_problem(seed)
        (status, value), solution = oracle.optimum(problem), solve(problem, precision)
        assert solution.status == status
        assert value is None or abs(F(solution.value) - value) <= SLACK[precision]
        oracle.check_solution(problem, solution, SLACK[precision])
        statuses.add(status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize(("precision", "kind"), [("exact", F), ("float", float), (30, mpmath.mpf)])
def test_number_types_and_pickling(precision, kind):
    solution = pickle.loads(pickle.dumps(solve(generators.beale(), precision)))
    assert all(isinstance(number, kind) for number in [solution.value, *solution.x, *solution.multipliers])
    third = pickle.loads(pickle.dumps(maximize(System([[-3]], [1]), [1], precision))).value
    assert abs(oracle.exact(third) - F(1, 3)) <= SLACK[precision]
    assert solution.recheck().agrees and "optimal" in repr(solution)


def test_hilbert_60(kernel):
    solution = solve(generators.hilbert(60))
    assert solution.proven and list(solution.x) == [1] * 60


@pytest.mark.parametrize("precision", ["exact", "float"])
def test_tiny_and_huge_coefficients(kernel, precision):
    assert maximize(System([["-1e-10"]], [1]), [1], precision).value == 10**10
    assert minimize(System([[1], [1e16]], [0, 1]), [1], precision).value == 0


def test_an_answer_beyond_float64_is_a_limit_in_floats(kernel):
    system = System([[-1e-300, 1], [0, -1]], [0, 1e100])
    assert maximize(system, [1, 0]).value == F(1e100) / F(1e-300)
    assert "range of float64" in maximize(System([[-1e-300]], [1e100]), [1], "float").message
    assert maximize(System([[-1.0]], [1e250]), [1], "float").value == 1e250


def test_floats_that_are_empty_only_by_rounding_say_so():
    as_floats = System([[1, 0], [0, 1], [-1, -1]], [-0.1, -0.2, 0.3])
    assert solve(System([[1, 0], [0, 1], [-1, -1]], ["-0.1", "-0.2", "0.3"])).status == "optimal"
    for result in (solve(as_floats), reduce(as_floats)):
        assert result.status == "infeasible" and "rounding" in result.message
    assert "rounding" not in solve(System([[1.0], [-1.0]], [-1.0, 0.5])).message


def test_verify_tells_a_wrong_float_answer():
    system = System([[1, 0], [0, 1], [-1, -1]], [-0.1, -0.2, 0.3])
    solution = solve(system, "float")
    assert solution.status == "optimal" and not solution.verify()
    with pytest.raises(InputError, match="not exactly right"):
        solution.certificate()


def test_recheck_tells_a_value_that_the_vertex_does_not_give():
    problem = generators.hilbert(6)
    assert solve(problem, 40).recheck().agrees
    spoiled = solve(problem, 40)
    spoiled.value += mpmath.mpf(10) ** -10
    assert not spoiled.recheck().agrees


@pytest.mark.parametrize("precision", SLACK)
@pytest.mark.parametrize("limit", [{"max_pivots": 0}, {"max_pivots": 2}, {"time_limit": 0}])
def test_limits(kernel, precision, limit):
    problem = Problem(System(*workloads.tall(40, 6)), workloads.objective(6))
    for result in (solve(problem, precision, **limit), reduce(problem, precision, **limit)):
        assert (result.status, result.proven, result.verify()) == ("limit", False, False)
        assert result.pivots == limit.get("max_pivots", 0) and "limit" in result.message


def test_each_route_to_a_proof_is_taken_when_it_should_be(compiled):
    generic = Problem(System(*workloads.tall(200, 6)), workloads.objective(6))
    slab = System([[-1, 0], [-1, 0], [0, -1], [0, -1]], [1, 1 - F(1, 10**40), 1 - F(1, 10**40), 1])
    assert solve(generic).settled_by == {"error bound": 1}
    assert maximize(System([[-1, 0], [0, -1], [-1, -1]], [1, 1, 2]), [1, 1]).settled_by == {"exact solve": 1}
    assert maximize(slab, [1, 1]).settled_by == {"more digits": 1}
    assert maximize(slab, [1, 1]).basis == [1, 2]
    assert solve(generators.hilbert(30)).settled_by == {"more digits": 1}


def test_names_stay_text_in_notebooks():
    system = System(np.eye(1), [0], row_names=["<b>"], variable_names=["<script>"])
    for html in (minimize(system, [1])._repr_html_(), reduce(system)._repr_html_()):
        assert "&lt;b&gt;" in html and "<script>" not in html


def test_an_exact_answer_does_not_depend_on_the_floats_getting_anywhere(monkeypatch):
    def lost(*_):
        raise NumericalFailure("rounding errors made a pivot vanish")

    monkeypatch.setattr("pederson.native.compiled", None)
    monkeypatch.setattr("pederson.solving.exact_route.solve_on_numpy", lost)
    solution = solve(generators.beale())
    assert (solution.value, solution.settled_by) == (F(-5, 4), {"rational pivots": 1})
