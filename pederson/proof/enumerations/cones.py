"""The proven extreme rays of a cone, from the compiled double description or from the plain one.

A system stands here for the cone of the vectors ``y`` with ``[A, b] @ y >= 0``. The constants are just its last column.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from pederson import native
from pederson.checker.cones import Vector, double_description, edges_among, eliminate, facet_rows, primitive
from pederson.checker.polyhedra import primitive_row
from pederson.data.arrays import Array, as_fractions
from pederson.options import Options
from pederson.proof.enumerations.row_orders import order_of
from pederson.proof.kernel_rows import rows_of
from pederson.proof.sealing import Sealed
from pederson.runtime.budget import Budget, LimitReached, timed
from pederson.runtime.pickling import State
from pederson.system import System, stored_system

DEFAULT_OUTPUT_NUMBERS = 20_000_000
"""By default a stage may hold this many numbers. With their lists of rows and edges they take about 1 GB."""
MOST_OUTPUT = 2**29
_WHOLE_FLOATS = 2**53
_START_BYTES = 8
_fractions: Any = np.frompyfunc(Fraction, 1, 1)


class TooLarge(LimitReached):
    """A stage has more rays than are allowed."""


def most_rays(options: Options, variables: int) -> int:
    """How many a stage may hold."""
    default = DEFAULT_OUTPUT_NUMBERS // (variables + 1)
    return min(default if options.max_output is None else int(options.max_output), MOST_OUTPUT)


def too_large(most: int) -> TooLarge:
    return TooLarge(
        f"the answer, or a stage on the way to it, has more than {most} vertices or facets; "
        "raise max_output or --max-output"
    )


class ConeProof(Sealed):
    """Every line and extreme ray of a cone. Made here alone, by a run in which each sign was certain.

    Row k of ``floats`` is within row k of ``errors`` of a positive multiple of ray k. ``exact`` gives the ray itself.
    """

    lines: tuple[Vector, ...]
    _pointed: System
    _found: dict[str, Any]
    _line_coordinates: tuple[int, ...]
    _length: int
    _columns: list[int]
    _exact: dict[int, Vector]

    def __init__(self, pointed: System, lines: dict[int, Vector], found: dict[str, Any]) -> None:
        """``pointed`` is the cone's system without the coordinates that number its lines, and ``found`` is of that."""
        length = pointed.shape[1] + 1 + len(lines)
        vars(self).update(
            lines=tuple(line if line[j] > 0 else tuple(-entry for entry in line) for j, line in lines.items()),
            _pointed=pointed,
            _found=found,
            _line_coordinates=tuple(lines),
            _length=length,
            _columns=[j for j in range(length) if j not in lines],
            _exact=dict(enumerate(found.get("exact", ()))),
        )

    def __len__(self) -> int:
        return len(self._found["starts"]) // _START_BYTES - 1

    @property
    def floats(self) -> Array:
        return self._widened(self._found["rays"])

    @property
    def errors(self) -> Array:
        return self._widened(self._found["errors"])

    @property
    def dimension(self) -> int:
        """Of the space that the equalities leave, less the lines."""
        return len(self._columns) - self._found["equality_rank"]

    @property
    def order(self) -> list[int]:
        """The rows that shaped the cone, in their turn."""
        return [*self._found["basis"], *np.frombuffer(self._found["inserted"], np.intc).tolist()]

    def incidence(self) -> list[list[int]]:
        """For each ray, the inequalities that vanish on it."""
        rows, starts = self._rows.tolist(), self._starts.tolist()
        incidence = [rows[starts[k] : starts[k + 1]] for k in range(len(self))]
        if "first_equal" not in self._found:
            return incidence
        equal_rows: dict[int, list[int]] = defaultdict(list)
        for row, first in enumerate(self._first_equal.tolist()):
            equal_rows[first].append(row)
        return [list(chain.from_iterable(map(equal_rows.__getitem__, rows))) for rows in timed(incidence)]

    def packed_incidence(self) -> tuple[Array, Array]:
        """The same in one array, after the place in it at which each ray's rows start, and its length.

        A row that repeats an earlier one may be left out.
        """
        return self._starts, self._rows

    def edges(self) -> Iterable[Sequence[int]]:
        if "edges" not in self._found:
            return edges_among(list(map(set, self.incidence())), self.dimension)
        return np.frombuffer(self._found["edges"], np.intc).reshape(-1, 2).tolist()

    def lies_on_any(self, is_chosen: Array) -> Array:
        """For each ray, whether one of the chosen rows vanishes on it."""
        if "first_equal" in self._found:
            is_chosen = np.bincount(self._first_equal[is_chosen], minlength=len(is_chosen)) > 0
        if native.is_compiled():
            is_on = native.compiled.rays_on_any(self._found["starts"], self._found["incidence"], is_chosen)
            return np.frombuffer(is_on, bool)
        return np.array([is_chosen[rows].any() for rows in self.incidence()], bool)

    def rows_on_every_ray(self) -> Array:
        is_on_all = np.bincount(self._rows, minlength=self._pointed.shape[0]) == len(self)
        return np.flatnonzero(is_on_all[self._first_equal] if "first_equal" in self._found else is_on_all)

    def facet_rows(self) -> Array:
        """The inequalities that are the cone's facets. Of several for the same facet, the first."""
        return np.frombuffer(self.facet_marks(), bool).nonzero()[0]

    def facet_marks(self) -> bytes:
        """For each row, 1 if it is one of those."""
        found, row_count = self._found, len(self._pointed.stored_b)
        if len(self) < 2 or not native.is_compiled():
            facets = set(facet_rows(self.incidence(), row_count))
            return bytes(row in facets for row in range(row_count))
        return native.compiled.facet_marks(found["starts"], found["incidence"], row_count, self.dimension)

    def enclosed(self, chosen: Array) -> tuple[Array, Array]:
        """``floats`` and ``errors`` of these rays, the simple ones solved for afresh and so far tighter."""
        floats, errors = (part[chosen].take(self._columns, axis=1) for part in (self.floats, self.errors))
        equalities = self._found["basis"][: self._found["equality_rank"]]
        incidence = self._found["starts"], self._found["incidence"]
        tighter = native.compiled.enclose_rays(
            rows_of(self._pointed), equalities, *incidence, chosen.tolist(), floats, errors, Budget()
        )
        return self._widened(tighter[0]), self._widened(tighter[1])

    def rounded(self, chosen: Sequence[int]) -> Array:
        """Positive multiples of these rays with each entry correctly rounded, and the largest at most 1 in size."""
        if not native.is_compiled() or "exact" in self._found:
            return unit_floats(self.exact(chosen), self._length)
        return self._widened(native.compiled.exact_rays(*self._question(chosen), True, Budget()))

    def exact(self, chosen: Sequence[int]) -> list[Vector]:
        """These rays, as whole numbers with no common factor."""
        if missing := [k for k in chosen if k not in self._exact]:
            self._exact.update(zip(missing, map(primitive, timed(self._solved(missing))), strict=True))
        return [widened(self._exact[k], self._columns, self._length) for k in chosen]

    def saved(self) -> State:
        lines = dict(zip(self._line_coordinates, self.lines, strict=True))
        return {"pointed": self._pointed, "lines": lines, "found": self._found}

    @property
    def _starts(self) -> Array:
        return np.frombuffer(self._found["starts"], np.int64)

    @property
    def _rows(self) -> Array:
        return np.frombuffer(self._found["incidence"], np.intc)

    @property
    def _first_equal(self) -> Array:
        """For each row, if any is repeated. Only these are in ``_rows``."""
        return np.frombuffer(self._found["first_equal"], np.intc)

    def _widened(self, entries: bytes) -> Array:
        narrow = np.frombuffer(entries).reshape(-1, len(self._columns))
        if not self.lines:
            return narrow
        wide = np.zeros((len(narrow), self._length))
        wide[:, self._columns] = narrow
        return wide

    def _question(self, chosen: Sequence[int]) -> tuple[Any, list[int], int, Array, Array, Sequence[int]]:
        basis, rank = self._found["basis"], self._found["equality_rank"]
        return rows_of(self._pointed), basis, rank, self._starts, self._rows, chosen

    def _solved(self, chosen: list[int]) -> Iterable[Iterable[int]]:
        basis, rank = self._found["basis"], self._found["equality_rank"]
        if not self.errors[chosen].any():
            return (map(int, ray) for ray in self.floats[chosen][:, self._columns].tolist())
        if native.is_compiled():
            return native.compiled.exact_rays(*self._question(chosen), False, Budget())
        # Only a pickle from a machine with the kernel comes here. The last row that is independent is positive.
        vectors, incidence, length = whole_rows(self._pointed), self.incidence(), len(self._columns)
        return (eliminate(vectors, [*basis[:rank], *incidence[k], *basis], length)[1].popitem()[1] for k in chosen)


def restored_cone(state: State) -> ConeProof:
    """A pickle is believed."""
    return ConeProof(state["pointed"], state["lines"], state["found"])


def prove_cone(system: System, options: Options, budget: Budget) -> ConeProof:
    """Some row must have a constant that is not zero. Raises ``LimitReached`` at a limit."""
    order, most = order_of(system), most_rays(options, system.shape[1])
    turns = order.rows
    if system.equality_rows:
        equalities = np.array(system.equality_rows, np.intc)
        turns = np.concatenate([equalities, turns[~np.isin(turns, equalities)]])
    if not native.is_compiled():
        return _prove_in_python(system, turns.tolist(), most, budget)

    def describe(rows: System) -> dict[str, Any]:
        limits = most, options.threads, budget
        found = native.compiled.describe_cone(rows_of(rows), turns, len(rows.equality_rows), order.is_strict, *limits)
        if found is None:
            raise too_large(most)
        return found

    found = describe(system)
    if "lines" not in found:
        return ConeProof(system, {}, found)
    lines = {coordinate: primitive(line) for coordinate, line in found["lines"].items()}
    pointed = _without_columns(system, lines)
    return ConeProof(pointed, lines, describe(pointed))


def whole_rows(system: System) -> list[Vector]:
    """Each row with its constant last, as whole numbers with no common factor."""
    return list(map(primitive_row, timed(as_fractions(np.column_stack([system.stored_A, system.stored_b])).tolist())))


def system_of_vectors(vectors: Sequence[Vector], equalities: Iterable[int], length: int) -> System:
    table = np.array(vectors, dtype=object).reshape(len(vectors), length)
    is_short = all(max(map(abs, vector)) < _WHOLE_FLOATS for vector in vectors)
    table = table.astype(float) if is_short else _fractions(table)
    return stored_system(table[:, :-1].copy(), table[:, -1].copy(), equalities, has_floats=False)


def widened(vector: Vector, columns: Sequence[int], length: int) -> Vector:
    """The vector's entries in these columns, and zeros in the others."""
    if len(columns) == length and list(columns) == sorted(columns):
        return vector
    entries = dict(zip(columns, vector, strict=True))
    return tuple(entries.get(j, 0) for j in range(length))


def unit_floats(vectors: Sequence[Vector], length: int) -> Array:
    """Each vector over the sum of the sizes of its entries, correctly rounded."""
    sizes = (sum(map(abs, vector)) for vector in vectors)
    rounded = [[entry / size for entry in vector] for vector, size in zip(vectors, sizes, strict=True)]
    return np.array(rounded, dtype=float).reshape(len(vectors), length)


def _without_columns(system: System, columns: Iterable[int]) -> System:
    if not (going := list(columns)):
        return system
    return stored_system(np.delete(system.stored_A, going, axis=1).copy(), system.stored_b, system.equality_rows)


def _prove_in_python(system: System, turns: list[int], most: int, budget: Budget) -> ConeProof:
    def watch(rays: int, rows: int) -> None:
        if rays > most:
            raise too_large(most)
        if budget.is_watched:
            budget.settled_rows = rows
            budget.check()

    rows, length, equalities = whole_rows(system), system.shape[1] + 1, set(system.equality_rows)
    cone = double_description(rows, equalities, turns, length, watch)
    watch(len(cone.rays), len(rows))
    rays = [tuple(entry for j, entry in enumerate(ray) if j not in cone.lines) for ray in cone.rays]
    floats = unit_floats(rays, length - len(cone.lines))
    found = {
        "exact": rays,
        "rays": floats.tobytes(),
        "errors": (2.0**-52 * (abs(floats) + 2.0**-300)).tobytes(),
        "starts": np.cumsum([0, *map(len, cone.incidence)], dtype=np.int64).tobytes(),
        "incidence": np.array([row for rows in cone.incidence for row in rows], np.intc).tobytes(),
        "basis": [],
        "equality_rank": len(eliminate(rows, equalities, length)[1]),
        "inserted": np.array(turns, np.intc).tobytes(),
    }
    return ConeProof(_without_columns(system, cone.lines), cone.lines, found)
