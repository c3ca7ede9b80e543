"""A system with its equalities eliminated in some arithmetic, and the way back to the user's rows and variables."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pederson.arithmetic import Arithmetic
from pederson.data.arrays import Array
from pederson.engine.entry import Scaling
from pederson.reduction.evidence import Weights
from pederson.reduction.relations import extended_relation, negation_weights
from pederson.system import System


class AffineHull(NamedTuple):
    """The *core* is the system's other ``rows``, in the variables that the equalities leave free."""

    system: System
    arithmetic: Arithmetic
    core: System
    rows: list[int]
    equalities: list[int]
    """Those that are independent of the ones before them, in the order of ``on_equalities``."""
    frame: Array | None
    """A direction for each of the core's variables, and then the origin. None if nothing was eliminated."""
    on_equalities: Array | None
    """Column i holds the weights on the equalities that row i differs by from its form in the core."""
    relation: Weights
    scaling: Scaling | None = None
    """If ``system`` is a scaled copy of the user's."""

    def lift_point(self, point: Array) -> Array:
        arithmetic = self.arithmetic
        if self.frame is not None:
            point = arithmetic.export_array(arithmetic.array([*point, 1]) @ arithmetic.array(self.frame))
        return point.copy() if self.scaling is None else point * self.scaling.unit

    def lift_weights(self, row: int, weights: Weights) -> Weights:
        """From multipliers that make up ``row`` in the core, by adding those on the equalities."""
        number = self.arithmetic.number
        lifted = {self.rows[position]: number(weight) for position, weight in weights.items()}
        if not self.equalities:
            return self._exported(lifted, row)
        remainder = {row: number(1)} | {other: -weight for other, weight in lifted.items()}
        return self._exported(lifted | self._equality_weights(remainder), row)

    def implied_weights(self, row: int) -> Weights:
        return self._exported(negation_weights(self._numbers(self.relation), row), row)

    def users_relation(self) -> Weights:
        return self._exported(self._numbers(self.relation), None)

    def relation_with(self, vanishing: Weights) -> Weights:
        """The relation, extended by positive weights on further rows whose sum vanishes in the core."""
        added = self._numbers(vanishing)
        added |= {row: -weight for row, weight in self._equality_weights(added).items()}
        total = extended_relation(self._numbers(self.relation), added, self.system.equality_rows)
        return {row: self.arithmetic.export(weight) for row, weight in total.items()}

    def _numbers(self, weights: Weights) -> Weights:
        return {row: self.arithmetic.number(weight) for row, weight in weights.items()}

    def _exported(self, weights: Weights, made_up: int | None) -> Weights:
        """On the user's own rows: with the same sum, or with a sum that makes up the user's row ``made_up``."""
        weights = {row: self.arithmetic.export(weight) for row, weight in weights.items()}
        if self.scaling is None:
            return weights
        factors = self.scaling.row_factors
        own = 1 if made_up is None else float(factors[made_up])
        return {row: weight * (float(factors[row]) / own) for row, weight in weights.items()}

    def _equality_weights(self, combination: Weights) -> Weights:
        if self.on_equalities is None or not self.equalities:
            return {}
        columns = self.arithmetic.array(self.on_equalities[:, list(combination)])
        weights = columns @ self.arithmetic.array(list(combination.values()))
        return {row: weight for row, weight in zip(self.equalities, weights, strict=True) if weight}


def trivial_hull(system: System, arithmetic: Arithmetic, scaling: Scaling | None = None) -> AffineHull:
    return AffineHull(system, arithmetic, system, list(range(system.shape[0])), [], None, None, {}, scaling)


def zero_rows_of(hull: AffineHull) -> Weights:
    """The rows that are multiples of the equalities. One linear program would find only one of them."""
    is_zero = ~(hull.core.stored_A != 0).any(axis=1) & (hull.core.stored_b <= 0)
    return {hull.rows[position]: 1 for position in np.flatnonzero(is_zero).tolist()}
