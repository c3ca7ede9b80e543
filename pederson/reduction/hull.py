"""The equalities that hold on a non-empty set, and the full-dimensional system that is left without them."""

from collections.abc import Iterator, Sequence

import numpy as np

from pederson.arithmetic import Number, arithmetic_for
from pederson.arrays import Array, as_stored, fraction_zeros, joined
from pederson.engine.budget import Budget, LimitReached
from pederson.engine.floats import equilibrated
from pederson.engine.tableau import Tableau
from pederson.proof.image import image_of
from pederson.solving.routes import Settings, in_floats, solve_within
from pederson.system import Problem, System, row_label, stored_system, subsystem

Weights = dict[int, Number]


class Hull:
    """A system with its ``tight`` rows used to eliminate variables. ``core`` is its other ``rows``.

    ``equalities`` are the tight rows that are independent of those before them.
    """

    def __init__(self, system: System, tight: Sequence[int], settings: Settings, budget: Budget) -> None:
        self.system, self.tight = system, list(tight)
        self.arithmetic = arithmetic = arithmetic_for(settings.precision, settings.gamma)
        self.rows = sorted(set(range(system.shape[0])).difference(tight))
        self.relation: Weights = {}
        """Weights, positive on every implied equality, under which the rows add up to nothing."""
        self.scaling: tuple[Array, float] | None = None
        """If ``system`` is a scaled copy of the user's: the rows' factors and the unit of x."""
        self.centre: Array = fraction_zeros(0)
        self.equalities: list[int] = []
        self.core = subsystem(system, self.rows) if tight else system
        if not tight:
            return
        tableau = Tableau(system, settings.precision, settings.gamma)
        original = None if arithmetic.exact else tableau.matrix[:, :-1].copy()
        for row in tight:
            budget.check()
            tableau.make_basic(row)
        matrix = tableau.matrix[:, :-1]
        if original is not None:
            matrix[(arithmetic.signs(matrix) == 0) & (matrix != original)] = arithmetic.number(0)
        free = [k for k, row in enumerate(tableau.basic_constraints) if row is None]
        self.equalities = tableau.basis
        self._on_equalities = arithmetic.export_array(np.delete(matrix[:-1], free, axis=0))
        self._frame = np.array([*map(tableau.direction, free), tableau.x])
        lines = arithmetic.export_array(matrix[np.ix_([*free, -1], self.rows)])
        core = stored_system(as_stored(lines[:-1].T), as_stored(lines[-1]))
        core.row_names, self.core = self.core.row_names, core

    def lift_point(self, point: Array) -> Array:
        """A point of the core, in the system's variables."""
        arithmetic = self.arithmetic
        if self.tight:
            point = arithmetic.export_array(arithmetic.array([*point, 1]) @ arithmetic.array(self._frame))
        return point.copy() if self.scaling is None else point * self.scaling[1]

    def lift_weights(self, row: int, weights: Weights) -> Weights:
        """Multipliers that make up ``row`` in the core, with those on the equalities that complete them."""
        lifted = {self.rows[position]: self.arithmetic.number(weight) for position, weight in weights.items()}
        missing = self._equality_weights({row: self.arithmetic.number(1)} | {k: -w for k, w in lifted.items()})
        return self.unscaled({k: self.arithmetic.export(weight) for k, weight in (lifted | missing).items()}, row)

    def implied_weights(self, row: int) -> Weights:
        """Multipliers on the original rows that make up minus an implied equality."""
        number = self.arithmetic.number
        own = number(self.relation[row])
        weights = {k: self.arithmetic.export(number(w) / own) for k, w in self.relation.items() if k != row}
        return self.unscaled(weights, row)

    def unscaled(self, weights: Weights, row: int | None = None) -> Weights:
        """Weights on the user's own rows, with the same sum, or with a sum that makes up ``row``."""
        if self.scaling is None:
            return weights
        scales, own = self.scaling[0], 1 if row is None else float(self.scaling[0][row])
        return {k: weight * (float(scales[k]) / own) for k, weight in weights.items()}

    def relation_with(self, vanishing: Weights) -> Weights:
        """``relation`` extended by positive weights on further rows, whose sum vanishes in the core."""
        number = self.arithmetic.number
        known = {k: number(weight) for k, weight in self.relation.items()}
        added = {k: number(weight) for k, weight in vanishing.items()}
        added |= {k: -weight for k, weight in self._equality_weights(added).items()}
        # Enough of the old relation makes up for the negative weights on earlier implied equalities.
        given = set(self.system.equalities)
        amount = 1 + 2 * max([0, *(-added[k] / known[k] for k in added if k in known and k not in given)])
        total = {k: added.get(k, 0) + amount * known.get(k, 0) for k in sorted(added.keys() | known.keys())}
        return {k: self.arithmetic.export(weight) for k, weight in total.items() if weight}

    def _equality_weights(self, combination: Weights) -> Weights:
        if not self.equalities:
            return {}
        columns = self.arithmetic.array(self._on_equalities[:, list(combination)])
        weights = columns @ self.arithmetic.array(list(combination.values()))
        return {row: weight for row, weight in zip(self.equalities, weights, strict=True) if weight}


def narrowing_hulls(system: System, settings: Settings, budget: Budget) -> Iterator[Hull]:
    """Hulls with more and more equalities eliminated. The last has a ``centre`` strictly inside its core.

    A caller that finds such a point by itself may stop sooner.
    """
    scaling = None
    if settings.callback is not None:
        # The trace speaks of smaller systems, whose rows must go by the original's numbers.
        labels = tuple(row_label(system, row) for row in range(system.shape[0]))
        system = subsystem(system, range(system.shape[0]))
        system.row_names = labels
    if settings.precision == "float":
        system, row_scales, unit = equilibrated(in_floats(system))
        scaling = row_scales, unit
    given, implied = system.equalities, set[int]()
    relation: Weights = {}
    while True:
        hull = Hull(system, [*given, *sorted(implied)], settings, budget)
        hull.relation, hull.scaling = relation, scaling
        if not (vanishing := _zero_rows(hull)):
            yield hull
            if not (vanishing := _look_for_centre(hull, settings, budget)):
                return
        relation = hull.relation_with(vanishing)
        implied.update(vanishing)


def _zero_rows(hull: Hull) -> Weights:
    """The rows that are multiples of the equalities. One linear program would find only one of them."""
    image = image_of(hull.core)
    zero = np.flatnonzero(~image.A.any(axis=1) & (image.b <= 0))
    return {hull.rows[position]: 1 for position in zero.tolist()}


def _look_for_centre(hull: Hull, settings: Settings, budget: Budget) -> Weights:
    """Maximise the least slack. If it is positive, set the centre; if zero, return the rows that hold it there."""
    A, b = hull.core._A, hull.core._b
    sizes = abs(A).max(axis=1, initial=0)
    sizes[sizes == 0] = 1
    slack = np.eye(1, A.shape[1] + 1, A.shape[1])
    padded = joined([A, -as_stored(sizes)[:, None]], axis=1)
    system = stored_system(joined([padded, -slack]), joined([b, np.ones(1)]))
    system.row_names = (*(row_label(hull.system, row) for row in hull.rows), "cap") if settings.callback else None
    solution = solve_within(Problem(system, slack[0]), settings, budget)
    arithmetic = hull.arithmetic
    if solution.x is not None and solution.multipliers is not None:
        if arithmetic.sign(arithmetic.number(solution.value)) > 0:
            hull.centre = solution.x[:-1]
            return {}
        y = solution.multipliers
        used = [k for k in solution.basis if k < len(b)]
        if holding := [k for k in used if arithmetic.sign(arithmetic.number(y[k]) * arithmetic.number(sizes[k])) > 0]:
            return {hull.rows[k]: y[k] for k in holding}
    raise LimitReached("rounding errors hid the dimension of the set; use more digits")
