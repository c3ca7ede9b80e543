"""Which gamma gives right answers, when 10**(gamma - p) counts as zero? (Pederson 1995, section 6)."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from experiments.studies.bench.command import run
from experiments.studies.bench.families import build, families
from experiments.studies.bench.parameters import Parameter, sampling, sizes
from experiments.studies.bench.report import curves, precision_name
from experiments.studies.bench.statistics import column, grouped, percent, where
from experiments.studies.bench.study import Row, Study, Tables, crossed, grid, sampled
from experiments.studies.bench.thresholds import threshold_cases, threshold_parameters
from pederson import solve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PARAMETERS: list[Parameter] = [
    families("random", "flat", "flat-large", "hilbert-cone"),
    sizes(["12x3", "20x5", "32x8"], ["8x3"]),
    *threshold_parameters([6, 9, 16, "float", 32], [0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16]),
    *sampling(15, 2),
]


def cases(options: Namespace) -> list[Row]:
    return crossed(sampled(grid(family=options.families, size=options.sizes), options), threshold_cases(options))


def measure(family: str, size: str, seed: int, precision: int | str, gamma: int) -> Row:
    solution = solve(build(family, size, seed), precision, gamma=gamma, rule="pederson")
    wrong = not solution.verify()
    return {
        "status": solution.status,
        "wrong": wrong,
        "passes_recheck": solution.recheck().agrees if wrong and solution.status == "optimal" else None,
    }


def tables(rows: list[Row]) -> Tables:
    gammas = sorted(set(column(rows, "gamma")))
    counts = []
    for (family, precision), group in grouped(rows, "family", "precision").items():
        wrong = {gamma: sum(column(cell, "wrong")) for (gamma,), cell in grouped(group, "gamma").items()}
        line = {"family": family, "precision": precision, "problems": len(group) // len(wrong)}
        counts.append(line | {str(gamma): wrong.get(gamma) for gamma in gammas})
    passes = column(rows, "passes_recheck")
    return {
        "Wrong status or basis, by gamma": counts,
        "The paper's check, on the final vertex's constraints alone": [
            {"wrong optima": len(passes), "% that pass it": percent(passes)}
        ],
    }


def draw(figure: Figure, rows: list[Row]) -> None:
    names = [name for (name,) in grouped(rows, "family")]
    panels = figure.subplots(1, len(names), sharey=True, squeeze=False)[0]
    for axes, family in zip(panels, names, strict=True):
        members = where(rows, family=family)
        curves(axes, members, "gamma", ["precision"], lambda g: percent(column(g, "wrong")), precision_name)
        axes.set(title=family, xlabel="γ")
    panels[0].set_ylabel("wrong status or basis, %")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")


if __name__ == "__main__":
    run(Study("zero_test", __doc__, PARAMETERS, cases, measure, tables, draw))
