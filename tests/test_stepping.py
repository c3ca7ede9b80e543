"""Stepping through a run, held against (5.2) and against the pivots that ``solve`` makes."""

import pickle
import threading
from itertools import pairwise

import oracle
import pytest

import pederson
from pederson import InputError, Problem, System, generators, solve, steps
from pederson.engine.entry import StepWatcher

PROBLEMS = [generators.beale(), *(generators.degenerate_problem(12, 4, tight=10, seed=seed) for seed in range(6))]
PROBLEMS += map(oracle.small_problem, range(40))


def test_each_tableau_is_the_last_after_its_pivot():
    for problem in PROBLEMS:
        run, pivots = steps(problem), []
        seen = list(run)
        solution = solve(problem, callback=pivots.append)
        assert seen[0].tableau.basis == [] and seen[-1].purpose == "end"
        assert seen[0].tableau.matrix[:-1, :-1].tolist() == problem.system.A.T.tolist()
        for step, following in pairwise(seen):
            step.tableau.pivot(step.row, step.coordinate)
            assert step.tableau.matrix.tolist() == following.tableau.matrix.tolist()
        counted = [(s.number, s.row, s.levels) for s in seen[:-1] if s.purpose != "canonical form"]
        assert counted == [(p.number, p.blocking_row, p.levels) for p in pivots]
        assert (run.solution.status, run.solution.value) == (solution.status, solution.value)


def test_alpha_and_beta_satisfy_5_2_in_the_order_that_is_printed():
    deepest = 0
    for problem in PROBLEMS[:7]:
        m, n = problem.system.shape
        for step in filter(lambda step: step.blocks, steps(problem)):
            nonbasic = [row for row in range(m) if row not in step.tableau.basis]
            numbers = map(int, str(step).splitlines()[-1].removeprefix("i in (5.2)").split())
            row_at, end = dict(zip(numbers, nonbasic, strict=True)), m + 1
            assert [level.k for level in step.levels] == list(range(n + 1, n + 1 - len(step.blocks), -1))
            for block, (_, alpha, beta) in zip(step.blocks, step.levels, strict=True):
                line = step.tableau.matrix[-1 if block.coordinate is None else block.coordinate]
                assert all(line[row_at[i]] == 0 for i in range(n + 1, alpha))
                assert all(line[row_at[i]] > 0 for i in range(alpha, beta))
                assert all(line[row_at[i]] < 0 for i in range(beta, end))
                end = alpha
            deepest = max(deepest, len(step.blocks))
    assert deepest >= 3


def test_a_long_run_is_not_made_ahead_and_ends_when_it_is_dropped():
    before, calls = set(threading.enumerate()), []
    run = steps(generators.klee_minty(40), 30, base=10, rule="bland", progress=lambda pivots, _: calls.append(pivots))
    while next(run).purpose == "canonical form":
        pass
    assert next(run).number == 2 and max(calls) == 1 and run.solution is None
    (worker,) = set(threading.enumerate()) - before
    del run
    worker.join(10)
    assert not worker.is_alive()


def test_limits_and_errors_reach_the_caller():
    run = steps(generators.beale(), max_pivots=1)
    assert [step.purpose for step in run][-2:] == ["degenerate", "end"] and run.solution.status == "limit"
    for options in ({"rule": "fastest"}, {"base": 10}, {"callback": print}):
        with pytest.raises(InputError):
            steps(generators.beale(), **options)
    with pytest.raises(ZeroDivisionError):
        list(steps(generators.beale(), rule=lambda choice: 1 // 0))


def test_names_stay_text():
    system = System([[3], [-1]], [0, 1], row_names=["<script>", "a\x1b[2J"])
    for step in steps(Problem(system, [1]), 30):
        for shown in (step._repr_html_(), step.tableau._repr_html_()):
            assert "&lt;script&gt;" in shown and "<script>" not in shown and "\x1b" not in shown
        assert "\x1b" not in str(step) and ("<mark>" in step._repr_html_()) == (step.row is not None)
        assert str(pickle.loads(pickle.dumps(step))) == str(step)


def test_the_trace_of_a_reduction_keeps_the_names_of_the_variables_that_are_left():
    system = pederson.System([[1, 0], [0, 1], [0, -1]], [0, 0, 1], [0], variable_names=["fixed", "free"])
    shown = []
    pederson.reduce(system, callback=StepWatcher(lambda step: shown.append(step.tableau.problem.system.variable_names)))
    assert list(dict.fromkeys(shown)) == [("fixed", "free"), ("free", "least slack"), ("free",)]
