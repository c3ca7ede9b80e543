"""A hull with noise: the points are put in a frame, and rows are proven near their hull there."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from pederson.checker.cones import edges_among
from pederson.data.arrays import (
    Array,
    as_fractions,
    chosen_rows,
    columns_of,
    joined,
    nearest_floats,
    own_numbers,
    part_of,
    read_only,
)
from pederson.data.generator_lists import count_points, generator_table
from pederson.data.number_types import COMPUTED, NO_TYPES
from pederson.options import Options
from pederson.proof.enumerations import numbers
from pederson.proof.enumerations.answers import Enumeration
from pederson.proof.enumerations.coincidence import near_rows, neighbour_lists
from pederson.proof.enumerations.hulls import HullProof, HullRows, prove_hull, restored_hull
from pederson.proof.merging.frames import Frame, whole_space
from pederson.proof.merging.nesting import (
    Boundary,
    is_near_enough,
    is_nested,
    outer_reach,
    own_boundary,
    stated_distance,
)
from pederson.proof.merging.residuals import greatest_residuals
from pederson.proof.rounding import rounded_system
from pederson.proof.sealing import Sealed, set_field
from pederson.runtime.budget import Budget
from pederson.runtime.caching import cached_property
from pederson.runtime.pickling import State
from pederson.status import Status
from pederson.system import System, stored_system, table_of


class PlacedPoints(Sealed):
    """Generators in a frame, which none had to move further to reach than the noise allows.

    Those ``in_lines`` have moved into the frame's lines, which they span with positive weights.
    """

    generators: System
    noise: Fraction
    frame: Frame
    in_lines: tuple[int, ...]
    move: float
    """How far a point has moved, at most."""

    def __init__(self, generators: System, noise: Fraction, frame: Frame, in_lines: Sequence[int], move: float) -> None:
        vars(self).update(generators=generators, noise=noise, frame=frame, in_lines=tuple(in_lines), move=move)

    @cached_property
    def in_space(self) -> Array:
        """The generators, each with its last entry. The points come first."""
        return generator_table(self.generators)

    @cached_property
    def in_frame(self) -> Array:
        """Those in the lines are zero."""
        table = self.frame.generators_in_frame(self.in_space)
        if self.in_lines:
            table = table.copy()
            table[list(self.in_lines)] *= 0
        return read_only(table)

    @cached_property
    def system(self) -> System:
        """The same as rows, for an exact hull. Any lines that the frame has not taken are still there."""
        if self.frame.is_whole_space and not self.in_lines:
            return self.generators
        lines = sorted(set(self.generators.equality_rows).difference(self.in_lines))
        return stored_system(self.in_frame[:, :-1].copy(), self.in_frame[:, -1].copy(), lines)

    def saved(self) -> State:
        placing = {"frame": self.frame.saved(), "in_lines": self.in_lines, "move": self.move}
        return {"generators": self.generators, "noise": self.noise, **placing}


def points_as_given(generators: System, noise: Fraction) -> PlacedPoints:
    return PlacedPoints(generators, noise, whole_space(generators.shape[1]), (), 0.0)


def place_points(given: PlacedPoints, frame: Frame, in_lines: Sequence[int], budget: Budget) -> PlacedPoints | None:
    """A point may move by the noise in each coordinate, and a ray or a line by that share of its largest entry."""
    generators, table, noise = given.generators, given.in_space, given.noise
    in_lines = sorted(set(map(int, in_lines)))
    if frame.n != generators.shape[1]:
        return None
    count = count_points(generators)
    targets, known = columns_of(table, frame.dependent), columns_of(table, [*frame.free, -1])
    moves = greatest_residuals(part_of(targets, np.s_[:count]), part_of(known, np.s_[:count]), frame.slopes, noise)
    if moves is None or not _span_the_lines(given, frame, in_lines, budget):
        return None
    if count < len(table):
        sizes = abs(table[count:]).max(axis=1)
        if greatest_residuals(targets[count:], known[count:], frame.slopes, noise, sizes) is None:
            return None
    move = math.hypot(*moves)
    if not is_near_enough(move, noise):
        return None
    placed = PlacedPoints(generators, noise, frame, in_lines, move)
    set_field(placed, "in_space", table)  # It need not be made again.
    return placed


def _span_the_lines(given: PlacedPoints, frame: Frame, chosen: list[int], budget: Budget) -> bool:
    """Whether the chosen rays and lines are near the frame's lines, and their cone there is the whole space."""
    if not chosen:
        return not frame.along
    directions = given.in_space[chosen]
    if min(chosen) < 0 or directions[:, -1].any():
        return False
    if not frame.along:
        return not directions.any()
    weights = directions[:, frame.along]
    if greatest_residuals(directions, weights, frame.lines, given.noise, abs(directions).max(axis=1)) is None:
        return False
    lines = [place for place, k in enumerate(chosen, 1) if k in given.generators.equality_rows]
    origin_first = joined([np.zeros((1, len(frame.along))), weights]), np.eye(1, len(chosen) + 1)[0]
    A, b = origin_first if weights.dtype != object else map(as_fractions, origin_first)
    cone = prove_hull(stored_system(A.copy(), b, lines), Options(), budget)
    return not cone.facet_count and not cone.equality_count


class MergedRows(Sealed):
    """A minimal system in a frame, whose set holds the placed points and is within ``bound`` of the given hull.

    The last of the ``rows`` is ``1 >= 0``. ``corners`` are the numbers of the generators that are extreme.
    """

    placed: PlacedPoints
    rows: Array
    corners: tuple[int, ...]
    boundary: Boundary
    bound: float

    def __init__(
        self, placed: PlacedPoints, rows: Array, corners: Sequence[int], boundary: Boundary, bound: float
    ) -> None:
        vars(self).update(placed=placed, rows=rows, corners=tuple(corners), boundary=boundary, bound=bound)

    def saved(self) -> State:
        return {"rows": self.rows, "corners": self.corners, "boundary": list(self.boundary), "bound": self.bound}


def prove_merged_rows(
    placed: PlacedPoints, rows: Array, corners: Sequence[int], boundary: Boundary, budget: Budget
) -> MergedRows | None:
    rows, boundary, chosen, frame = own_numbers(rows), own_boundary(boundary), list(corners), placed.frame
    starts = boundary.starts.tolist()[:-1]
    is_well_formed = (
        chosen == sorted(set(chosen))
        and 0 <= min(chosen, default=-1) <= chosen[-1] < len(placed.in_frame)
        and len(set(starts)) == len(starts)  # Each row but the last has corners, and so is said to be a facet.
        and rows[-1].tolist() == [0] * len(frame.kept) + [1]
        and set(placed.in_lines).issuperset(placed.generators.equality_rows)
    )
    if not is_well_formed:
        return None
    own = chosen_rows(placed.in_frame, chosen)
    if not is_nested(placed.in_frame, own, rows, boundary, budget, rows_are_needed=True):
        return None
    bound = outer_reach(frame, own, boundary, own[:, -1].tolist().count(1)) + placed.move
    return MergedRows(placed, rows, chosen, boundary, bound) if is_near_enough(bound, placed.noise) else None


class MergedHull(Enumeration):
    """The rows of a ``core`` in the frame, which is merged or exact, and the frame's equalities."""

    status = Status.FEASIBLE
    placed: PlacedPoints
    core: MergedRows | HullProof

    def __init__(
        self, original: System, options: Options, placed: PlacedPoints, core: MergedRows | HullProof, note: str = ""
    ) -> None:
        super().__init__("hull", original, options)
        vars(self).update(placed=placed, core=core, note=note)

    @property
    def distance(self) -> Fraction:
        return stated_distance(self.core.bound if isinstance(self.core, MergedRows) else self.placed.move)

    @property
    def facet_count(self) -> int:
        return len(self.core.rows) - 1 if isinstance(self.core, MergedRows) else self.core.facet_count

    @property
    def dimension(self) -> int:
        in_frame = 0 if isinstance(self.core, MergedRows) else self.core.equality_count
        return self.variables - len(self.placed.frame.dependent) - in_frame

    @cached_property
    def exact_system(self) -> System:
        """Each facet has a largest coefficient of size 1, or very nearly."""
        core, frame = self.core, self.placed.frame
        rows = frame.rows_in_space(core.rows[:-1] if isinstance(core, MergedRows) else core.table(always_unit=True))
        if frame.along:
            rows = rows / abs(rows[:, :-1]).max(axis=1, initial=0)[:, None]
        return self._system_of(joined([rows, frame.equalities]) if frame.dependent else rows, has_floats=False)

    @cached_property
    def system(self) -> System:
        return (
            self.float_system if self.options.precision == "float" else rounded_system(self.exact_system, self.options)
        )

    @cached_property
    def float_system(self) -> System:
        core, frame = self.core, self.placed.frame
        if frame.along:
            rows = nearest_floats(table_of(self.exact_system))
        else:
            rows = nearest_floats(core.rows[:-1]) if isinstance(core, MergedRows) else core.float_table()
        if frame.dependent and not frame.along:
            rows = np.concatenate([frame.rows_in_space(rows), nearest_floats(frame.equalities)])
        if isinstance(core, MergedRows) or not frame.is_whole_space:
            rows = numbers.with_unit_normals(rows)
        return self._system_of(rows, has_floats=True)

    @cached_property
    def extreme(self) -> tuple[int, ...]:
        if not isinstance(self.core, MergedRows):
            return self.exact_in_frame.extreme
        constants = nearest_floats(self.placed.generators.stored_b)
        return tuple(k for k in self.core.corners if constants[k])

    @cached_property
    def incidence(self) -> tuple[tuple[int, ...], ...]:
        """A facet has its own corners, and whatever else is within the noise of it. An equality has all."""
        placed, count = self.placed, self.facet_count
        listed = placed.in_space[: len(placed.in_space) - len(placed.generators.equality_rows)]
        if isinstance(self.core, MergedRows):
            own = [{self.core.corners[i] for i in face} for face in self.core.boundary.faces[:count]]
        else:
            own = [{k for k in face if k < len(listed)} for face in self.exact_in_frame.incidence[:count]]
        facets = self.exact_system.stored_A[:count], self.exact_system.stored_b[:count]
        for k, rows in enumerate(near_rows(stored_system(*facets), numbers.with_unit_rays(listed), placed.noise)):
            for row in rows:
                own[row].add(k)
        on_equalities = (tuple(range(len(listed))),) * (self.variables - self.dimension)
        return tuple(tuple(sorted(generators)) for generators in own) + on_equalities

    @property
    def adjacency(self) -> list[list[int]]:
        if not isinstance(self.core, MergedRows):
            return self.exact_in_frame.adjacency
        faces = [set(face) for face in self.core.boundary.faces if face]
        return neighbour_lists(edges_among(faces, self.core.rows.shape[1]), range(self.facet_count))

    def saved(self) -> State:
        return {"placed": self.placed.saved(), "core": self.core.saved(), "note": self.note}

    @cached_property
    def exact_in_frame(self) -> HullRows:
        assert isinstance(self.core, HullProof)
        return HullRows(self.placed.system, Options(), self.core)

    def _system_of(self, rows: Array, has_floats: bool) -> System:
        equalities = range(self.facet_count, len(rows))
        A, b = rows[:, :-1].copy(), rows[:, -1].copy()
        is_computed = self.original.has_floats or self.placed.move or isinstance(self.core, MergedRows)
        types = self.original.number_types | (COMPUTED if is_computed else NO_TYPES)  # For "auto", on the next call.
        return stored_system(
            A, b, equalities, has_floats=has_floats, number_types=types, variable_names=self.variable_names
        )

    def _is_proven(self) -> bool:
        placed, core = self.placed, self.core
        if not isinstance(placed, PlacedPoints) or placed.generators is not self.original:
            return False
        if not self._has_noise(placed.noise):
            return False
        if isinstance(core, MergedRows):
            return core.placed is placed
        return isinstance(core, HullProof) and core.generators is placed.system


def restored_merged_hull(original: System, options: Options, state: State) -> MergedHull:
    """A pickle is believed."""
    saved, core = state["placed"], state["core"]
    frame = Frame(**saved["frame"])
    placed = PlacedPoints(saved["generators"], saved["noise"], frame, saved["in_lines"], saved["move"])
    if "polar" in core:
        proof = restored_hull(core | {"generators": placed.system})
        return MergedHull(original, options, placed, proof, state["note"])
    boundary = own_boundary(Boundary(*core["boundary"]))
    rows = MergedRows(placed, own_numbers(core["rows"]), core["corners"], boundary, core["bound"])
    return MergedHull(original, options, placed, rows, state["note"])
