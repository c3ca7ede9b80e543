"""Finding exact variables in which the compiled walk can see the inside of a set.

The walk looks for the largest ball. When that is too small to see, the rows that hold it in cancel, or nearly:

- if they cancel exactly they are equalities, and are eliminated;
- if not, the set is a sliver between them, and is magnified across them, as in the rescaling methods of
  Chubanov (2015) and of Peña and Soheili (2017).

A direction along which the set holds a line, or nearly, becomes a variable of its own. If the columns are so nearly
dependent that no ball is found, they are made orthogonal. Every step is only a proposal, which
proof/reductions/core.py checks.
"""

from __future__ import annotations

import math

import numpy as np

from pederson import native
from pederson.data.arrays import Array, at_like_lengths
from pederson.data.packing import pack_vector, split_vectors
from pederson.proof.reductions import core as checked
from pederson.proof.reductions.core import Core
from pederson.runtime.budget import Budget

THINNEST = 1e-10
"""The least radius that the walk can work with, as a share of the centre's distance from the origin."""
THINNEST_ONCE_MAGNIFIED = 1e-6
"""With the exact rows at hand another round is cheap, and spares the walk its small pivots."""
LEAST_THICKNESS = 2.0**-52
"""Floats can measure no less, and a frame in floats is no more exact. A thinner set takes several rounds."""
SPARE_MAGNIFICATIONS = 60
"""Beyond four for each variable. These many take a set of thickness 1e-900 to one of 1."""
MOST_ORTHOGONALISATIONS = 4
"""Each can mend a condition number of about 1e15."""
NEGLIGIBLE_WEIGHT = 1e-9
"""As a share of the largest weight at the ball."""
LEAST_PIVOT = 1e-7
"""Below it, a row at the ball counts as depending on those before."""


def narrow(core: Core, threads: int, budget: Budget) -> tuple[Core, native.Ledger] | None:
    """A core, and a ledger that has proven an interior point of it. With no threads the rows are not classified.

    None if the set is empty, or defeats the search.
    """
    if core.tight:
        return _Narrowing(core, threads, budget).run(None)
    found = native.compiled.classify_rows(core.rows, threads, budget, THINNEST)
    # Most sets have an interior as they stand.
    if found.has_interior and (ledger := native.compiled.open_ledger(core.rows, found)):
        return core, ledger
    return _Narrowing(core, threads, budget).run(found)


class _Narrowing:
    def __init__(self, core: Core, threads: int, budget: Budget) -> None:
        self.core, self.threads, self.budget = core, threads, budget
        self.magnifications = 0
        self.orthogonalisations = 0
        self.lines_are_variables = False

    def run(self, found: native.Classification | None) -> tuple[Core, native.Ledger] | None:
        may_go_on = found is not None or self._eliminate(self.core)
        while may_go_on:
            found = found or self._classify()
            if found.has_interior and (ledger := native.compiled.open_ledger(self.core.rows, found)):
                return self.core, ledger
            may_go_on = self._make_lines_variables(found) if found.holds_lines else self._widen(found)
            found = None
        return None

    @property
    def _thinnest(self) -> float:
        return THINNEST_ONCE_MAGNIFIED if self.magnifications else THINNEST

    def _classify(self) -> native.Classification:
        return native.compiled.classify_rows(
            self.core.rows,
            self.threads,
            self.budget,
            stop_at_lines=not self.lines_are_variables,
            balance_columns=not self.magnifications,
            least_thickness=self._thinnest,
        )

    def _eliminate(self, core: Core) -> bool:
        """Start again from the user's rows, which keeps the numbers as short as they can be."""
        given = core.system.equality_rows
        while True:
            implied = sorted(core.tight.difference(given))
            basis, frame = native.compiled.eliminate_exactly(core.original, [*given, *implied], self.budget)
            on_equalities = checked.restricted(core, [row for row in basis if row is not None], frame, self.budget)
            if on_equalities is None or not _constants_hold(on_equalities):
                return False
            core = checked.with_zero_rows_tight(on_equalities)
            vanished = sorted(core.tight - on_equalities.tight)
            # Of rows that say the same, the first is to be the equality that is kept.
            if not vanished or not implied or vanished[0] > implied[-1]:
                break
        self.core, self.magnifications, self.lines_are_variables = core, 0, False
        return True

    def _widen(self, found: native.Classification) -> bool:
        """Deal with the rows that keep the ball small."""
        if math.isnan(found.radius):
            self.orthogonalisations += 1
            self.magnifications += 1
            return self.orthogonalisations <= MOST_ORTHOGONALISATIONS and self._transform(self._orthogonalising_frame())
        weights = holding_weights(found)
        if not weights or not found.radius >= -THINNEST * found.centre_size:
            return False
        pairs = found.opposite_rows(self._thinnest)
        flatter = self._with_cancelling_rows_tight([*([first, second] for first, second, _ in pairs), list(weights)])
        if flatter.tight != self.core.tight:
            return self._eliminate(flatter)
        self.magnifications += 1
        if self.magnifications > SPARE_MAGNIFICATIONS + 4 * self.core.rows.shape[1]:
            return False
        # The weighted rows add up to the radius, so none can exceed the radius over its weight.
        radius = abs(found.radius) / found.centre_size if found.centre_size else 0
        thicknesses = {row: max(radius, LEAST_THICKNESS) / weight for row, weight in weights.items()}
        thicknesses |= {first: max(thickness, LEAST_THICKNESS) for first, _, thickness in pairs}
        return self._transform(self._magnifying_frame(found, thicknesses))

    def _with_cancelling_rows_tight(self, groups: list[list[int]]) -> Core:
        core = self.core
        for group in groups:
            if core.tight.issuperset(group):
                continue
            cancelling = native.compiled.find_cancellation(core.rows, group, self.budget)
            if cancelling and (flatter := checked.with_cancelling_rows_tight(core, *cancelling)):
                core = flatter
        return core

    def _magnifying_frame(self, found: native.Classification, thicknesses: dict[int, float]) -> bytes | None:
        """The rows become variables, in units of the set's thickness across them. The centre becomes the origin."""
        thin_rows = sorted((row for row in thicknesses if thicknesses[row] < 1), key=thicknesses.__getitem__)
        basis, edges = self._eliminate_in_floats(found, thin_rows)
        edges *= [1 if row is None else 2.0 ** math.frexp(thicknesses[row])[1] for row in basis]
        return _float_frame(edges.T, np.array(found.centre))

    @np.errstate(all="ignore")
    def _orthogonalising_frame(self) -> bytes | None:
        """The right singular vectors of the rows at like lengths, each divided by its singular value."""
        m, n = self.core.rows.shape
        normals = np.frombuffer(native.compiled.float_normals(self.core.rows)).reshape(m, n)
        if m < n or not normals.any():
            return None
        _, values, directions = np.linalg.svd(at_like_lengths(normals), full_matrices=False)
        return _float_frame(directions / np.maximum(values, LEAST_THICKNESS * values[0])[:, None], np.zeros(n))

    def _make_lines_variables(self, found: native.Classification) -> bool:
        """The rows at the ball leave just the lines free. No row then contains such a variable, or all barely do."""
        self.lines_are_variables = True
        independent, _ = self._eliminate_in_floats(found, list(found.rows_at_ball()))
        spanning = [row for row in independent if row is not None]
        basis, frame = native.compiled.eliminate_exactly(self.core.rows, spanning, self.budget)
        *lines, _ = split_vectors(frame)
        *axes, origin = (pack_vector([0] * k + [1]) for k, row in enumerate([*basis, 0]) if row is not None)
        return self._transform(b"".join([*axes, *lines, origin]))

    def _eliminate_in_floats(self, found: native.Classification, rows: list[int]) -> tuple[list[int | None], Array]:
        n, scales = self.core.rows.shape[1], np.array(found.scales)
        basis, numbers = native.compiled.eliminate_in_floats(self.core.rows, scales, rows, LEAST_PIVOT, self.budget)
        return basis, np.frombuffer(numbers)[: n * n].reshape(n, n).copy()

    def _transform(self, frame: bytes | None) -> bool:
        core = None if frame is None else checked.transformed(self.core, frame, self.budget)
        self.core = core or self.core
        return core is not None


def holding_weights(found: native.Classification) -> dict[int, float]:
    """The rows that really hold the ball in, from the heaviest down. The weights add up to 1 at most."""
    weights = found.rows_at_ball()
    least = NEGLIGIBLE_WEIGHT * max(weights.values(), default=0)
    return {row: weights[row] for row in sorted(weights, key=weights.__getitem__, reverse=True) if weights[row] > least}


def _float_frame(directions: Array, origin: Array) -> bytes | None:
    vectors = np.ascontiguousarray(np.vstack([directions, origin]))
    if not np.isfinite(vectors).all():
        return None
    last_coordinates = np.append(np.zeros(len(directions)), 1)
    return native.compiled.packed_rows(native.compiled.float_rows(vectors, last_coordinates))


def _constants_hold(core: Core) -> bool:
    """Whether the rows that have lost their variables are true, and the tight ones all say 0 = 0."""
    signs = core.rows.constant_rows()
    return min(signs.values(), default=0) >= 0 and all(signs.get(row) == 0 for row in core.tight)
