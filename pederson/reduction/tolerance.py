"""Dropping rows that matter by no more than a given distance."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

from pederson.data.arrays import Array, as_fractions
from pederson.data.rationals import to_fraction
from pederson.engine.entry import Settings
from pederson.proof.claim import Partition
from pederson.reduction.evidence import Feasible, RowEvidence, Weights, redundant_rows
from pederson.runtime.budget import Budget
from pederson.solving.chooser import implication_from, solve_within
from pederson.system import Problem, System, subsystem


@dataclass(frozen=True)
class WithReasons(RowEvidence):
    """Evidence in which every dropped row has a reason of its own. The facets that stay keep their points."""

    before: RowEvidence
    reasons: dict[int, Weights]

    def interior(self) -> Array:
        return self.before.interior()

    def point(self, facet: int) -> Array:
        return self.before.point(facet)

    def weights(self, row: int) -> Weights:
        return dict(self.reasons[row])

    def implied_weights(self, row: int) -> Weights:
        return self.before.implied_weights(row)

    def methods(self) -> Counter[str]:
        return self.before.methods()

    def had_close_calls(self) -> bool | None:
        return self.before.had_close_calls()


def drop_within(system: System, found: Feasible, tolerance: Fraction, settings: Settings, budget: Budget) -> Feasible:
    """Drop facets, last first, for as long as the kept system reaches no further than that beyond any row.

    When a facet goes, every dropped row whose reason used it is measured again, so errors cannot add up.
    If any goes, the result is no longer proven.
    """
    equalities, facets = found.partition.equalities, set(found.partition.facets)
    reasons: dict[int, Weights] = {}

    def reason_within(row: int, others: list[int]) -> Weights | None:
        normal = system.stored_A[row]
        lowest = Problem(subsystem(system, others, equalities), normal, system.stored_b[row], "min")
        implication = implication_from(lowest, solve_within(lowest, settings, budget), settings)
        if implication.weights is None or implication.margin is None:
            return None
        shortfall = min(to_fraction(implication.margin), Fraction(0))
        if shortfall**2 > tolerance**2 * (as_fractions(normal) @ as_fractions(normal)):
            return None
        return {others[position]: weight for position, weight in implication.weights.items()}

    for facet in sorted(facets, reverse=True):
        others = sorted([*equalities, *facets - {facet}])
        if (own := reason_within(facet, others)) is None:
            continue
        reasons = reasons or {row: found.evidence.weights(row) for row in redundant_rows(system, found.partition)}
        renewed = {facet: own}
        for row in [row for row, weights in reasons.items() if facet in weights]:
            if (weights := reason_within(row, others)) is None:
                break
            renewed[row] = weights
        else:
            reasons |= renewed
            facets.remove(facet)
    if len(facets) == len(found.partition.facets):
        return found._replace(tolerance=tolerance)
    evidence = WithReasons(found.evidence, reasons)
    return Feasible(Partition(equalities, sorted(facets)), evidence, tolerance, rank=found.rank)
