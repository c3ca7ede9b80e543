"""The result of ``solve``."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pederson.arithmetic import Float64, Number, Precision, arithmetic_for
from pederson.arrays import Array, as_fractions, nonzero_weights
from pederson.engine.claim import Answer, Claim
from pederson.errors import InputError
from pederson.proof.exact import exact_answer
from pederson.proof.methods import Method
from pederson.proof.provable import Provable
from pederson.status import Status
from pederson.system import Problem, gain, sense_sign, subsystem

if TYPE_CHECKING:
    from pederson.engine.shortcuts import Removal
    from pederson.proof.certificates import Certificate


class Recheck(NamedTuple):
    """Pederson's check (1995, section 6): the answer again, from the final vertex's constraints alone."""

    agrees: bool
    value: Number
    x: Array | None


class Solution(Provable):
    """With ``y = multipliers`` and ``s`` +1 for a maximum or -1 for a minimum:

    - optimal: ``x`` is feasible, ``s c + A'y = 0`` and ``value = c.x + constant = constant + s b.y``;
    - infeasible: ``A'y = 0`` and ``b.y < 0``;
    - unbounded: ``x`` is feasible, ``A ray >= 0`` and ``s c.ray > 0``.

    A field that does not apply is None. Exact numbers may be worked out on first use.
    """

    def __init__(
        self,
        problem: Problem,
        precision: Precision,
        gamma: float | None,
        claim: Claim | None,
        pivots: int,
        method: Method = Method.UNPROVEN,
        answer: Answer | None = None,
    ) -> None:
        self.problem, self.precision, self.pivots = problem, precision, pivots
        self.status = Status.LIMIT if claim is None else claim.status
        self.basis = [] if claim is None else sorted(claim.basis)
        self.proven = method is not Method.UNPROVEN
        self.settled_by = {} if claim is None else {method.value: 1}
        self.removals: list[Removal] = []
        self.cycle: list[list[int]] | None = None
        self._gamma, self._claim, self._answer = gamma, claim, answer

    @property
    def x(self) -> Array | None:
        return self._numbers.x

    @property
    def multipliers(self) -> Array | None:
        return self._numbers.multipliers

    @property
    def ray(self) -> Array | None:
        return self._numbers.ray

    @cached_property
    def value(self) -> Number:
        if self.status is not Status.OPTIMAL:
            return None
        if self.precision == "exact":
            return self._exact_value(self._numbers)
        floats = Float64()
        reached = sense_sign(self.problem) * float(floats.array(gain(self.problem)) @ self.x)
        return reached + floats.number(self.problem.constant)

    @cached_property
    def message(self) -> str:
        from pederson.report import solution_message

        return self._stop or solution_message(self)

    def recheck(self) -> Recheck:
        """Solve again on the final vertex's constraints alone, at the same precision, and compare."""
        from pederson.solving.routes import solve

        if self.status is not Status.OPTIMAL:
            raise InputError(f"only an optimum can be rechecked, and the status is {self.status}")
        problem, arithmetic = self.problem, arithmetic_for(self.precision, self._gamma)
        corner = Problem(subsystem(problem.system, self.basis), problem.objective, problem.constant, problem.sense)
        again = solve(corner, self.precision, gamma=self._gamma, rule="pederson")
        if again.x is None or again.status is not Status.OPTIMAL:
            return Recheck(False, None, None)
        # The basic rows fix x only up to a line that the set contains, so the vertex is compared through them.
        normals = arithmetic.array(corner.system._A)
        first, second = (
            np.array([arithmetic.number(s.value), *(normals @ arithmetic.array(s.x) if self.basis else [])])
            for s in (self, again)
        )
        return Recheck(not arithmetic.signs((first - second) / max(1, *abs(first))).any(), again.value, again.x)

    def __repr__(self) -> str:
        from pederson.report import solution_repr

        return solution_repr(self)

    def _repr_html_(self) -> str:
        from pederson.report import as_html, solution_table

        return as_html(solution_table(self))

    @property
    def _numbers(self) -> Answer:
        if self._answer is None:
            self._answer = Answer() if self._claim is None else exact_answer(self.problem, self._claim)
            assert self._answer is not None, "exact arithmetic refutes a claim that error bounds proved"
        return self._answer

    def _exact_value(self, answer: Answer) -> Number:
        return sense_sign(self.problem) * (as_fractions(gain(self.problem)) @ answer.x) + self.problem.constant

    def _subject(self) -> Problem:
        return self.problem

    def _certificate(self) -> Certificate | None:
        from pederson.proof.certificates import certificate_for

        if self._claim is None:
            return None
        answer = self._numbers if self.proven else exact_answer(self.problem, self._claim)
        if answer is None:
            return None
        fields = {name: numbers for name, numbers in answer._asdict().items() if numbers is not None}
        if answer.multipliers is not None:
            fields["multipliers"] = nonzero_weights(answer.multipliers)
        if self.status is Status.OPTIMAL:
            fields["value"] = self.value if self.proven else self._exact_value(answer)
        return certificate_for(self.problem, "solve", self.status, **fields)
