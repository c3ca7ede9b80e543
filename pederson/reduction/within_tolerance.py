"""Dropping rows that matter by no more than a given distance."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

from pederson.data.arrays import Array, as_fractions
from pederson.data.rationals import to_fraction
from pederson.options import Options
from pederson.proof.reductions.answers import KeptRows
from pederson.proof.reductions.minimal import MinimalProof, Partition, with_tolerance
from pederson.proof.verdicts.bounds import bound_from_solution
from pederson.reduction.evidence import RowEvidence, Weights, proven_by_checker
from pederson.runtime.budget import Budget
from pederson.runtime.pickling import State
from pederson.solving.chooser import solve_within
from pederson.system import Problem, System, subsystem


@dataclass(frozen=True)
class WithReasons(RowEvidence):
    """Evidence in which every dropped row has a reason of its own. The facets that stay keep their points."""

    before: RowEvidence
    facets_before: list[int]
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

    def saved(self) -> State:
        return {
            "kind": "tolerance",
            "facets": self.facets_before,
            "before": self.before.saved(),
            "reasons": self.reasons,
        }


def drop_within_tolerance(system: System, found: KeptRows, options: Options, budget: Budget) -> KeptRows:
    """Drop facets, last first, for as long as the kept system reaches no further than that beyond any row.

    When a facet goes, every dropped row whose reason used it is measured again, so errors cannot add up.
    """
    tolerance, equalities, facets = options.tolerance, found.equalities, set(found.facets)
    reasons: dict[int, Weights] = {}

    def reason_within(row: int, others: list[int]) -> Weights | None:
        normal = system.stored_A[row]
        lowest = Problem(subsystem(system, others, equalities), normal, system.stored_b[row], "min")
        bound = bound_from_solution(lowest, solve_within(lowest, options, budget).answer, options)
        if bound.weights is None or bound.margin is None:
            return None
        shortfall = min(to_fraction(bound.margin), Fraction(0))
        if shortfall**2 > tolerance**2 * (as_fractions(normal) @ as_fractions(normal)):
            return None
        return {others[position]: weight for position, weight in bound.weights.items()}

    for facet in sorted(facets, reverse=True):
        others = sorted([*equalities, *facets - {facet}])
        if (own := reason_within(facet, others)) is None:
            continue
        reasons = reasons or {row: found.evidence.weights(row) for row in found.redundant}
        renewed = {facet: own}
        for row in [row for row, weights in reasons.items() if facet in weights]:
            if (weights := reason_within(row, others)) is None:
                break
            renewed[row] = weights
        else:
            reasons |= renewed
            facets.remove(facet)
    partition = Partition(system, equalities, sorted(facets), tolerance)
    if len(facets) == len(found.facets):
        if isinstance(found.partition, MinimalProof):
            return KeptRows(with_tolerance(found.partition, tolerance), found.evidence)
        return KeptRows(partition, found.evidence, found.rank)
    fewer = KeptRows(partition, WithReasons(found.evidence, found.facets, reasons), found.rank)
    return proven_by_checker(fewer) if options.precision == "exact" else fewer
