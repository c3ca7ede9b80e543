"""An exact answer by the cheapest way that proves it: floats propose, and ``proof`` decides."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pederson import native
from pederson.arrays import Array, as_fractions, fraction_zeros
from pederson.engine.budget import Astray, Budget
from pederson.engine.claim import Answer, Claim
from pederson.engine.floats import solve_in_floats
from pederson.proof.exact import ExactBasis, Singular, exact_answer, signs_in_doubt
from pederson.proof.image import Image, direction_image, image_of, nearest_float
from pederson.proof.methods import Method
from pederson.system import Problem, gain, stored_system

MOST_REFINEMENTS = 12
MAGNIFICATION = 2**20
"""How much larger than the worst wrong-signed multiplier the others may be in a refined problem."""


class Proof(NamedTuple):
    claim: Claim
    method: Method
    answer: Answer | None = None
    """None if error bounds gave the proof, so that the long numbers have not been needed."""


def solve_exactly(problem: Problem, start: Sequence[int], budget: Budget) -> Proof:
    system, image = problem.system, image_of(problem.system)
    objective = direction_image(gain(problem))
    claim = _propose(problem, image.b, objective, start, budget)
    if claim is not None and native.compiled is not None:
        arguments = image.A, image.b, objective, system._equalities, claim, budget
        if native.compiled.prove_claim(*arguments):
            return Proof(claim, Method.BOUND)
    tried: list[Claim] = []
    while claim is not None and claim not in tried and len(tried) <= MOST_REFINEMENTS:
        if (answer := exact_answer(problem, claim)) is not None:
            return Proof(claim, Method.MORE_DIGITS if tried else Method.EXACT_SOLVE, answer)
        tried.append(claim)
        claim = _refine(problem, claim, budget)
    return _finish_in_rationals(problem, tried[-1].basis if tried else start, budget)


def _propose(problem: Problem, b: Array, objective: Array, start: Sequence[int], budget: Budget) -> Claim | None:
    system = stored_system(image_of(problem.system).A, b, problem.system._equalities)
    try:
        return solve_in_floats(system, objective, start, budget)[0]
    except Astray:
        return None


def _refine(problem: Problem, claim: Claim, budget: Budget) -> Claim | None:
    """Carry on from a wrong basis in more digits (iterative refinement).

    Its vertex and multipliers are computed exactly. With the vertex as origin and the errors magnified
    to about 1, float64 sees the next dozen digits, and the same bases solve the problem.
    """
    try:
        basis = ExactBasis(problem.system, claim.basic_constraints)
        constants, objective = _magnified_constants(basis), _magnified_objective(basis, gain(problem))
    except Singular:
        return None
    return _propose(problem, constants, objective, claim.basis, budget)


@np.errstate(all="ignore")
def _magnified_constants(basis: ExactBasis) -> Array:
    """The image's rows at the vertex. Those that are plainly positive need no more than floats."""
    system, image, vertex = basis.system, image_of(basis.system), basis.vertex()
    close = signs_in_doubt(system, vertex)
    rows = list(close)
    scales, sizes = _scales_and_sizes(image, rows)
    values = np.array(list(close.values()), dtype=object) * scales
    distances = values / sizes
    unit = _unit([*-distances, *distances[np.isin(rows, system.equalities)]])
    constants = (image.A @ [nearest_float(entry) for entry in vertex] + image.b) * nearest_float(1 / unit)
    constants[rows] = [nearest_float(value / unit) for value in values]
    return np.where(np.isnan(constants), np.inf, constants)


def _magnified_objective(basis: ExactBasis, objective: Array) -> Array:
    image = image_of(basis.system)
    weights, missed = basis.express(-objective)
    scales, sizes = _scales_and_sizes(image, basis.rows)
    weights = weights / scales * sizes
    weights[np.isin(basis.rows, basis.system.equalities)] = Fraction(0)
    unit = _unit([*-weights, *abs(missed)])
    normals = image.A[basis.rows] / sizes.astype(float)[:, None]
    magnified = -np.array([float(min(weight / unit, MAGNIFICATION)) for weight in weights]) @ normals
    magnified[basis.free] -= (missed / unit).astype(float)
    return magnified


def _unit(errors: list[Fraction]) -> Fraction:
    """The worst error; or if none is positive, the least margin, which must stay visible."""
    return abs(max((error for error in errors if error), default=Fraction(1)))


def _scales_and_sizes(image: Image, rows: list[int]) -> tuple[Array, Array]:
    """What the image multiplied these rows by, and their largest coefficients in it."""
    sizes = abs(image.A[rows]).max(axis=1, initial=0)
    scales = fraction_zeros(len(rows)) + 1 if image.scales is None else image.scales[rows]
    return scales, as_fractions(np.where(sizes > 0, sizes, 1))


def _finish_in_rationals(problem: Problem, start: Sequence[int], budget: Budget) -> Proof:
    from pederson.engine.search import Search
    from pederson.engine.simplex import run_simplex
    from pederson.engine.tableau import Tableau

    tableau = Tableau(problem)
    tableau.canonicalize(start, budget.check)
    return checked(problem, run_simplex(Search(tableau, budget)))


def checked(problem: Problem, claim: Claim) -> Proof:
    """Even the rational engine's word is not taken for it."""
    answer = exact_answer(problem, claim)
    if answer is None:
        raise AssertionError(f"the rational simplex method made a false claim: {claim}")
    return Proof(claim, Method.RATIONAL_PIVOTS, answer)
