"""The compiled kernel against the engine, and its conduct in long runs."""

import _thread
import threading

import numpy as np
import oracle
import pytest
from scipy.optimize import linear_sum_assignment, linprog

from experiments.benchmark import workloads
from pederson import Problem, System, generators, maximize, reduce, solve

SHAPES = {
    "tall": lambda seed: workloads.tall(60, 4, seed),
    "tangent": lambda seed: workloads.tangent(30, 5, seed),
    "admissible": lambda seed: workloads.admissible(3, 12, seed),
    "eliminated": lambda seed: workloads.eliminated(14, 3, 1, seed),
    "cone": lambda seed: (np.random.default_rng(seed).integers(-1, 3, (40, 5)), np.zeros(40)),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_walk_agrees_with_the_rational_engine(kernel, shape):
    for seed in range(2):
        system = System(*SHAPES[shape](seed))
        engine = reduce(system, callback=lambda pivot: None)
        for precision in ("float", "exact"):
            found = reduce(system, precision)
            assert (found.status, found.equalities, found.facets) == (engine.status, engine.equalities, engine.facets)


def test_solving_agrees_with_the_rational_engine(kernel):
    for seed in range(15):
        for problem in (
            generators.random_problem(25, 6, pi=0.9, seed=seed),
            generators.degenerate_problem(25, 10, seed=seed),
        ):
            engine, found = solve(problem, rule="pederson"), solve(problem, "float")
            assert found.status == engine.status
            assert engine.value is None or found.value == pytest.approx(float(engine.value), 1e-9, 1e-9)


@pytest.mark.parametrize(("m", "n", "equalities"), [(3000, 12, 0), (150, 60, 0), (400, 30, 10), (20, 40, 5)])
def test_long_runs_on_badly_scaled_data_agree_with_scipy(compiled, m, n, equalities):
    rng = np.random.default_rng(m)
    A, b = workloads.tall(m, n)
    b[:equalities] = -A[:equalities] @ reduce(System(A, b), "float").interior
    c = -rng.uniform(0, 1, m) @ A
    expected = -linprog(-c, -A[equalities:], b[equalities:], -A[:equalities], b[:equalities], (None, None)).fun
    rows, columns = 2.0 ** rng.integers(-40, 40, m), 2.0 ** rng.integers(-20, 20, n)
    system = System(A * rows[:, None] * columns, b * rows, range(equalities))
    assert maximize(system, c * columns, "float").value == pytest.approx(expected, 1e-7)


def test_a_very_degenerate_problem(compiled):
    """An assignment problem: every vertex is degenerate, and one equality is dependent."""
    n = 12
    costs = np.random.default_rng(0).integers(0, 5, (n, n))
    sums = np.vstack([np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))])
    system = System(np.vstack([sums, np.eye(n * n)]), np.r_[-np.ones(2 * n), np.zeros(n * n)], range(2 * n))
    problem = Problem(system, costs.ravel(), sense="min")
    solution = solve(problem)
    assert solution.value == costs[linear_sum_assignment(costs)].sum() and "rational pivots" not in solution.settled_by
    oracle.check_solution(problem, solution)


@pytest.mark.parametrize("name", ["tall-2000x10", "admissible-6x100", "eliminated-24x5x2"])
def test_threads_and_row_order_change_no_verdict(compiled, name):
    A, b = workloads.REDUNDANCY[name](3)
    facets = reduce(System(A, b)).facets
    assert all(reduce(System(A, b), threads=threads).facets == facets for threads in (2, 5))
    assert len(reduce(System(A[::-1], b[::-1]), threads=2).facets) == len(facets)


@pytest.fixture(scope="module")
def long_job():
    return System(*workloads.tall(60_000, 14))


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_the_kernel(compiled, long_job, threads):
    """Another thread can only raise the signal because the kernel lets go of the GIL."""
    settled, running, before = [], threading.Event(), threading.active_count()
    interrupter = threading.Thread(target=lambda: running.wait() and _thread.interrupt_main())
    interrupter.start()

    def progress(pivots, rows):
        settled.append(rows)
        if rows:
            running.set()

    with pytest.raises(KeyboardInterrupt):
        reduce(long_job, threads=threads, progress=progress)
    interrupter.join()
    assert 0 < settled[-1] < 30_000 and threading.active_count() == before


def test_the_time_limit_stops_the_kernel_midway(compiled, long_job):
    reduction = reduce(long_job, time_limit=0.2)
    assert (reduction.status, reduction.proven, reduction.system) == ("limit", False, None) and not reduction.verify()
