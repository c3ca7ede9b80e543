"""What a study consists of."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from hashlib import sha256
from itertools import product
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from pederson.studies.bench.parameters import Parameter

Row = dict[str, Any]
"""Column names and their values: numbers, words or None. A bool is stored as 0 or 1."""

Tables = dict[str, list[Row]]
"""Each table's lines, under its title."""

EDITION = 2
"""Of the way that parameters become cases. A saved run keeps its edition, so that it can be resumed or redrawn.

Edition 1, that of release 0.1.0, numbered the seeds along the grid and had no base 10.
"""

_SEEDS_IN_A_RUN = 10**9
_SEED_BYTES = 6  # At most 15 digits, which a spreadsheet keeps.


class Options(Namespace):
    """The parameters as attributes, which ``Study.cases`` is given."""

    __slots__ = ("run_edition",)  # Kept out of vars(), which lists just the parameters.

    def __init__(self, edition: int, parameters: Row) -> None:
        super().__init__(**parameters)
        self.run_edition = edition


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
    """``--samples`` copies of each cell. A copy's seed depends on its cell, its number and ``--seed`` alone."""
    if isinstance(options, Options) and options.run_edition == 1:
        copies = enumerate(cells * options.samples, options.seed * _SEEDS_IN_A_RUN)
        return [cell | {"seed": seed} for seed, cell in copies]
    return [cell | {"seed": _seed(cell, copy, options.seed)} for copy in range(options.samples) for cell in cells]


def _seed(cell: Row, copy: int, run_seed: int) -> int:
    words = [*sorted(f"{name}={value}" for name, value in cell.items()), str(copy), str(run_seed)]
    return int.from_bytes(sha256("\n".join(words).encode()).digest()[:_SEED_BYTES], "big")
