"""The units in which HiGHS sees a program, all powers of two. They matter, since its tolerances are absolute."""

import math

import numpy as np

from pederson.data.arrays import Array
from pederson.solving.sparse.highs import (
    MOST_EXPONENT,
    FloatProgram,
    floats_of,
    rounded_program,
    usual_scales,
    without_far,
)
from pederson.solving.sparse.program import Program

USUAL_SPREAD = 20
"""Bits from the least entry to the largest. Up to these, HiGHS's own scaling is enough."""
SWEEPS = 30
BOUND_BITS = 24
"""The rounding errors of numbers up to this power of two are about HiGHS's tolerance."""


@np.errstate(all="ignore")
def scaled_program(program: Program, entries: Array | None = None, keeps_far_bounds: bool = False) -> FloatProgram:
    """As ``rounded_program``, with the variables scaled too.

    The unit suits the bounds that keep a quantity from zero. Those far beyond them seldom matter, and are left out.
    If they are to be kept, the unit suits them, and the small ones are left to refinement.
    """
    plain, n = rounded_program(program, entries), program.n
    rows, columns = n + np.repeat(np.arange(len(program.rows)), np.diff(plain.starts)), plain.columns
    exponents = np.log2(plain.scales) + _balancing(plain.entries, rows, columns, len(plain.scales))

    lower, upper = floats_of(program.lower, -math.inf), floats_of(program.upper, math.inf)
    bounds = abs(np.array([lower, upper])) if keeps_far_bounds else np.array([lower, -upper])
    bits = np.log2(bounds) + exponents
    exponents -= math.ceil(bits[np.isfinite(bits)].max(initial=BOUND_BITS)) - BOUND_BITS
    scales = np.ldexp(1.0, np.clip(np.rint(exponents), -MOST_EXPONENT, MOST_EXPONENT).astype(int))

    change = scales / plain.scales
    cost = np.nan_to_num(plain.cost / change[:n])
    cost_scale = float(usual_scales(abs(cost).max(initial=0)))
    scaled_entries = plain.entries * (change[rows] / change[columns])
    if not (np.isfinite(scaled_entries).all() and 0 < plain.cost_scale * cost_scale < math.inf):
        return plain
    lower, upper = without_far(lower * scales, upper * scales)
    return FloatProgram(
        plain.starts, columns, scaled_entries, lower, upper, cost * cost_scale, scales, plain.cost_scale * cost_scale
    )


def _balancing(entries: Array, rows: Array, columns: Array, count: int) -> Array:
    """An exponent for each quantity, which brings the entries' logarithms towards zero (Curtis and Reid 1972).

    All are zero unless that halves the spread: a few stray entries say nothing about the units.
    """
    exponents, is_seen = np.zeros(count), entries != 0
    bits, rows, columns = np.log2(abs(entries[is_seen])), rows[is_seen], columns[is_seen]
    if not len(bits) or np.ptp(bits) <= USUAL_SPREAD:
        return exponents
    lengths = np.maximum(np.bincount(np.append(rows, columns), minlength=count), 1)
    for _ in range(SWEEPS):
        exponents += np.bincount(columns, bits + exponents[rows] - exponents[columns], count) / lengths
        exponents -= np.bincount(rows, bits + exponents[rows] - exponents[columns], count) / lengths
    is_better = np.ptp(bits + exponents[rows] - exponents[columns]) <= np.ptp(bits) / 2
    return np.rint(exponents - np.median(exponents[rows])) if is_better else np.zeros(count)
