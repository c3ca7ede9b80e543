"""Whether a point or a set lies in a set."""

from __future__ import annotations

from typing import Any

from pederson.data.arrays import as_fractions
from pederson.proof.rounding import forgiven_share
from pederson.proof.sets.convex_set import ConvexSet
from pederson.proof.sets.rows import as_inequalities
from pederson.runtime.float_mode import in_default_float_mode


@in_default_float_mode
def holds_point(region: ConvexSet, point: Any) -> bool:
    x, rows = region.vector(point, "the point"), as_inequalities(region.inequalities)
    A, b = as_fractions(rows.stored_A), as_fractions(rows.stored_b)
    allowed = region.options.noise + forgiven_share(region.options) * (abs(A) @ abs(x) + abs(b))
    return bool((A @ x + b >= -allowed).all())


def is_subset(inner: ConvexSet, outer: ConvexSet) -> bool:
    options = inner.options_with(outer)
    if inner.is_empty or outer.is_empty:
        return inner.is_empty
    return inner.decide("contains", outer.system, options)


def are_equal(first: ConvexSet, second: ConvexSet) -> bool:
    return first.variables == second.variables and is_subset(first, second) and is_subset(second, first)
