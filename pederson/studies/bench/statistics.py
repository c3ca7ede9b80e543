"""Groups of rows, and estimates with 95% confidence intervals. Empty cells are left out of each."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from pederson.studies.bench.study import Row

_Z = 1.96


class Estimate(NamedTuple):
    value: float = math.nan
    low: float = math.nan
    high: float = math.nan


def grouped(rows: list[Row], *columns: str) -> dict[tuple[Any, ...], list[Row]]:
    """The rows under their values in these columns, in order of first appearance."""
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[name] for name in columns), []).append(row)
    return groups


def where(rows: list[Row], **wanted: Any) -> list[Row]:
    return grouped(rows, *wanted).get(tuple(wanted.values()), [])


def column(rows: list[Row], name: str) -> list[Any]:
    return [row[name] for row in rows if row[name] is not None]


def percent(outcomes: Iterable[Any]) -> Estimate:
    """How many in a hundred are true, with Wilson's interval, which stays sound at none and at all."""
    truths = [bool(outcome) for outcome in outcomes]
    if not truths:
        return Estimate()
    hits, count = sum(truths), len(truths)
    reach = _Z * math.sqrt(hits * (count - hits) / count + _Z**2 / 4)
    low, high = (round(100 * (hits + _Z**2 / 2 + side) / (count + _Z**2), 9) for side in (-reach, reach))
    return Estimate(100 * hits / count, abs(low), high)


def mean(values: list[float]) -> Estimate:
    return ratio(values, [1] * len(values))


def ratio(tops: list[float], bottoms: list[float]) -> Estimate:
    """One total over another. Each pair comes from one problem, and the interval is the normal one."""
    count, total = len(tops), sum(bottoms)
    if not total:
        return Estimate()
    value = sum(tops) / total
    if count == 1:
        return Estimate(value)
    residuals = np.array(tops) - value * np.array(bottoms)
    reach = _Z * float(residuals.std(ddof=1)) * math.sqrt(count) / total
    return Estimate(value, value - reach, value + reach)


def median(values: list[float]) -> Estimate:
    """With the order statistics that enclose it, which assume nothing of the distribution."""
    if not values:
        return Estimate()
    ordered = sorted(values)
    outside = max(0, math.floor((len(values) - _Z * math.sqrt(len(values)) - 1) / 2))
    return Estimate(float(np.median(ordered)), ordered[outside], ordered[-1 - outside])
