"""The kernel's proposals of merged facets and corners, from a double description with a tolerance."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pederson import native
from pederson.data.arrays import Array
from pederson.proof.merging.nesting import Boundary
from pederson.runtime.budget import Budget

SHARES_OF_NOISE = (1, 8, 1 / 16, 1 / 1000)
"""The tolerances that are tried in turn. With errors near the noise, one may be consistent where another is not."""
LEFT_AS_IT_IS = "parts that nearly coincide could not be merged within 1000 times the noise, and were left as they are"


class Settings(NamedTuple):
    noise: float
    angle: float
    """By which a ray that is given may be off."""
    share: float
    """Of the noise, for the tolerance."""
    may_be_flat: bool
    """Whether vectors that are nearly in a subspace get the answer "flat"."""
    may_give_up: bool
    """Whether many facets, of which none is merged, get the answer "nothing to merge"."""
    most_facets: int
    """Beyond these the answer is "too large"."""


class HullProposal(NamedTuple):
    rows: Array
    corners: list[int]
    boundary: Boundary


class VertexProposal(NamedTuple):
    rows: Array
    """If there are rays, the rows have been tilted so that those are certainly inside."""
    corners: Array
    inner: Array
    boundary: Boundary
    is_thick: bool
    """Whether each row is plainly above the noise at the centre, so that ``reduce`` would flatten nothing."""


def propose_hull(generators: Array, settings: Settings, budget: Budget) -> HullProposal | list[int] | str:
    """Or the rays that span the set's lines, if it has any; or in words why there is no proposal."""
    if not _is_for_kernel(generators):
        return "flat" if settings.may_be_flat else "no proposal"
    found = native.compiled.merged_hull(np.ascontiguousarray(generators), settings, budget)
    if not isinstance(found, tuple):
        return found
    rows, boundary = _outline(generators.shape[1], *found[0])
    return HullProposal(rows, found[1], boundary)


def propose_vertices(rows: Array, settings: Settings, budget: Budget) -> VertexProposal | str:
    """The last row is ``1 >= 0``. "flat" says that the set may hold lines."""
    if not _is_for_kernel(rows):
        return "flat" if settings.may_be_flat else "no proposal"
    found = native.compiled.merged_vertices(np.ascontiguousarray(rows), settings, budget)
    if isinstance(found, str):
        return found
    length, (outline, corners, inner, is_thick) = rows.shape[1], found
    tilted, boundary = _outline(length, *outline)
    return VertexProposal(tilted, _table(corners, length), _table(inner, length), boundary, is_thick)


def _is_for_kernel(vectors: Array) -> bool:
    """In one variable there is nothing to merge."""
    return native.is_compiled() and vectors.shape[1] > 2


def _outline(
    length: int, starts: bytes, members: bytes, outer: bytes, centre: bytes, slice: bytes, rows: bytes
) -> tuple[Array, Boundary]:
    lists = np.frombuffer(starts, np.int64), np.frombuffer(members, np.intc)
    return _table(rows, length), Boundary(*lists, _table(outer, length), np.frombuffer(centre), np.frombuffer(slice))


def _table(floats: bytes, length: int) -> Array:
    return np.ndarray((len(floats) // (8 * length), length), float, floats)
