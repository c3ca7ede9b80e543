"""How do elimination's errors on Hilbert problems depend on digits and gamma? (Pederson 1995, section 6)"""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

import numpy as np

from pederson import solve
from pederson.generators import hilbert
from pederson.studies.bench.measures import against_all_ones
from pederson.studies.bench.parameters import Parameter, proportion, whole
from pederson.studies.bench.report import precision_name
from pederson.studies.bench.statistics import column, grouped, where
from pederson.studies.bench.study import Row, Study, Tables, crossed, grid
from pederson.studies.bench.thresholds import BASES, threshold_cases, threshold_parameters, with_bases

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PARAMETERS = [
    Parameter("n", "orders of the matrix", whole(1), [*range(2, 41)], [2, 5, 8, 11]),
    *threshold_parameters([9, 16, "float", 32, 64], [0, 2, 4, 6, 8, 12, 16, 24, 32]),
    BASES,
    Parameter("tolerance", "the error that a right answer may have", proportion, 1e-6, 1e-6),
]
COLOURS = {"right": "#2a7f62", "inaccurate": "#a8d5ba", "wrong basis": "#f2c57c", "wrong status": "#a4303f"}


def cases(options: Namespace) -> list[Row]:
    return crossed(grid(n=sorted(options.n), tolerance=[options.tolerance]), threshold_cases(options))


def measure(n: int, tolerance: float, precision: int | str, gamma: int, base: int = 2) -> Row:
    return against_all_ones(solve(hilbert(n), precision, gamma=gamma, base=base, rule="pederson"), tolerance)


def tables(rows: list[Row]) -> Tables:
    rows = with_bases(rows)
    gammas = sorted(set(column(rows, "gamma")))
    by_precision = grouped(rows, "precision", "base")
    shown = {
        title: [
            {"precision": precision, "base": base}
            | {str(gamma): _reach(where(group, gamma=gamma), outcomes) for gamma in gammas}
            for (precision, base), group in by_precision.items()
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
            "base": base,
            "gamma": gamma,
            "runs": len(wrong),
            "median error of x": float(np.median(column(wrong, "x_error"))),
            "median error of the value": float(np.median(column(wrong, "value_error"))),
        }
        for (precision, base, gamma), group in _middle_gamma(rows).items()
        if (wrong := where(group, outcome="wrong basis"))
    ]
    return shown


def _reach(rows: list[Row], outcomes: set[str]) -> int | None:
    """The last n before the first that has another outcome."""
    failure = next((place for place, row in enumerate(rows) if row["outcome"] not in outcomes), len(rows))
    return rows[failure - 1]["n"] if failure else None


def _middle_gamma(rows: list[Row]) -> dict[tuple[int | str, int, int], list[Row]]:
    """Each precision's rows at the middle one of its gammas."""
    chosen = {}
    for (precision, base), group in grouped(rows, "precision", "base").items():
        gammas = sorted(set(column(group, "gamma")))
        middle = gammas[(len(gammas) - 1) // 2]
        chosen[precision, base, middle] = where(group, gamma=middle)
    return chosen


def draw(figure: Figure, rows: list[Row]) -> None:
    from matplotlib.patches import Patch

    rows = with_bases(rows)
    precisions, bases = [precision for (precision,) in grouped(rows, "precision")], grouped(rows, "base")
    figure.set_size_inches(12, 4.5 + 2.5 * len(bases))
    halves = figure.add_gridspec(2, height_ratios=[4.5, 2.5 * len(bases)])
    upper, lower = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    panels = upper.subplots(1, 2, sharey=True)
    for axes, name, title in zip(panels, ("x_error", "value_error"), ("x", "the value"), strict=True):
        for (precision, base, gamma), group in _middle_gamma(rows).items():
            errors, label = [row[name] or np.nan for row in group], f"{precision_name(precision, base)}, γ = {gamma}"
            style, colour = ".-" if base == 2 else "x:", f"C{precisions.index(precision)}"
            axes.plot(column(group, "n"), errors, style, color=colour, markersize=4, label=label)
        axes.set(title=f"error of {title} (gaps: no optimum, or no error)", xlabel="n", yscale="log")
        axes.grid(alpha=0.3)
    upper.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")
    maps = lower.subplots(len(bases), len(precisions), squeeze=False)
    for line, ((base,), members) in zip(maps, bases.items(), strict=True):
        for axes, precision in zip(line, precisions, strict=True):
            if group := where(members, precision=precision):
                _map(axes, group)
                axes.set(title=precision_name(precision, base), xlabel="n", ylabel="γ")
            else:
                axes.set_axis_off()
    keys = [Patch(color=colour, label=outcome) for outcome, colour in COLOURS.items()]
    lower.legend(handles=keys, loc="outside lower center", ncols=len(keys))


def _map(axes: Axes, rows: list[Row]) -> None:
    gammas = sorted(set(column(rows, "gamma")))
    for row in rows:
        axes.bar(row["n"], 0.9, 1, gammas.index(row["gamma"]) - 0.45, color=COLOURS[row["outcome"]])
    axes.set_yticks(range(len(gammas)), gammas)


STUDY = Study("hilbert_errors", __doc__, PARAMETERS, cases, measure, tables, draw)
