"""``convex_hull`` with noise. Points are flattened, lines are split off, and facets are merged in what is left."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain

import numpy as np

from pederson.data.arrays import as_fractions, fraction_zeros, nearest_floats
from pederson.data.generator_lists import count_points
from pederson.data.rationals import nearest_float
from pederson.options import Options
from pederson.proof.enumerations.coincidence import near_rows
from pederson.proof.enumerations.cones import most_rays
from pederson.proof.enumerations.hulls import HullProof, prove_hull
from pederson.proof.enumerations.numbers import with_unit_rays
from pederson.proof.enumerations.row_orders import is_combinatorial
from pederson.proof.merging.frames import Frame
from pederson.proof.merging.hulls import MergedRows, PlacedPoints, place_points, points_as_given, prove_merged_rows
from pederson.representation.merging.closeness import has_close_facets, is_thinner_than
from pederson.representation.merging.pieces import boundary_of, merged_pieces
from pederson.representation.merging.plain_data import seems_general
from pederson.representation.merging.proposals import (
    BELOW_CHANCE,
    HullProposal,
    NoProposal,
    Settings,
    may_merge_by_chance,
    nearest_proven,
    propose_hull,
)
from pederson.representation.merging.search import Search
from pederson.representation.merging.subspaces import (
    LARGEST_ENTRY,
    USUAL_ANGLE,
    angle_for,
    cancelling_rays,
    flat_frames,
    flat_frames_exactly,
    plain_frame,
    rays_in_span,
    solved_form,
    span,
)
from pederson.runtime.budget import Budget
from pederson.system import System, stored_system

FINEST_FOR_FLOATS = 1e-14
"""Of the data's size. A frame for a smaller noise may have to be found exactly."""

Found = tuple[PlacedPoints, MergedRows | HullProof, str]
"""With a note for the user, if there is any."""
Proposed = HullProposal | list[int] | NoProposal
"""A list has the rays that span the set's lines."""


def merged_hull(generators: System, noise: Fraction, options: Options, budget: Budget) -> Found:
    """The exact hull comes first for points in general position, and for small ratios, which were never rounded."""
    given, float_noise = points_as_given(generators, noise), nearest_float(noise)
    if not noise:
        return given, prove_hull(generators, options, budget), ""
    exact, is_general = None, seems_general(generators, float_noise, budget, generators=True)
    if is_general or is_combinatorial(generators):
        exact = prove_hull(generators, options, budget)
        may_be_flatter = not is_general and is_thinner_than(exact, float_noise)
        if not may_be_flatter and not has_close_facets(exact, float_noise):
            return given, exact, ""
    search = _HullSearch(given, exact, options, budget)
    core, note = search.best()
    return search.placed, core, note


class _HullSearch(Search[PlacedPoints, HullProof, MergedRows]):
    _flat: PlacedPoints
    """In the flattest frame, before any lines are split off."""

    def __init__(self, given: PlacedPoints, exact: HullProof | None, options: Options, budget: Budget) -> None:
        self._given, self._generators, self._noise = given, given.generators, given.noise
        self._options, self._budget, self._float_noise = options, budget, nearest_float(given.noise)
        self._take(given, given.in_space, exact)
        self._has_directions = not self._floats[-1, -1]
        needs_size = self._has_directions and self._float_noise > USUAL_ANGLE
        size = float(abs(self._floats[self._floats[:, -1] != 0]).max()) if needs_size else 1
        self._angle = angle_for(self._float_noise, size)

    def _prove_exact(self) -> HullProof:
        return prove_hull(self.placed.system, self._options, self._budget)

    def _are_close(self, exact: HullProof) -> bool:
        return has_close_facets(exact, self._float_noise)

    def _in_floats(self) -> MergedRows | None:
        self._flatten()
        self._flat = self.placed
        self._split_off_lines(self._generators.equality_rows)
        found = self._first_proposal()
        if found is None:
            return None
        if isinstance(found, HullProposal) and may_merge_by_chance(found, self._float_noise):
            found = self._proposal(BELOW_CHANCE)
            if not isinstance(found, HullProposal) or len(found.rows) - 1 == self.exact().facet_count:
                self._has_close_parts = False
                return None
        return nearest_proven(found, self._proposal, self._proven, self._float_noise)

    @np.errstate(all="ignore")
    def _from_pieces(self) -> MergedRows | None:
        """The exact facets are valid rows as they stand."""
        exact, generators = self.exact(), self.placed.in_frame
        if exact.equality_count or generators.shape[1] < 3:
            return None
        pieces, extreme = exact.table(always_unit=True), exact.polar.facet_rows().tolist()
        near: list[set[int]] = [set() for _ in pieces]
        rows_near = near_rows(
            stored_system(pieces[:, :-1], pieces[:, -1]), with_unit_rays(generators[extreme]), self._noise
        )
        for k, own in zip(extreme, rows_near, strict=True):
            for row in own:
                near[row].add(k)
        at_infinity = {k for k in extreme if not generators[k, -1]} if len(exact.polar) > len(pieces) else set()
        faces = merged_pieces([*near, at_infinity])
        faces[len(pieces)] = faces.pop(len(pieces), [])  # The row 1 >= 0 goes last, even if it has no corners.
        infinity = fraction_zeros(1, pieces.shape[1])
        infinity[0, -1] += 1
        rows, corners = np.vstack([pieces, infinity])[list(faces)], sorted(set().union(*faces.values()))
        places = {k: place for place, k in enumerate(corners)}
        boundary = boundary_of(
            as_fractions(generators[corners]), rows, [[places[k] for k in face] for face in faces.values()]
        )
        return boundary and prove_merged_rows(self.placed, rows, corners, boundary, self._budget)

    def _proven(self, found: Proposed) -> MergedRows | None:
        return prove_merged_rows(self.placed, *found, self._budget) if isinstance(found, HullProposal) else None

    def _place(self, frame: Frame, in_lines: Sequence[int]) -> bool:
        placed = place_points(self._given, frame, in_lines, self._budget)
        if placed is not None:
            self._take(placed, placed.in_frame)
        return placed is not None

    def _first_proposal(self) -> Proposed | None:
        """With any lines split off. None if there is nothing to merge."""
        found = self._proposal(1)
        if self._has_directions and not isinstance(found, HullProposal):
            if isinstance(found, list) and self._split_off_lines(found):
                return self._first_proposal()
            if self._split_off_lines(cancelling_rays(self._floats, self._angle, self._budget)):
                return self._first_proposal()
        if found is not NoProposal.NOTHING_TO_MERGE:
            return found
        return self._first_proposal() if self.has_close_parts() else None  # The kernel gives up only once in a frame.

    def _proposal(self, share: float) -> Proposed:
        generators = self._floats
        if lines := [k for k in self._generators.equality_rows if k not in self.placed.in_lines]:
            generators = np.vstack([generators, -generators[lines]])
        most = most_rays(self._options, self._generators.shape[1])
        settings = Settings(self._float_noise, self._angle, share, self._exact is None, most)
        return propose_hull(generators, settings, self._budget)

    def _flatten(self) -> None:
        """Take the flattest frame that the noise allows, if there is any."""
        plain = plain_frame(self._floats, self._float_noise, self._angle)
        if plain is not None and plain.is_whole_space:
            return
        with np.errstate(all="ignore"):
            for frame in chain([] if plain is None else [plain], self._flat_frames()):
                if self._place(frame, ()):
                    return

    def _flat_frames(self) -> Iterator[Frame]:
        floats, count = self._floats, count_points(self._generators)
        size = abs(floats).max()
        if size < LARGEST_ENTRY:
            yield from flat_frames(floats[:count, :-1], floats[count:, :-1], self._float_noise, self._budget)
        if not size * FINEST_FOR_FLOATS < self._float_noise or not size < LARGEST_ENTRY:
            yield from flat_frames_exactly(self.placed.in_space, self._noise)

    def _split_off_lines(self, directions: Sequence[int]) -> bool:
        """Those that these span, with the ones before and any other ray in them. Returns whether there are new ones."""
        count, before = len(self._floats), self._flat.frame
        spanning = {k for k in directions if k < count}.union(self.placed.in_lines)
        if len(spanning) == len(self.placed.in_lines):
            return False
        floats, first_ray = nearest_floats(self._flat.in_frame)[:, :-1], count_points(self._generators)
        size = abs(floats[list(spanning)]).max(initial=0)
        if size == 0:
            return self._place(before, sorted(spanning))  # Lines of zeros span nothing.
        if not size < LARGEST_ENTRY:
            return False
        with np.errstate(all="ignore"):
            basis = span(floats[sorted(spanning)], self._angle)
            beside = first_ray + rays_in_span(floats[first_ray:], basis, self._angle)
            along, _, leans = solved_form(basis)
            frame = Frame(before.n, before.dependent, before.slopes, [before.free[j] for j in along], leans)
            return self._place(frame, sorted(spanning.union(beside.tolist())))
