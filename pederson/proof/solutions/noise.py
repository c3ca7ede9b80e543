"""Proofs of a linear program's answer with noise, from its numbers and the rows as given."""

from fractions import Fraction

import numpy as np

from pederson.data.arrays import Array, as_fractions, nonzero_weights
from pederson.proof.claim import Answer, Claim
from pederson.proof.exact import violated_rows
from pederson.proof.linear_algebra import product
from pederson.proof.loosening import greatest_miss
from pederson.proof.methods import Method
from pederson.proof.solutions.claims import Proof
from pederson.status import Status
from pederson.system import Problem, System, gain


def prove_with_noise(problem: Problem, noise: Fraction, claim: Claim, answer: Answer, method: Method) -> Proof | None:
    x, y, ray = answer
    if claim.status is Status.INFEASIBLE:
        gap, holds = None, y is not None and _shows_empty(problem.system, y, noise)
    elif x is None or greatest_miss(problem.system, x) > noise:
        return None
    elif claim.status is Status.UNBOUNDED:
        gap, holds = None, ray is not None and _improves_without_end(problem, ray)
    else:
        gap = None if y is None else _gap(problem, x, y, noise)
        holds = gap is not None
    return Proof(problem, claim, method, answer, noise, gap) if holds else None


def total_weight(multipliers: Array) -> Fraction:
    return sum(map(abs, nonzero_weights(multipliers).values()), Fraction(0))


def _shows_empty(system: System, y: Array, noise: Fraction) -> bool:
    """Empty (Farkas): the rows add up to a negative constant, even when each is loosened."""
    total = _sum_of_rows(system, y)
    return total is not None and not any(total[:-1]) and total[-1] + noise * total_weight(y) < 0


def _gap(problem: Problem, x: Array, y: Array, noise: Fraction) -> Fraction | None:
    """Weak duality: if the rows add up to minus the gain, their loosened constant bounds it."""
    total, rates = _sum_of_rows(problem.system, y), as_fractions(gain(problem))
    if total is None or any(total[:-1] + rates):
        return None
    return total[-1] + noise * total_weight(y) - product(rates[None], x)[0]


def _improves_without_end(problem: Problem, ray: Array) -> bool:
    return product(gain(problem)[None], ray)[0] > 0 and not violated_rows(problem.system, ray, constants=False)


def _sum_of_rows(system: System, y: Array) -> Array | None:
    """None if an inequality has a negative weight."""
    weights = nonzero_weights(y)
    if any(weight < 0 and row not in system.equality_rows for row, weight in weights.items()):
        return None
    rows = list(weights)
    return product(np.column_stack([system.stored_A[rows], system.stored_b[rows]]).T, y[rows])
