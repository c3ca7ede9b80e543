"""The choice of a way to solve a linear program, and the record that each way returns."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from pederson.arithmetic import Number, arithmetic_for
from pederson.data.arrays import nonzero_weights
from pederson.engine.entry import Removal, Settings, Tableau, read_answer, solve_on_tableau
from pederson.options import NOTHING
from pederson.proof.certificates import Certificate, certificate_for
from pederson.proof.claim import Answer, Claim
from pederson.proof.exact import exact_answer, objective_at
from pederson.proof.solutions.claims import Proof
from pederson.proof.verdicts.implications import Implication, proven_implication, read_implication
from pederson.runtime.budget import Budget, Cycle, LimitReached
from pederson.solving.exact_route import checked_rational_claim, solve_exactly
from pederson.solving.float_route import check_finite, solve_in_floats
from pederson.solving.noise_route import solve_with_noise
from pederson.status import Status
from pederson.system import Problem


class Outcome(NamedTuple):
    """How a linear program ended: with a proof, with an unproven claim and its numbers, or at a limit."""

    proof: Proof | None = None
    unproven: tuple[Claim, Answer] | None = None
    value: Number = None
    """The optimum as the tableau shows it, if one was used."""
    removals: Sequence[Removal] = ()
    stop: str = ""
    cycle: list[list[int]] | None = None
    noise: Fraction = NOTHING
    rank: int | None = None
    """That of the matrix by the test for zero, if a tableau with rounding was used."""

    @property
    def claim(self) -> Claim | None:
        if self.proof is not None:
            return self.proof.claim
        return None if self.unproven is None else self.unproven[0]

    @property
    def status(self) -> Status:
        claim = self.claim
        return Status.LIMIT if claim is None else claim.status

    def proves(self, problem: Problem) -> bool:
        return self.proof is not None and self.proof.problem is problem and self.proof.noise == self.noise

    def numbers(self) -> Answer:
        if self.proof is not None:
            return self.proof.numbers()
        return Answer() if self.unproven is None else self.unproven[1]

    def with_numbers(self) -> "Outcome":
        """The same, with the long numbers worked out if the proof had not needed them."""
        return self if self.proof is None else self._replace(proof=self.proof.with_numbers())


def solve_within(
    problem: Problem,
    settings: Settings,
    budget: Budget,
    start: Sequence[int] = (),
    tableau: Tableau | None = None,
    noise: Fraction = NOTHING,
) -> Outcome:
    """Solve as one part of a larger run, which ``LimitReached`` ends."""
    if noise:
        return Outcome(solve_with_noise(problem, noise, start, budget), noise=noise)
    if settings.need_engine:
        return _solve_on_engine(
            tableau or Tableau(problem, settings.precision, settings.gamma), settings, budget, start
        )
    if settings.precision == "exact":
        return Outcome(solve_exactly(problem, start, budget))
    return Outcome(unproven=solve_in_floats(problem, start, budget))


def solve_or_stop(
    problem: Problem,
    settings: Settings,
    budget: Budget,
    start: Sequence[int] = (),
    tableau: Tableau | None = None,
    noise: Fraction = NOTHING,
) -> Outcome:
    """As ``solve_within``, but a limit is an outcome too."""
    try:
        return budget.run(solve_within, problem, settings, budget, start, tableau, noise)
    except LimitReached as stop:
        return Outcome(stop=str(stop), cycle=stop.bases if isinstance(stop, Cycle) else None, noise=noise)


def implication_from(lowest: Problem, outcome: Outcome, settings: Settings) -> Implication:
    """Whether the objective that ``lowest`` minimises is non-negative on the whole set."""
    arithmetic = arithmetic_for(settings.precision, settings.gamma)
    if outcome.proof is not None:
        return proven_implication(lowest, outcome.proof, arithmetic)
    found = read_implication(lowest, outcome.status, outcome.numbers(), arithmetic)
    check_finite(found.point)
    return found


def certificate_of(problem: Problem, outcome: Outcome) -> Certificate | None:
    """None unless the claim is exactly right."""
    if outcome.claim is None:
        return None
    answer = exact_answer(problem, outcome.claim) if outcome.proof is None else outcome.numbers()
    if answer is None:
        return None
    fields: dict[str, object] = {name: numbers for name, numbers in answer._asdict().items() if numbers is not None}
    if answer.multipliers is not None:
        fields["multipliers"] = nonzero_weights(answer.multipliers)
    if outcome.status is Status.OPTIMAL and answer.x is not None:
        fields["value"] = objective_at(problem, answer.x)
    if outcome.proof is not None and outcome.proof.noise:
        fields |= {"noise": outcome.proof.noise} | ({} if outcome.proof.gap is None else {"gap": outcome.proof.gap})
    return certificate_for(problem, "solve", outcome.status, **fields)


def _solve_on_engine(tableau: Tableau, settings: Settings, budget: Budget, start: Sequence[int]) -> Outcome:
    claim, removals = solve_on_tableau(tableau, settings, start, budget)
    if tableau.arithmetic.exact:
        return Outcome(checked_rational_claim(tableau.problem, claim), removals=removals)
    value = tableau.value if claim.status is Status.OPTIMAL else None
    return Outcome(
        unproven=(claim, read_answer(tableau, claim)), value=value, removals=removals, rank=len(tableau.basis)
    )
