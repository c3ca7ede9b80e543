"""Whether the data, or its exact answer, has parts that the noise might merge. Nothing rests on these looks."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pederson import native
from pederson.data.arrays import Array, at_like_lengths, kernel_floats, nearest_floats, part_of
from pederson.data.generator_lists import count_points
from pederson.proof.enumerations.hulls import HullProof
from pederson.proof.enumerations.row_orders import SMALL_DENOMINATORS, is_combinatorial
from pederson.proof.enumerations.vertices import VertexProof
from pederson.reduction.near_twins import NEARLY_DEPENDENT, gaps_to_neighbours
from pederson.representation.merging.subspaces import LARGEST_ENTRY, flat_directions
from pederson.runtime.budget import Budget
from pederson.system import System


class Closeness(NamedTuple):
    leverage: float = 1000
    """Pieces that differ by the noise in distance may differ by this many times more in direction."""
    nearest_twins: float = NEARLY_DEPENDENT
    farthest_twins: float = 0.1
    """Both are for vectors of length about 1, however small or large the noise."""
    by_chance: float = 0.01
    """Among N vectors, two are seldom nearer by chance than this over N squared."""
    many_twins: float = 0.05
    """Of the vectors. So many twins are no chance, however many vectors there are."""
    plainly_thick: float = 100
    """Times the noise, for a row's value at the set's centre."""


RULE = Closeness()
SMALL_POWER_OF_TWO = 8
"""The greatest among the small denominators."""
SAMPLED_EXACT_ROWS = 100
MOST_ROWS_FOR_A_LOOK = 500
"""The search takes the same first steps. With more rows, to take them twice costs more than a look saves."""


def seems_general(data: System, noise: float, budget: Budget, *, generators: bool) -> bool:
    """For a hull or a list of vertices, whose search would follow."""
    return len(data.stored_b) <= MOST_ROWS_FOR_A_LOOK and shows_no_tie(data, noise, budget, generators=generators)


def shows_no_tie(data: System, noise: float, budget: Budget, *, generators: bool) -> bool:
    """Whether a short look at some rows, or points and rays, finds no sign of anything to merge or flatten."""
    if not native.is_compiled() or data.equality_rows:
        return False
    A, b = kernel_floats(data.stored_A), kernel_floats(data.stored_b)
    return native.compiled.shows_no_tie(A, b, generators, noise, budget)


def has_unrounded_normals(system: System) -> bool:
    """Whether the coefficients are small ratios exactly. The float 0.1 is not: it has been rounded."""
    return is_combinatorial(system) and _are_small_ratios(system.stored_A)


def has_close_facets(proof: HullProof, noise: float) -> bool:
    A, b, polar = kernel_floats(proof.generators.stored_A), kernel_floats(proof.generators.stored_b), proof.polar
    if not b[-1] and _has_rounded_lines(proof):
        return True
    if not proof.facet_count:
        return False
    if native.is_compiled():
        return native.compiled.has_close_facets(A, b, polar.facet_marks(), polar.floats, noise, RULE)
    return _are_close(np.column_stack([A, b])[polar.facet_rows()], polar.floats, noise)


def has_close_vertices(proof: VertexProof, noise: float) -> bool:
    """Or a row that is hardly above the noise inside the set. It may be all rounding, and still cut that in half."""
    if not len(proof.points):
        return False
    A, b, cone = kernel_floats(proof.system.stored_A), kernel_floats(proof.system.stored_b), proof.cone
    is_flat = bool(proof.system.equality_rows)
    if native.is_compiled():
        return native.compiled.has_close_vertices(
            A, b, cone.facet_marks(), cone.floats, proof.rays, is_flat, noise, RULE
        )

    generators, facets = cone.floats.copy(), [row for row in cone.facet_rows() if row < len(b)]
    generators[proof.rays, -1] = 0
    if np.count_nonzero(generators[:, -1] > 0) < len(proof.points):
        return True  # Floats cannot tell some point from a ray.
    with np.errstate(all="ignore"):
        points, rays = generators[proof.points], at_like_lengths(generators[proof.rays, :-1])
        centre = (points[:, :-1] / points[:, -1:]).mean(axis=0) + rays.sum(axis=0) / max(len(rays), 1)
        if not is_flat and not (A @ centre + b > RULE.plainly_thick * noise).all():
            return True
        shortest_normal = float(abs(A[facets]).sum(axis=1).min(initial=np.inf))
    return _are_close(generators, np.column_stack([A, b])[facets], noise / (shortest_normal or 1))


@np.errstate(all="ignore")
def is_thinner_than(proof: HullProof, noise: float) -> bool:
    """Whether the noise may make the generators flatter than their exact hull is."""
    A, count = nearest_floats(proof.generators.stored_A), count_points(proof.generators)
    if not abs(A).max(initial=0) < LARGEST_ENTRY:
        return False
    return len(flat_directions(A[:count], A[count:], noise)) > proof.equality_count


def _has_rounded_lines(proof: HullProof) -> bool:
    """Whether the hull holds a line, and its rays or lines may have been rounded.

    What is opposite or parallel but for rounding may then span far more than is meant, and leave no close parts behind.
    """
    generators = proof.generators
    if not generators.equality_rows and not generators.stored_A[proof.polar.rows_on_every_ray()].any():
        return False
    return not _are_small_ratios(part_of(generators.stored_A, np.s_[count_points(generators) :]))


def _are_small_ratios(table: Array) -> bool:
    """Of exact numbers only a sample is looked at."""
    if not table.dtype.hasobject:
        return not (table % (1 / SMALL_POWER_OF_TWO)).any()
    sample = table[:: 1 + len(table) // SAMPLED_EXACT_ROWS]
    return not any(SMALL_DENOMINATORS % entry.denominator for entry in sample.flat)


@np.errstate(all="ignore")
def _are_close(generators: Array, rows: Array, noise: float) -> bool:
    """Whether two generators nearly coincide, or two rows; or a point lies nearly at infinity. Either may be scaled."""
    points = generators[generators[:, -1] > 0]
    if not len(points):
        return False
    sizes = sorted((abs(points[:, :-1]).sum(axis=1) / points[:, -1]).tolist())
    usual, largest = sizes[len(sizes) // 2], sizes[-1]
    size = usual or largest or 1.0
    share = noise / (size if len(points) == len(generators) else min(size, 1))
    closeness = min(max(RULE.leverage * share, RULE.nearest_twins), RULE.farthest_twins)
    is_far = not largest * min(closeness, RULE.by_chance / len(points) ** 2) < size
    return is_far or _has_twins(generators, size, closeness) or _has_twins(rows, 1 / size, closeness)


def _has_twins(vectors: Array, last_scale: float, closeness: float) -> bool:
    """Among thousands of parts a few nearly coincide by chance. Those are left, since merging so many is slow."""
    gaps = gaps_to_neighbours(np.column_stack([vectors[:, :-1], last_scale * vectors[:, -1]]))
    count = np.count_nonzero(gaps <= closeness)
    if not count:
        return False
    return bool(count >= RULE.many_twins * len(vectors) or gaps.min() <= RULE.by_chance / len(vectors) ** 2)
