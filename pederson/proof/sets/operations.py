"""The operations that make a set from others. Each builds exact rows or generators, and at most projects them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from pederson.data.arrays import Array, as_fractions, joined, read_array, unconverted
from pederson.data.generator_lists import Generators, split_generators
from pederson.errors import InputError
from pederson.proof.sets.convex_set import ConvexSet, Minimal
from pederson.proof.sets.measures import support
from pederson.proof.sets.rows import as_inequalities, stacked, with_columns
from pederson.runtime.float_mode import in_default_float_mode
from pederson.system import System, stored_system, system_of, variable_numbers


@in_default_float_mode
def box_rows(lower: Any, upper: Any) -> System:
    lows, highs = unconverted(lower, "lower"), unconverted(upper, "upper")
    if lows.ndim != 1 or lows.shape != highs.shape:
        raise InputError(f"lower and upper must be vectors of one length, not of shapes {lows.shape} and {highs.shape}")
    blocks = []
    for name, bounds, sign in (("lower", lows, 1), ("upper", highs, -1)):
        is_given = np.array([bound is not None and bound != -sign * math.inf for bound in bounds], bool)
        given = read_array(np.where(is_given, bounds, 0), name, 1)[0][is_given]
        blocks.append(system_of(sign * np.eye(len(bounds))[is_given] + 0.0, 0 - sign * given))
    return stacked(*blocks)


def intersection(first: ConvexSet, second: ConvexSet) -> ConvexSet:
    options = first.options_with(second)
    return first.from_rows(stacked(first.system, second.system), options)


@in_default_float_mode
def minkowski_sum(first: ConvexSet, second: ConvexSet) -> ConvexSet:
    options, n = first.options_with(second), first.variables
    if first.has_points and second.has_points:
        ours, theirs = (map(as_fractions, split_generators(part.rows)) for part in (first, second))
        points, rays, lines = zip(ours, theirs, strict=True)
        sums = (points[0][:, None] + points[1]).reshape(len(points[0]) * len(points[1]), n)
        # Rays with no point would start from the origin, but a sum with an empty set is empty.
        directions = (np.vstack(rays), np.vstack(lines)) if len(sums) else ()
        return first.from_generators(Generators(sums, *directions), options)
    # The z for which some y of the second set has z - y in the first.
    in_first = with_columns(first.system, first.system.stored_A, -first.system.stored_A)
    in_second = with_columns(second.system, np.zeros(second.system.shape), second.system.stored_A)
    return projection(first.from_rows(stacked(in_first, in_second), options), range(n))


@in_default_float_mode
def pontryagin_difference(first: ConvexSet, second: ConvexSet) -> ConvexSet:
    """Each row of the first set moves in by as far as the second reaches against it."""
    options, n = first.options_with(second), first.variables
    if second.is_empty:
        return first.from_rows(System(np.zeros((0, n)), []), options)
    rows = as_inequalities(first.system)
    reaches = [support(second, -normal) for normal in rows.stored_A]
    if math.inf in reaches:
        return first.from_rows(System(np.zeros((1, n)), [-1]), options)
    constants = as_fractions(rows.stored_b) - as_fractions(read_array(reaches, "the supports", 1)[0])
    return first.from_rows(System(rows.stored_A, constants, variable_names=rows.variable_names), options)


@in_default_float_mode
def shifted(region: ConvexSet, vector: Any, sign: int) -> ConvexSet:
    shift, rows = sign * region.vector(vector, "the shift"), region.rows
    if region.has_points:
        points, rays, lines = split_generators(rows)
        return region.from_generators(Generators(as_fractions(points) + shift, rays, lines))
    constants = as_fractions(rows.stored_b) - as_fractions(rows.stored_A) @ shift
    return region.from_rows(System(rows.stored_A, constants, rows.equalities, variable_names=rows.variable_names))


@in_default_float_mode
def image(region: ConvexSet, matrix: Any) -> ConvexSet:
    M = _read_matrix(matrix)
    if M.shape[1] != region.variables:
        raise InputError(f"the matrix has {M.shape[1]} columns, but the set has {region.variables} variables")
    if region.has_points:
        return region.from_generators(Generators(*(as_fractions(part) @ M.T for part in split_generators(region.rows))))
    # The y for which some x of the set has M x - y = 0.
    rows, count = region.system, len(M)
    mapping = System(joined([-np.eye(count), M], axis=1), np.zeros(count), range(count))
    inside = with_columns(rows, np.zeros((rows.shape[0], count)), rows.stored_A)
    return projection(region.from_rows(stacked(mapping, inside)), range(count))


@in_default_float_mode
def multiple(region: ConvexSet, factor: Any) -> ConvexSet:
    (size,) = as_fractions(read_array([factor], "the factor", 1)[0])
    if region.has_points or not size:
        return image(region, np.diag(np.full(region.variables, size)))
    rows = region.rows
    A, b = as_fractions(rows.stored_A) * (1 if size > 0 else -1), as_fractions(rows.stored_b) * abs(size)
    return region.from_rows(System(A, b, rows.equalities, variable_names=rows.variable_names))


@in_default_float_mode
def preimage(region: ConvexSet, matrix: Any) -> ConvexSet:
    M, rows = _read_matrix(matrix), region.system
    if len(M) != region.variables:
        raise InputError(f"the matrix has {len(M)} rows, but the set has {region.variables} variables")
    return region.from_rows(System(as_fractions(rows.stored_A) @ M, rows.stored_b, rows.equalities))


@in_default_float_mode
def projection(region: ConvexSet, keep: Iterable[int | str]) -> ConvexSet:
    """Variables that had no names get none."""
    found, dimension = region.projection(variable_numbers(region.inequalities, keep))
    names = None if region.inequalities.variable_names is None else found.variable_names
    rows = stored_system(found.stored_A, found.stored_b, found.equalities, variable_names=names)
    return region.from_rows(rows).knowing(minimal=Minimal(rows, dimension))


def _read_matrix(matrix: Any) -> Array:
    return as_fractions(read_array(matrix, "the matrix", 2)[0])
