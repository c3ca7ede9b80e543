"""How many digits does the Hilbert problem of order n need? (Pederson 1995, section 6)"""

from __future__ import annotations

import math
from argparse import Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING

from experiments.studies.bench.command import run
from experiments.studies.bench.parameters import Parameter, one_of, whole
from experiments.studies.bench.statistics import column, grouped
from experiments.studies.bench.study import Row, Study, Tables, grid
from pederson import fewest_digits
from pederson.generators import hilbert, hilbert_condition

if TYPE_CHECKING:
    from matplotlib.figure import Figure

GAMMAS: dict[str, float | Callable[[int], float] | None] = {
    "default": None,
    "two": 2,
    "p/4": lambda p: p // 4,
    "p/3": lambda p: p // 3,
    "p/2": lambda p: p // 2,
}
PARAMETERS = [
    Parameter("n", "orders of the matrix", whole(1), [*range(2, 41)], [2, 4, 6]),
    Parameter("gammas", f"any of {', '.join(GAMMAS)}", one_of(*GAMMAS), ["two", "default", "p/2"], [*GAMMAS]),
    Parameter("most", "digits at which to give up", whole(2), 200, 200),
]


def cases(options: Namespace) -> list[Row]:
    return grid(n=sorted(options.n), gamma=options.gammas, most=[options.most])


def measure(n: int, gamma: str, most: int) -> Row:
    condition = hilbert_condition(n)
    return {
        "log10_condition": math.log10(condition.numerator) - math.log10(condition.denominator),
        "digits": fewest_digits(hilbert(n), gamma=GAMMAS[gamma], most=most),
    }


def tables(rows: list[Row]) -> Tables:
    lines = [
        {"n": n, "log10 condition": logarithm} | {f"gamma {row['gamma']}": row["digits"] for row in group}
        for (n, logarithm), group in grouped(rows, "n", "log10_condition").items()
    ]
    return {"The fewest digits that suffice": lines}


def draw(figure: Figure, rows: list[Row]) -> None:
    digits, excess = figure.subplots(1, 2)
    for (gamma,), group in grouped([row for row in rows if row["digits"]], "gamma").items():
        orders = column(group, "n")
        digits.plot(orders, column(group, "digits"), ".-", label=f"γ: {gamma}")
        excess.plot(orders, [row["digits"] - row["log10_condition"] for row in group], ".-")
    digits.plot(column(rows, "n"), column(rows, "log10_condition"), "k--", label="log10 of the condition number")
    digits.set(title="fewest digits that suffice", xlabel="n")
    excess.set(title="digits beyond log10 of the condition number", xlabel="n")
    digits.legend()
    for axes in (digits, excess):
        axes.grid(alpha=0.3)


if __name__ == "__main__":
    run(Study("hilbert_digits", __doc__, PARAMETERS, cases, measure, tables, draw))
