"""``convex_hull`` with noise. The points are flattened, any lines are split off, and facets are merged in what is left."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from pederson import native
from pederson.data.arrays import Array, as_fractions, at_like_lengths, fraction_zeros, joined, nearest_floats
from pederson.data.entrywise import FLOATS_AT_A_TIME, blocks
from pederson.data.rationals import nearest_float
from pederson.options import Options
from pederson.proof.enumerations.coincidence import near_rows
from pederson.proof.enumerations.cones import most_rays
from pederson.proof.enumerations.hulls import HullProof, prove_hull
from pederson.proof.enumerations.numbers import with_unit_rays
from pederson.proof.enumerations.row_orders import is_combinatorial
from pederson.proof.merging.frames import Frame
from pederson.proof.merging.hulls import MergedRows, PlacedPoints, place_points, prove_merged_rows
from pederson.representation.merging.boundaries import boundary_of, is_usable, rising_direction, rounding_share
from pederson.representation.merging.closeness import has_close_facets, is_thinner_than
from pederson.representation.merging.cones import LEFT_AS_IT_IS, SHARES_OF_NOISE, MergedCone, merged_cone, merged_pieces
from pederson.representation.merging.subspaces import (
    LARGEST_ENTRY,
    flat_frames,
    flat_frames_exactly,
    solved_form,
    span,
    without_rounded_zeros,
)
from pederson.runtime.budget import Budget
from pederson.system import System, stored_system

FINEST_IN_FLOATS = 2e-17
"""A noise that is a smaller share of the data's size is lost in floats, and only exact pieces are merged."""

Found = tuple[PlacedPoints, MergedRows | HullProof, str]
"""With a note for the user, if there is any."""


@np.errstate(all="ignore")
def merged_hull(generators: System, noise: Fraction, options: Options, budget: Budget) -> Found:
    """Ratios of small numbers were never rounded, so their exact hull comes first."""
    search = _Search(generators, noise, options, budget)
    if not noise or (is_combinatorial(generators) and search.is_plain()):
        return search.placed, search.exact(), ""
    if (merged := search.in_floats()) is not None:
        return search.placed, merged, ""
    exact = search.exact()
    if not has_close_facets(exact, search.float_noise):
        return search.placed, exact, ""
    merged = search.from_pieces()
    return (search.placed, exact, LEFT_AS_IT_IS) if merged is None else (search.placed, merged, "")


class _Search:
    """``placed`` holds the points in the best frame that has been found so far."""

    def __init__(self, generators: System, noise: Fraction, options: Options, budget: Budget) -> None:
        self._generators, self._noise, self._options, self._budget = generators, noise, options, budget
        self.float_noise = nearest_float(noise)
        self._place(Frame(generators.shape[1]), ())

    def exact(self) -> HullProof:
        if self._exact is None:
            self._exact = prove_hull(self.placed.system, self._options, self._budget)
        return self._exact

    def is_plain(self) -> bool:
        """Whether the exact hull has nothing that the noise could merge or flatten."""
        exact, noise = self.exact(), self.float_noise
        return not has_close_facets(exact, noise) and not is_thinner_than(exact, noise)

    def in_floats(self) -> MergedRows | None:
        """None if there is nothing to merge, or no proposal holds."""
        cone = self._merged_cone(1, may_be_flat=True)
        if cone == "flat":
            any(self._place(frame, ()) for frame in self._flat_frames())
            cone = self._merged_cone(1)
        if self._split_off_lines(cone):
            cone = self._merged_cone(1)
        if cone == "nothing to merge":
            if not has_close_facets(self.exact(), self.float_noise):
                return None
            cone = self._merged_cone(1)
        for share in SHARES_OF_NOISE:
            cone = cone if share == 1 else self._merged_cone(share)
            if isinstance(cone, MergedCone) and (
                merged := self._proven(cone._replace(facets=self._outward_rows(cone)))
            ):
                return merged
            if cone == "too large":
                break
        return None

    def from_pieces(self) -> MergedRows | None:
        """The exact facets are valid rows as they stand."""
        exact, generators = self.exact(), self.placed.in_frame
        if exact.equality_count or generators.shape[1] < 3:
            return None
        pieces = exact.table(always_unit=True)
        extreme = exact.polar.facet_rows()
        near: list[set[int]] = [set() for _ in pieces]
        rows = stored_system(pieces[:, :-1], pieces[:, -1])
        for k, own in zip(
            extreme.tolist(), near_rows(rows, with_unit_rays(generators[extreme]), self._noise), strict=True
        ):
            for row in own:
                near[row].add(k)
        if len(exact.polar) > len(pieces):
            pieces = np.vstack([pieces, fraction_zeros(1, pieces.shape[1])])
            near.append({k for k in extreme.tolist() if not generators[k, -1]})
        return self._proven(merged_pieces(pieces, near))

    def _place(self, frame: Frame, in_lines: Array | tuple[()]) -> bool:
        placed = place_points(self._generators, self._noise, frame, in_lines, self._budget)  # type: ignore[arg-type]
        if placed is None:
            return False
        self.placed, self._floats = placed, nearest_floats(placed.in_frame)
        self._exact: HullProof | None = None
        self._point_count = np.count_nonzero(self._floats[:, -1])
        self._size = abs(self._floats[: self._point_count, :-1]).max(initial=0) or 1.0
        self._is_in_range = abs(self._floats).max() < LARGEST_ENTRY and self.float_noise > FINEST_IN_FLOATS * self._size
        return True

    def _flat_frames(self) -> Iterator[Frame]:
        if self._is_in_range:
            points, directions = np.split(self._floats[:, :-1], [self._point_count])
            yield from flat_frames(points, directions, self.float_noise, self._budget)
        if not self._is_in_range or self.float_noise < 1000 * FINEST_IN_FLOATS * self._size:
            yield from flat_frames_exactly(self.placed.in_space, self._noise)

    def _merged_cone(self, share: float, may_be_flat: bool = False) -> MergedCone | str:
        """The facets are in the frame's own units. Without the kernel, or in one variable, none is proposed."""
        floats, count = self._floats, self._point_count
        length = floats.shape[1]
        if not native.is_compiled() or length < 3 or not self._is_in_range:
            return "flat" if may_be_flat else "no proposal"
        scales = np.full(length, 1 / self._size)
        scales[-1] = 1
        scaled, tolerance = floats * scales, share * self.float_noise / self._size
        if count < len(floats):
            scaled[count:] = at_like_lengths(floats[count:])
            lines = [k for k in self._generators.equality_rows if k not in self.placed.in_lines]
            scaled, tolerance = np.vstack([scaled, -scaled[lines]]), min(tolerance, share * self.float_noise)
        tolerances = np.full(length, tolerance)
        tolerances[-1] *= count < len(floats)  # The facet at infinity needs one too.
        most = most_rays(self._options, self._generators.shape[1])
        cone = merged_cone(
            scaled, tolerances, most, self._budget, may_be_flat=may_be_flat, may_give_up=self._exact is None
        )
        return cone if isinstance(cone, str) else cone._replace(facets=cone.facets * scales)

    def _split_off_lines(self, cone: MergedCone | str) -> bool:
        """The given lines, and the rays that lie on every facet. Returns whether there are any."""
        floats, count, before = self._floats, self._point_count, self.placed.frame
        if count == len(floats) or not self._is_in_range:
            return False
        is_in_lines = np.isin(np.arange(len(floats)), self._generators.equality_rows)
        if isinstance(cone, MergedCone):
            values = at_like_lengths(floats[count:, :-1]) @ cone.facets[:, :-1].T
            sizes = abs(cone.facets[:, :-1]).max(axis=1, initial=0)
            is_infinite = sizes * self._size < self.float_noise * abs(cone.facets[:, -1])
            is_in_lines[count:] |= ((abs(values) <= 4 * self.float_noise * sizes) | is_infinite).all(axis=1)
        in_lines = np.flatnonzero(is_in_lines)
        if not floats[in_lines].any():
            return False
        along, _, leans = solved_form(span(floats[in_lines, :-1], self.float_noise))
        along = [before.free[j] for j in along]
        return self._place(Frame(before.n, before.dependent, before.slopes, along, leans), in_lines)

    def _outward_rows(self, cone: MergedCone) -> Array:
        """Each with a largest coefficient of size 1, and tilted and shifted until every generator is certainly inside."""
        points, rays = np.split(self._floats[:, :-1], [self._point_count])
        share = rounding_share(self._floats)
        normals = without_rounded_zeros(at_like_lengths(cone.facets[:, :-1]), 1)
        if rays.any():
            is_finite = np.zeros(len(normals), bool)
            is_finite[cone.facet_of_members[cone.members < len(points)]] = True
            normals[~is_finite] = 0
            rays, rising = (
                at_like_lengths(rays[rays.any(axis=1)]),
                rising_direction(np.column_stack([normals, is_finite])),
            )
            shortfalls = (share * abs(normals) @ abs(rays.T) - normals @ rays.T) / (rays @ rising)
            normals += shortfalls.max(axis=1).clip(0)[:, None] * rising
        lowest = np.concatenate(
            [(normals[part] @ points.T).min(axis=1) for part in blocks(len(normals), len(points), FLOATS_AT_A_TIME)]
            or [np.zeros(0)]
        )
        return np.column_stack([normals, share * (abs(normals) @ abs(points).max(axis=0) + abs(lowest)) - lowest])

    def _proven(self, cone: MergedCone) -> MergedRows | None:
        """A facet with no coefficient is that at infinity. It goes last, and is there even if it has no corners."""
        generators = self.placed.in_frame
        if not len(cone.members) or cone.members.max() >= len(generators):
            return None
        rows, sizes, members = cone.facets, cone.starts[1:] - cone.starts[:-1], cone.members
        is_finite = rows[:, :-1].any(axis=1).astype(bool)
        if not is_finite.all():
            on_finite = is_finite[cone.facet_of_members]
            rows, sizes, members = rows[is_finite], sizes[is_finite], np.append(members[on_finite], members[~on_finite])
        infinity = np.zeros((1, rows.shape[1]))
        infinity[0, -1] = 1
        rows = joined([rows, infinity])
        starts = np.concatenate([[0], sizes.cumsum(), [len(members)]])
        is_corner = np.zeros(len(generators), bool)
        is_corner[members] = True
        corners, places = is_corner.nonzero()[0], is_corner.cumsum()[members] - 1
        own = as_fractions(generators[corners]) if rows.dtype == object else self._floats[corners]
        if not own[:, -1].any():
            return None
        boundary = boundary_of(own, rows, starts, places)
        return prove_merged_rows(self.placed, rows, corners, boundary, self._budget) if is_usable(boundary) else None
