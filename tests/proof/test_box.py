"""False claims put to the box, and to the checks of exact evidence."""

import itertools
from collections import Counter
from fractions import Fraction as F

import numpy as np
import oracle
import pytest
from false_claims import around_origin, dropped_rows, is_implied, ledger_for, vertex_of
from hard_systems import FAMILIES, hard_problem

from pederson import System
from pederson.data.packing import pack_vector
from pederson.native import RowVerdict
from pederson.proof.kernel_rows import rows_of
from pederson.runtime.budget import Budget

OPEN, FACET, REDUNDANT = RowVerdict.OPEN, RowVerdict.FACET, RowVerdict.REDUNDANT


def in_cube(A, b, size=1.0):
    """The cube's rows come first, in the order of a box's sides."""
    n = A.shape[1]
    return System(np.vstack([np.kron(np.eye(n), [[1], [-1]]), A]), np.r_[np.full(2 * n, size), b])


def offer_cube(ledger, half_width):
    n = ledger.rows.shape[1]
    bases = np.full((2 * n, n), -1, np.intc)
    bases[:, 0] = range(2 * n)
    return ledger.check_box(np.full(n, float(half_width)), bases, np.ones((2 * n, n)))


@pytest.mark.parametrize("size", [1e-150, 1e-9, 1.0, 1e9, 1e150])
@pytest.mark.parametrize("n", [1, 3, 6])
def test_rows_within_rounding_of_a_corner(bounds, n, size):
    """The multipliers are off by anything from nothing to everything, and some are negative."""
    rng, tally = np.random.default_rng(n), Counter()
    for _ in range(6):
        A = rng.uniform(0, 1, (60, n)) * 10.0 ** -rng.choice([0, 0, 0, 17], (60, n))
        A *= np.where(rng.random((60, n)) < 0.1, -1e-16, 1)
        b = abs(A).sum(axis=1) * size * (1 + rng.choice([-1, 1], 60) * 10.0 ** -rng.integers(1, 19, 60))
        system = in_cube(A, b, size)
        rough = system.A * (1 + rng.standard_normal(system.shape) * 10.0 ** -rng.integers(0, 18, (len(system.b), 1)))
        # With no facets to cite, the box is the only test that can pass.
        ledger = ledger_for(system, [OPEN] * 2 * n + [REDUNDANT] * 60, range(0, 2 * n, 2), None, rough)
        assert not dropped_rows(ledger) and offer_cube(ledger, 2 * size) == (size > 1e-100)
        dropped = dropped_rows(ledger)
        for row, line in enumerate(oracle.rows_of(system)[2 * n :], 2 * n):
            has_room = line[-1] > sum(map(abs, line[:-1])) * F(size)
            assert has_room or row not in dropped
            tally[has_room, row in dropped] += 1
    assert tally[False, False] > 100 and (size < 1e-100 or tally[True, True] > 30)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf, -1.0, 1e308, 5e-324])
def test_no_multiplier_can_drop_a_facet(bounds, bad):
    system = in_cube(np.array([[1.0, 1.0]]), [1.5])
    for basis, multipliers in itertools.product([[0, 2], [4, 0], [1, 3], [-1, 99]], [[bad, 1], [1, bad], [bad, bad]]):
        ledger = ledger_for(system, [OPEN] * 4 + [REDUNDANT], basis, None, np.tile(multipliers, (5, 1)))
        assert offer_cube(ledger, 2) and not dropped_rows(ledger)


def test_a_box_that_does_not_hold_the_set_is_refused(bounds):
    cube = in_cube(np.zeros((0, 2)), [])
    assert offer_cube(ledger_for(cube, OPEN), 1.001)
    for half_width in (1, 0.999, 0, -2, np.nan, np.inf):
        assert not offer_cube(ledger_for(cube, OPEN), half_width)
    # The sides of a box that misses the set altogether have no point of it on them either.
    far = System(cube.A, [-9, 11, 1, 1])
    assert not ledger_for(far, OPEN, centre=[10, 0]).check_box(
        np.array([2.0, 2]), np.array([[0, -1], [0, -1], [2, -1], [3, -1]], np.intc), np.ones((4, 2))
    )


def test_every_box_that_is_accepted_holds_the_set(bounds):
    tally = Counter()
    for family, seed in itertools.product(FAMILIES, range(25)):
        system = hard_problem(family, seed, most_rows=9).system
        rows, table, n = rows_of(system), oracle.rows_of(system), system.shape[1]
        found = bounds.classify_rows(rows, 1, Budget(), 1e-10, stop_at_lines=False)
        if not found.has_interior or not (box := found.find_box(Budget())) or not bounds.open_ledger(rows, found):
            continue
        extents = [
            oracle.highest(table, [sign * (j == k) for j in range(n + 1)])[1] for k in range(n) for sign in (1, -1)
        ]
        for share in (1, 0.5 + 2**-50, 0.5, 0.5 - 2**-50, 0.3):
            half_widths = np.frombuffer(box[0]) * share
            accepted = bounds.open_ledger(rows, found).check_box(half_widths, *box[1:])
            assert not accepted or all(extent < half_widths[side // 2] for side, extent in enumerate(extents))
            tally[accepted] += 1
    assert min(tally.values()) > 50


def test_an_exact_point_is_accepted_just_if_it_violates_its_row_alone(bounds):
    tally = Counter()
    for family, seed in itertools.product(FAMILIES, range(12)):
        system, rng = around_origin(hard_problem(family, seed, most_rows=6).system), np.random.default_rng(seed)
        (m, n), table = system.shape, oracle.rows_of(system)
        for basis in itertools.combinations(range(m), n):
            if (vertex := vertex_of(table, basis)) is None or ledger_for(system, OPEN) is None:
                continue
            point = [x * (1 + F(int(rng.integers(-1, 2)), 10 ** int(rng.choice([3, 17, 60])))) for x in vertex]
            violated = [row for row, line in enumerate(table) if oracle.dot(line, [*point, 1]) < 0]
            for row in range(m):
                assert not ledger_for(system, OPEN).check_exact_point(row, pack_vector([*point, 0]))
                accepted = ledger_for(system, OPEN).check_exact_point(row, pack_vector([*point, 1]))
                assert accepted == (violated == [row])
                tally[accepted] += 1
    assert tally[True] > 100


def test_exact_weights_need_an_exact_sum_or_room_in_the_box(bounds):
    tiny = F(1, 2**200)
    for tilt, slack, has_box in itertools.product([0, tiny, -tiny], [0, tiny, -tiny, 3 * tiny], [False, True]):
        system = System([[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1 + tilt]], [1, 1, 1, 1, 2 + slack])
        ledger = ledger_for(system, OPEN)
        assert not has_box or offer_cube(ledger, 2)
        # Exact rows are brought into range by a power of two, which here is 1.
        accepted = ledger.check_exact_weights(4, [0, 2], pack_vector([1, 1, 1]))
        assert accepted == (slack >= 0 if tilt == 0 else has_box and slack > 2 * tiny)
        assert not accepted or is_implied(oracle.rows_of(system), 4, range(4))


def test_exact_weights_must_be_positive_and_on_other_present_rows(bounds):
    ledger = ledger_for(System([[1], [2], [-1], [1]], [1, 2, 1, 1]), OPEN)
    for row, cited, weights in [(0, [0], [1, 1]), (2, [0], [-1, 1]), (2, [0], [1, -1]), (2, [], [0]), (0, [1], [1, 2])]:
        assert not ledger.check_exact_weights(row, cited, pack_vector(weights))
    assert ledger.check_exact_weights(1, [0], pack_vector([2, 1]))
    assert not ledger.check_exact_weights(3, [1], pack_vector([1, 2]))
    assert ledger.proven_facets() is None
