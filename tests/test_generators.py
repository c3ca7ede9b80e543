import json
from fractions import Fraction

import flint
import numpy as np
import pytest
from scipy.optimize import linprog

from pederson import InputError, Tableau, read, solve
from pederson.cli import main
from pederson.generators import (
    beale,
    degenerate_problem,
    hilbert,
    hilbert_condition,
    klee_minty,
    polynomial_fit,
    random_problem,
    tall_hilbert,
)


def data(problem):
    return problem.system.A.tolist(), problem.system.b.tolist(), problem.objective.tolist()


def by_scipy(problem):
    A, b, c = (np.array(part, dtype=float) for part in data(problem))
    return linprog(c if problem.sense == "min" else -c, -A, b, bounds=(None, None))


@pytest.mark.parametrize("generate", [random_problem, degenerate_problem])
def test_the_seed_alone_decides_the_problem(generate):
    assert data(generate(9, 3, seed=5)) == data(generate(9, 3, seed=5)) != data(generate(9, 3, seed=6))


@pytest.mark.parametrize("entries", [None, 2])
@pytest.mark.parametrize("pi", [0, 0.3, 1])
def test_the_origin_satisfies_a_row_with_probability_pi(pi, entries):
    system = random_problem(4000, 2, pi=pi, entries=entries).system
    assert (system.b > 0).mean() == pytest.approx(pi, abs=0.03 if 0 < pi < 1 else 0)
    assert (system.b != 0).all()
    assert abs(system.A).max() <= (entries or 1)


@pytest.mark.parametrize("seed", range(10))
def test_the_optimum_has_the_degeneracy_asked_for(seed):
    problem = degenerate_problem(14, 4, tight=5 + seed, seed=seed)
    vertex = by_scipy(problem).x.round().astype(int)
    slacks = problem.system.A @ vertex + problem.system.b
    assert min(slacks) == 0
    assert list(slacks).count(0) == 5 + seed


def test_degenerate_problems_can_end_in_every_way():
    problems = [degenerate_problem(8, 3, pi=0.6, seed=seed, optimal=False) for seed in range(40)]
    assert {by_scipy(problem).status for problem in problems} == {0, 2, 3}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("tight", [4, 7, 9])
def test_the_ill_conditioned_families_pivot_to_all_ones(tight, seed):
    linprog = pytest.importorskip("scipy.optimize").linprog
    for problem in (tall_hilbert(10, 4, tight=tight, seed=seed), polynomial_fit(9, 2, tight=tight, seed=seed)):
        A, b = problem.system.A, problem.system.b
        assert sorted(A.sum(axis=1) + b)[0] == 0 and list(A.sum(axis=1) + b).count(0) == tight
        solution = solve(problem, rule="pederson")
        assert list(solution.x) == [1] * 4 and solution.proven
        peer = linprog(problem.objective.astype(float), -A.astype(float), b.astype(float), bounds=(None, None))
        assert peer.x == pytest.approx([1] * 4, abs=1e-6)
    assert solve(tall_hilbert(10, 4, tight=4, seed=seed), rule="pederson").pivots > 0


def test_hilbert_is_least_at_all_ones():
    problem = hilbert(4)
    assert problem.system.A[2, 3] == Fraction(1, 6)
    assert by_scipy(problem).x == pytest.approx(np.ones(4))


@pytest.mark.parametrize("n", [1, 2, 5, 13])
def test_hilbert_condition_against_the_inverse(n):
    H = flint.fmpq_mat([[flint.fmpq(1, i + j + 1) for j in range(n)] for i in range(n)])
    norms = [max(sum(map(abs, row)) for row in matrix.tolist()) for matrix in (H, H.inv())]
    assert hilbert_condition(n) == Fraction(str(norms[0] * norms[1]))


def test_beale():
    answer = by_scipy(beale())
    assert (answer.fun, *answer.x) == pytest.approx((-1.25, 1, 0, 1, 0))


def largest(gains, rising, basis):
    return max(rising, key=gains.__getitem__)


def smallest(gains, rising, basis):
    return min(rising, key=gains.__getitem__)


def bland(gains, rising, basis):
    return min(rising, key=basis.__getitem__)


@pytest.mark.parametrize("epsilon", ["1/3", "1/10"])
@pytest.mark.parametrize("n", range(1, 7))
@pytest.mark.parametrize(
    ("rule", "scaled", "slow"),
    [
        (largest, False, False),
        (largest, True, True),
        (smallest, False, True),
        (bland, False, True),
        (bland, True, True),
    ],
)
def test_pivots_on_the_klee_minty_cube(rule, scaled, slow, n, epsilon):
    tableau = Tableau(klee_minty(n, epsilon, scaled))
    tableau.canonicalize()
    assert tableau.basis == list(range(0, 2 * n, 2))
    T, pivots = tableau.matrix, 0
    while rising := [k for k in range(n) if T[k, -1] > 0]:
        k = rule(T[:, -1], rising, tableau.basis)
        tableau.pivot(min((T[-1, i] / -T[k, i], i) for i in range(2 * n) if T[k, i] < 0)[1], k)
        pivots += 1
    assert (pivots, tableau.value) == (2**n - 1 if slow else 1, 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: random_problem(3, 0), "n must be a whole number, at least 1"),
        (lambda: random_problem(3.5, 2), "m must be a whole number"),
        (lambda: random_problem(3, 2, pi=1.5), "probability"),
        (lambda: random_problem(3, 2, seed=-1), "seed"),
        (lambda: random_problem(3, 2, entries=0), "entries"),
        (lambda: random_problem(10**9, 10), "cells"),
        (lambda: degenerate_problem(3, 3), "m must be a whole number, at least 4"),
        (lambda: degenerate_problem(8, 3, tight=9), "from 4 to 8"),
        (lambda: hilbert(0), "at least 1"),
        (lambda: tall_hilbert(4, 4), "at least 5"),
        (lambda: tall_hilbert(9, 4, tight=3), "from 4 to 9"),
        (lambda: polynomial_fit(4, 3), "at least 5"),
        (lambda: klee_minty(3, "1/2"), "strictly between"),
        (lambda: klee_minty(3, "small"), "epsilon"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("words", "problem"),
    [
        ("random 5 2 --pi 0.5 --seed 3", random_problem(5, 2, pi=0.5, seed=3)),
        ("random 5 2 --entries 4", random_problem(5, 2, entries=4)),
        ("degenerate 7 2", degenerate_problem(7, 2)),
        ("degenerate 7 2 --tight 5 --random-objective", degenerate_problem(7, 2, tight=5, optimal=False)),
        ("hilbert 3", hilbert(3)),
        ("tall-hilbert 7 3 --tight 5 --seed 2", tall_hilbert(7, 3, tight=5, seed=2)),
        ("polynomial-fit 6 2", polynomial_fit(6, 2)),
        ("klee-minty 3 --epsilon 0.1 --scaled", klee_minty(3, "1/10", True)),
        ("beale", beale()),
    ],
)
def test_the_command_writes_the_same_problem(words, problem, tmp_path, capsys):
    assert main(["generate", *words.split(), "-o", str(tmp_path / "out.ine"), "--json"]) == 0
    written, printed = read(tmp_path / "out.ine"), json.loads(capsys.readouterr().out)
    assert (data(written), written.sense) == (data(problem), problem.sense)
    assert [Fraction(entry) for entry in printed["b"]] == data(problem)[1]


@pytest.mark.parametrize("words", ["", "cube 3", "hilbert 0", "hilbert 3 --seed 1", "beale -o - --json"])
def test_the_command_refuses_bad_input(words, capsys):
    assert main(["generate", *words.split()]) == 2
    assert capsys.readouterr().err.count("\n") == 1
