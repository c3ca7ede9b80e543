"""Tables for the terminal, and the parts that the figures share."""

from __future__ import annotations

import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from pederson.studies.bench.statistics import Estimate, column, grouped, mean
from pederson.studies.bench.study import Row, Study, Tables

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Statistic = Callable[[list[Row]], Estimate]

_MARKERS = "os^Dv<>P"


def print_tables(tables: Tables) -> None:
    console = Console()
    if not console.is_terminal:
        console.width = 200
    for title, lines in tables.items():
        if lines:
            table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
            for name in lines[0]:
                table.add_column(name, justify="right", overflow="fold")
            for line in lines:
                table.add_row(*(Text(_shown(value)) for value in line.values()))
            console.print(Text(title, "bold"), table)


def save_figure(study: Study, rows: list[Row], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(12, 4.2), layout="constrained")
    study.draw(figure, rows)
    figure.savefig(path, dpi=90)


def mean_of(name: str) -> Statistic:
    return lambda rows: mean(column(rows, name))


def precision_name(precision: int | str, base: int = 2) -> str:
    digits = f"{precision} digits{', base 10' if base == 10 else ''}"
    return {"float": "float64", "exact": "exact"}.get(str(precision), digits)


def curves(
    axes: Axes,
    rows: list[Row],
    x: str,
    series: list[str],
    statistic: Statistic,
    label: Callable[..., str] = str,
) -> None:
    """``statistic`` and its interval against column ``x``, for each value of the ``series`` columns."""
    for number, (key, members) in enumerate(grouped(rows, *series).items()):
        points = sorted(grouped(members, x).items())
        places = [place for (place,), _ in points]
        values, lows, highs = zip(*(statistic(group) for _, group in points), strict=True)
        marker = _MARKERS[number % len(_MARKERS)]
        (line,) = axes.plot(places, values, marker=marker, markersize=4, label=label(*key))
        axes.fill_between(places, lows, highs, color=line.get_color(), alpha=0.13, linewidth=0)
    if all(isinstance(row[x], int) for row in rows):
        axes.locator_params(axis="x", integer=True)
    axes.grid(alpha=0.3)


def bars(axes: Axes, rows: list[Row], category: str, series: str, statistic: Statistic) -> None:
    """A cluster of level bars for each value of ``category``, one for each value of ``series``."""
    names = [name for (name,) in grouped(rows, category)]
    clusters = grouped(rows, series)
    for number, ((label,), members) in enumerate(clusters.items()):
        groups, height = grouped(members, category), 0.8 / len(clusters)
        places = [names.index(name) - 0.4 + (number + 0.5) * height for (name,) in groups]
        values, lows, highs = zip(*map(statistic, groups.values()), strict=True)
        axes.barh(places, values, height, label=str(label))
        axes.hlines(places, lows, highs, color="black", linewidth=0.8)
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.grid(axis="x", alpha=0.3)


def _shown(value: Any) -> str:
    if isinstance(value, Estimate):
        interval = f" [{_shown(value.low)}, {_shown(value.high)}]" if value.low < value.high else ""
        return _shown(value.value) + interval
    if not isinstance(value, float):
        return "-" if value is None else str(value)
    return "-" if math.isnan(value) else f"{value:.0f}" if 100 <= abs(value) < 1e6 else f"{value:.3g}"
