"""Proofs of a linear program's claim. A solution is ``proven`` only if it holds one of these for its own problem."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from pederson import native
from pederson.data.arrays import Array, as_fractions, fraction_zeros
from pederson.data.packing import unpack_vectors
from pederson.options import NOTHING
from pederson.proof.claim import Answer, Claim
from pederson.proof.exact import exact_answer
from pederson.proof.homogeneous import point_of
from pederson.proof.kernel_rows import rows_of, single_row
from pederson.proof.methods import Method
from pederson.runtime.budget import Budget
from pederson.system import Problem, gain


class Proof(NamedTuple):
    """Made here alone, once a check has passed."""

    problem: Problem
    claim: Claim
    method: Method
    answer: Answer | None = None
    """None if error bounds gave the proof, so that the long numbers have not been needed."""
    noise: Fraction = NOTHING
    gap: Fraction | None = None
    """With noise, at an optimum: how much better than x a point within the noise of every row can be."""

    def numbers(self) -> Answer:
        answer = self.answer
        if answer is None and native.is_compiled():
            answer = CompiledProblem(self.problem).exact_answer(self.claim, Budget())
        answer = answer or exact_answer(self.problem, self.claim)
        if answer is None:
            raise AssertionError("exact arithmetic refutes a claim that error bounds proved")
        return answer

    def with_numbers(self) -> Proof:
        return self if self.answer is not None else self._replace(answer=self.numbers())


class CompiledProblem:
    """A problem as the compiled code takes it, for the search and for the checks."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.rows = rows_of(problem.system)
        self.objective = single_row(gain(problem))

    def prove_by_bounds(self, claim: Claim, budget: Budget) -> Proof | None:
        return Proof(self.problem, claim, Method.BOUND) if self._compiled(claim).holds_by_bounds(budget) else None

    def prove_exactly(self, claim: Claim, method: Method, budget: Budget) -> Proof | None:
        answer = self.exact_answer(claim, budget)
        return None if answer is None else Proof(self.problem, claim, method, answer)

    def exact_answer(self, claim: Claim, budget: Budget) -> Answer | None:
        """The exact numbers behind a claim, if they prove it. A large dense basis goes to FLINT."""
        compiled = self._compiled(claim)
        if not native.compiled.find_exact_answer(compiled, budget):
            return exact_answer(self.problem, claim)
        proven = compiled.proven_numbers()
        if proven is None:
            return None
        point, ray, places, products = proven
        length = self.problem.system.shape[1] + 1
        x = None if point is None else point_of(*unpack_vectors(point, length))
        if ray is not None:
            return Answer(x, ray=self._unit_edge(point_of([*unpack_vectors(ray, length)[0][:-1], 1]), claim))
        return Answer(x, self._multipliers(places, *unpack_vectors(products, len(places))))

    def _compiled(self, claim: Claim) -> native.CompiledClaim:
        return native.compiled.CompiledClaim(self.rows, self.objective, self.problem.system.equality_rows, claim)

    def _unit_edge(self, ray: Array, claim: Claim) -> Array:
        """Scaled so that the coordinate that nothing blocks changes by 1."""
        row = claim.basic_constraints[claim.witness]
        rate = ray[claim.witness] if row is None else as_fractions(self.problem.system.stored_A[row]) @ ray
        return ray / (abs(rate) or 1)

    def _multipliers(self, places: list[tuple[int | None, int]], products: list[int]) -> Array:
        """On the user's own rows, and scaled so that the objective or the witness has a weight of size 1."""
        system, n = self.problem.system, self.problem.system.shape[1]
        multipliers = fraction_zeros(system.shape[0])
        if places[-1] == (None, n):  # The objective is zero, and so is every weight.
            return multipliers
        entries = [
            gain(self.problem)[j] if row is None else system.stored_A[row, j] if j < n else system.stored_b[row]
            for row, j in places
        ]
        unit = abs(products[-1] / Fraction(entries[-1]))
        for (row, _), product, entry in zip(places, products, entries, strict=True):
            if row is not None:
                top, bottom = entry.as_integer_ratio()
                multipliers[row] += Fraction(product * bottom * unit.denominator, top * unit.numerator)
        return multipliers


def prove_exactly(problem: Problem, claim: Claim, method: Method) -> Proof | None:
    """By FLINT. ``method`` says how the claim was found."""
    answer = exact_answer(problem, claim)
    return None if answer is None else Proof(problem, claim, method, answer)


def saved_proof(problem: Problem, claim: Claim, method: Method, answer: Answer | None) -> Proof:
    """The proof that release 0.1.0 made before it pickled a solution."""
    return Proof(problem, claim, method, answer)
