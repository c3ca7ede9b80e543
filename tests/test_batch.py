import multiprocessing
import os
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from functools import partial

import oracle
import pytest

from pederson import InputError, Problem, System, reduce_many, solve_many

PROBLEMS = [oracle.small_problem(seed) for seed in range(140)]
OPTIMA = [oracle.optimum(problem) for problem in PROBLEMS]
EXECUTORS = {
    "none": nullcontext,
    "threads": partial(ThreadPoolExecutor, 2),
    "processes": partial(ProcessPoolExecutor, 2, multiprocessing.get_context("spawn")),
}


def answers(solutions):
    return [(solution.status, solution.value) for solution in solutions]


@pytest.mark.parametrize("kind", EXECUTORS)
def test_results_come_in_order_and_a_bad_item_loses_no_other(kind):
    with EXECUTORS[kind]() as executor:
        solutions = solve_many([*PROBLEMS[:70], "no problem", threading.Lock(), *PROBLEMS[70:]], executor=executor)
        reductions = reduce_many([problem.system for problem in PROBLEMS[:20]], 30, executor=executor)
    assert isinstance(solutions.pop(70), InputError) and isinstance(solutions.pop(70), Exception)
    assert answers(solutions) == OPTIMA
    for problem, reduction in zip(PROBLEMS, reductions, strict=False):
        oracle.check_reduction(problem.system, reduction, 1e-20)


@pytest.mark.parametrize("many", [solve_many, reduce_many])
def test_bad_options_are_raised_at_once(many):
    assert many([]) == [] and many(PROBLEMS[:1], time_limit=0)[0].status == "limit"
    for options in ({"precision": "quad"}, {"max_pivots": -1}, {"executor": 3}):
        with pytest.raises(InputError):
            many(PROBLEMS, **options)


def test_a_dask_cluster_with_a_worker_that_dies(tmp_path):
    distributed = pytest.importorskip("dask.distributed")
    marker = str(tmp_path / "died")

    def die_once(pivot):
        if pivot.tableau.problem.system.b[0] == 77 and not os.path.exists(marker):
            os.mkdir(marker)
            os._exit(1)

    fatal = Problem(System([[-1], [2]], [77, 0]), [1])
    where = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **where) as cluster,
        distributed.Client(cluster) as client,
    ):
        solutions = solve_many([*PROBLEMS[:30], fatal, *PROBLEMS[30:]], executor=client, callback=die_once)
        reductions = reduce_many(PROBLEMS[:10], executor=client)
    assert os.path.exists(marker) and solutions.pop(30).value == 77
    assert answers(solutions) == OPTIMA and all(reduction.verify() for reduction in reductions)
