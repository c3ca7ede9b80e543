"""Whether a point or a set lies in a set. With noise, a yes holds for the rows' values and in distance too."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np

from pederson.checker.merged import MOST_DISTANCE
from pederson.checker.nesting import length_above
from pederson.data.arrays import Array, as_fractions, fraction_zeros
from pederson.proof.merging.noises import Scale, chooses_noise, exact_with
from pederson.proof.provable import answer_of
from pederson.proof.sets.convex_set import ConvexSet, share_of_operand
from pederson.proof.sets.measures import bounding_box, chebyshev_ball
from pederson.proof.sets.rows import as_inequalities, stacked
from pederson.proof.verdicts.verdict import ProvableVerdict
from pederson.runtime.float_mode import in_default_float_mode
from pederson.system import System, system_of


@in_default_float_mode
def holds_point(region: ConvexSet, point: Any) -> bool:
    x = region.vector(point, "the point")
    miss = _greatest_miss(region.inequalities, x)
    if not miss or region.options.forgives_nothing:
        return not miss
    noise = region.noise
    if chooses_noise(region.options):
        noise = max(noise, Scale(share_of_operand([point]), region.scale.size).noise)
    allowed = noise + region.tilt * abs(x).sum()
    return miss <= allowed and _is_near(x, region.system, MOST_DISTANCE * allowed, region)


@in_default_float_mode
def is_subset(inner: ConvexSet, outer: ConvexSet) -> bool:
    options, noise = inner.options_with(outer), max(inner.noise, outer.noise)
    if inner.is_empty or outer.is_empty:
        return inner.is_empty
    merging = exact_with(noise, options, inner.tilt_for(inner.system, noise))
    verdict = inner.decide("contains", inner.system, outer.system, merging)
    if not verdict or not noise:
        return bool(verdict)
    reach = MOST_DISTANCE * noise
    if not merging.tilt and _distance_by_scaling(inner, outer, verdict) <= reach:
        return True
    listed = answer_of(inner.vertices_with(merging._replace(tilt=Fraction(0))))
    rows, reach = outer.system, reach - listed.distance
    cone = system_of(rows.stored_A, np.zeros(rows.shape[0]), rows.equalities)
    generators, lines = as_fractions(listed.generators), listed.counts[2]
    both_ways = [*generators, *-generators[len(generators) - lines :]]
    return all(_is_near(vector[:-1], rows if vector[-1] else cone, reach, inner) for vector in both_ways)


def are_equal(first: ConvexSet, second: ConvexSet) -> bool:
    return first.variables == second.variables and is_subset(first, second) and is_subset(second, first)


def _greatest_miss(system: System, x: Array) -> Fraction:
    rows = as_inequalities(system)
    return -(as_fractions(rows.stored_A) @ x + as_fractions(rows.stored_b)).min(initial=0)


def _is_near(x: Array, system: System, reach: Fraction, region: ConvexSet) -> bool:
    """Whether the rows hold somewhere in a cube around x that lies within the reach. The region lends its searches."""
    if not _greatest_miss(system, x):
        return True
    n = len(x)
    half_width = reach / (math.isqrt(n) + 1) + fraction_zeros(n)
    cube = system_of(np.vstack([np.eye(n), -np.eye(n)]), np.concatenate([half_width - x, half_width + x]))
    return not region.decide("is_empty", stacked(system, cube), None, region.options.exact())


def _distance_by_scaling(inner: ConvexSet, outer: ConvexSet, verdict: ProvableVerdict) -> Any:
    """A bound on how far the inner set reaches beyond the outer one, which is infinite for one that is flat.

    If it passes no row by more than a distance d, and the outer set holds a ball of radius r about c, then shrinking
    towards c by the share d / r takes it inside.
    """
    normals = as_fractions(outer.system.stored_A)
    passing = [-part.margin / abs(normals[part.row]).max() for part in verdict.parts if part.margin < 0]
    if not passing:
        return 0
    centre, radius = chebyshev_ball(outer.exactly()) or ((), 0)
    if not 0 < radius < math.inf:
        return math.inf
    lower, upper = bounding_box(inner.exactly())
    if math.inf in [*-lower, *upper]:
        return math.inf
    return max(passing) / radius * length_above(np.maximum(upper - centre, centre - lower))
