"""Whether an exact answer has parts that the noise might merge. It is a look in floats, and nothing rests on it."""

from __future__ import annotations

import math

import numpy as np

from pederson.data.arrays import Array, nearest_floats
from pederson.proof.enumerations.hulls import HullProof
from pederson.proof.enumerations.row_orders import is_combinatorial
from pederson.proof.enumerations.vertices import VertexProof
from pederson.reduction.near_twins import NEARLY_DEPENDENT, gaps_to_neighbours
from pederson.representation.merging.subspaces import LARGEST_ENTRY, flat_directions
from pederson.system import System

LEVERAGE = 1000
"""Pieces that differ by the noise in distance may differ by this many times more in direction."""
FARTHEST_TWINS = 0.1
"""For vectors of length about 1, however large the noise."""
BY_CHANCE = 0.01
"""Among N vectors, two are seldom nearer by chance than this over N squared."""
MANY_TWINS = 0.05
"""Of the vectors. So many twins are no chance, however many vectors there are."""
_SMALL_DENOMINATORS = math.lcm(*range(1, 11))
_PLAINLY_NOT_WHOLE = 1e-3


def has_small_ratios(system: System) -> bool:
    """Whether the coefficients look as if they were never rounded. One of them is as a rule enough to say no."""
    A = system.stored_A
    if A.size and A.dtype != object:
        multiple = A.item(-1) % 1 * _SMALL_DENOMINATORS
        if abs(math.remainder(multiple, 1)) > _PLAINLY_NOT_WHOLE:
            return False
    return is_combinatorial(system)


@np.errstate(all="ignore")
def are_close(generators: Array, rows: Array, noise: float) -> bool:
    """Whether two generators nearly coincide, or two rows; or a point lies nearly at infinity. Either may be scaled."""
    constants = generators[:, -1]
    sizes = (abs(generators[:, :-1]) @ np.ones(rows.shape[1] - 1) / constants)[constants > 0]
    largest = sizes.max()
    size = np.partition(sizes, len(sizes) // 2)[len(sizes) // 2] or largest or 1
    share = noise / (size if len(sizes) == len(generators) else min(size, 1))
    closeness = min(max(LEVERAGE * share, NEARLY_DEPENDENT), FARTHEST_TWINS)
    scales = np.ones(rows.shape[1])
    scales[-1] = size
    is_far = not largest * min(closeness, BY_CHANCE / len(sizes) ** 2) < size
    return is_far or _has_twins(generators * scales, closeness) or _has_twins(rows / scales, closeness)


def _has_twins(vectors: Array, closeness: float) -> bool:
    """Among thousands of parts a few nearly coincide by chance. Those are left, since merging so many is slow."""
    gaps = gaps_to_neighbours(vectors)
    near = gaps[gaps <= closeness]
    return len(near) > 0 and (len(near) >= MANY_TWINS * len(vectors) or near.min() <= BY_CHANCE / len(vectors) ** 2)


def has_close_facets(proof: HullProof, noise: float) -> bool:
    if not proof.facet_count:
        return False
    generators, extreme = proof.generators, proof.polar.facet_rows()
    corners = np.column_stack([nearest_floats(part[extreme]) for part in (generators.stored_A, generators.stored_b)])
    return bool(corners[:, -1].any()) and are_close(corners, proof.polar.floats, noise)


def has_close_vertices(proof: VertexProof, noise: float) -> bool:
    system, cone = proof.system, proof.cone
    if not len(proof.points):
        return False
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
