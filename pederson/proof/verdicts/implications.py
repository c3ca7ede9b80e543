"""What the questions rest on: whether a system implies one more inequality, and whether a point is interior."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pederson.arithmetic import Arithmetic, Number
from pederson.data.arrays import Array, as_fractions, as_stored, nonzero_weights
from pederson.data.rationals import to_fraction
from pederson.proof.claim import Answer
from pederson.proof.exact import signs_in_doubt
from pederson.proof.linear_algebra import product
from pederson.proof.solutions.claims import Proof
from pederson.status import Status
from pederson.system import Problem, System


class Implication(NamedTuple):
    holds: bool
    proven: bool
    margin: Number = None
    """The inequality's least value on the set, if it has one. It is exactly 0 if it counts as zero."""
    weights: dict[int, Number] | None = None
    """By row: the multipliers that show the margin, or that show the set to be empty."""
    point: Array | None = None
    """A point of the set that violates the inequality."""


def proven_implication(lowest: Problem, proof: Proof, arithmetic: Arithmetic) -> Implication:
    """``lowest`` minimises the inequality's value over the system."""
    found = read_implication(lowest, proof.claim.status, proof.numbers(), arithmetic, proof.noise)
    found = found._replace(proven=proof.problem is lowest and lowest.sense == "min" and arithmetic.exact)
    return found if proof.gap is None else _within_noise(found, proof.noise, proof.gap)


def _within_noise(at_x: Implication, noise: Fraction, gap: Fraction) -> Implication:
    """Yes if the multipliers keep the inequality above minus the noise on the set as given. No if x takes it below."""
    margin = least_value_shown(at_x.margin, gap, noise, (at_x.weights or {}).values())
    if margin >= -noise:
        return at_x._replace(holds=True, margin=margin, point=None)
    return at_x._replace(holds=False, proven=at_x.proven and at_x.margin < -noise)


def least_value_shown(value: Fraction, gap: Fraction, noise: Fraction, weights: Iterable[Fraction]) -> Fraction:
    """The multipliers' bound with the rows as given. With them loosened by the noise it is ``value - gap``."""
    return value - gap + noise * sum(map(abs, weights))


@np.errstate(all="ignore")
def read_implication(
    lowest: Problem, status: Status, answer: Answer, arithmetic: Arithmetic, noise: Fraction = Fraction(0)
) -> Implication:
    """The same from an answer in any arithmetic, which proves nothing."""
    weights = None if answer.multipliers is None else nonzero_weights(answer.multipliers)
    if status is Status.INFEASIBLE:
        return Implication(True, False, weights=weights)
    normal, constant = arithmetic.array(lowest.objective), arithmetic.number(lowest.constant)
    vertex = arithmetic.array(answer.x)
    value = normal @ vertex + constant
    if status is Status.UNBOUNDED:
        ray = arithmetic.array(answer.ray)
        step_past_noise = (abs(value) + arithmetic.number(noise)) / -(normal @ ray)
        return Implication(False, False, point=arithmetic.export_array(vertex + ray * (2 * step_past_noise + 1)))
    # Floats are tested against the size of the sum. Digits are not scaled, as in the paper.
    size = abs(normal).sum() * abs(vertex).max(initial=0) + abs(constant) if arithmetic.precision == "float" else 0
    sign = arithmetic.sign(value / size if size else value)
    margin = arithmetic.export(value if sign else arithmetic.number(0))
    return Implication(sign >= 0, False, margin, weights, arithmetic.export_array(vertex) if sign < 0 else None)


def proves_interior(system: System, point: Array, relation: Mapping[int, Number]) -> bool:
    """Relative interior: the point is in the set, and each inequality that is zero there is zero on all of it.

    Such a row has a positive weight in the relation, under which the rows add up to nothing.
    """
    equalities, rows = set(system.equality_rows), list(relation)
    weights = np.array([to_fraction(weight) for weight in relation.values()], dtype=object)
    if any(weight <= 0 and row not in equalities for row, weight in zip(rows, weights, strict=True)):
        return False
    if any(product(np.column_stack([system.stored_A[rows], system.stored_b[rows]]).T, weights)):
        return False
    values = signs_in_doubt(system, as_fractions(as_stored(point)))
    zero = {row for row, value in values.items() if value == 0}
    return min(values.values(), default=0) >= 0 and equalities <= zero <= equalities.union(rows)
