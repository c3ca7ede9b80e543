"""Vertices with noise: the rows are put in a frame, and points and rays are proven near their set there."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from pederson.checker.cones import edges_among
from pederson.data.arrays import (
    Array,
    as_fractions,
    copy_columns,
    fraction_zeros,
    joined,
    nearest_floats,
    own_numbers,
    read_only,
)
from pederson.options import NOTHING, Options
from pederson.proof.enumerations import numbers
from pederson.proof.enumerations.answers import Enumeration
from pederson.proof.enumerations.coincidence import near_rows, neighbour_lists
from pederson.proof.enumerations.vertices import ListedVertices, VertexProof, restored_vertices
from pederson.proof.linear_algebra import Singular, Square
from pederson.proof.merging.frames import Frame, whole_space
from pederson.proof.merging.nesting import (
    Boundary,
    greatest_gap,
    is_near_enough,
    is_nested,
    outer_reach,
    own_boundary,
    stated_distance,
)
from pederson.proof.merging.residuals import greatest_residuals
from pederson.proof.provable import Provable, answer_of
from pederson.proof.rounding import exported
from pederson.proof.sealing import ProofFailed, Sealed, set_field
from pederson.runtime.budget import Budget
from pederson.runtime.caching import cached_property
from pederson.runtime.pickling import State
from pederson.status import Status
from pederson.system import System, stored_system


class PlacedRows(Sealed):
    """A system's inequalities in a frame whose equalities are just the system's own. The last row is ``1 >= 0``.

    If the frame has lines, or the rows ``are_tilted``, each normal has moved by at most the noise in each coefficient.
    """

    original: System
    noise: Fraction
    frame: Frame
    are_tilted: bool

    def __init__(self, original: System, noise: Fraction, frame: Frame, rows: Array | None, are_tilted: bool) -> None:
        vars(self).update(original=original, noise=noise, frame=frame, are_tilted=are_tilted)
        if rows is not None:
            set_field(self, "rows", read_only(rows))

    @cached_property
    def rows(self) -> Array:
        """Unless others were given, they are the system's own."""
        return read_only(_rows_and_infinity(self.original))

    @cached_property
    def inequalities(self) -> list[int]:
        """The number that each row has in the system."""
        return sorted(set(range(self.original.shape[0])).difference(self.original.equality_rows))

    @cached_property
    def system(self) -> System:
        """For exact vertices."""
        if self.frame.is_whole_space and not self.are_tilted:
            return self.original
        return stored_system(self.rows[:-1, :-1].copy(), self.rows[:-1, -1].copy())

    def saved(self) -> State:
        return {"noise": self.noise, "frame": self.frame.saved(), "rows": self.rows, "are_tilted": self.are_tilted}


def dependent_variables(system: System) -> list[int]:
    """Those for which the equalities are solved with small slopes: the pivots of an exact elimination."""
    if not system.equality_rows:
        return []
    left, chosen = as_fractions(system.stored_A[system.equalities]), []
    for _ in range(len(left)):
        row, column = divmod(int(abs(left).argmax()), left.shape[1])
        left = np.delete(left - np.outer(left[:, column], left[row] / left[row, column]), row, axis=0)
        chosen.append(column)
    return chosen


def rows_as_given(system: System, noise: Fraction) -> PlacedRows:
    """It must have no equalities."""
    if system.equality_rows:
        raise ProofFailed("equalities were left unsolved")
    return PlacedRows(system, noise, whole_space(system.shape[1]), None, False)


def place_rows(system: System, noise: Fraction, dependent: Sequence[int]) -> PlacedRows | None:
    """Solve the equalities exactly for these variables, one for each. None if they cannot be."""
    if len(dependent) != len(system.equality_rows):
        return None
    if not dependent:
        return rows_as_given(system, noise)
    table, n, equalities = _rows_and_infinity(system), system.shape[1], system.equalities
    others = [*(j for j in range(n) if j not in dependent), -1]
    square = Square(table[np.ix_(equalities, dependent)])
    try:
        frame = Frame(n, dependent, np.array([square.solve(-table[equalities, j]) for j in others]))
    except Singular:
        return None
    inequalities = as_fractions(np.delete(table, equalities, axis=0))
    in_frame = inequalities[:, others] + inequalities[:, frame.dependent] @ frame.slopes.T
    return PlacedRows(system, noise, frame, in_frame, False)


def _rows_and_infinity(system: System) -> Array:
    A = system.stored_A
    m, n = A.shape
    table = fraction_zeros(m + 1, n + 1) if A.dtype.hasobject else np.zeros((m + 1, n + 1))
    copy_columns(table, np.asarray(A))
    table[:m, n] = system.stored_b
    table[m, n] += 1
    return table


def with_moved_normals(
    placed: PlacedRows, along: Sequence[int], leans: Array, tilted: Array | None = None
) -> PlacedRows | None:
    """The rows of ``place_rows``, moved to vanish on some lines. ``tilted`` are other normals in the kept variables."""
    before = placed.frame
    if before.along or placed.are_tilted:
        return None
    frame = Frame(before.n, before.dependent, before.slopes, along, leans) if along else before
    kept, along = list(map(before.free.index, frame.kept)), list(map(before.free.index, frame.along))
    rows = placed.rows.take([*kept, -1], axis=1)
    if tilted is not None:
        if tilted.shape != rows[:-1, :-1].shape or not np.isfinite(tilted := np.asarray(tilted, float)).all():
            return None
        rows[:-1, :-1] = as_fractions(tilted) if rows.dtype == object else tilted
        if greatest_residuals(placed.rows.take(kept, axis=1), rows[:, :-1], np.eye(len(kept)), placed.noise) is None:
            return None
    if (
        along
        and greatest_residuals(placed.rows.take(along, axis=1), rows[:, :-1], -frame.leans.T, placed.noise) is None
    ):
        return None
    return PlacedRows(placed.original, placed.noise, frame, rows, tilted is not None)


class MergedCorners(Sealed):
    """Points and then rays in a frame, each extreme, whose set is within ``bound`` of that of the placed rows.

    The ``inner`` ones are in that set: each point moved a little inwards, and the rays as they are.
    """

    placed: PlacedRows
    corners: Array
    inner: Array
    boundary: Boundary
    bound: float
    point_count: int

    def __init__(self, placed: PlacedRows, corners: Array, inner: Array, boundary: Boundary, bound: float) -> None:
        point_count = corners[:, -1].tolist().count(1)
        vars(self).update(
            placed=placed, corners=corners, inner=inner, boundary=boundary, bound=bound, point_count=point_count
        )

    def saved(self) -> State:
        return {"corners": self.corners, "inner": self.inner, "boundary": list(self.boundary), "bound": self.bound}


def prove_merged_corners(
    placed: PlacedRows, corners: Array, inner: Array, boundary: Boundary, budget: Budget
) -> MergedCorners | None:
    corners, inner, boundary, frame = own_numbers(corners), own_numbers(inner), own_boundary(boundary), placed.frame
    last = corners[:, -1].tolist()
    count = last.count(1)
    is_well_formed = (
        last == inner[:, -1].tolist() == [1] * count + [0] * (len(last) - count)
        and corners[count:].tolist() == inner[count:].tolist()
        and (count < len(last) or frame.along or not placed.are_tilted)  # Only an unbounded set's normals may move.
    )
    if not is_well_formed or not is_nested(inner, corners, placed.rows, boundary, budget, rows_are_needed=False):
        return None
    inwards, outwards = greatest_gap(frame, corners, inner), outer_reach(frame, corners, boundary, count)
    if math.isnan(inwards + outwards) or not is_near_enough(max(inwards, outwards), placed.noise):
        return None
    return MergedCorners(placed, corners, inner, boundary, max(inwards, outwards))


class MergedVertices(Enumeration):
    """The generators of a ``core`` in the frame, which is merged or exact, and the frame's lines.

    The placed rows are the original ones, or those that ``reduced_before`` keeps.
    """

    status = Status.FEASIBLE
    reduced_before: Provable | None
    placed: PlacedRows
    core: MergedCorners | VertexProof

    def __init__(
        self,
        original: System,
        options: Options,
        reduced_before: Provable | None,
        placed: PlacedRows,
        core: MergedCorners | VertexProof,
        note: str = "",
    ) -> None:
        super().__init__("vertices", original, options)
        vars(self).update(reduced_before=reduced_before, placed=placed, core=core, note=note)

    @property
    def distance(self) -> Fraction:
        return stated_distance(self.core.bound) if isinstance(self.core, MergedCorners) else NOTHING

    @cached_property
    def counts(self) -> tuple[int, int, int]:
        """Of the points, the rays and the lines."""
        core, lines = self.core, len(self.placed.frame.along)
        if isinstance(core, MergedCorners):
            return core.point_count, len(core.corners) - core.point_count, lines
        return len(core.points), len(core.rays), lines + len(core.cone.lines)

    @cached_property
    def generators(self) -> Array:
        """The exact points, rays and lines, each with its last entry. A ray's or a line's largest entry has size 1."""
        return read_only(joined([self._points, self._rays, self._lines]))

    @property
    def points(self) -> Array:
        return self.float_points if self.options.precision == "float" else self._exported(self._points)

    @property
    def rays(self) -> Array:
        return self._exported(self._rays) if self.counts[1] else self._no_vectors

    @property
    def lines(self) -> Array:
        return self._exported(self._lines) if self.counts[2] else self._no_vectors

    @property
    def float_points(self) -> Array:
        if isinstance(self.core, VertexProof) and self.placed.frame.is_whole_space:
            return numbers.float_points(self.core.cone, self.core.points)
        return nearest_floats(self._points[:, :-1]) + 0.0

    @cached_property
    def incidence(self) -> tuple[tuple[int, ...], ...]:
        """A point or a ray has its own rows, and whatever else is within the noise of it."""
        placed = self.placed
        near = near_rows(self.original, self.generators[: sum(self.counts[:2])], placed.noise)
        kept = range(self.original.shape[0])
        if self.reduced_before is not None:
            before = answer_of(self.reduced_before)
            kept = sorted(before.equalities + before.facets)  # type: ignore[assignment]
        for rows, own in zip(near, self._rows_of_corners, strict=True):
            rows.update(kept[placed.inequalities[k]] for k in own if k < len(placed.inequalities))
            rows.update(kept[k] for k in placed.original.equality_rows)
        return tuple(tuple(sorted(rows)) for rows in near)

    @property
    def adjacency(self) -> list[list[int]]:
        if not isinstance(self.core, MergedCorners):
            return self.exact_in_frame.adjacency
        sets = self._rows_of_corners
        return neighbour_lists(edges_among(sets, self.placed.rows.shape[1]), range(len(sets)))

    def saved(self) -> State:
        before = {"before": self.reduced_before, "system": None if self.reduced_before else self.placed.original}
        return before | {"placed": self.placed.saved(), "core": self.core.saved(), "note": self.note}

    @cached_property
    def exact_in_frame(self) -> ListedVertices:
        assert isinstance(self.core, VertexProof)
        return ListedVertices(self.placed.system, Options(), self.core)

    @property
    def _rows_of_corners(self) -> list[set[int]]:
        """In the frame's numbers."""
        if not isinstance(self.core, MergedCorners):
            return list(map(set, self.exact_in_frame.incidence))
        sets: list[set[int]] = [set() for _ in self.core.corners]
        for row, face in enumerate(self.core.boundary.faces):
            for corner in face:
                sets[corner].add(row)
        return sets

    @cached_property
    def _points(self) -> Array:
        core = self.core
        if isinstance(core, MergedCorners):
            return self.placed.frame.generators_in_space(core.corners[: core.point_count])
        return self._in_space(self.exact_in_frame.points, last=1)

    @property
    def _rays(self) -> Array:
        core, frame = self.core, self.placed.frame
        if isinstance(core, MergedCorners):
            rays = core.corners[core.point_count :]
        else:
            rays = numbers.direction_table(core.cone.exact(core.rays.tolist()), len(frame.kept) + 1, always_unit=True)
            if not frame.dependent:
                return frame.generators_in_space(rays)
        return numbers.unit_directions(frame.generators_in_space(rays))

    @property
    def _lines(self) -> Array:
        """Any that an exact core has, and then the frame's."""
        lines = self.placed.frame.lines
        if self.counts[2] > len(lines):
            lines = joined([self._in_space(self.exact_in_frame.lines, last=0), lines])
        return numbers.unit_directions(lines)

    def _in_space(self, vectors: Array, last: int) -> Array:
        """Of an exact core."""
        return self.placed.frame.generators_in_space(joined([vectors, np.full((len(vectors), 1), float(last))], axis=1))

    def _exported(self, generators: Array) -> Array:
        if self.options.precision == "float":
            return nearest_floats(generators[:, :-1]) + 0.0
        return exported(as_fractions(generators[:, :-1]).copy(), self.options)

    def _is_proven(self) -> bool:
        placed, core = self.placed, self.core
        if not isinstance(placed, PlacedRows) or not self._has_noise(placed.noise):
            return False
        if self.reduced_before is None:
            is_of_these_rows = placed.original is self.original
        else:
            is_of_these_rows = self._is_kept_by(self.reduced_before, placed.original)
        if isinstance(core, MergedCorners):
            return is_of_these_rows and core.placed is placed
        is_exact = isinstance(core, VertexProof) and core.system is placed.system and len(core.points) > 0
        return is_of_these_rows and is_exact and not placed.are_tilted


def restored_merged_vertices(original: System, options: Options, state: State) -> MergedVertices:
    """A pickle is believed."""
    before, saved, core = state["before"], state["placed"], state["core"]
    system = state["system"] if before is None else answer_of(before).system
    placed = PlacedRows(system, saved["noise"], Frame(**saved["frame"]), saved["rows"], saved["are_tilted"])
    if "cone" in core:
        return MergedVertices(original, options, before, placed, restored_vertices(placed.system, core), state["note"])
    arrays = own_numbers(core["corners"]), own_numbers(core["inner"]), own_boundary(Boundary(*core["boundary"]))
    return MergedVertices(
        original, options, before, placed, MergedCorners(placed, *arrays, core["bound"]), state["note"]
    )
