"""``vertices`` with noise. Equalities are solved, any lines are split off, and vertices are merged in what is left."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from pederson import native
from pederson.data.arrays import Array, as_fractions, at_like_lengths, joined, nearest_floats
from pederson.data.entrywise import FLOATS_AT_A_TIME, blocks
from pederson.data.rationals import nearest_float
from pederson.options import Options
from pederson.proof.enumerations.coincidence import near_rows
from pederson.proof.enumerations.cones import most_rays
from pederson.proof.enumerations.numbers import direction_table, point_table
from pederson.proof.enumerations.row_orders import is_combinatorial
from pederson.proof.enumerations.vertices import VertexProof, prove_vertices
from pederson.proof.merging.vertices import (
    MergedCorners,
    PlacedRows,
    place_rows,
    prove_merged_corners,
    with_moved_normals,
)
from pederson.proof.sealing import ProofFailed
from pederson.representation.merging.boundaries import (
    Pairs,
    boundary_of,
    is_usable,
    rising_direction,
    rounding_share,
    shifts,
)
from pederson.representation.merging.closeness import are_close, has_close_vertices
from pederson.representation.merging.cones import LEFT_AS_IT_IS, SHARES_OF_NOISE, MergedCone, merged_cone, merged_pieces
from pederson.representation.merging.subspaces import LARGEST_ENTRY, null_space, solved_form, without_rounded_zeros
from pederson.runtime.budget import Budget
from pederson.system import System

PLAINLY_APART = 100
"""Times the noise: a row that is further from a corner need not be minded when that moves."""

Found = tuple[PlacedRows, MergedCorners | VertexProof, str]
"""With a note for the user, if there is any."""


@np.errstate(all="ignore")
def merged_as_given(system: System, noise: Fraction, options: Options, budget: Budget) -> Found | None:
    """For rows of which ``reduce`` would plainly keep just the facets. None for any others, which need it first."""
    if not noise or system.equality_rows or is_combinatorial(system):
        return None
    search = _Search(system, noise, options, budget)
    merged = search.in_floats(SHARES_OF_NOISE[:1])
    if merged is None or not search.is_plain(merged):
        return None
    return merged.placed, merged, ""


@np.errstate(all="ignore")
def merged_vertices(minimal: System, noise: Fraction, options: Options, budget: Budget) -> Found:
    """Of a system that ``reduce`` has kept. Ratios of small numbers were never rounded, so they are tried exactly first."""
    search = _Search(minimal, noise, options, budget)
    if not noise or (is_combinatorial(minimal) and not has_close_vertices(search.exact(), search.float_noise)):
        return search.placed, search.exact(), ""
    if (merged := search.in_floats(SHARES_OF_NOISE)) is not None:
        return merged.placed, merged, ""
    exact = search.exact()
    if not has_close_vertices(exact, search.float_noise):
        return search.placed, exact, ""
    merged = search.from_pieces()
    return (search.placed, exact, LEFT_AS_IT_IS) if merged is None else (merged.placed, merged, "")


class _Search:
    """``placed`` holds the rows in the best frame that has been found so far."""

    def __init__(self, system: System, noise: Fraction, options: Options, budget: Budget) -> None:
        self._options, self._budget = options, budget
        self.float_noise = nearest_float(noise)
        unmoved = place_rows(system, noise, _dependent_variables(system))
        if unmoved is None:
            raise ProofFailed("the equalities that were kept are dependent")
        self._unmoved = unmoved
        self._place(unmoved)

    def exact(self) -> VertexProof:
        if self._exact is None:
            self._exact = prove_vertices(self.placed.system, self._options, self._budget)
        return self._exact

    def in_floats(self, shares: Sequence[float]) -> MergedCorners | None:
        """None if there is nothing to merge, or no proposal holds."""
        cone = self._merged_cone(1, may_be_flat=True)
        if cone == "flat":
            self._split_off_lines()
            cone = self._merged_cone(1)
        if cone == "nothing to merge" and len(shares) > 1:
            if not has_close_vertices(self.exact(), self.float_noise):
                return None
            cone = self._merged_cone(1)
        for share in shares:
            cone = cone if share == 1 else self._merged_cone(share)
            if isinstance(cone, MergedCone) and (merged := self._proven_in_floats(cone)):
                return merged
            if cone == "too large":
                break
        return None

    def is_plain(self, merged: MergedCorners) -> bool:
        """Whether each row is a facet or is far from the set, and no facet is nearly another or nearly nothing."""
        rows, corners, starts = self._floats[:-1], merged.corners, merged.boundary.starts[:-1]
        is_facet = starts[1:] > starts[:-1]
        if not is_facet.all() and not (rows[~is_facet] @ corners.T > PLAINLY_APART * self.float_noise).all():
            return False
        return not are_close(corners, rows[is_facet], self.float_noise / self._row_sizes[:-1][is_facet].min())

    def from_pieces(self) -> MergedCorners | None:
        """The exact vertices are in the set as they stand."""
        exact, rows = self.exact(), self.placed.rows
        cone, length = exact.cone, rows.shape[1]
        if cone.lines or length < 3:
            return None
        points = point_table(cone.exact(exact.points.tolist()), length)
        pieces = np.vstack([points, direction_table(cone.exact(exact.rays.tolist()), length, always_unit=True)])
        near = near_rows(self.placed.system, pieces, self.placed.noise)
        for own in near[len(points) :]:
            own.add(len(rows) - 1)
        merged = merged_pieces(pieces, near)
        return self._proven(self.placed, merged, as_fractions(rows))

    def _place(self, placed: PlacedRows) -> None:
        self.placed, self._floats = placed, nearest_floats(placed.rows)
        self._exact: VertexProof | None = None
        self._row_sizes = abs(self._floats[:, :-1]).max(axis=1, initial=0)
        self._is_in_range = abs(self._floats).max() < LARGEST_ENTRY

    def _split_off_lines(self) -> None:
        if not self._is_in_range:
            return
        lines, free = null_space(self._floats[:-1, :-1], self.float_noise), self.placed.frame.free
        for count in range(len(lines), 0, -1):
            along, _, leans = solved_form(lines[-count:])
            if placed := with_moved_normals(self._unmoved, [free[j] for j in along], leans):
                self._place(placed)
                return

    def _merged_cone(self, share: float, may_be_flat: bool = False) -> MergedCone | str:
        """Its facets are the set's points and rays. Without the kernel, or in one variable, none is proposed."""
        floats, sizes = self._floats, self._row_sizes
        length = floats.shape[1]
        if not native.is_compiled() or length < 3 or not self._is_in_range or not sizes[:-1].all() or len(floats) < 2:
            return "flat" if may_be_flat else "no proposal"
        noise = share * self.float_noise / sizes.max()
        distances = abs(floats[:-1, -1]) / sizes[:-1]
        size = max(
            np.partition(distances, len(distances) // 2)[len(distances) // 2] or distances.max() or 1, 1000 * noise
        )
        scaled = floats.copy()
        scaled[:-1, -1] /= size
        scaled = at_like_lengths(scaled)
        tolerances = np.full(length, noise / max(size, 1))
        tolerances[-1] = noise / size
        most = most_rays(self._options, self.placed.frame.n)
        cone = merged_cone(
            scaled, tolerances, most, self._budget, may_be_flat=may_be_flat, may_give_up=self._exact is None
        )
        if isinstance(cone, str):
            return cone
        corners = without_rounded_zeros(cone.facets, 1)
        is_ray = corners[:, -1] <= tolerances[0]
        corners[is_ray, -1] = 0
        corners /= np.where(is_ray, abs(corners).max(axis=1), corners[:, -1] / size)[:, None]
        corners[~is_ray, -1] = 1
        return cone._replace(facets=corners)

    def _proven_in_floats(self, cone: MergedCone) -> MergedCorners | None:
        """The normals are first tilted, if that is needed for the rays to be certainly inside."""
        rays, rows, placed = cone.facets[cone.facets[:, -1] == 0, :-1], self._floats, self.placed
        if len(rays):
            normals, rising = rows[:-1, :-1], rising_direction(rows[np.unique(cone.members)])
            shortfalls = (rounding_share(rows) * abs(normals) @ abs(rays.T) - normals @ rays.T) / (rays @ rising)
            tilted = normals + shortfalls.max(axis=1).clip(0)[:, None] * rising
            if not np.isfinite(tilted).all():
                return None
            if not (moved := with_moved_normals(self._unmoved, placed.frame.along, placed.frame.leans, tilted)):
                return None
            placed, rows = moved, nearest_floats(moved.rows)
        return self._proven(placed, cone, rows)

    def _proven(self, placed: PlacedRows, cone: MergedCone, rows: Array) -> MergedCorners | None:
        is_point = cone.facets[:, -1] != 0
        if not is_point.any() or not len(cone.members):
            return None
        # The points go first, and the incidence is turned round to give each row's corners.
        order = np.argsort(~is_point, kind="stable")
        corners, owners = cone.facets[order], np.argsort(order)[cone.facet_of_members]
        by_row = np.lexsort([owners, cone.members])
        starts = np.searchsorted(cone.members[by_row], np.arange(len(rows) + 1))
        boundary = boundary_of(corners, rows, starts, owners[by_row])
        inner = corners if rows.dtype == object else self._inner(corners, boundary.centre, rows)
        if not is_usable(boundary) or not (abs(inner) < np.inf).all():
            return None
        return prove_merged_corners(placed, corners, inner, boundary, self._budget)

    def _inner(self, corners: Array, centre: Array, rows: Array) -> Array:
        """Each point moves inside every row that it is near, whether that is a facet or not."""
        points = corners[corners[:, -1] != 0]
        reach = PLAINLY_APART * (self.float_noise + rounding_share(rows) * abs(rows) @ abs(points).max(axis=0))
        near_corners, near = [], []
        for part in blocks(len(points), len(rows), FLOATS_AT_A_TIME):
            own, numbers = np.nonzero(points[part] @ rows[:-1].T < reach[:-1])
            near_corners.append(own + part.start)
            near.append(numbers)
        pairs = Pairs(rows[np.concatenate(near)], np.concatenate(near_corners))
        return joined([points + shifts(points, centre, pairs, sign=-1), corners[len(points) :]])


def _dependent_variables(system: System) -> list[int]:
    """Those for which the equalities are solved with small slopes: the pivots of an exact elimination."""
    if not system.equality_rows:
        return []
    left, chosen = as_fractions(system.stored_A[system.equalities]), []
    for _ in range(len(left)):
        row, column = divmod(int(abs(left).argmax()), left.shape[1])
        left = np.delete(left - np.outer(left[:, column], left[row] / left[row, column]), row, axis=0)
        chosen.append(column)
    return chosen
