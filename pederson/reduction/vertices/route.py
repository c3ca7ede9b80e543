"""Exact ``reduce`` in two or three variables, in near-linear time however many facets there are.

The usual walk puts each facet's point to every other facet, which is quadratic. But in so few variables a set has
about as many vertices as facets, so the double description is quick, and the facets can be read off its incidence.
The walk is quicker still while the facets are few. So it goes first, and is broken off if they prove to be many.
"""

from __future__ import annotations

import math

from pederson.options import Options
from pederson.proof.enumerations.vertices import prove_minimal, prove_vertices
from pederson.proof.reductions.answers import KeptRows
from pederson.reduction.vertices.evidence import VertexEvidence
from pederson.reduction.walk.route import reduce_by_walk
from pederson.runtime.budget import Budget, LimitReached
from pederson.system import System

MANY_ROWS = 1500
PIVOTS_FOR_WALK = {1: 2, 2: 2, 3: 12}
"""By the number of variables, and times the square root of the rows: a little more than mostly redundant rows take."""
ROWS_PER_POLL = 30_000
"""The compiled code polls its budget after a fixed amount of work: a few milliseconds."""
RAYS_PER_ROW = 4
"""Twice what Euler's formula allows."""


class _BrokenOff(LimitReached):
    pass


class _ShortBudget(Budget):
    """The user's budget, but for so many polls and pivots only."""

    def __init__(self, users: Budget, polls: int, pivots: int) -> None:
        vars(self).update(vars(users))
        self._users, self._polls_left = users, polls
        self.max_pivots = min(users.max_pivots, users.pivots + pivots)

    def out_of_pivots(self) -> LimitReached:
        return self._users.out_of_pivots() if self.max_pivots == self._users.max_pivots else _BrokenOff()

    def check(self) -> None:
        super().check()
        self._polls_left -= 1
        if self._polls_left < 0:
            raise _BrokenOff


def may_have_many_facets(system: System) -> bool:
    return len(system.stored_b) >= MANY_ROWS and system.shape[1] in PIVOTS_FOR_WALK and not system.equality_rows


def walk_or_list_vertices(system: System, threads: int, budget: Budget) -> KeptRows | None:
    """As the walk does, it gives None if the set is empty."""
    m, n = system.shape
    short = _ShortBudget(budget, m // ROWS_PER_POLL, PIVOTS_FOR_WALK[n] * math.isqrt(m))
    try:
        return reduce_by_walk(system, 1, short)
    except _BrokenOff:
        pass
    finally:
        budget.pivots = short.pivots
    vertices = prove_vertices(system, Options(max_output=RAYS_PER_ROW * m), budget)
    proof = prove_minimal(vertices)
    return (
        reduce_by_walk(system, threads, budget) if proof is None else KeptRows(proof, VertexEvidence(proof, vertices))
    )
