"""Seeded campaigns that hold float precision to the proven answers.

python -m experiments.campaigns [--count N]
"""

import argparse
from collections import Counter

import numpy as np

from pederson import Problem, System, linprog, reduce, solve

BOX = 1e9


def in_a_large_box(seed: int, factor: float = 1) -> System:
    """A few rows of small integers, some of them equalities, times a factor. The box is far from all of them."""
    rng = np.random.default_rng(seed)
    n, m = int(rng.integers(2, 5)), int(rng.integers(3, 9))
    A, b = rng.integers(-9, 10, (m, n)), rng.integers(-20, 60, m) * (rng.random(m) < 0.8)
    equalities = np.flatnonzero(rng.random(m) < 0.1)
    rows, constants = np.vstack([A * factor, np.eye(n), -np.eye(n)]), np.r_[b * factor, np.full(2 * n, BOX)]
    return System(rows, constants, equalities)


def badly_scaled(seed: int) -> Problem:
    """A small sparse linear program whose entries have one digit, and sizes from 1e-3 to 1e4."""
    rng = np.random.default_rng(seed)
    n, m = int(rng.integers(2, 8)), int(rng.integers(3, 20))

    def entries(*shape: int) -> np.ndarray:
        return rng.integers(1, 10, shape) * 10.0 ** rng.integers(-3, 4, shape) * rng.choice([-1, 1], shape)

    A = entries(m, n) * (rng.random((m, n)) < 0.55)
    b = abs(entries(m)) * rng.choice([1, 0, -1], m, p=[0.75, 0.15, 0.1])
    return Problem(System(A, b, np.flatnonzero(rng.random(m) < 0.04)), entries(n))


def reductions_in_a_box(seeds: range, factor: float = 1) -> Counter[str]:
    tally: Counter[str] = Counter()
    for seed in seeds:
        system = in_a_large_box(seed, factor)
        found, proven = ((r.status, r.equalities, r.facets) for r in (reduce(system, "float"), reduce(system)))
        tally["limit" if found[0] == "limit" else "right" if found == proven else "wrong"] += 1
    return tally


def statuses(seeds: range, through_linprog: bool = False) -> Counter[str]:
    tally: Counter[str] = Counter()
    for seed in seeds:
        problem = badly_scaled(seed)
        found = _linprog_status(problem) if through_linprog else solve(problem, "float").status
        tally["limit" if found == "limit" else "right" if found == solve(problem).status else "wrong"] += 1
    return tally


def _linprog_status(problem: Problem) -> str:
    A, b = problem.system.A, problem.system.b
    equal = np.isin(range(len(b)), problem.system.equalities)
    result = linprog(-np.asarray(problem.objective), -A[~equal], b[~equal], -A[equal], b[equal], (None, None))
    return {0: "optimal", 2: "infeasible", 3: "unbounded"}.get(result.status, "limit")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=20_000, metavar="N", help="problems in each campaign")
    seeds = range(parser.parse_args().count)
    print("reduce, small integers in a box of 1e9:", dict(reductions_in_a_box(seeds)))
    print("solve, entries from 1e-3 to 1e4:", dict(statuses(seeds)))
    print("linprog, likewise:", dict(statuses(seeds, through_linprog=True)))


if __name__ == "__main__":
    main()
