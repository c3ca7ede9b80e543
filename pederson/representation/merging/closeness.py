"""Whether an exact answer has parts that the noise might merge. It is a quick look in floats, and nothing rests on it."""

from __future__ import annotations

import numpy as np

from pederson.data.arrays import Array, nearest_floats
from pederson.proof.enumerations.hulls import HullProof
from pederson.proof.enumerations.vertices import VertexProof
from pederson.reduction.near_twins import NEARLY_DEPENDENT, has_near_twins
from pederson.representation.merging.subspaces import LARGEST_ENTRY, flat_directions

LEVERAGE = 1000
"""Pieces that differ by the noise in distance may differ by this many times more in direction."""
FARTHEST_TWINS = 0.1


@np.errstate(all="ignore")
def are_close(generators: Array, rows: Array, noise: float) -> bool:
    """Whether two generators nearly coincide, or two rows; or a point lies nearly at infinity. Either may be scaled."""
    is_point = generators[:, -1] > 0
    sizes = abs(generators[is_point, :-1]).max(axis=1, initial=0) / generators[is_point, -1]
    size = np.partition(sizes, len(sizes) // 2)[len(sizes) // 2] or sizes.max() or 1
    closeness = min(
        max(LEVERAGE * noise / (size if is_point.all() else min(size, 1)), NEARLY_DEPENDENT), FARTHEST_TWINS
    )
    scales = np.append(np.ones(rows.shape[1] - 1), size)
    is_far = not sizes.max() * closeness < size
    return is_far or has_near_twins(generators * scales, closeness) or has_near_twins(rows / scales, closeness)


def has_close_facets(proof: HullProof, noise: float) -> bool:
    if not proof.facet_count:
        return False
    generators, extreme = proof.generators, proof.polar.facet_rows()
    corners = np.column_stack([nearest_floats(part[extreme]) for part in (generators.stored_A, generators.stored_b)])
    return bool(corners[:, -1].any()) and are_close(corners, proof.polar.floats, noise)


def has_close_vertices(proof: VertexProof, noise: float) -> bool:
    system, cone = proof.system, proof.cone
    facets = cone.facet_rows()
    facets = facets[facets < system.shape[0]]
    rows = np.column_stack([nearest_floats(part[facets]) for part in (system.stored_A, system.stored_b)])
    generators = cone.floats.copy()
    generators[proof.rays, -1] = 0
    if not (generators[proof.points, -1] > 0).all():
        return True
    return are_close(generators, rows, noise / (abs(rows[:, :-1]).max(axis=1, initial=0).min(initial=np.inf) or 1))


@np.errstate(all="ignore")
def is_thinner_than(proof: HullProof, noise: float) -> bool:
    """Whether the noise may make the generators flatter than their exact hull is."""
    A, count = nearest_floats(proof.generators.stored_A), np.count_nonzero(proof.generators.stored_b)
    if not abs(A).max(initial=0) < LARGEST_ENTRY:
        return False
    return len(flat_directions(A[:count], A[count:], noise)) > proof.equality_count
