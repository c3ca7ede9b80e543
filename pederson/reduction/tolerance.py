"""Dropping rows that matter by no more than a given distance."""

from fractions import Fraction

from pederson.arithmetic import Number
from pederson.arrays import as_fractions
from pederson.engine.budget import Budget
from pederson.rationals import to_fraction
from pederson.reduction.result import Reduction
from pederson.solving.implication import row_implication
from pederson.solving.routes import Settings
from pederson.system import System


def drop_within(reduction: Reduction, system: System, tolerance: Fraction, settings: Settings, budget: Budget) -> None:
    """Drop facets, last first, for as long as the kept system reaches no further than that beyond any row.

    When a facet goes, every dropped row whose reason used it is measured again, so errors cannot add up.
    """
    equalities, facets = reduction.equalities, set(reduction.facets)
    reasons: dict[int, dict[int, Number]] = {}

    def reason_within(row: int, others: list[int]) -> dict[int, Number] | None:
        found = row_implication(system, row, others, settings, budget, equalities)
        if found.holds or found.margin is None:
            return found.weights
        normal = as_fractions(system._A[row])
        return found.weights if to_fraction(found.margin) ** 2 <= tolerance**2 * (normal @ normal) else None

    for facet in sorted(facets, reverse=True):
        others = sorted([*equalities, *facets - {facet}])
        if (own := reason_within(facet, others)) is None:
            continue
        reasons = reasons or {row: reduction.why(row).multipliers or {} for row in reduction.redundant}
        renewed = {facet: own}
        for row in [row for row, weights in reasons.items() if facet in weights]:
            if (weights := reason_within(row, others)) is None:
                break
            renewed[row] = weights
        else:
            reasons |= renewed
            facets.remove(facet)
    if reasons:
        reduction._reasons, reduction.facets, reduction.redundant = reasons, sorted(facets), sorted(reasons)
