import itertools
import pickle
from fractions import Fraction as F

import numpy as np
import oracle
import pytest
from examples import EXAMPLES

from experiments.benchmark import workloads
from pederson import InputError, System, reduce

SLACK = {"exact": 0, "float": F(1, 10**8), 30: F(1, 10**20)}


def check_small_systems(precision, seeds):
    kinds = set()
    for problem in [*(example[0] for example in EXAMPLES.values()), *map(oracle.small_problem, seeds)]:
        system = problem.system
        reduction = pickle.loads(pickle.dumps(reduce(system, precision)))
        oracle.check_reduction(system, reduction, SLACK[precision])
        assert reduction.verify() and reduction.proven == (precision == "exact")
        kinds |= {reduction.why(row).kind for row in reduction.conflict or range(system.shape[0])}
    assert kinds == {"facet", "redundant", "equality", "implied equality", "conflict"}


@pytest.mark.parametrize("precision", ["exact", "float"])
def test_small_degenerate_systems_agree_with_elimination(kernel, precision):
    check_small_systems(precision, range(120))


def test_the_same_in_mpmath():
    check_small_systems(30, range(120, 240))


@pytest.mark.parametrize("precision", SLACK)
def test_the_minimal_system_keeps_order_names_and_the_first_of_twins(precision):
    rows = {"twin": [2, 0, 0, 0], "flat": [0, 0, 1, 0], "x": [1, 0, 5, 0], "back": [0, 0, -3, 0], "y": [0, 1, 0, 0]}
    rows |= {"touching": [1, 1, 0, 0]}
    table = np.array(list(rows.values()))
    reduction = reduce(System(table[:, :3], table[:, 3], row_names=rows), precision)
    minimal = reduction.system
    assert (minimal.row_names, minimal.equalities, reduction.dimension) == (("twin", "flat", "y"), [1], 2)
    assert minimal.A.tolist() == table[[0, 1, 4], :3].tolist() and sum(reduction.settled_by.values()) == 6


def test_the_cross_polytope_with_its_bounding_box(kernel):
    signs = list(itertools.product([1, -1], repeat=5))
    reduction = reduce(System([*np.eye(5), *signs, *-np.eye(5)], np.ones(42)))
    assert reduction.facets == list(range(5, 37))


@pytest.mark.parametrize("name", workloads.REDUNDANCY)
def test_the_workloads_are_proven_without_long_arithmetic(compiled, name):
    system = System(*workloads.REDUNDANCY[name](5))
    reduction = reduce(system)
    assert set(reduction.settled_by) <= {"error bound", "small ratios"}
    assert reduce(system, "float").facets == reduction.facets
    assert system.shape[0] > 300 or reduction.verify()


def test_verify_tells_a_wrong_float_verdict():
    shifted = System([[1, 0], [0, 1], [1, 1]], [1, 1, 2 - 2**-51])
    assert reduce(shifted).facets == [0, 1, 2]
    assert reduce(shifted, "float").facets == [0, 1] and not reduce(shifted, "float").verify()


def test_an_empty_set_has_no_verdicts_but_its_conflict():
    reduction = reduce(System([[1, 0], [0, 1], [-1, 0]], [-2, 0, 1]))
    assert (reduction.conflict, reduction.facets, reduction.dimension) == ([0, 2], [], None)
    assert reduction.why(0).multipliers == {0: 1, 2: 1} and reduction.system.shape == (2, 2)
    with pytest.raises(InputError, match="no verdict"):
        reduction.why(1)


def assert_within(system, reduction, tolerance):
    kept = oracle.inequalities(system, reduction.facets + reduction.equalities, reduction.equalities)
    for row in oracle.rows_of(system):
        least = oracle.lowest(kept, row)
        assert least >= 0 or least**2 <= F(tolerance) ** 2 * oracle.dot(row[:-1], row[:-1])


@pytest.mark.parametrize("precision", ["exact", "float"])
def test_tolerance_does_not_add_up_along_a_chain(precision):
    """Each side of a 60-gon matters by 0.0055 given its neighbours, so one at a time they would all go."""
    angles = np.arange(60) * np.pi / 30
    system = System(np.column_stack([np.cos(angles), np.sin(angles)]).round(4), np.ones(60))
    reduction = reduce(system, precision, tolerance="0.03")
    assert 12 <= len(reduction.facets) <= 25 and reduction.verify()
    assert_within(system, reduction, "0.03")
    assert reduce(system, precision, tolerance="0.001").redundant == []


def test_tolerance_also_guards_rows_that_were_exactly_redundant():
    """Without row 2 the wedge reaches only 0.02 past that row, but 1 past row 3."""
    system = System([[0, 1], [1, -100], [1, 100], [1, 0], [-1, 0]], ["1/100", 0, 0, 0, 5])
    assert 3 in reduce(system).redundant
    assert 2 in reduce(system, tolerance="0.03").facets and 2 not in reduce(system, tolerance=1).facets


def test_tolerance_on_a_plane_in_space():
    dropped = 0
    for seed in range(25):
        rng = np.random.default_rng(seed)
        system = System(rng.integers(-3, 4, (9, 3)), np.r_[0, rng.integers(1, 5, 8)], [0])
        reduction = reduce(system, tolerance="1/2")
        assert_within(system, reduction, "1/2")
        assert reduction.verify()
        dropped += len(reduce(system).facets) - len(reduction.facets)
    assert dropped > 10


def test_verify_checks_the_lists_as_they_stand():
    reduction = reduce(System([[1], [-1], [1]], [0, 1, 1]))
    reduction.facets, reduction.redundant = [1, 2], [0]
    assert not reduction.verify()


@pytest.mark.parametrize("b", [["-0.1", "1/3"], [2**53 + 1, "1e17"], ["-1/3", "0.1"]])
def test_a_run_in_floats_hands_back_the_users_own_rows(kernel, b):
    system = System([[1], [-1]], b)
    assert list(reduce(system, "float").system.b) == list(system.b)
