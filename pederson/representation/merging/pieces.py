"""Merging the pieces of an exact answer, in Fractions. It is for when the kernel proposes nothing that holds."""

from __future__ import annotations

from itertools import chain

import numpy as np

from pederson.data.arrays import Array, as_fractions, at_like_lengths, fraction_zeros, nearest_floats
from pederson.proof.enumerations.coincidence import representatives
from pederson.proof.merging.nesting import Boundary
from pederson.runtime.budget import check_time


def merged_pieces(near: list[set[int]]) -> dict[int, list[int]]:
    """From the generators that are near each facet of a cone: the facets that stay, each with its corners.

    A piece that has all of another's generators represents it. Likewise a generator, with the facets that are left.
    """
    represented = representatives(dict(enumerate(near)), range(len(near)))
    staying = [k for k in range(len(near)) if k not in represented]
    facets_of: dict[int, set[int]] = {}
    for k in staying:
        for generator in near[k]:
            facets_of.setdefault(generator, set()).add(k)
    inside = representatives(facets_of, sorted(facets_of))
    return {k: sorted(near[k].difference(inside)) for k in staying}


def boundary_of(corners: Array, rows: Array, faces: list[list[int]]) -> Boundary | None:
    """The rows hold at the corners, and the last is ``1 >= 0``. None if some corner cannot pass all its own."""
    is_point = corners[:, -1] != 0
    if not is_point.any():
        return None
    points, rays = corners[is_point], _units(corners[~is_point])
    centre, slice = _rounded(points.sum(axis=0) / len(points)), rows[-1].copy()
    if len(rays):
        centre += (abs(points - centre).max() or max(abs(points).max(), 1)) * _rounded(rays.sum(axis=0) / len(rays))
        slice[:-1] = _rounded(_units(rows[[bool(face) for face in faces], :-1]).sum(axis=0))
        slice[-1] = centre[:-1] @ slice[:-1] - 2 * min(points[:, :-1] @ slice[:-1])
    rows_of: list[list[int]] = [[] for _ in corners]
    for k, face in enumerate(faces):
        for corner in face:
            rows_of[corner].append(k)
    outer = [_moved_past(corner, rows[own], centre) for corner, own in zip(corners, rows_of, strict=True)]
    if any(corner is None for corner in outer):
        return None
    starts, members = np.cumsum([0, *map(len, faces)]), np.array(list(chain.from_iterable(faces)))
    return Boundary(starts, members, np.array(outer), centre, slice)


def _moved_past(corner: Array, rows: Array, centre: Array) -> Array | None:
    """By the shorter way: from the centre, or against the normals, as a thin set needs. A ray prefers the second."""
    check_time()
    values = rows @ corner
    if not (values > 0).any():
        return corner
    normals = at_like_lengths(nearest_floats(rows[:, :-1]))
    normals = normals[normals.any(axis=1)]
    against_normals = fraction_zeros(len(corner))
    against_normals[:-1] = as_fractions(np.linalg.lstsq(normals, -np.ones(len(normals)), rcond=1e-6)[0])
    moves = []
    for direction in (against_normals, corner[-1] * corner - centre):
        rates = -(rows @ direction)
        falls = (rates > 0).astype(bool)
        if falls.any() and not rates[~falls].any() and not (values[~falls] > 0).any():
            moves.append(direction * max(values[falls] / rates[falls]))
    if not moves:
        return None
    return corner + (min(moves, key=lambda move: abs(move).max()) if corner[-1] else moves[0])


def _units(vectors: Array) -> Array:
    return vectors / np.array([max(map(abs, vector)) or 1 for vector in vectors], dtype=object)[:, None]


def _rounded(vector: Array) -> Array:
    """To 200 bits of its largest entry, since a sum of many Fractions is very long."""
    size = max(map(abs, vector))
    unit = as_fractions(np.array([2.0]))[0] ** (size.numerator.bit_length() - size.denominator.bit_length() - 200)
    return vector // unit * unit
