"""``vertices`` with noise. Equalities are solved, any lines are split off, and vertices are merged in what is left."""

from __future__ import annotations

from fractions import Fraction
from functools import partial

import numpy as np

from pederson.data.arrays import as_fractions
from pederson.data.rationals import nearest_float
from pederson.options import Options
from pederson.proof.enumerations.coincidence import near_rows
from pederson.proof.enumerations.cones import most_rays
from pederson.proof.enumerations.vertices import ListedVertices, VertexProof, prove_vertices
from pederson.proof.merging.vertices import (
    MergedCorners,
    PlacedRows,
    dependent_variables,
    place_rows,
    prove_merged_corners,
    rows_as_given,
    with_moved_normals,
)
from pederson.proof.sealing import ProofFailed
from pederson.representation.merging.closeness import has_close_vertices
from pederson.representation.merging.pieces import boundary_of, merged_pieces
from pederson.representation.merging.plain_data import has_unrounded_normals, seems_general
from pederson.representation.merging.proposals import (
    LEFT_AS_IT_IS,
    NoProposal,
    Settings,
    VertexProposal,
    nearest_proven,
    propose_vertices,
)
from pederson.representation.merging.search import Search
from pederson.representation.merging.subspaces import NO_LINES, USUAL_ANGLE, Lines, plain_lines, possible_lines
from pederson.runtime.budget import Budget
from pederson.system import System

Found = tuple[PlacedRows, MergedCorners | VertexProof, str]
"""With a note for the user, if there is any."""


def merged_as_given(
    system: System, noise: Fraction, options: Options, budget: Budget, *, prefers_floats: bool
) -> Found | None:
    """For a set that is plainly thicker than the noise. None for any other, which needs ``reduce`` first."""
    if not noise or system.equality_rows or has_unrounded_normals(system):
        return None
    exact, float_noise = None, nearest_float(noise)
    if not prefers_floats and seems_general(system, float_noise, budget, generators=False):
        exact = prove_vertices(system, options, budget)
        if len(exact.points) and not has_close_vertices(exact, float_noise):
            return rows_as_given(system, noise), exact, ""
    search = _VertexSearch(system, noise, options, budget, exact, prefers_floats)
    found = search.first_proposal()
    if found is NoProposal.NOTHING_TO_MERGE:
        if len(search.exact().points) and not search.has_close_parts():
            return search.placed, search.exact(), ""
        found = search.proposal(1)
    is_for_reduce = found is NoProposal.TOO_LARGE or (isinstance(found, VertexProposal) and not found.is_thick)
    merged = None if is_for_reduce else search.best_proven(found, must_be_thick=True)
    return None if merged is None else (merged.placed, merged, "")


def merged_vertices(minimal: System, noise: Fraction, options: Options, budget: Budget) -> Found:
    """Of a system that ``reduce`` has kept. Ratios of small numbers were never rounded, and are tried exactly."""
    search = _VertexSearch(minimal, noise, options, budget)
    is_exact = not noise or (has_unrounded_normals(minimal) and not search.has_close_parts())
    core, note = (search.exact(), "") if is_exact else search.best()
    placed = core.placed if isinstance(core, MergedCorners) else search.placed
    return placed, core, note


def unmerged_vertices(minimal: System, noise: Fraction, options: Options, budget: Budget) -> Found:
    search = _VertexSearch(minimal, noise, options, budget)
    return search.placed, search.exact(), LEFT_AS_IT_IS


class _VertexSearch(Search[PlacedRows, VertexProof, MergedCorners]):
    _proposed_counts: tuple[int, int] | None = None
    """Of the points and the rays, in the kernel's first proposal."""

    def __init__(
        self,
        system: System,
        noise: Fraction,
        options: Options,
        budget: Budget,
        exact: VertexProof | None = None,
        prefers_floats: bool = False,
    ) -> None:
        self._options, self._budget, self._float_noise = options, budget, nearest_float(noise)
        self._prefers_floats = prefers_floats
        unmoved = place_rows(system, noise, dependent_variables(system))
        if unmoved is None:
            raise ProofFailed("the equalities that were kept are dependent")
        self._unmoved = unmoved
        self._take(unmoved, unmoved.rows, exact)

    def first_proposal(self) -> VertexProposal | NoProposal:
        """Any lines are split off."""
        self._split_off_lines()
        return self.proposal(1)

    def proposal(self, share: float) -> VertexProposal | NoProposal:
        most = most_rays(self._options, self.placed.frame.n)
        may_give_up = self._exact is None and not self._prefers_floats
        settings = Settings(self._float_noise, self._float_noise, share, may_give_up, most)
        return propose_vertices(self._floats, settings, self._budget)

    def best_proven(self, found: VertexProposal | NoProposal, *, must_be_thick: bool) -> MergedCorners | None:
        """Of this proposal, and those with the other tolerances."""
        return nearest_proven(found, self.proposal, partial(self._proven, must_be_thick), self._float_noise)

    def _prove_exact(self) -> VertexProof:
        """A set that lies far out along a line may be left empty when that is split off. Then it is not."""
        exact = prove_vertices(self.placed.system, self._options, self._budget)
        if len(exact.points) or self.placed is self._unmoved:
            return exact
        self._take(self._unmoved, self._unmoved.rows)
        return self._prove_exact()

    def _are_close(self, exact: VertexProof) -> bool:
        return has_close_vertices(exact, self._float_noise)

    def _in_floats(self) -> MergedCorners | None:
        found = self.first_proposal()
        if found is NoProposal.NOTHING_TO_MERGE:
            if not self.has_close_parts():
                return None
            found = self.proposal(1)
        return self.best_proven(found, must_be_thick=False)

    def _proven(self, must_be_thick: bool, found: VertexProposal | NoProposal) -> MergedCorners | None:
        if isinstance(found, NoProposal) or (must_be_thick and not found.is_thick):
            return None
        point_count = found.corners[:, -1].tolist().count(1)
        self._proposed_counts = self._proposed_counts or (point_count, len(found.corners) - point_count)
        placed: PlacedRows | None = self.placed
        if point_count < len(found.corners):
            frame = self.placed.frame
            placed = with_moved_normals(self._unmoved, frame.along, frame.leans, found.rows[:-1, :-1])
        if placed is None:
            return None
        return prove_merged_corners(placed, found.corners, found.inner, found.boundary, self._budget)

    @np.errstate(all="ignore")
    def _from_pieces(self) -> MergedCorners | None:
        """The exact vertices are in the set as they stand."""
        exact, placed = self.exact(), self.placed
        if exact.cone.lines or placed.rows.shape[1] < 3:
            return None
        pieces = ListedVertices(placed.system, Options(), exact).generators
        near = near_rows(placed.system, pieces, placed.noise)
        for own in near[len(exact.points) :]:
            own.add(len(placed.rows) - 1)
        rows_of = merged_pieces(near)
        if len(rows_of) == len(pieces) and self._proposed_counts not in (None, (len(exact.points), len(exact.rays))):
            return None  # Nothing merges here, though the kernel saw another shape. The user must be told.
        faces: list[list[int]] = [[] for _ in placed.rows]
        for place, rows in enumerate(rows_of.values()):
            for row in rows:
                faces[row].append(place)
        corners = pieces[list(rows_of)]
        boundary = boundary_of(corners, as_fractions(placed.rows), faces)
        return boundary and prove_merged_corners(placed, corners, corners, boundary, self._budget)

    def _split_off_lines(self) -> None:
        """The most that the noise allows. A large noise may be only that of the constants, and needs a closer look."""
        plain = plain_lines(self._floats, self._float_noise)
        if plain is NO_LINES or (plain is not None and self._float_noise <= USUAL_ANGLE and self._place(plain)):
            return
        for lines in possible_lines(self._floats, self._float_noise):
            if self._place(lines):
                return

    def _place(self, lines: Lines) -> bool:
        (along, leans), free = lines, self._unmoved.frame.free
        placed = with_moved_normals(self._unmoved, [free[j] for j in along], leans)
        if placed is not None:
            self._take(placed, placed.rows)
        return placed is not None
