from fractions import Fraction as F

import oracle
import pytest

from pederson import InputError, System, contains, implies, interior_point, is_bounded, is_empty, is_redundant

SLACK = {"exact": 0, "float": F(1, 10**9), 30: F(1, 10**20)}
each_precision = pytest.mark.parametrize("precision", SLACK)


def systems():
    return [oracle.small_problem(seed).system for seed in range(70)]


def check_implication(verdict, system, rows, row, slack):
    """``row`` against the given rows of ``system``."""
    premises, table = oracle.inequalities(system, rows), oracle.rows_of(system)
    empty, least = oracle.is_empty(premises, system.shape[1]), oracle.lowest(premises, row)
    assert verdict.holds == (empty or (least is not None and least >= 0))
    if not verdict:
        assert oracle.dot(row, [*verdict.point, 1]) < 0
        assert all(oracle.dot(premise, [*verdict.point, 1]) >= -slack for premise in premises)
        return
    assert all(k in rows and (w >= 0 or k in system.equalities) for k, w in verdict.multipliers.items())
    total = oracle.combined(table, verdict.multipliers, len(row))
    wanted = [0] * (len(row) - 1) if empty else [*row[:-1], row[-1] - least]
    assert all(abs(a - b) <= slack for a, b in zip(total, wanted, strict=False)) and (not empty or total[-1] < 0)
    assert verdict.touching == (least == 0)


@each_precision
def test_one_row(precision):
    for system in systems():
        for row, line in enumerate(oracle.rows_of(system)):
            others = [k for k in range(system.shape[0]) if k != row]
            verdict = is_redundant(system, row, precision)
            assert verdict.verify() and verdict.proven == (precision == "exact")
            if row not in system.equalities:
                check_implication(verdict, system, others, line, SLACK[precision])


def test_an_equality_is_redundant_only_if_both_halves_are():
    assert not is_redundant(System([[1], [1]], [0, 0], [1]), 1)
    assert is_redundant(System([[1], [-1], [2]], [0, 0, 0], [2]), 2)


@each_precision
def test_implication_and_emptiness(precision):
    for seed, system in enumerate(systems()):
        (m, n), problem = system.shape, oracle.small_problem(seed)
        row = [*problem.objective, F(seed % 4)]
        check_implication(implies(system, row[:-1], row[-1], precision), system, range(m), row, SLACK[precision])
        check_implication(is_empty(system, precision), system, range(m), [0] * n + [-1], SLACK[precision])


@each_precision
def test_boundedness(precision):
    for system in systems():
        n, rows = system.shape[1], oracle.inequalities(system)
        axes = [[sign * (j == k) for j in range(n + 1)] for k in range(n) for sign in (1, -1)]
        verdict = is_bounded(system, precision)
        assert verdict.holds == all(oracle.highest(rows, axis)[0] != "unbounded" for axis in axes) and verdict.verify()
        if not verdict:
            assert any(verdict.ray) and all(oracle.dot(row, [*verdict.ray, 0]) >= -SLACK[precision] for row in rows)


@each_precision
def test_relative_interior(precision):
    for system in systems():
        rows, verdict = oracle.inequalities(system), interior_point(system, precision)
        assert verdict.holds != oracle.is_empty(rows, system.shape[1]) and (precision != "exact" or verdict.verify())
        for row in rows if verdict else []:
            value = oracle.dot(row, [*verdict.point, 1])
            assert abs(value) <= SLACK[precision] if oracle.highest(rows, row)[1] == 0 else value > SLACK[precision]


def test_containment():
    square = System([[1, 0], [0, 1], [-1, 0], [0, -1]], [0, 0, 1, 1])
    diagonal = System([[1, -1], [1, 0], [-1, 0]], [0, 0, 1], [0])
    inside, outside = contains(square, diagonal), contains(diagonal, square)
    assert inside and inside.verify() and [part.row for part in inside.parts] == [0, 1, 2, 3]
    assert not outside and outside.verify() and outside.row == 0 and outside.point[0] != outside.point[1]
    with pytest.raises(InputError, match="variables"):
        contains(square, System([[1]], [0]))


def test_a_float_verdict_that_is_not_exactly_right_fails_to_verify():
    verdict = implies(System([[1, 0], [0, 1]], [1, 1]), [1, 1], 2 - 2**-51, "float")
    assert verdict and not verdict.verify()


def test_a_limit_is_neither_yes_nor_no():
    verdict = is_bounded(System([[1]], [0]), time_limit=0)
    assert verdict.holds is None and not verdict.verify()
    with pytest.raises(ValueError, match="limit"):
        bool(verdict)


def test_a_verdict_cannot_be_changed():
    verdict = is_empty(System([[1]], [0]))
    for name in ("holds", "label"):
        with pytest.raises(AttributeError):
            setattr(verdict, name, True)
