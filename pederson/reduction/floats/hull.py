"""Eliminating equalities in floats, given and implied, until the compiled walk sees an interior.

What rounding could explain counts as zero. Whatever it could not is left to the exact route.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pederson import native
from pederson.arithmetic import Float64
from pederson.data.arrays import Array
from pederson.proof.kernel_rows import rows_of
from pederson.reduction.affine_hull import AffineHull, trivial_hull, zero_rows_of
from pederson.reduction.evidence import Weights
from pederson.reduction.walk.narrowing import THINNEST, holding_weights
from pederson.runtime.budget import Budget
from pederson.system import System, stored_system

COEFFICIENT_NOISE = 1e-10
"""As a share of the row's length. A row with no larger pivot depends on the equalities before it."""
CONSTANT_NOISE = 1e-11
"""As a share of the terms that made the constant."""
SPREAD = 1e-3
"""A coordinate's error is put at no less than that of one this share of the largest, since errors spread."""

_FLOATS = Float64()


class FloatCore(NamedTuple):
    hull: AffineHull
    found: native.Classification
    constant_sizes: Array
    """For each row of the core, the size of the terms that made its constant."""


def walk_in_floats(floats: System, threads: int, budget: Budget) -> native.Classification:
    return native.compiled.classify_rows(rows_of(floats), threads, budget, THINNEST, stop_at_lines=False)


@np.errstate(all="ignore")
def narrow_in_floats(
    system: System, found: native.Classification | None, threads: int, budget: Budget
) -> FloatCore | None:
    """``found`` is the walk's view of the system itself, if it has had one. None if the set is empty or too thin."""
    rows = rows_of(system)
    scales = np.array(native.compiled.column_scales(rows))
    implied: set[int] = set()
    relation: Weights = {}
    while True:
        tight = [*system.equality_rows, *sorted(implied)]
        eliminated = _eliminated(system, rows, scales, tight, relation, budget)
        if eliminated is None:
            return None
        hull, constant_sizes = eliminated
        vanishing = zero_rows_of(hull)
        if not vanishing:
            if found is None or tight:
                found = walk_in_floats(hull.core, threads, budget)
            if found.has_interior:
                return FloatCore(hull, found, constant_sizes)
            vanishing = _flattening_rows(hull, found, constant_sizes)
        if not vanishing:
            return None
        relation = hull.relation_with(vanishing)
        implied.update(vanishing)


def _eliminated(
    system: System, rows: native.Rows, scales: Array, tight: list[int], relation: Weights, budget: Budget
) -> tuple[AffineHull, Array] | None:
    """None if a row that has lost its variables is false."""
    A, b, n = system.stored_A, system.stored_b, system.shape[1]
    if not tight:
        return (trivial_hull(system, _FLOATS), abs(b)) if _constants_hold(A, b) else None
    basis, numbers = native.compiled.eliminate_in_floats(rows, scales, tight, COEFFICIENT_NOISE, budget)
    lines = np.frombuffer(numbers).reshape(n + 2, n)
    edges, factors, origin = lines[:n], lines[n], lines[n + 1]
    is_basic = np.array([row is not None for row in basis], dtype=bool)
    directions = edges[:, ~is_basic]

    # A sum can have cancelled only where it has terms, so an entry that stood alone is kept however small it is.
    core_A, core_b, magnitudes = A @ directions, A @ origin + b, abs(A)
    lengths = magnitudes @ scales
    direction_lengths = abs(directions / scales[:, None]).max(axis=0, initial=0)
    is_touched = (magnitudes @ is_basic > 0)[:, None]
    core_A[is_touched & (abs(core_A) <= COEFFICIENT_NOISE * np.outer(lengths, direction_lengths))] = 0
    spread = SPREAD * abs(origin / scales).max(initial=0) * scales * is_basic
    constant_sizes = abs(b) + magnitudes @ (abs(origin) + spread)
    core_b[abs(core_b) <= CONSTANT_NOISE * constant_sizes] = 0

    is_finite = np.isfinite(lines).all() and np.isfinite(core_A).all() and np.isfinite(constant_sizes).all()
    if not is_finite or core_A[tight].any() or core_b[tight].any() or not _constants_hold(core_A, core_b):
        return None
    is_other = np.ones(len(b), dtype=bool)
    is_other[tight] = False
    core = stored_system(core_A[is_other], core_b[is_other])
    equalities = [row for row in basis if row is not None]
    frame = np.vstack([directions.T, origin])
    on_equalities = (edges[:, is_basic] * factors[is_basic]).T @ A.T
    others = is_other.nonzero()[0].tolist()
    return AffineHull(system, _FLOATS, core, others, equalities, frame, on_equalities, relation), constant_sizes[
        is_other
    ]


def _constants_hold(A: Array, b: Array) -> bool:
    return bool(A[b < 0].any(axis=1).all())


def _flattening_rows(hull: AffineHull, found: native.Classification, constant_sizes: Array) -> Weights:
    """Weights on the rows that keep the ball small, as far as their constants cancel too, up to rounding."""
    b = hull.core.stored_b
    scaled = abs(hull.core.stored_A * found.scales)
    largest = scaled.max(axis=1, initial=0)
    lengths = largest * np.linalg.norm(scaled / largest[:, None], axis=1)
    # A constant that should be zero is noise itself, so the others must say what size it has.
    distances = np.sort(abs(b / lengths)[(b != 0) & (lengths > 0)])
    usual_distance = distances[len(distances) // 2] if len(distances) else 0
    noise = CONSTANT_NOISE * (constant_sizes + SPREAD * usual_distance * lengths)
    groups = [
        holding_weights(found),
        *({first: 0.5, second: 0.5} for first, second, _ in found.opposite_rows(THINNEST)),
    ]
    vanishing: Weights = {}
    for group in groups:
        positions = list(group)
        weights = np.array(list(group.values())) / lengths[positions]
        if not positions or not abs(weights @ b[positions]) <= weights @ noise[positions] < np.inf:
            return {}
        for position, weight in zip(positions, weights.tolist(), strict=True):
            vanishing[hull.rows[position]] = vanishing.get(hull.rows[position], 0) + weight
    return vanishing
