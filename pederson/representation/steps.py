"""The steps that the routes of ``vertices``, ``convex_hull`` and ``project`` share. Each may raise ``LimitReached``."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from pederson.options import NOTHING, Options
from pederson.proof.auto_noise import FLOAT64_SHARE, largest_coefficient
from pederson.proof.enumerations.answers import Enumeration, StoppedEnumeration
from pederson.proof.merging import noises
from pederson.proof.merging.noises import Scale, chooses_noise, exact_with, scale_of, tilt_in_step
from pederson.proof.provable import answer_of
from pederson.proof.reductions.minimal import MinimalProof
from pederson.reduction.chooser import reduce_within
from pederson.reduction.result import Reduction
from pederson.representation.merging.conditioning import with_room_for_vertices
from pederson.runtime.budget import Budget, LimitReached
from pederson.solving.tilt import is_unbounded_up_to
from pederson.system import System, in_floats, stored_system

ROUNDED_ROW = 1e-14
"""Of the median row's size."""
MOST_UNLIKE_BITS = 6
"""Rows that are all within this many bits of size 1 are left as they are."""


def enumerate_or_stop(
    call: str, choose: Callable[..., Enumeration], system: System, options: Options, keep: Sequence[int] | None = None
) -> Enumeration:
    """Run a call's chooser, under the call's limits."""
    budget, details = options.new_budget(), () if keep is None else (keep,)
    try:
        budget.check()
        return budget.run(choose, system, *details, options, budget)
    except LimitReached as stop:
        return StoppedEnumeration(call, system, options, keep, str(stop))


def working_noise(system: System, options: Options, budget: Budget, *, generators: bool = False) -> Fraction:
    """As given, or as "auto" or the rounding chooses it."""
    if not chooses_noise(options):
        return options.noise
    scale = scale_of(system, options, generators=generators)
    return scale.noise if generators else noise_of_rows(system, scale, budget)


with_auto_replaced = partial(noises.with_auto_replaced, working_noise)


def noise_of_rows(system: System, scale: Scale, budget: Budget) -> Fraction:
    """For an unbounded set it covers the errors of the normals too, and for a long one those of the vertices."""
    of_normals = scale._replace(size=largest_coefficient([system])).noise
    is_needed = of_normals > scale.noise and budget.run(is_unbounded_up_to, system, of_normals, budget)
    noise = of_normals if is_needed else scale.noise
    return with_room_for_vertices(system, noise, budget) if scale.share == FLOAT64_SHARE else noise


def rows_at_like_sizes(system: System, options: Options) -> System:
    """Rounding is a share of each row, and a noise is the same for all. A row that is only rounding stays so."""
    if options.precision != "float" or not system.shape[0]:
        return system
    floats = in_floats(system)
    sizes = abs(floats.stored_A).max(axis=1, initial=0)
    with np.errstate(all="ignore"):
        exponents = np.where(sizes > ROUNDED_ROW * np.median(sizes), 1 - np.frexp(sizes)[1], 0)
        A, b = np.ldexp(floats.stored_A, exponents[:, None]), np.ldexp(floats.stored_b, exponents)
    if abs(exponents).max() <= MOST_UNLIKE_BITS or not np.isfinite(b).all():
        return system
    return stored_system(A, b, system.equality_rows, number_types=system.number_types)


def reduced(system: System, options: Options, budget: Budget) -> Reduction:
    return Reduction(system, options, reduce_within(system, options, budget), budget.pivots)


def reduced_with_noise(system: System, noise: Fraction, options: Options, budget: Budget) -> Reduction:
    return reduced(system, exact_with(noise, options, tilt_if_unbounded(system, noise, budget)), budget)


def tilt_if_unbounded(system: System, noise: Fraction, budget: Budget) -> Fraction:
    tilt = tilt_in_step(system, noise)
    return tilt if tilt and is_unbounded_up_to(system, tilt, budget) else NOTHING


def minimal_proof_of(exact: Reduction) -> MinimalProof:
    """Of a set that is not empty. The proof that builds on it sees to it that it is one."""
    return answer_of(exact).partition
