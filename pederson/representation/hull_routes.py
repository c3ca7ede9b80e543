"""The choice of a route for ``convex_hull``: exact, or merged with noise or rounding."""

from __future__ import annotations

from pederson.options import Options
from pederson.proof.enumerations.answers import EmptySet, Enumeration
from pederson.proof.enumerations.hulls import HullRows, prove_hull
from pederson.proof.merging.hulls import MergedHull
from pederson.proof.merging.noises import working_rows
from pederson.representation.merging.hulls import merged_hull
from pederson.representation.steps import working_noise
from pederson.runtime.budget import Budget
from pederson.system import System


def hull_within(generators: System, options: Options, budget: Budget) -> Enumeration:
    if generators.shape[0] == 0:
        return EmptySet("hull", generators, options, None, None)
    if options.forgives_nothing:
        return HullRows(generators, options, prove_hull(generators, options, budget))
    noise = working_noise(generators, options, budget, generators=True)
    return MergedHull(generators, options, *merged_hull(working_rows(generators, options), noise, options, budget))
