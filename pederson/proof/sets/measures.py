"""The numbers that describe a set."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np

from pederson.arithmetic import Number
from pederson.data.arrays import Array, as_fractions, nearest_floats
from pederson.data.generator_lists import Generators, split_generators
from pederson.proof.provable import answer_of
from pederson.proof.rounding import exported
from pederson.proof.sets.convex_set import ConvexSet
from pederson.proof.sets.rows import as_inequalities
from pederson.proof.sets.volume import volume_of
from pederson.runtime.float_mode import in_default_float_mode
from pederson.status import Status
from pederson.system import Problem, System

_NORM_BITS = 64


@in_default_float_mode
def support(region: ConvexSet, direction: Any) -> Number:
    direction = region.vector(direction, "direction")
    generators = Generators(*split_generators(region.rows)) if region.has_points else None
    if generators is None and region.tilt:
        generators = region.few_generators
    if generators is not None and len(generators.points):
        if _rises_along(direction, generators, region):
            return math.inf
        return exported(as_fractions(generators.points) @ direction, region.options).max()
    if region.is_empty:
        return -math.inf
    solution = region.solution(Problem(region.system, direction))
    return {Status.UNBOUNDED: math.inf, Status.INFEASIBLE: -math.inf}.get(solution.status, solution.value)


def _rises_along(direction: Array, generators: Generators, region: ConvexSet) -> bool:
    """Whether it does along a ray or either way along a line, by more than the noise may have turned that."""
    rays, lines = as_fractions(generators.rays), as_fractions(generators.lines)
    return any(
        ray @ direction > region.angle * max(map(abs, ray), default=0) * abs(direction).sum()
        for ray in [*rays, *lines, *-lines]
    )


def bounding_box(region: ConvexSet) -> tuple[Array, Array]:
    axes, kind = np.eye(region.variables), float if region.options.precision == "float" else object
    lower, upper = [0 - support(region, -axis) for axis in axes], [support(region, axis) for axis in axes]
    return np.array(lower, kind), np.array(upper, kind)


@in_default_float_mode
def volume(region: ConvexSet) -> Number:
    """That of the minimal system, from its exact vertices."""
    options, size = region.options, Fraction(0)
    if region.minimal.dimension == region.variables:
        if not options.forgives_nothing and not region.is_bounded:
            return math.inf
        corners = answer_of(region.vertices if options.forgives_nothing else region.vertices_with(options.exact()))
        if len(corners.rays) or len(corners.lines):
            return math.inf
        if len(corners.points) > region.variables:
            size = volume_of(corners.points, corners.incidence)
    return exported(np.array([size], dtype=object), options).tolist()[0]


@in_default_float_mode
def chebyshev_ball(region: ConvexSet) -> tuple[Array, Number] | None:
    """The centre and the radius: the largest r for which each row is at least r times its length."""
    if region.is_empty:
        return None
    rows = as_inequalities(region.system)
    A, b = as_fractions(rows.stored_A), as_fractions(rows.stored_b)
    lengths = np.array([_root_above(Fraction(normal @ normal)) for normal in A], dtype=object)
    radius = np.eye(1, region.variables + 1, region.variables)[0]
    solution = region.solution(Problem(System(np.column_stack([A, -lengths]), b), radius), region.angle)
    x = exported(solution.x, region.options) if region.angle else solution.x
    return x[:-1].copy(), x[-1] if solution.status is Status.OPTIMAL else math.inf


@in_default_float_mode
def upper_bounds(region: ConvexSet) -> tuple[Array, Array]:
    """Float64 arrays ``A`` and ``b``, with the minimal system as ``A @ x <= b``.

    Rounding can part a sliver's rows where they met at its tips. Its bounding box then closes it.
    """
    rows, n = as_inequalities(region.system), region.variables
    A, b = 0.0 - nearest_floats(rows.stored_A), nearest_floats(rows.stored_b) + 0.0
    is_rounded = rows.stored_A.dtype == object and (-rows.stored_A != A).any()
    if is_rounded and not region.is_empty and region.is_nearly_open(rows) and region.is_bounded:
        lower, upper = map(nearest_floats, bounding_box(region.exactly()))
        return np.vstack([A, np.eye(n), 0 - np.eye(n)]), np.concatenate([b, upper, 0 - lower])
    return A, b


def _root_above(square: Fraction) -> Fraction:
    """The square root if it is rational, and otherwise a little more."""
    scaled = square.numerator * square.denominator << 2 * _NORM_BITS
    root = math.isqrt(scaled)
    return Fraction(root + (root * root < scaled), square.denominator << _NORM_BITS)
