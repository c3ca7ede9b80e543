"""Checking claims in exact arithmetic, with FLINT."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from pederson import native
from pederson.arrays import Array, as_fractions, fraction_zeros
from pederson.engine.claim import Answer, Claim
from pederson.proof.image import image_of, nearest_float
from pederson.status import Status
from pederson.system import Problem, System, gain


class Singular(ArithmeticError):
    """The rows of a basis are not independent."""


class ExactBasis:
    """The equations of a basis. ``None`` at position k stands for ``x[k] = 0``."""

    def __init__(self, system: System, basic_constraints: Sequence[int | None]) -> None:
        self.system = system
        self.rows = [row for row in basic_constraints if row is not None]
        self.columns = [k for k, row in enumerate(basic_constraints) if row is not None]
        self.free = [k for k, row in enumerate(basic_constraints) if row is None]
        self._square = _matrix(system._A[np.ix_(self.rows, self.columns)])

    def vertex(self) -> Array:
        return self._point(-self.system._b[self.rows])

    def edge(self, coordinate: int) -> Array:
        """The direction in which ``coordinate`` rises by 1 and the others stay."""
        if coordinate in self.columns:
            return self._point(np.equal(self.columns, coordinate).astype(float))
        direction = self._point(-self.system._A[self.rows, coordinate])
        direction[coordinate] = Fraction(1)
        return direction

    def express(self, normal: Array) -> tuple[Array, Array]:
        """Weights on the basic rows that add up to ``normal``, and what they miss on the free coordinates."""
        weights = _solve(self._square.transpose(), normal[self.columns])
        reached = _product(self.system._A[np.ix_(self.rows, self.free)].T, weights)
        return weights, as_fractions(normal[self.free]) - reached

    def _point(self, sides: Array) -> Array:
        point = fraction_zeros(self.system.shape[1])
        point[self.columns] = _solve(self._square, sides)
        return point


def exact_answer(problem: Problem, claim: Claim) -> Answer | None:
    """The exact numbers behind a claim if it is true of the problem as given, and None if it is not."""
    system = problem.system
    try:
        basis = ExactBasis(system, claim.basic_constraints)
        if claim.status is Status.INFEASIBLE:
            return _emptiness(basis, claim.witness, claim.sign)
        if claim.status is Status.OPTIMAL:
            weights = _legal_weights(basis, -gain(problem))
            answer = None if weights is None else Answer(basis.vertex(), _by_row(system, weights))
        else:
            ray = basis.edge(claim.witness) * claim.sign
            endless = as_fractions(gain(problem)) @ ray > 0 and not violated_rows(system, ray, constants=False)
            answer = Answer(basis.vertex(), ray=ray) if endless else None
    except Singular:
        return None
    return None if answer is None or answer.x is None or violated_rows(system, answer.x) else answer


def implying_weights(system: System, basic_constraints: Sequence[int | None], row: int) -> dict[int, Fraction] | None:
    """The multipliers by which a basis implies ``row``, or None if it does not."""
    try:
        weights = _legal_weights(ExactBasis(system, basic_constraints), system._A[row])
    except Singular:
        return None
    return weights if weights is not None and excess(system, row, weights) >= 0 else None


def excess(system: System, row: int, weights: dict[int, Fraction]) -> Fraction:
    """How much a row's constant exceeds that of a combination of rows."""
    return Fraction(system._b[row]) - sum(weight * Fraction(system._b[k]) for k, weight in weights.items())


def row_values(system: System, x: Array, rows: Any = slice(None)) -> Array:
    return _product(system._A[rows], x) + as_fractions(system._b[rows])


def signs_in_doubt(system: System, x: Array, constants: bool = True) -> dict[int, Fraction]:
    """The exact values at ``x`` of the rows that error bounds do not prove positive there."""
    rows = list(range(system.shape[0]))
    if native.compiled is not None:
        image, near = image_of(system), np.array([nearest_float(entry) for entry in x], dtype=float)
        rows = native.compiled.doubtful_rows(image.A, image.b if constants else np.zeros(len(rows)), near)
    values = row_values(system, x, rows) if constants else _product(system._A[rows], x)
    return dict(zip(rows, values, strict=True))


def violated_rows(system: System, x: Array, constants: bool = True) -> list[int]:
    """The rows that fail at the point ``x``; or without their constants, along the direction ``x``."""
    values = signs_in_doubt(system, x, constants)
    negative = {row for row, value in values.items() if value < 0}
    return sorted(negative.union(row for row in system._equalities if values.get(row, 1) != 0))


def _emptiness(basis: ExactBasis, row: int, sign: int) -> Answer | None:
    system = basis.system
    weights = _legal_weights(basis, system._A[row] * -sign)
    if weights is None or (sign < 0 and row not in system._equalities):
        return None
    weights[row] = weights.get(row, Fraction(0)) + sign
    constant = sum(weight * Fraction(system._b[k]) for k, weight in weights.items())
    return Answer(None, _by_row(system, weights)) if constant < 0 else None


def _legal_weights(basis: ExactBasis, normal: Array) -> dict[int, Fraction] | None:
    """The non-zero weights on basic rows that make up ``normal``, if they are negative only on equalities."""
    solved, missed = basis.express(normal)
    weights = {row: weight for row, weight in zip(basis.rows, solved, strict=True) if weight}
    negative = {row for row, weight in weights.items() if weight < 0}
    return weights if not any(missed) and negative.issubset(basis.system._equalities) else None


def _by_row(system: System, weights: dict[int, Fraction]) -> Array:
    multipliers = fraction_zeros(system.shape[0])
    multipliers[list(weights)] = list(weights.values())
    return multipliers


def _matrix(array: Array) -> Any:
    from flint import fmpq, fmpq_mat

    zero, (rows, columns) = fmpq(0), array.shape
    return fmpq_mat(rows, columns, [fmpq(*v.as_integer_ratio()) if v else zero for v in array.ravel().tolist()])


def _vector(column: Any) -> Array:
    return np.array([Fraction(int(entry.p), int(entry.q)) for entry in column.entries()], dtype=object)


def _product(matrix: Array, vector: Array) -> Array:
    if not matrix.size:
        return fraction_zeros(len(matrix))
    return _vector(_matrix(matrix) * _matrix(vector[:, None]))


def _solve(square: Any, sides: Array) -> Array:
    try:
        return _vector(square.solve(_matrix(sides[:, None]))) if len(sides) else fraction_zeros(0)
    except ZeroDivisionError:
        raise Singular from None
