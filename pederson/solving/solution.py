"""The result of ``solve``, and how it describes itself."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pederson import report
from pederson.arithmetic import Float64, Number, Precision, arithmetic_for, base_of
from pederson.data.arrays import Array
from pederson.engine.entry import Removal, Settings, lost_rank_warning
from pederson.errors import InputError
from pederson.proof.certificates import Certificate
from pederson.proof.claim import Answer
from pederson.proof.exact import objective_at
from pederson.proof.methods import Method
from pederson.proof.provable import Provable, handed_out
from pederson.proof.solutions.claims import saved_proof
from pederson.runtime.budget import Budget
from pederson.runtime.float_mode import in_default_float_mode
from pederson.runtime.pickling import State, keeps_digits
from pederson.solving.advice import advice_on_conflict, advice_on_optimum
from pederson.solving.chooser import Outcome, certificate_of, solve_or_stop
from pederson.status import Status
from pederson.system import Problem, gain, row_label, sense_sign, subsystem, variable_label


@keeps_digits
class Recheck(NamedTuple):
    """Pederson's check (1995, section 6): the answer again, from the final vertex's constraints alone."""

    agrees: bool
    value: Number
    x: Array | None


class Solution(Provable):
    """What ``solve`` found, with the evidence for it.

    With ``c`` the objective, ``y = multipliers``, and ``s`` +1 for a maximum or -1 for a minimum:

    - optimal: ``x`` is feasible, ``s c + A'y = 0`` and ``value = c.x + constant = constant + s b.y``;
    - infeasible: ``A'y = 0`` and ``b.y < 0``;
    - unbounded: ``x`` is feasible, ``A ray >= 0`` (``= 0`` on equalities) and ``s c.ray > 0``.

    A field that does not apply is None. Exact numbers may be worked out on first use.
    Each reading of an array or a list gives a new copy.

    Attributes:
        status: ``"optimal"``, ``"infeasible"``, ``"unbounded"`` or ``"limit"``.
        proven: Whether a rigorous check has confirmed the answer.
        message: The status in words, with any warning.
        value: The optimum.
        x: An optimal point, or where the ray starts.
        multipliers: A weight for each row, which is non-negative except on equalities.
        ray: A direction in which the objective improves without end.
        basis: The rows that define the final vertex.
        noise: As given.
        gap: At a proven optimum, the most by which a point within the noise of every row can do better.
        rank_warning: Says so if the test for zero has cost the matrix its rank, and is otherwise empty.
        pivots: How many were made.
        settled_by: The method that proved the answer, as in docs/precision.md.
        removals: ``(pivots, row, reason)`` for each row that a speed-up took out.
        cycle: The bases that a cycling rule went round.
        problem: As given.
        precision: As given.
        base: That in which the arithmetic rounded: 2 or 10, or None if it was exact.

    >>> from pederson import System, maximize
    >>> solution = maximize(System([[1, 0], [0, 1], [-3, -2]], [0, 0, 1]), [1, 1])
    >>> print(*solution.x, "with multipliers", *solution.multipliers)
    0 1/2 with multipliers 1/2 0 1/2
    """

    def __init__(
        self, problem: Problem, precision: Precision, gamma: float | None, outcome: Outcome, pivots: int
    ) -> None:
        self.problem = problem
        self.precision = precision
        self.pivots = pivots
        self.status = outcome.status
        self.proven = outcome.proves(problem)
        self._gamma = gamma
        self._outcome = outcome

    @property
    def base(self) -> int | None:
        """The base in which the arithmetic rounded: 2 or 10, or None if it was exact."""
        return base_of(self.precision)

    @handed_out
    def x(self) -> Array | None:
        return _copy(self._numbers().x)

    @handed_out
    def multipliers(self) -> Array | None:
        return _copy(self._numbers().multipliers)

    @handed_out
    def ray(self) -> Array | None:
        return _copy(self._numbers().ray)

    @handed_out
    def basis(self) -> list[int]:
        claim = self._outcome.claim
        return [] if claim is None else sorted(claim.basis)

    @handed_out
    def settled_by(self) -> dict[str, int]:
        proof = self._outcome.proof
        return {} if self.status is Status.LIMIT else {(proof.method if proof else Method.UNPROVEN).value: 1}

    @handed_out
    def removals(self) -> list[Removal]:
        return list(self._outcome.removals)

    @handed_out
    def cycle(self) -> list[list[int]] | None:
        cycle = self._outcome.cycle
        return None if cycle is None else [list(basis) for basis in cycle]

    @property
    def noise(self) -> Fraction:
        return self._outcome.noise

    @property
    def gap(self) -> Fraction | None:
        """At a proven optimum: no point that is within the noise of every row does better than ``x`` by more."""
        proof = self._outcome.proof
        return None if proof is None or self.status is not Status.OPTIMAL else proof.gap or Fraction(0)

    @cached_property
    @in_default_float_mode
    def value(self) -> Number:
        return _value_of(self.problem, self._outcome, self._numbers().x) if self.status is Status.OPTIMAL else None

    @cached_property
    @in_default_float_mode
    def rank_warning(self) -> str:
        """Says so if the test for zero has cost the matrix its rank, and is otherwise empty."""
        rank = self._outcome.rank
        return "" if rank is None else lost_rank_warning(self.problem.system, rank)

    @property
    def message(self) -> str:
        return f"{self._meaning()}; {self.rank_warning}" if self.rank_warning else self._meaning()

    def _meaning(self) -> str:
        if self.status is Status.LIMIT:
            return self._stop()
        if self.status is Status.INFEASIBLE:
            return report.with_note(report.emptiness_message(self.noise), self._advice)
        if self.status is Status.UNBOUNDED:
            return "the objective improves without end along the ray"
        found = "a feasible point was found" if self.problem.objective is None else "an optimum was found"
        return report.with_note(found, self._advice)

    @in_default_float_mode
    def recheck(self) -> Recheck:
        """Pederson's own check (1995, section 6): solve again on the final vertex's constraints alone, and compare.

        The result has ``agrees``, and the new ``value`` and ``x``. It is at the same precision, so it proves nothing.

        >>> from pederson import System, maximize
        >>> maximize(System([[1], [-3]], [0, 1]), [1], 20).recheck().agrees
        True
        """
        if self.status is not Status.OPTIMAL:
            raise InputError(f"only an optimum can be rechecked, and the status is {self.status}")
        problem, arithmetic = self.problem, arithmetic_for(self.precision, self._gamma)
        corner = Problem(subsystem(problem.system, self.basis), problem.objective, problem.constant, problem.sense)
        outcome = solve_or_stop(corner, Settings(self.precision, self._gamma, rule="pederson"), Budget())
        if outcome.status is not Status.OPTIMAL:
            return Recheck(False, None, None)
        again = Solution(corner, self.precision, self._gamma, outcome, 0)
        # The basic rows fix x only up to a line that the set contains, so the vertex is compared through them.
        normals = arithmetic.array(corner.system.stored_A)
        first, second = (
            np.array([arithmetic.number(s.value), *(normals @ arithmetic.array(s.x) if self.basis else [])])
            for s in (self, again)
        )
        return Recheck(not arithmetic.signs((first - second) / max(1, *abs(first))).any(), again.value, again.x)

    def __repr__(self) -> str:
        value = "" if self.value is None else f", value={report.brief(self.value)}"
        lost = ", rank lost" if self.rank_warning else ""
        return f"Solution({self.status}{value}, pivots={self.pivots}, proven={self.proven}{lost})"

    def _repr_html_(self) -> str:
        return report.as_html(solution_table(self))

    @cached_property
    @in_default_float_mode
    def _advice(self) -> report.Advice | None:
        proof = self._outcome.proof
        if proof is None or self.noise or self.status is Status.UNBOUNDED:
            return None
        return advice_on_optimum(proof) if self.status is Status.OPTIMAL else advice_on_conflict(self.problem.system)

    @in_default_float_mode
    def _numbers(self) -> Answer:
        self._outcome = self._outcome.with_numbers()
        return self._outcome.numbers()

    def _subject(self) -> Problem:
        return self.problem

    def _certificate(self) -> Certificate | None:
        self._numbers()
        return certificate_of(self.problem, self._outcome)

    def _stop(self) -> str:
        return self._outcome.stop

    @classmethod
    def _upgraded(cls, state: State) -> State:
        problem, claim, answer = state["problem"], state["_claim"], state["_answer"]
        outcome = Outcome(removals=state["removals"], stop=state.get("_stop", ""), cycle=state["cycle"])
        if state["proven"]:
            (method,) = state["settled_by"]
            outcome = outcome._replace(proof=saved_proof(problem, claim, Method(method), answer))
        elif claim is not None:
            outcome = outcome._replace(unproven=(claim, answer), value=state.get("value"))
        return vars(cls(problem, state["precision"], state["_gamma"], outcome, state["pivots"]))


def outcome_of(solution: Solution) -> Outcome:
    return solution._outcome


def solution_table(solution: Solution) -> report.Table:
    system, removals = solution.problem.system, solution.removals
    table = [("status", report.status_text(solution.status, solution.precision, solution.proven))]
    if solution.status is not Status.OPTIMAL or solution.problem.objective is None:
        table.append(("meaning", solution.message))
    else:
        table.append((f"{solution.problem.sense}imum", report.readable(solution.value, solution.precision)))
        if solution.rank_warning:
            table.append(("warning", solution.rank_warning))
        if solution.noise:
            table.append(("gap", report.size_text(solution.gap or Fraction(0))))
        if solution._advice is not None:
            table.append(("warning", str(solution._advice)))
    if solution.noise:
        table.append(("noise", report.size_text(solution.noise)))
    for name, vector in (("x", solution.x), ("ray", solution.ray)):
        if vector is not None:
            entries = [f"{variable_label(system, j)} = {report.brief(entry)}" for j, entry in enumerate(vector)]
            table.append((name, report.listed(entries)))
    if solution.status is Status.OPTIMAL:
        table.append(("basic rows", report.listed_rows(system, solution.basis)))
    elif (multipliers := solution.multipliers) is not None:
        table.append(("conflict", report.listed_rows(system, np.flatnonzero(multipliers).tolist())))
    if (cycle := solution.cycle) is not None:
        table.append(("cycle", " -> ".join(f"({report.listed_rows(system, basis)})" for basis in cycle)))
    for pivots, row, reason in removals[: report.MOST_LISTED]:
        table.append(("removed", f"row {row_label(system, row)} after {pivots} pivots: {reason}"))
    if len(removals) > report.MOST_LISTED:
        table.append(("removed", f"{len(removals) - report.MOST_LISTED} more"))
    return [*table, ("pivots", str(solution.pivots))]


def solution_data(solution: Solution) -> dict[str, Any]:
    fields = ["status", "value", "x", "multipliers", "ray", "basis", "pivots", "proven", "precision"]
    fields += ["message", "settled_by", "cycle", *(["noise", "gap"] if solution.noise else [])]
    data = report.json_result("pederson-solution", solution, fields, solution.problem.system)
    return data | {"removals": [removal._asdict() for removal in solution.removals]}


def _value_of(problem: Problem, outcome: Outcome, x: Any) -> Number:
    if outcome.proof is not None:
        return objective_at(problem, x)
    if outcome.value is not None:
        return outcome.value
    floats = Float64()
    return sense_sign(problem) * float(floats.array(gain(problem)) @ x) + floats.number(problem.constant)


def _copy(vector: Array | None) -> Array | None:
    return None if vector is None else vector.copy()
