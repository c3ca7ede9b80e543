"""Proofs of a linear program's claim. A solution is ``proven`` only if it holds one of these for its own problem."""

from __future__ import annotations

from typing import NamedTuple

from pederson.budget import Budget
from pederson.claim import Answer, Claim
from pederson.proof.exact import exact_answer
from pederson.proof.kernel_rows import rows_of, single_row
from pederson.proof.methods import Method
from pederson.system import Problem, gain


class Proof(NamedTuple):
    """Made here alone, once a check has passed."""

    problem: Problem
    claim: Claim
    method: Method
    answer: Answer | None = None
    """None if error bounds gave the proof, so that the long numbers have not been needed."""

    def numbers(self) -> Answer:
        answer = self.answer or exact_answer(self.problem, self.claim)
        if answer is None:
            raise AssertionError("exact arithmetic refutes a claim that error bounds proved")
        return answer

    def with_numbers(self) -> Proof:
        return self._replace(answer=self.numbers())


class CompiledProblem:
    """A problem as the compiled code takes it, for the search and for the error bounds."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.rows = rows_of(problem.system)
        self.objective = single_row(gain(problem))

    def prove_by_bounds(self, claim: Claim, budget: Budget) -> Proof | None:
        if self.rows.proves_claim(self.objective, self.problem.system.equality_rows, claim, budget):
            return Proof(self.problem, claim, Method.BOUND)
        return None


def prove_exactly(problem: Problem, claim: Claim, method: Method) -> Proof | None:
    """``method`` says how the claim was found."""
    answer = exact_answer(problem, claim)
    return None if answer is None else Proof(problem, claim, method, answer)


def saved_proof(problem: Problem, claim: Claim, method: Method, answer: Answer | None) -> Proof:
    """The proof that release 0.1.0 made before it pickled a solution."""
    return Proof(problem, claim, method, answer)
