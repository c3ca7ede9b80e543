"""Telling when the rows, loosened by a hair, reach far beyond an answer with noise.

Rounding may then have cut the set down before it was given, which no distance from the given set can show.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from pederson.data.arrays import Array, at_like_lengths, joined, nearest_floats
from pederson.data.rationals import nearest_float
from pederson.proof.loosening import sides_of, with_loosening_variable
from pederson.proof.reductions.answers import KeptRows
from pederson.proof.reductions.distance import distance_limit
from pederson.runtime.budget import Budget, none_if_out_of_time
from pederson.solving.advice import advised_tilt, as_floats
from pederson.solving.exact_route import solve_exactly
from pederson.solving.float_route import search_in_floats
from pederson.solving.tilt import is_unbounded_up_to
from pederson.status import Status
from pederson.system import Problem, System, stored_system, system_of

LOOSENING = Fraction(1, 1000)
"""Of the noise."""
BOX_SIZE = 10
"""An unbounded set is compared within this many times the distance of its furthest row from the origin."""


@none_if_out_of_time
@np.errstate(all="ignore")
def reach_beyond(system: System, found: KeptRows, budget: Budget) -> Fraction | None:
    """How far they reach beyond it along an axis or across an equality, if that is more than the distance may be."""
    noise, tilt, floats = found.partition.noise, found.partition.tilt, as_floats(system)
    if floats is None or not noise:
        return None
    n, kept, limit = system.shape[1], found.system, distance_limit(noise, tilt)
    if is_unbounded_up_to(floats, tilt or advised_tilt(system, floats), budget):
        distances = abs(floats.stored_b) / abs(floats.stored_A).max(axis=1)
        half_width = BOX_SIZE * (distances[np.isfinite(distances)].max(initial=0) + nearest_float(noise) + 1)
        if not np.isfinite(half_width):
            return None
        system, kept, limit = _in_box(system, half_width), _in_box(kept, half_width), limit * Fraction(half_width)
    sides = sides_of(system, np.arange(system.shape[0]))
    loosened = with_loosening_variable(sides, LOOSENING * noise, is_fixed=True)
    outer = _Supports(
        stored_system(nearest_floats(sides.A), nearest_floats(sides.b) + nearest_float(LOOSENING * noise))
    )
    inner = _Supports(stored_system(nearest_floats(kept.stored_A), nearest_floats(kept.stored_b), kept.equality_rows))
    normals = np.vstack([np.eye(n), at_like_lengths(floats.stored_A[found.equalities])])
    normals /= np.linalg.norm(normals, axis=1)[:, None]
    for direction in np.nan_to_num(np.vstack([normals, -normals])):
        if outer.along(direction, budget) - inner.along(direction, budget) < nearest_float(limit) / 2:
            continue
        furthest = solve_exactly(Problem(loosened, np.append(direction, 0)), (), budget)
        if furthest.status is Status.INFEASIBLE:
            return None
        own = solve_exactly(Problem(kept, direction), (), budget).value
        if furthest.value is not None and own is not None and furthest.value - own > limit:
            return furthest.value - own
    return None


class _Supports:
    """The greatest values of linear functions on one system, in floats. NaN stands for any failure."""

    def __init__(self, floats: System) -> None:
        self._floats = floats
        self._basis: Sequence[int] = ()

    def along(self, direction: Array, budget: Budget) -> float:
        found = search_in_floats(self._floats, direction, self._basis, budget)
        if found is None or found[1].x is None or found[1].ray is not None:
            return np.nan
        self._basis = found[0].basis
        return float(direction @ found[1].x)


def _in_box(system: System, half_width: float) -> System:
    n = system.shape[1]
    A, b = joined([system.stored_A, np.eye(n), -np.eye(n)]), joined([system.stored_b, np.full(2 * n, half_width)])
    return system_of(A, b, system.equality_rows)
