"""Subspaces that some vectors lie in up to the noise, solved for some of the variables."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from pederson import native
from pederson.data.arrays import Array, as_fractions, at_like_lengths, fraction_zeros, table_in
from pederson.proof.enumerations.numbers import with_unit_rays
from pederson.proof.merging.frames import Frame, whole_space
from pederson.runtime.budget import Budget, check_time
from pederson.solving.float_route import search_in_floats
from pederson.system import stored_system

LARGEST_ENTRY = 1e100
"""Beyond it a search in floats could overflow."""
USUAL_ANGLE = 1e-6
"""A direction may be off by this much, or by the noise if that is less, however far out the points are."""
MANY_VECTORS = 1000
"""With more, a QR factorisation first makes the singular vectors quicker to find."""
ROUNDED_ZERO = 4e-16
"""Of a vector's largest entry."""
LEAST_CANCELLING_WEIGHT = 1e-5
"""Of weights that sum to 1. A ray with less may only be making up for the errors of the others."""
WORTH_A_BETTER_FIT = 4
"""Times the noise. Where least squares miss by less, the least greatest miss is sought."""

Lines = tuple[list[int], Array]
"""A frame's ``along`` and ``leans``."""
NO_LINES: Lines = [], np.zeros((0, 0))


def angle_for(noise: float, size: float) -> float:
    """By which a direction may be off. The large noise of a set far from the origin says nothing of its rays."""
    return min(noise, max(noise / max(size, 1), USUAL_ANGLE))


def plain_frame(generators: Array, noise: float, angle: float) -> Frame | None:
    """That of the subspace through the first point in which they all lie. None if the noise leaves a doubt."""
    n = generators.shape[1] - 1
    if not native.is_compiled() or not n:
        return None
    found = native.compiled.plain_frame(generators, noise, noise / angle if angle else 1.0)
    if found is None:
        return None
    dependent, slopes = found
    return Frame(n, dependent, table_in(slopes, len(dependent))) if dependent else whole_space(n)


def plain_lines(rows: Array, noise: float) -> Lines | None:
    """Those on which the normals vanish, if any. None if the noise leaves a doubt. The last row is ``1 >= 0``."""
    n = rows.shape[1] - 1
    found = native.compiled.plain_lines(rows, noise) if native.is_compiled() and n else None
    if found is None:
        return None
    along, leans = found
    return (along, np.ndarray((len(along), n - len(along)), float, leans)) if along else NO_LINES


@np.errstate(all="ignore")
def possible_lines(rows: Array, noise: float) -> list[Lines]:
    """Those on which the normals may vanish within the noise, the most first."""
    normals = rows[:-1, :-1]
    size = abs(normals).max(initial=0)
    angle = angle_for(noise, abs(rows[:, -1]).max() / (size or 1))
    lines = null_space(normals, angle) if size < LARGEST_ENTRY else normals[:0]
    solved = (solved_form(lines[-count:]) for count in range(len(lines), 0, -1))
    return [(along, leans) for along, _, leans in solved]


def flat_frames(points: Array, directions: Array, noise: float, budget: Budget) -> Iterator[Frame]:
    """Frames whose equalities may hold at the points and along the directions within the noise, the flattest first."""
    n = points.shape[1]
    normals = flat_directions(points, directions, noise)
    directions = _weighed(directions, points, noise)
    for count in range(len(normals), 0, -1):
        dependent, free, solved = solved_form(normals[-count:])
        slopes = 0 - solved.T
        misses = points[:, dependent] - points[:, free] @ slopes
        highest = misses.max(axis=0)
        constants = (highest + misses.min(axis=0)) / 2
        fitted = np.concatenate([slopes, constants[None]])
        turns = abs(directions[:, dependent] - directions[:, free] @ slopes).max(axis=0, initial=0)
        worst = np.maximum(highest - constants, turns)
        if not worst.max() < WORTH_A_BETTER_FIT * noise:
            continue
        for k in np.flatnonzero(worst > noise):
            generators = np.block([[points, np.ones((len(points), 1))], [directions, np.zeros((len(directions), 1))]])
            fitted[:, k] += _least_greatest_miss(
                generators[:, [*free, -1]], generators[:, dependent[k]], fitted[:, k], noise, budget
            )
        yield Frame(n, dependent, fitted)


def flat_frames_exactly(generators: Array, noise: Fraction) -> Iterator[Frame]:
    """For a noise that floats cannot see: elimination with complete pivoting, stopped when what is left is small."""
    n, is_point = generators.shape[1] - 1, generators[:, -1] != 0
    origin, left = as_fractions(generators[0]), as_fractions(with_unit_rays(generators)).copy()
    left[is_point] -= origin
    basis, free = fraction_zeros(0, n + 1), list[int]()
    while (sizes := abs(left)).max() > noise:
        check_time()
        row, column = divmod(int(sizes.argmax()), n + 1)
        pivot = left[row] / left[row, column]
        left, basis = (part - np.outer(part[:, column], pivot) for part in (left, basis))
        basis, free = np.vstack([basis, pivot]), [*free, column]
    if dependent := [j for j in range(n) if j not in free]:
        slopes = basis[np.argsort(free).astype(int)][:, dependent]
        yield Frame(n, dependent, np.vstack([slopes, origin[dependent] - origin[sorted(free)] @ slopes]))


def flat_directions(points: Array, directions: Array, noise: float) -> Array:
    """Those in which the set may be no thicker than twice the noise, the thinnest last."""
    steps = points - points[0]
    return null_space(
        np.concatenate([steps, _weighed(directions, points, noise)]) if len(directions) else steps, 2 * noise
    )


def _weighed(directions: Array, points: Array, noise: float) -> Array:
    """At the length at which they may be off by the noise."""
    if not len(directions) or not noise:
        return directions
    return at_like_lengths(directions) * (noise / angle_for(noise, abs(points).max(initial=0)))


def null_space(vectors: Array, noise: float) -> Array:
    """Orthonormal directions along which each vector may be within the noise of zero, the best last."""
    m, n = vectors.shape
    if not m:
        return np.eye(n)
    _, spreads, directions = np.linalg.svd(
        np.linalg.qr(vectors, mode="r") if m > MANY_VECTORS else vectors, full_matrices=m < n
    )
    return directions[np.count_nonzero(spreads > noise * np.sqrt(m * n)) :]


def span(vectors: Array, noise: float) -> Array:
    """Orthonormal directions that span the vectors to within that share of their sizes."""
    _, spreads, directions = np.linalg.svd(at_like_lengths(vectors), full_matrices=False)
    return directions[spreads > noise * np.sqrt(vectors.size)]


@np.errstate(all="ignore")
def cancelling_rays(generators: Array, angle: float, budget: Budget) -> list[int]:
    """The numbers of some rays whose mean, under positive weights, is within the angle of zero. There may be none.

    The weights are the multipliers of a program: maximise t, with each ray at least t at some y in the unit cube.
    """
    rays, n = np.flatnonzero((generators[:, -1] == 0) & generators.any(axis=1)), generators.shape[1] - 1
    units = at_like_lengths(generators[rays, :-1])
    if len(rays) < 2 or not np.isfinite(units).all():
        return []
    cube = np.eye(n, n + 1)
    A = np.vstack([np.column_stack([units, -np.ones(len(rays))]), cube, -cube])
    b = np.repeat([0.0, 1.0], [len(rays), 2 * n])
    found = search_in_floats(stored_system(A, b), np.eye(1, n + 1, n)[0], (), budget)
    optimum = None if found is None else found[1]
    if optimum is None or optimum.x is None or optimum.multipliers is None or optimum.x[-1] > angle:
        return []
    return rays[optimum.multipliers[: len(rays)] > LEAST_CANCELLING_WEIGHT].tolist()


def rays_in_span(rays: Array, basis: Array, noise: float) -> Array:
    """The numbers of those that are well within that share of their sizes from the span of orthonormal directions."""
    units = at_like_lengths(rays)
    misses = abs(units - units @ basis.T @ basis).sum(axis=1)
    return np.flatnonzero(misses <= noise / 2)


def solved_form(basis: Array) -> tuple[list[int], list[int], Array]:
    """Gauss-Jordan with complete pivoting. The pivots' columns, the others, and the basis's entries in the others."""
    basis, pivots = basis.copy(), []
    for k in range(len(basis)):
        row, column = divmod(int(abs(basis[k:]).argmax()), basis.shape[1])
        pivot_row = basis[k + row] / basis[k + row, column]
        basis[k + row] = basis[k]
        basis -= basis[:, column, None] * pivot_row
        basis[k] = pivot_row
        pivots.append(column)
    others = [j for j in range(basis.shape[1]) if j not in pivots]
    entries = basis[:, others]
    return pivots, others, np.where(abs(entries) < ROUNDED_ZERO, 0.0, entries)


def _least_greatest_miss(generators: Array, targets: Array, fit: Array, noise: float, budget: Budget) -> Array:
    """The change in a fit that minimises its greatest miss: a linear program, in units of the noise."""
    misses, ones = (targets - generators @ fit) / noise, np.ones((len(targets), 1))
    A = np.ascontiguousarray(np.block([[generators, ones], [-generators, ones]]))
    rows = stored_system(A, np.concatenate([-misses, misses]))
    found = search_in_floats(rows, -np.eye(1, len(fit) + 1, len(fit))[0], (), budget)
    return np.zeros(len(fit)) if found is None or found[1].x is None else noise * found[1].x[:-1]
