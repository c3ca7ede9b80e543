import random
from fractions import Fraction as F

import oracle
import pytest

from experiments.benchmark import workloads
from pederson import InputError, Problem, Solver, System, solve


@pytest.mark.parametrize("precision", ["exact", "float", 30])
def test_any_run_of_changes_gives_the_right_answers(kernel, precision):
    for seed in range(25):
        solver, rng = Solver(oracle.small_problem(seed), precision), random.Random(seed)
        for _ in range(6):
            m, n = solver.problem.system.shape
            vector, change = [rng.randint(-2, 2) for _ in range(n)], rng.choice(["objective", "add", "remove"])
            if change == "objective":
                solver.set_objective(vector, rng.randint(0, 1), rng.choice(["max", "min", None]))
            elif change == "add":
                assert solver.add_rows([vector], [F(rng.randint(-1, 4), 3)], [0] * (rng.random() < 0.2)) == [m]
            else:
                solver.remove_rows(rng.sample(range(m), min(m, 2)))
            solution = solver.solve()
            assert solution.status == oracle.optimum(solver.problem)[0]
            oracle.check_solution(solver.problem, solution, 0 if precision == "exact" else F(1, 10**9))


@pytest.mark.parametrize("precision", ["exact", 20])
def test_a_small_change_takes_few_pivots(precision):
    c = workloads.objective(6)
    solver = Solver(Problem(System(*workloads.tall(80, 6)), c), precision)
    first = solver.solve()
    assert solver.solve().pivots == 0
    solver.remove_rows([min(set(range(80)) - set(first.basis))])
    assert solver.solve().pivots == 0
    solver.add_rows([-c], [float(first.value) - 1e-6])
    assert solver.solve().pivots < solve(solver.problem, precision).pivots / 2


def test_names_follow_their_rows_and_a_bad_change_leaves_the_problem_alone():
    solver = Solver(System([[1], [-1]], [0, 1], row_names=["low", "high"]))
    solver.add_rows([[1]], [2], row_names=["loose"])
    solver.remove_rows([0])
    for bad in (lambda: solver.add_rows([[1, 2]], [0]), lambda: solver.remove_rows([0, 5])):
        with pytest.raises(InputError):
            bad()
    assert solver.problem.system.row_names == ("high", "loose")
