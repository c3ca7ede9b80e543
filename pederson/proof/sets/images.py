"""Sums and images. With noise they are made from points, since a sliver's rows say little about where it ends."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from pederson.data.arrays import Array, as_fractions, at_like_lengths, joined, nearest_floats, read_array
from pederson.data.generator_lists import Generators, split_generators
from pederson.errors import InputError
from pederson.options import Options
from pederson.proof.auto_noise import FLOAT64_SHARE
from pederson.proof.linear_algebra import exact_rank
from pederson.proof.merging.noises import Scale, chooses_noise
from pederson.proof.sets.convex_set import ConvexSet, share_of_operand
from pederson.proof.sets.operations import projection, read_matrix
from pederson.proof.sets.rows import stacked, with_columns
from pederson.runtime.float_mode import in_default_float_mode
from pederson.system import System

LEAST_NOISE_FOR_FLOATS = 1e-12
"""Of the points' size. Rounding them to float64 then moves them by under a thousandth of the noise."""
ROUNDED_ZERO = Fraction(1, 10**15)
"""Of a matrix's largest entry."""
LARGEST_SIZE = 1e100
"""For the same: beyond it, or below its inverse, floats could overflow or underflow."""


@in_default_float_mode
def minkowski_sum(first: ConvexSet, second: ConvexSet) -> ConvexSet:
    options, n = first.options_with(second), first.variables
    share = 0.0 if options.forgives_nothing else max(first.scale.share, second.scale.share)
    ours = _generators_of(first, options)
    theirs = ours and _generators_of(second, options)
    if ours and theirs:
        scale = Scale(share, max(_size_of(ours.points), _size_of(theirs.points)))
        numbers = nearest_floats if _may_be_rounded(scale, options) else as_fractions
        sums = (numbers(ours.points)[:, None] + numbers(theirs.points)).reshape(
            len(ours.points) * len(theirs.points), n
        )
        # Rays with no point would start from the origin, but a sum with an empty set is empty.
        directions = (joined([ours.rays, theirs.rays]), joined([ours.lines, theirs.lines])) if len(sums) else ()
        return first.from_generators(Generators(sums, *directions), options, scale)
    # The z for which some y of the second set has z - y in the first.
    in_first = with_columns(first.system, first.system.stored_A, -first.system.stored_A)
    in_second = with_columns(second.system, np.zeros(second.system.shape), second.system.stored_A)
    return projection(first.from_rows(stacked(in_first, in_second), options, Scale(share)), range(n))


@in_default_float_mode
@np.errstate(all="ignore")
def image(region: ConvexSet, matrix: Any) -> ConvexSet:
    M, options = read_matrix(matrix), region.options
    if M.shape[1] != region.variables:
        raise InputError(f"the matrix has {M.shape[1]} columns, but the set has {region.variables} variables")
    share = 0.0 if options.forgives_nothing else max(region.scale.share, share_of_operand(matrix))
    weakest = Fraction(share) if chooses_noise(options) else options.noise
    strong = _without_weak_directions(M, weakest)
    if generators := _generators_of(region, options):
        scale = Scale(share, _size_of(abs(nearest_floats(generators.points)) @ abs(nearest_floats(strong)).T))
        points = as_fractions(generators.points) @ strong.T
        rays, lines = (_images_of_directions(part, strong, weakest) for part in generators[1:])
        if _may_be_rounded(scale, options):
            points = nearest_floats(points)
        return region.from_generators(Generators(points, rays, lines), options, scale)
    # The y for which some x of the set has M x - y = 0.
    rows, count = region.system, len(M)
    mapping = System(joined([-np.eye(count), strong], axis=1), np.zeros(count), range(count))
    inside = with_columns(rows, np.zeros((rows.shape[0], count)), rows.stored_A)
    return projection(region.from_rows(stacked(mapping, inside), options, Scale(share)), range(count))


@in_default_float_mode
def multiple(region: ConvexSet, factor: Any) -> ConvexSet:
    (size,) = as_fractions(read_array([factor], "the factor", 1)[0])
    if not size:
        return image(region, np.zeros((region.variables, region.variables), int))
    rows, sign = region.rows, 1 if size > 0 else -1
    scale = region.handed_on([[factor]])
    scale = scale._replace(size=scale.size * _size_of(np.array([size])))
    if region.has_points:
        points, rays, lines = map(as_fractions, split_generators(rows))
        return region.from_generators(Generators(points * size, rays * sign, lines), region.options, scale)
    A, b = as_fractions(rows.stored_A) * sign, as_fractions(rows.stored_b) * abs(size)
    return region.from_rows(System(A, b, rows.equalities, variable_names=rows.variable_names), region.options, scale)


def _generators_of(region: ConvexSet, options: Options) -> Generators | None:
    """For an exact result, just those that were given."""
    if not options.forgives_nothing:
        return region.few_generators
    return Generators(*split_generators(region.rows)) if region.has_points else None


def _without_weak_directions(M: Array, weakest: Fraction) -> Array:
    """A matrix that sends to exactly zero the directions that this one sends below ``weakest`` times its norm.

    One that is weak only by the units of the rows and columns stays, since the set may be very long in it.
    """
    if not weakest or not 1 / LARGEST_SIZE < _size_of(M) < LARGEST_SIZE:
        return M
    M = M * (abs(M) > min(weakest, ROUNDED_ZERO) * abs(M).max()).astype(int).astype(object)
    floats = nearest_floats(M)
    left, spreads, _ = np.linalg.svd(floats, full_matrices=False)
    in_like_units = np.linalg.svd(at_like_lengths(at_like_lengths(floats).T), compute_uv=False)
    rank = max(np.count_nonzero(part > float(weakest) * part[0]) for part in (spreads, in_like_units))
    if rank == len(spreads) or rank >= exact_rank(M):
        return M
    strong = as_fractions(left[:, :rank]) @ as_fractions(left[:, :rank].T @ floats)
    return strong if abs(strong - M).max() ** 2 <= weakest**2 * (M * M).sum() else M


def _images_of_directions(directions: Array, M: Array, weakest: Fraction) -> Array:
    """Those that are not lost in the terms that they are sums of."""
    directions = as_fractions(directions)
    images, terms = directions @ M.T, abs(directions) @ abs(M).T
    of_rounded_zeros = min(weakest, ROUNDED_ZERO) * abs(M).max(initial=0) * abs(directions).max(axis=1, initial=0)
    least = np.maximum(weakest * terms.max(axis=1, initial=0), of_rounded_zeros)
    return images[(abs(images).max(axis=1, initial=0) > least).astype(bool)]


def _may_be_rounded(scale: Scale, options: Options) -> bool:
    """Data that was rounded before may be so again, or its numbers would grow longer with each turn of a loop."""
    if scale.share < FLOAT64_SHARE or not 1 / LARGEST_SIZE < scale.size < LARGEST_SIZE:
        return False
    return chooses_noise(options) or options.noise >= LEAST_NOISE_FOR_FLOATS * scale.size


def _size_of(array: Array) -> float:
    return float(abs(nearest_floats(array)).max(initial=0))
