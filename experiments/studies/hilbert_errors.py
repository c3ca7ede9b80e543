"""How do the errors on Hilbert problems depend on the digits and on gamma? (Pederson 1995, section 6)"""

from __future__ import annotations

from argparse import Namespace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from experiments.studies.bench.command import run
from experiments.studies.bench.measures import error
from experiments.studies.bench.parameters import Parameter, proportion, whole
from experiments.studies.bench.report import precision_name
from experiments.studies.bench.statistics import column, grouped, where
from experiments.studies.bench.study import Row, Study, Tables, crossed, grid
from experiments.studies.bench.thresholds import threshold_cases, threshold_parameters
from pederson import solve
from pederson.generators import hilbert

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PARAMETERS = [
    Parameter("n", "orders of the matrix", whole(1), [*range(2, 41)], [2, 5, 8, 11]),
    *threshold_parameters([9, 16, "float", 32, 64], [0, 2, 4, 6, 8, 12, 16, 24, 32]),
    Parameter("tolerance", "the error that a right answer may have", proportion, 1e-6, 1e-6),
]
COLOURS = {"right": "#2a7f62", "inaccurate": "#a8d5ba", "wrong basis": "#f2c57c", "wrong status": "#a4303f"}


def cases(options: Namespace) -> list[Row]:
    return crossed(grid(n=sorted(options.n), tolerance=[options.tolerance]), threshold_cases(options))


def measure(n: int, tolerance: float, precision: int | str, gamma: int) -> Row:
    problem = hilbert(n)
    solution = solve(problem, precision, gamma=gamma, rule="pederson")
    x_error = value_error = None
    outcome = "wrong status"
    if solution.status == "optimal":
        x_error = max(error(entry, Fraction(1)) for entry in np.asarray(solution.x))
        value_error = error(solution.value, np.asarray(problem.objective).sum())
        accurate = max(x_error, value_error) <= tolerance
        outcome = "wrong basis" if not solution.verify() else "right" if accurate else "inaccurate"
    return {"status": solution.status, "outcome": outcome, "x_error": x_error, "value_error": value_error}


def tables(rows: list[Row]) -> Tables:
    gammas = sorted(set(column(rows, "gamma")))
    by_precision = grouped(rows, "precision")
    shown = {
        title: [
            {"precision": precision} | {str(gamma): _reach(where(group, gamma=gamma), outcomes) for gamma in gammas}
            for (precision,), group in by_precision.items()
        ]
        for title, outcomes in {
            "Right up to this n, by gamma": {"right"},
            "The right basis up to this n": {"right", "inaccurate"},
            "The right status up to this n": {"right", "inaccurate", "wrong basis"},
        }.items()
    }
    shown["Runs with a wrong basis but the status optimal"] = [
        {
            "precision": precision,
            "gamma": gamma,
            "runs": len(wrong),
            "median error of x": float(np.median(column(wrong, "x_error"))),
            "median error of the value": float(np.median(column(wrong, "value_error"))),
        }
        for (precision, gamma), group in _middle_gamma(rows).items()
        if (wrong := where(group, outcome="wrong basis"))
    ]
    return shown


def _reach(rows: list[Row], outcomes: set[str]) -> int | None:
    """The last n before the first that has another outcome."""
    failure = next((place for place, row in enumerate(rows) if row["outcome"] not in outcomes), len(rows))
    return rows[failure - 1]["n"] if failure else None


def _middle_gamma(rows: list[Row]) -> dict[tuple[int | str, int], list[Row]]:
    """Each precision's rows at the middle one of its gammas."""
    chosen = {}
    for (precision,), group in grouped(rows, "precision").items():
        gammas = sorted(set(column(group, "gamma")))
        middle = gammas[(len(gammas) - 1) // 2]
        chosen[precision, middle] = where(group, gamma=middle)
    return chosen


def draw(figure: Figure, rows: list[Row]) -> None:
    from matplotlib.patches import Patch

    figure.set_size_inches(12, 7)
    halves = figure.add_gridspec(2, height_ratios=[4, 3])
    upper, lower = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    panels = upper.subplots(1, 2, sharey=True)
    for axes, name, title in zip(panels, ("x_error", "value_error"), ("x", "the value"), strict=True):
        for (precision, gamma), group in _middle_gamma(rows).items():
            errors = [row[name] or np.nan for row in group]
            axes.plot(column(group, "n"), errors, ".-", label=f"{precision_name(precision)}, γ = {gamma}")
        axes.set(title=f"error of {title} (gaps: no optimum, or no error)", xlabel="n", yscale="log")
        axes.grid(alpha=0.3)
    panels[0].legend()
    maps = grouped(rows, "precision")
    for axes, ((precision,), group) in zip(lower.subplots(1, len(maps), squeeze=False)[0], maps.items(), strict=True):
        _map(axes, group)
        axes.set(title=precision_name(precision), xlabel="n", ylabel="γ")
    keys = [Patch(color=colour, label=outcome) for outcome, colour in COLOURS.items()]
    lower.legend(handles=keys, loc="outside lower center", ncols=len(keys))


def _map(axes: Axes, rows: list[Row]) -> None:
    gammas = sorted(set(column(rows, "gamma")))
    for row in rows:
        axes.bar(row["n"], 0.9, 1, gammas.index(row["gamma"]) - 0.45, color=COLOURS[row["outcome"]])
    axes.set_yticks(range(len(gammas)), gammas)


if __name__ == "__main__":
    run(Study("hilbert_errors", __doc__, PARAMETERS, cases, measure, tables, draw))
