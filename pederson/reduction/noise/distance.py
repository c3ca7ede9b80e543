"""Finding the grounds of a bound on the distance: first ones that are cheap, and when they are wanted, tight ones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pederson.data.arrays import Array, as_fractions, nearest_floats
from pederson.options import NOTHING
from pederson.proof.exact import Weights, total_weight
from pederson.proof.loosening import greatest_miss, on_own_rows
from pederson.proof.reductions.distance import LEVEL, DistanceGrounds, Frame, unit_rows
from pederson.proof.reductions.minimal import MinimalProof
from pederson.runtime.budget import Budget
from pederson.solving.exact_route import solve_exactly
from pederson.solving.float_route import search_in_floats
from pederson.solving.noise_route import nearest_point
from pederson.solving.tilt import is_unbounded_up_to, penalised
from pederson.status import Status
from pederson.system import Problem, System, stored_system

NEGLIGIBLE_WEIGHT = 1e-14
"""Of the largest."""
SLOPE_STEP = 8
"""The ratio of one slope that is tried to the last."""


class Flat(NamedTuple):
    """The loosened rows on which the new equalities are flat. Each is the user's row in ``rows``, times its sign."""

    system: System
    rows: Array
    signs: Array
    nearest: Array

    def weights_above(self, normal: Array, tilt: Fraction, budget: Budget) -> Weights | None:
        """On the user's rows. They bound ``normal @ x - tilt * |x|₁`` above, if anything does."""
        highest = Problem(self.system, normal)
        solution = solve_exactly(penalised(highest, tilt) if tilt else highest, (), budget)
        if solution.status is not Status.OPTIMAL:
            return None
        own = {position: weight for position, weight in solution.weights.items() if position < len(self.rows)}
        return on_own_rows(self.rows, self.signs, own)

    def rough_weights_above(self, normal: Array, budget: Budget) -> Weights:
        """Likewise from floats, so that they miss its coefficients by rounding. If floats fail, there are none."""
        floats = stored_system(nearest_floats(self.system.stored_A), nearest_floats(self.system.stored_b))
        found = search_in_floats(floats, nearest_floats(normal), (), budget)
        if found is None or (y := found[1].multipliers) is None or not np.isfinite(y).all():
            return {}
        cited = np.flatnonzero(y > NEGLIGIBLE_WEIGHT * y.max(initial=0)).tolist()
        return on_own_rows(self.rows, self.signs, {position: Fraction(y[position]) for position in cited})


def rough_grounds(proof: MinimalProof, flat: Flat, frame: Frame, budget: Budget) -> DistanceGrounds:
    """With a linear program in floats for each new equality."""
    made_equal = set(proof.equalities).difference(proof.system.equality_rows)
    weights = {row: flat.rough_weights_above(proof.system.stored_A[row], budget) for row in made_equal}
    return DistanceGrounds(flat.nearest, weights, frame)


def tight_grounds(proof: MinimalProof, flat: Flat | None, nearest: Array, budget: Budget) -> DistanceGrounds:
    """With the least loosening, a linear program for each new equality, and the best centre."""
    system, loosening = proof.system, NOTHING
    if greatest_miss(system, nearest := as_fractions(nearest)):
        nearest, loosening = nearest_point(system, budget)
    frame = frame_for(proof, None, budget)
    reach = Fraction(1 if frame is None else abs(frame.centre).sum())
    weights = {}
    for row in set(proof.equalities).difference(system.equality_rows):
        assert flat is not None
        if (found := _lowest_bound(proof, flat, row, loosening, reach, budget)) is not None:
            weights[row] = found
    return DistanceGrounds(nearest, weights, frame)


@np.errstate(all="ignore")
def frame_for(proof: MinimalProof, centre: Array | None, budget: Budget) -> Frame | None:
    """About that centre, or else about the best one. None if floats fail."""
    k = len(proof.equalities)
    A, b, scales = unit_rows(proof.system, [*proof.equalities, *proof.facets])
    if not (np.isfinite(A).all() and np.isfinite(b).all()):
        return None
    try:
        inverse = np.linalg.pinv(A[:k], 0)
    except np.linalg.LinAlgError:
        return None
    kept = stored_system(A, b, range(k))
    centre = _best_centre(kept, budget) if centre is None else centre
    if centre is None or not np.isfinite(centre).all():
        return None
    if proof.tilt and is_unbounded_up_to(kept, proof.tilt / Fraction(scales.max(initial=0) or 1), budget):
        return Frame(centre, inverse, None, None)
    return Frame(centre, inverse, *_box_weights_or_ray(kept, centre, budget))


def _box_weights_or_ray(kept: System, centre: Array, budget: Budget) -> tuple[Array | None, Array | None]:
    A, k, n = kept.stored_A, len(kept.equality_rows), kept.shape[1]
    slacks = A @ centre + kept.stored_b
    slacks[:k] = 0
    about_centre = stored_system(A, slacks, range(k))
    weights = np.zeros((2 * n, len(A)))
    start: Sequence[int] = ()
    for position, direction in enumerate(np.vstack([-np.eye(n), np.eye(n)])):
        found = search_in_floats(about_centre, direction, start, budget)
        if found is None or (x := found[1].x) is None:
            return None, None
        _, multipliers, ray = found[1]
        if ray is None and LEVEL * abs(x).max() > slacks.max() > 0:
            ray = x  # Rounding has closed the set far out.
        if ray is not None:
            return None, ray / abs(ray).max()
        weights[position], start = multipliers, found[0].basis
    weights[:, k:] = np.maximum(weights[:, k:], 0)
    return weights, None


def _best_centre(kept: System, budget: Budget) -> Array | None:
    """One with much room at each facet, for its distance from the origin.

    In homogeneous coordinates (x, h) within a box, maximise the room t that all the facets and h have.
    """
    A, b, k, n = kept.stored_A, kept.stored_b, len(kept.equality_rows), kept.shape[1]
    largest = abs(b).max(initial=0) or 1.0
    for unit in dict.fromkeys([max(largest, 1.0), largest]):
        rows = np.column_stack([A, b / unit, -1.0 * (np.arange(len(b)) >= k)])
        box = np.eye(n + 1, n + 2)
        table = np.vstack([rows, np.append(np.zeros(n), [1, -1]), box, -box])
        constants = 1.0 * (np.arange(len(table)) > len(b))
        found = search_in_floats(stored_system(table, constants, range(k)), np.eye(n + 2)[-1], (), budget)
        if found is not None and (point := found[1].x) is not None and point[n] > 0:
            centre = unit * point[:n] / point[n]
            if (A[k:] @ centre + b[k:] > 0).all():
                return centre
    return None


def _lowest_bound(
    proof: MinimalProof, flat: Flat, row: int, loosening: Fraction, reach: Fraction, budget: Budget
) -> Weights | None:
    """The weights that hold a new equality lowest at that distance from the origin. The slope rises while it helps."""
    system, best, least = proof.system, None, None
    for slope in _slopes(system.stored_A[row], proof.tilt):
        weights = flat.weights_above(system.stored_A[row], slope, budget)
        if weights is None:
            continue
        constant = sum(weight * Fraction(system.stored_b[cited]) for cited, weight in weights.items())
        constant += Fraction(system.stored_b[row]) + loosening * total_weight(weights)
        height = max(constant, loosening) + slope * reach
        if least is not None and height >= least:
            break
        if constant <= proof.noise:
            best, least = weights, height
            if constant <= loosening:
                break
    return best


def _slopes(normal: Array, tilt: Fraction) -> Iterator[Fraction]:
    """None at all, and then from a rounding of the row up to the tilt."""
    yield NOTHING
    slope = max(abs(as_fractions(normal))) / 2**53
    while slope < tilt:
        yield slope
        slope *= SLOPE_STEP
    if tilt:
        yield tilt
