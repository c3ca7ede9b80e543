"""The answers to a linear program: the sealed one, and those that prove nothing."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from typing import Any

from pederson import native
from pederson.arithmetic import Float64, Number
from pederson.data.arrays import nonzero_weights, read_only
from pederson.options import NOTHING, Options
from pederson.proof.claim import Claim, Numbers
from pederson.proof.exact import exact_numbers, objective_at
from pederson.proof.methods import Method
from pederson.proof.sealing import Answer, ProofFailed, Question, Sealed
from pederson.proof.solutions.compiled import CompiledProblem
from pederson.runtime.budget import Budget
from pederson.runtime.pickling import State
from pederson.status import Status
from pederson.system import Problem, gain, sense_sign


class SolutionAnswer(Answer):
    problem: Problem
    claim: Any = None
    numbers: Any = Numbers()
    method = Method.UNPROVEN
    gap: Any = None

    @property
    def x(self) -> Any:
        return self.numbers.x

    @property
    def multipliers(self) -> Any:
        return self.numbers.multipliers

    @property
    def ray(self) -> Any:
        return self.numbers.ray

    @property
    def weights(self) -> dict[int, Number]:
        """The multipliers that are not zero, by row."""
        return {} if self.multipliers is None else nonzero_weights(self.multipliers)

    @property
    def basis(self) -> list[int]:
        return [] if self.claim is None else sorted(self.claim.basis)

    @property
    def value(self) -> Number:
        return None

    def saved(self) -> State:
        return {"stop": self.stop}


class UnprovenSolution(SolutionAnswer):
    """A claim with rounded numbers. ``value`` is the optimum as the tableau shows it, if one was used."""

    _value: Number

    def __init__(self, problem: Problem, claim: Claim, numbers: Numbers, value: Number = None) -> None:
        vars(self).update(problem=problem, status=claim.status, claim=claim, numbers=_kept(numbers), _value=value)

    @property
    def value(self) -> Number:
        if self._value is not None or self.status is not Status.OPTIMAL:
            return self._value
        floats, problem = Float64(), self.problem
        return sense_sign(problem) * float(floats.array(gain(problem)) @ self.x) + floats.number(problem.constant)

    def saved(self) -> State:
        return {"claim": _saved_claim(self.claim), "numbers": list(self.numbers), "value": self._value}


class SealedSolution(SolutionAnswer, Sealed):
    """``numbers`` is None if error bounds gave the proof, so that the long numbers have not been needed.

    With noise, ``gap`` says how much better than x a point within the noise of every row can be.
    """

    noise: Fraction
    tilt = NOTHING

    def __init__(
        self,
        problem: Problem,
        claim: Claim,
        method: Method,
        numbers: Numbers | None = None,
        noise: Fraction = NOTHING,
        gap: Fraction = NOTHING,
        tilt: Fraction = NOTHING,
    ) -> None:
        status, basis, witness, sign = claim
        if type(status) is not Status:
            raise ProofFailed("a claim has no status")
        fields = vars(self)
        fields["problem"], fields["noise"], fields["method"] = problem, noise, method
        fields["status"], fields["claim"] = status, Claim(status, tuple(basis), witness, sign)
        fields["gap"] = gap if status is Status.OPTIMAL else None
        if tilt:
            fields["tilt"] = tilt
        if numbers is not None:
            fields["numbers"] = _kept(numbers)

    @property
    def question(self) -> Question:
        return Question("solve", self.problem, self.noise, NOTHING, None, self.tilt)

    @property
    def has_numbers(self) -> bool:
        """Whether reading them costs nothing."""
        return "numbers" in vars(self)

    @cached_property
    def numbers(self) -> Numbers:
        numbers = CompiledProblem(self.problem).exact_numbers(self.claim, Budget()) if native.is_compiled() else None
        numbers = numbers or exact_numbers(self.problem, self.claim)
        if numbers is None:
            raise ProofFailed("exact arithmetic refutes a claim that error bounds proved")
        return _kept(numbers)

    @cached_property
    def value(self) -> Fraction | None:
        return objective_at(self.problem, self.x) if self.status is Status.OPTIMAL else None

    def saved(self) -> State:
        numbers = list(self.numbers) if self.has_numbers else None
        return {"claim": _saved_claim(self.claim), "numbers": numbers, "method": str(self.method), "gap": self.gap}


def restored_solution(problem: Problem, options: Options, state: State, is_proven: bool) -> SolutionAnswer:
    """A pickle is believed."""
    if "stop" in state:
        return SolutionAnswer(state["stop"])
    status, *basis_and_witness = state["claim"]
    claim = Claim(Status(status), *basis_and_witness)
    numbers = None if state["numbers"] is None else Numbers(*state["numbers"])
    if not is_proven:
        return UnprovenSolution(problem, claim, numbers or Numbers(), state.get("value"))
    gap = state["gap"] or NOTHING
    return SealedSolution(problem, claim, Method(state["method"]), numbers, options.noise, gap, options.tilt)


def _saved_claim(claim: Claim) -> list[Any]:
    return [str(claim.status), list(claim.basic_constraints), claim.witness, claim.sign]


def _kept(numbers: Numbers) -> Numbers:
    x, y, ray = numbers
    return Numbers(
        None if x is None else read_only(x),
        None if y is None else read_only(y),
        None if ray is None else read_only(ray),
    )
