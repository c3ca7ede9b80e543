"""Rows that an unbounded set needs only far out, where floats cannot see it.

A row that falls at all along a ray falls without end. So whatever the noise, the rows that are kept must leave
just the rays that all the rows do: they must include the facets of the recession cone ``A x >= 0``.
"""

import numpy as np

from pederson.data.arrays import at_like_lengths
from pederson.reduction.noise.task import Task
from pederson.runtime.budget import Budget
from pederson.solving.float_route import search_in_floats
from pederson.system import System, stored_system, subsystem


def rows_needed_far_out(task: Task, facets: list[int]) -> list[int]:
    """Beside the facets that floats found. It is a guess: the set must hold no line, and its cone have an interior."""
    floats = task.floats
    if not seems_unbounded(subsystem(floats, facets), task.budget):
        return []
    # Of parallel rows the first is kept, so the facets go first.
    rows = np.concatenate([facets, np.delete(np.arange(floats.shape[0]), facets)]).astype(np.intp)
    cone = task.reduce_exactly(stored_system(floats.stored_A[rows], np.zeros(len(rows))))
    if cone is None or cone.equalities:
        return []
    return [int(rows[position]) for position in cone.facets if position >= len(facets)]


@np.errstate(all="ignore")
def seems_unbounded(floats: System, budget: Budget) -> bool:
    """A line leaves the basis short. Along any other ray some row rises and none falls, so their sum rises."""
    total = at_like_lengths(floats.stored_A).sum(axis=0)
    found = search_in_floats(floats, total, (), budget)
    if found is None:
        return True
    claim, answer = found
    return answer.ray is not None or None in claim.basic_constraints
