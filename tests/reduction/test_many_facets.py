"""``reduce`` by way of the vertices gives the walk's answer, with evidence that the checker accepts."""

import numpy as np
import pytest
from brute_force import random_system

from pederson import System, reduce
from pederson.reduction.vertices import route as many_facets
from pederson.reduction.walk.route import reduce_by_walk


def test_it_agrees_with_the_walk(compiled, monkeypatch):
    systems = [system for system in map(random_system, range(250)) if system.shape[1] <= 3]
    expected = [reduce(system) for system in systems]

    def breaking_off(system, threads, budget):
        if isinstance(budget, many_facets._ShortBudget):
            raise many_facets._BrokenOff
        return reduce_by_walk(system, threads, budget)

    monkeypatch.setattr(many_facets, "MANY_ROWS", 0)
    monkeypatch.setattr(many_facets, "reduce_by_walk", breaking_off)
    found = [reduce(system) for system in systems]
    for ours, theirs in zip(found, expected, strict=True):
        assert (ours.status, ours.equalities, ours.facets) == (theirs.status, theirs.equalities, theirs.facets)
        assert ours.proven and ours.verify()
    assert sum("vertices" in reduction.settled_by for reduction in found) > 40


@pytest.mark.parametrize("n", [2, 3])
def test_many_facets_take_this_route(compiled, n):
    A = np.random.default_rng(0).standard_normal((6000, n))
    A /= np.linalg.norm(A, axis=1)[:, None]
    system = System(np.vstack([A, 2 * A[:5], A[:5]]), [1.0] * 6000 + [2.0] * 5 + [1.5] * 5)
    reduction = reduce(system)
    assert reduction.settled_by == {"vertices": 6010} and reduction.redundant == list(range(6000, 6010))
    assert reduction.why(6001).multipliers == {1: 2}
    assert reduce(system, max_pivots=10).status == "limit"
    assert "noise" not in reduction.message


def test_facets_that_rounding_made_are_still_warned_of(compiled):
    A = np.random.default_rng(0).standard_normal((1500, 3))
    A /= np.linalg.norm(A, axis=1)[:, None]
    reduction = reduce(System(np.vstack([A, 3 * A]), [1.0] * 1500 + [3.0] * 1500))
    assert "vertices" in reduction.settled_by and len(reduction.facets) > 1500
    assert "there are 1500 facets" in reduction.message
