"""A linear program's claim, put to the compiled checks."""

from __future__ import annotations

from fractions import Fraction

from pederson import native
from pederson.data.arrays import Array, as_fractions, fraction_zeros
from pederson.data.packing import unpack_vectors
from pederson.proof.claim import Claim, Numbers
from pederson.proof.exact import exact_numbers
from pederson.proof.homogeneous import point_of
from pederson.proof.kernel_rows import rows_of, single_row
from pederson.proof.sealing import Frozen
from pederson.runtime.budget import Budget
from pederson.system import Problem, gain


class CompiledProblem(Frozen):
    """A problem as the compiled code takes it, for the search and for the checks."""

    problem: Problem
    rows: native.Rows
    objective: native.Rows

    def __init__(self, problem: Problem) -> None:
        vars(self).update(problem=problem, rows=rows_of(problem.system), objective=single_row(gain(problem)))

    def holds_by_bounds(self, claim: Claim, budget: Budget) -> bool:
        return self._compiled(claim).holds_by_bounds(budget)

    def exact_numbers(self, claim: Claim, budget: Budget) -> Numbers | None:
        """The exact numbers behind a claim, if they prove it. A large dense basis goes to FLINT."""
        compiled = self._compiled(claim)
        if not native.compiled.find_exact_answer(compiled, budget):
            return exact_numbers(self.problem, claim)
        proven = compiled.proven_numbers()
        if proven is None:
            return None
        point, ray, places, products = proven
        length = self.problem.system.shape[1] + 1
        x = None if point is None else point_of(*unpack_vectors(point, length))
        if ray is not None:
            return Numbers(x, ray=self._unit_edge(point_of([*unpack_vectors(ray, length)[0][:-1], 1]), claim))
        return Numbers(x, self._multipliers(places, *unpack_vectors(products, len(places))))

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
