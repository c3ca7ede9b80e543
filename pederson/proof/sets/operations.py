"""The operations that make a set from the rows of others. Sums and images have a file of their own."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from pederson.data.arrays import Array, as_fractions, read_array, unconverted
from pederson.data.generator_lists import Generators, split_generators
from pederson.data.number_types import number_types
from pederson.errors import InputError
from pederson.options import Options
from pederson.proof.merging.noises import Scale
from pederson.proof.sets.convex_set import ConvexSet, Minimal
from pederson.proof.sets.measures import support
from pederson.proof.sets.rows import as_inequalities, stacked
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
        given, has_floats = read_array(np.where(is_given, bounds, 0), name, 1)
        blocks.append(system_of(sign * np.eye(len(bounds))[is_given] + 0.0, 0 - sign * given[is_given]))
        blocks[-1].has_floats, blocks[-1].number_types = has_floats, number_types(bounds)
    return stacked(*blocks)


def intersection(first: ConvexSet, second: ConvexSet) -> ConvexSet:
    options = first.options_with(second)
    return first.from_rows(stacked(first.system, second.system), options, _handed_on_by_both(first, second, options))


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
    scale = _handed_on_by_both(first, second, options)
    if not options.forgives_nothing:  # The constants may cancel.
        scale = scale._replace(size=max(scale.size, first.scale.size))
    return first.from_rows(System(rows.stored_A, constants, variable_names=rows.variable_names), options, scale)


@in_default_float_mode
def shifted(region: ConvexSet, vector: Any, sign: int) -> ConvexSet:
    shift, rows = sign * region.vector(vector, "the shift"), region.rows
    options, scale = region.options, region.handed_on([vector])
    if not options.forgives_nothing:  # The shift may cancel the set's distance from the origin.
        scale = scale._replace(size=region.scale.size)
    if region.has_points:
        points, rays, lines = split_generators(rows)
        return region.from_generators(Generators(as_fractions(points) + shift, rays, lines), options, scale)
    constants = as_fractions(rows.stored_b) - as_fractions(rows.stored_A) @ shift
    moved = System(rows.stored_A, constants, rows.equalities, variable_names=rows.variable_names)
    return region.from_rows(moved, options, scale)


@in_default_float_mode
def preimage(region: ConvexSet, matrix: Any) -> ConvexSet:
    M, rows = read_matrix(matrix), region.system
    if len(M) != region.variables:
        raise InputError(f"the matrix has {len(M)} rows, but the set has {region.variables} variables")
    mapped = System(as_fractions(rows.stored_A) @ M, rows.stored_b, rows.equalities)
    return region.from_rows(mapped, region.options, region.handed_on(matrix))


@in_default_float_mode
def projection(region: ConvexSet, keep: Iterable[int | str]) -> ConvexSet:
    """Variables that had no names get none."""
    found, dimension = region.projection(variable_numbers(region.inequalities, keep))
    names = None if region.inequalities.variable_names is None else found.variable_names
    rows = stored_system(
        found.stored_A,
        found.stored_b,
        found.equalities,
        has_floats=found.has_floats,
        number_types=found.number_types,
        variable_names=names,
    )
    scale = Scale(region.handed_on().share)  # The new rows have other units.
    return region.from_rows(rows, region.options, scale).knowing(minimal=Minimal(rows, dimension))


def read_matrix(matrix: Any) -> Array:
    return as_fractions(read_array(matrix, "the matrix", 2)[0])


def _handed_on_by_both(first: ConvexSet, second: ConvexSet, options: Options) -> Scale:
    if options.forgives_nothing:
        return Scale()
    return Scale(max(first.scale.share, second.scale.share), max(first.inherited.size, second.inherited.size))
