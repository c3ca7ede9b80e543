"""The kernel's proposals of merged facets and corners, from a double description with a tolerance."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from operator import attrgetter
from typing import NamedTuple, TypeVar

import numpy as np

from pederson import native
from pederson.data.arrays import Array, nearest_floats, table_in
from pederson.proof.merging.hulls import MergedRows
from pederson.proof.merging.nesting import Boundary
from pederson.proof.merging.vertices import MergedCorners
from pederson.representation.merging.closeness import RULE
from pederson.runtime.budget import Budget

Outcome = TypeVar("Outcome")
Merged = TypeVar("Merged", MergedRows, MergedCorners)

PLAINLY_NEAR = 30
"""Times the noise."""
LARGEST_SHARE_OF_EXTENT = 0.05
SHARES_OF_NOISE = (1, 8, 1 / 16, 1 / 1000)
"""The tolerances that are tried in turn. With errors near the noise, one may be consistent where another is not."""
FACETS_FOR_A_CHANCE = 100
"""Of so many simplices, two may be within the noise of one plane by chance, unless the noise is tiny beside the set."""
BELOW_CHANCE = 1 / 1000
"""Of the noise. Rounding errors are as a rule far smaller still, while chance spreads its gaps evenly."""
LEFT_AS_IT_IS = "parts that nearly coincide could not be merged within 1000 times the noise, and were left as they are"


class NoProposal(Enum):
    NOTHING_TO_MERGE = 1
    TOO_LARGE = 2
    FAILED = 3


_REASONS = {reason.value: reason for reason in NoProposal}
"""By the kernel's numbers. It is far quicker than calling the class."""


class Settings(NamedTuple):
    noise: float
    angle: float
    """By which a ray that is given may be off."""
    share: float
    """Of the noise, for the tolerance."""
    may_give_up: bool
    """Whether many facets, of which none is merged, end the search."""
    most_facets: int
    """At any stage."""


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


def propose_hull(generators: Array, settings: Settings, budget: Budget) -> HullProposal | list[int] | NoProposal:
    """Or the rays that span the set's lines, if it has any."""
    if not _is_for_kernel(generators):
        return NoProposal.FAILED
    found = native.compiled.merged_hull(generators, settings, budget)
    if not isinstance(found, tuple):
        return found if isinstance(found, list) else _REASONS[found]
    rows, boundary = _outline(generators.shape[1], *found[0])
    return HullProposal(rows, found[1], boundary)


def propose_vertices(rows: Array, settings: Settings, budget: Budget) -> VertexProposal | NoProposal:
    """The last row is ``1 >= 0``."""
    if not _is_for_kernel(rows):
        return NoProposal.FAILED
    found = native.compiled.merged_vertices(rows, settings, budget)
    if isinstance(found, int):
        return _REASONS[found]
    length, (outline, corners, inner, is_thick) = rows.shape[1], found
    tilted, boundary = _outline(length, *outline)
    return VertexProposal(tilted, table_in(corners, length), table_in(inner, length), boundary, is_thick)


def nearest_proven(
    first: Outcome, propose: Callable[[float], Outcome], prove: Callable[[Outcome], Merged | None], noise: float
) -> Merged | None:
    """Of the proposals for the whole noise and then for other shares of it: the first that is plainly near, or else the
    nearest. The limit of 1000 times the noise may be larger than a small set, so that alone is not enough."""
    far = []
    for share in SHARES_OF_NOISE:
        found = first if share == 1 else propose(share)
        if found is NoProposal.TOO_LARGE:
            break
        if (merged := prove(found)) is None:
            continue
        if merged.bound <= PLAINLY_NEAR * noise:
            return merged
        far.append(merged)
    return min(filter(keeps_its_shape, far), key=attrgetter("bound"), default=None)


def may_merge_by_chance(proposal: HullProposal, noise: float) -> bool:
    """Whether just a few of many facets are no simplices, and those have one corner to spare."""
    count = len(proposal.rows)
    if count < FACETS_FOR_A_CHANCE or count**2 * noise < RULE.by_chance * _extent_of(proposal.boundary):
        return False
    spare_corners = np.diff(proposal.boundary.starts) - (proposal.rows.shape[1] - 1)
    return bool(spare_corners.max() == 1 and (spare_corners == 1).sum() * FACETS_FOR_A_CHANCE <= count)


def keeps_its_shape(merged: Merged) -> bool:
    """Whether its distance is small beside its own extent."""
    return merged.bound <= LARGEST_SHARE_OF_EXTENT * _extent_of(merged.boundary)


@np.errstate(all="ignore")
def _extent_of(boundary: Boundary) -> float:
    """With rays it is 1, since distances are then shares already."""
    corners = nearest_floats(boundary.outer)
    return float(np.ptp(corners, axis=0).max()) if (corners[:, -1] == 1).all() else 1.0


def _is_for_kernel(vectors: Array) -> bool:
    """In one variable there is nothing to merge."""
    return native.is_compiled() and vectors.shape[1] > 2


def _outline(
    length: int, starts: bytes, members: bytes, outer: bytes, centre: bytes, slice: bytes, rows: bytes
) -> tuple[Array, Boundary]:
    lists = np.frombuffer(starts, np.int64), np.frombuffer(members, np.intc)
    boundary = Boundary(*lists, table_in(outer, length), np.frombuffer(centre), np.frombuffer(slice))
    return table_in(rows, length), boundary
