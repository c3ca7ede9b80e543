"""The fast numbers give what the plain ones do, bit for bit, and leave the user's contexts alone."""

import decimal
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import oracle
import pytest

from pederson import Solver, Tableau, generators, linprog, minors, reduce, solve, textbook
from pederson.arithmetic import DecimalDigits, Digits, arithmetic_for, in_base
from pederson.minors.determinants import Determinants

each_base = pytest.mark.parametrize("base", [2, 10])
OPTIONS = [
    {},
    {"rule": "steepest-edge"},
    {"rule": "lexicographic", "gamma": 2.5},
    {"drop_redundant": True, "objective_cut": True},
    {"face": "auto", "eliminate": True},
]


def exactly(value):
    """Nested results as plain data, with each number's type and exact value."""
    if isinstance(value, dict):
        return {key: exactly(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [exactly(entry) for entry in value]
    if type(value) in (mpmath.mpf, Decimal):
        return type(value), oracle.exact(value)
    assert value is None or isinstance(value, int | str), type(value)
    return value


def everything(digits, base):
    chosen, found = {"precision": digits, "base": base}, []
    problems = [generators.random_problem(14, 3, seed=digits), generators.degenerate_problem(12, 4, seed=digits)]
    for problem in [*problems, generators.hilbert(6), *map(oracle.small_problem, range(digits, digits + 6))]:
        for options in OPTIONS:
            s = solve(problem, **chosen, **options)
            found += [s.status, s.pivots, s.value, s.x, s.multipliers, s.ray, s.removals]
        r = reduce(problem, **chosen)
        found += [r.status, r.facets, r.interior, [r.why(row) for row in r.facets + r.redundant]]
        for options in ({"eliminate": True}, {"method": "big-m", "form": "revised"}):
            t = pickle.loads(pickle.dumps(textbook.simplex(problem, trace=True, **chosen, **options)))
            found += [t.status, t.value, t.x, t.ray, t.multipliers, t.trace()]
    table = minors.canonical_system([["1/7", -3, -1, 4], [3, "-10/3", 2, 3], [1, 2, 2, "-6.1"]])
    for check in (minors.check_identities, minors.check_theorems):
        found += [entry.residual for entry in check(table, **chosen).checks.values()]
    saved = pickle.loads(pickle.dumps(minors.Minors(table, **chosen)))
    found += [saved.table([(3, 0)]), saved.minor([3, 4], [0, 1]), minors.scan(table, **chosen).redundant]
    found += [minors.step_counts(table, **chosen), minors.sign_configuration(table, **chosen)]
    found += [test(table, [3, 5], **chosen) for test in (minors.complete_pair_test, minors.sufficient_pair_test)]
    solver = Solver(problems[1], **chosen)
    solver.solve()
    solver.add_rows([["1/3", -1, "2/7", 1]], ["-1/9"])
    found += [pickle.loads(pickle.dumps(solver)).solve().x, linprog([-1, -1], [[3, 1], [1, 7]], [1, 1], **chosen).x]
    return exactly(found)


@contextmanager
def hostile_contexts():
    """Any rounding by the user's contexts would be gross, and would leave a flag."""
    with (
        gmpy2.context(precision=2, round=gmpy2.RoundUp, trap_inexact=True),
        decimal.localcontext(decimal.Context(1, decimal.ROUND_UP, traps=[decimal.Inexact])),
        mpmath.workprec(3),
    ):
        before = gmpy2.get_context(), decimal.getcontext()
        described = repr(before)
        yield before
        assert gmpy2.get_context() is before[0] and decimal.getcontext() is before[1]
        assert repr(before) == described and mpmath.mp.prec == 3


@each_base
@pytest.mark.parametrize("digits", [5, 16, 45])
def test_every_method_agrees_with_the_plain_numbers(digits, base, monkeypatch):
    with hostile_contexts():
        fast = everything(digits, base)
    for plain in (Digits, DecimalDigits):
        monkeypatch.setattr(plain, "fast", property(lambda self: self))
    assert fast == everything(digits, base)


@each_base
def test_numbers_are_rounded_once_on_the_way_in(base):
    source = random.Random(0)
    values = [Fraction(source.getrandbits(90), source.getrandbits(70) + 1) for _ in range(300)]
    values += [source.uniform(-9, 9) for _ in range(300)] + [Fraction(k, 8) for k in range(1000, 1200)]
    fast = arithmetic_for(in_base(2, base)).fast
    for value in values:
        top, bottom = value.as_integer_ratio()
        expected = mpmath.fdiv(top, bottom, dps=2) if base == 2 else decimal.Context(2).divide(top, bottom)
        assert fast.export(fast.number(value)) == expected


@pytest.mark.parametrize("precision", ["float", 9])
def test_minors_that_share_an_elimination_round_as_separate_ones_do(precision):
    arithmetic = arithmetic_for(precision)
    f = Determinants(arithmetic.array(np.random.default_rng(0).uniform(-1, 1, (6, 7))), arithmetic)
    Ks, Ls, columns = [[0, 1, 2, 3], [5, 0, 4, 2]], [[0, 1, 2], [3, 1, 0]], [4, 6, 5]
    assert f.bordered(Ks, Ls, columns).tolist() == [[f(K, [*L, j]) for L in Ls for j in columns] for K in Ks]


def test_decimal_elimination_is_that_done_by_hand():
    problem, n = generators.hilbert(5), 5
    tableau = Tableau(problem, 9, base=10)
    with decimal.localcontext(prec=9):
        lines = [[Decimal(1) / (i + j + 1) for j in range(n)] for i in range(n)]
        for k in range(3):
            lines[k] = [entry / lines[k][k] for entry in lines[k]]
            for i in set(range(n)) - {k}:
                lines[i] = [entry - lines[i][k] * other for entry, other in zip(lines[i], lines[k], strict=True)]
    for k in range(3):
        tableau.pivot(k, k)
    assert tableau.matrix[:n, :n].tolist() == lines


@each_base
def test_the_users_code_runs_in_the_users_contexts_and_sees_plain_numbers(base):
    problem, seen = generators.degenerate_problem(12, 3), []

    def look(tableau=None):
        seen.append((gmpy2.get_context(), decimal.getcontext()))
        if tableau is not None:
            entry = tableau.matrix[0, tableau.basis[0]]
            assert isinstance(entry, Decimal) if base == 10 else entry.context.dps == 30
            assert abs(oracle.exact(entry / 3) - Fraction(1, 3)) < 1e-29

    for options in (
        {"progress": lambda *_: look()},
        {"callback": lambda pivot: look(pivot.tableau)},
        {"rule": lambda choice: look(choice.tableau) or min(choice.gains)},
    ):
        with hostile_contexts() as contexts:
            seen.clear()
            assert solve(problem, 30, base=base, **options).pivots > 0
        assert seen and all(a is contexts[0] and b is contexts[1] for a, b in seen)


def test_the_contexts_come_back_after_an_error():
    def fail(pivots, rows):
        if pivots:
            raise KeyboardInterrupt

    with hostile_contexts(), pytest.raises(KeyboardInterrupt):
        solve(generators.beale(), 30, progress=fail)


def test_the_matrix_is_still_a_view():
    tableau = Tableau(generators.hilbert(3), 30)
    view = tableau.matrix
    view[0, 0] *= 2
    tableau.pivot(0, 0)
    assert view[0, 1] == 0.25


def test_threads_keep_their_own_digits():
    def run(digits):
        return exactly(solve(generators.hilbert(14), digits, base=10 if digits % 2 else 2).x)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run, range(30, 46))) == list(map(run, range(30, 46)))
