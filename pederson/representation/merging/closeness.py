"""Whether an exact answer has parts that the noise might merge. It is a look in floats, and nothing rests on it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pederson import native
from pederson.data.arrays import Array, at_like_lengths, kernel_floats, nearest_floats, part_of
from pederson.data.generator_lists import count_points
from pederson.proof.enumerations.hulls import HullProof
from pederson.proof.enumerations.vertices import VertexProof
from pederson.reduction.near_twins import NEARLY_DEPENDENT, gaps_to_neighbours
from pederson.representation.merging.plain_data import are_small_ratios
from pederson.representation.merging.subspaces import LARGEST_ENTRY, flat_directions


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
    return not are_small_ratios(part_of(generators.stored_A, np.s_[count_points(generators) :]))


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
