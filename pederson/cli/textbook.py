"""``pederson textbook``."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from pederson.arithmetic import Precision
from pederson.cli.common import add_input, add_json, add_precision, json_text, print_table, read_problem
from pederson.errors import InputError
from pederson.report import json_value
from pederson.system import Problem, variable_label
from pederson.textbook.markup import STYLES
from pederson.textbook.methods import ARTIFICIALS, FORMS, METHODS, simplex
from pederson.textbook.result import Result
from pederson.textbook.rules import RULES

CHOICES = {"method": [*METHODS], "form": [*FORMS], "rule": [*RULES], "artificials": [*ARTIFICIALS]}
FIELDS = ["status", "value", "x", "multipliers", "ray", "pivots", "cycle"]
FIELDS += ["tableau_shape", "column_names", "dependent_rows"]


def configure(parser: ArgumentParser) -> None:
    add_input(parser)
    add_precision(parser)
    add_json(parser)
    for name, choices in CHOICES.items():
        parser.add_argument(f"--{name}", choices=choices, default=choices[0], help=f"default: {choices[0]}")
    parser.add_argument(
        "--dictate",
        nargs=2,
        action="append",
        metavar=("ENTERING", "LEAVING"),
        help="make this pivot first; columns go by name or count from 1; may be repeated",
    )
    parser.add_argument("--eliminate", action="store_true", help="drop columns by Ye's tests")
    parser.add_argument("--bound", metavar="VALUE", help="a bound on the optimum, for Ye's tests")
    parser.add_argument("--max-pivots", type=int, metavar="N", help="stop with the status limit after N pivots")
    parser.add_argument("--trace", nargs="?", const="text", choices=[*STYLES], help="show each tableau")


def run(arguments: Namespace) -> int:
    problem = read_problem(arguments)
    options = {name: getattr(arguments, name) for name in [*CHOICES, "precision", "gamma", "base"]}
    if arguments.dictate:
        names = simplex(problem, max_pivots=0, **options).column_names
        options["dictate"] = [[_column(text, names) for text in pair] for pair in arguments.dictate]
    options |= {name: getattr(arguments, name) for name in ("eliminate", "bound", "max_pivots")}
    result = simplex(problem, trace=arguments.trace is not None, **options)
    if arguments.json:
        data = {name: getattr(result, name) for name in FIELDS} | {"steps": [*map(asdict, result.steps)]}
        trace = {"trace": result.trace(arguments.trace)} if arguments.trace else {}
        print(json_text(_plain(data, arguments.precision) | trace))
    elif arguments.trace in ("markdown", "latex"):
        print(result.trace(arguments.trace))
    else:
        if arguments.trace:
            print(result.trace(), end="\n\n")
        print_table(_summary(problem, result, arguments.precision))
    return int(result.status == "limit")


def _column(text: str, names: Sequence[str]) -> int:
    if text in names:
        return names.index(text)
    if text in map(str, range(1, len(names) + 1)):
        return int(text) - 1
    raise InputError(f"there is no column {text!r}: give a name, or a number from 1 to {len(names)}")


def _summary(problem: Problem, result: Result, precision: Precision) -> list[tuple[str, str]]:
    names, table = result.column_names, [("status", str(result.status))]
    if result.value is not None and problem.objective is not None:
        table.append((f"{problem.sense}imum", str(json_value(result.value, precision))))
    for name, vector in (("x", result.x), ("ray", result.ray)):
        if vector is not None:
            entries = enumerate(json_value(vector, precision))
            table.append((name, ", ".join(f"{variable_label(problem.system, j)} = {v}" for j, v in entries)))
    if result.cycle:
        table.append(("cycle", " -> ".join(f"({', '.join(names[j] for j in basis)})" for basis in result.cycle)))
    if result.dependent_rows:
        table.append(("dependent", ", ".join(result.standard_form.row_names[i] for i in result.dependent_rows)))
    pivots = 0
    for step in result.steps:
        if step.elimination and step.elimination.columns:
            gone = ", ".join(f"{names[j]} (Corollary {number})" for j, number, _ in step.elimination.columns)
            table.append(("eliminated", f"after {pivots} pivots: {gone}"))
        pivots += step.leaving is not None
    return [*table, ("pivots", str(result.pivots)), ("tableau", " x ".join(map(str, result.tableau_shape)))]


def _plain(value: Any, precision: Precision) -> Any:
    """Nested records as JSON data."""
    value = value._asdict() if hasattr(value, "_asdict") else value
    if isinstance(value, dict):
        return {name: _plain(entry, precision) for name, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry, precision) for entry in value]
    return json_value(value, precision)
