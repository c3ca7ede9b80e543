"""What a study consists of."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from experiments.studies.bench.parameters import Parameter

Row = dict[str, Any]
"""Column names and their values: numbers, words or None. A bool is stored as 0 or 1."""

Tables = dict[str, list[Row]]
"""Each table's lines, under its title."""

_SEEDS_IN_A_RUN = 10**9


@dataclass(frozen=True)
class Study:
    """Each case gives one row: the case itself, and then what ``measure(**case)`` returns.

    ``measure`` must depend on its arguments alone, since any process may be given any case.
    """

    name: str
    question: str
    parameters: list[Parameter]
    cases: Callable[[Namespace], list[Row]]
    measure: Callable[..., Row]
    tables: Callable[[list[Row]], Tables]
    draw: Callable[[Figure, list[Row]], None]


def grid(**axes: Iterable[Any]) -> list[Row]:
    """Every combination, with the last axis changing fastest."""
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def crossed(first: list[Row], second: list[Row]) -> list[Row]:
    return [one | other for one, other in product(first, second)]


def sampled(cells: list[Row], options: Namespace) -> list[Row]:
    """``--samples`` copies of each cell. No two share a seed, nor do two runs with different ``--seed``."""
    copies = enumerate(cells * options.samples, options.seed * _SEEDS_IN_A_RUN)
    return [cell | {"seed": seed} for seed, cell in copies]
