"""Results as sentences, tables, HTML and JSON data."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from pederson.arithmetic import FLOAT_DIGITS, Number, Precision, format_number
from pederson.errors import InputError
from pederson.status import Status
from pederson.system import Problem, System, row_label, variable_label

if TYPE_CHECKING:
    from pederson.reduction.result import Reduction
    from pederson.solving.solution import Solution

Table = list[tuple[str, str]]

MOST_LISTED = 20
LONGEST_FRACTION = 30
ROUNDING_SIZED = 1e-14


def solution_message(solution: Solution) -> str:
    if solution.status is Status.INFEASIBLE:
        return _emptiness_message(solution.problem.system, solution.proven)
    if solution.status is Status.UNBOUNDED:
        return "the objective improves without end along the ray"
    return "a feasible point was found" if solution.problem.objective is None else "an optimum was found"


def reduction_message(reduction: Reduction) -> str:
    if reduction.status is Status.INFEASIBLE:
        return _emptiness_message(reduction.original, reduction.proven)
    return f"{len(reduction.redundant)} of {reduction.original.shape[0]} rows are redundant"


def solution_repr(solution: Solution) -> str:
    value = "" if solution.value is None else f", value={_brief(solution.value)}"
    return f"Solution({solution.status}{value}, pivots={solution.pivots}, proven={solution.proven})"


def reduction_repr(reduction: Reduction) -> str:
    parts = [str(reduction.status)]
    if reduction.status is Status.FEASIBLE:
        parts.append(f"dimension={reduction.dimension}")
        parts += [f"{len(getattr(reduction, name))} {name}" for name in ("equalities", "facets", "redundant")]
    elif reduction.conflict is not None:
        parts.append(f"conflict=[{_listed(reduction.conflict, str)}]")
    return f"Reduction({', '.join(parts)}, proven={reduction.proven})"


def solution_table(solution: Solution) -> Table:
    system = solution.problem.system
    table = [("status", _status(solution))]
    if solution.status is not Status.OPTIMAL or solution.problem.objective is None:
        table.append(("meaning", solution.message))
    else:
        table.append((f"{solution.problem.sense}imum", _readable(solution.value, solution.precision)))
    for name, vector in (("x", solution.x), ("ray", solution.ray)):
        if vector is not None:
            entries = [f"{variable_label(system, j)} = {_brief(entry)}" for j, entry in enumerate(vector)]
            table.append((name, _listed(entries, str)))
    if solution.status is Status.OPTIMAL:
        table.append(("basic rows", _rows(system, solution.basis)))
    elif solution.multipliers is not None:
        table.append(("conflict", _rows(system, np.flatnonzero(solution.multipliers).tolist())))
    if solution.cycle is not None:
        table.append(("cycle", " -> ".join(f"({_rows(system, basis)})" for basis in solution.cycle)))
    for pivots, row, reason in solution.removals[:MOST_LISTED]:
        table.append(("removed", f"row {row_label(system, row)} after {pivots} pivots: {reason}"))
    if len(solution.removals) > MOST_LISTED:
        table.append(("removed", f"{len(solution.removals) - MOST_LISTED} more"))
    return [*table, ("pivots", str(solution.pivots))]


def reduction_table(reduction: Reduction) -> Table:
    system, table = reduction.original, [("status", _status(reduction))]
    if reduction.status is not Status.FEASIBLE:
        conflict = [] if reduction.conflict is None else [("conflict", _rows(system, reduction.conflict))]
        return [*table, ("meaning", reduction.message), *conflict]
    table.append(("dimension", f"{reduction.dimension} of {system.shape[1]}"))
    if reduction.tolerance:
        table.append(("tolerance", _brief(reduction.tolerance)))
    for name in ("equalities", "facets", "redundant"):
        rows = getattr(reduction, name)
        table.append((name, f"{len(rows)}: {_rows(system, rows)}" if rows else "0"))
    return table


def solution_data(solution: Solution) -> dict[str, Any]:
    names = ["status", "value", "x", "multipliers", "ray", "basis", "pivots", "proven", "precision"]
    data = _data("pederson-solution", solution, [*names, "message", "settled_by", "cycle"], solution.problem.system)
    return data | {"removals": [removal._asdict() for removal in solution.removals]}


def reduction_data(reduction: Reduction) -> dict[str, Any]:
    names = ["status", "dimension", "equalities", "facets", "redundant", "conflict", "tolerance", "pivots"]
    names += ["proven", "precision", "message", "settled_by"]
    return _data("pederson-reduction", reduction, names, reduction.original)


def as_html(table: Table) -> str:
    from html import escape

    cell = '<{0} style="text-align: left">{1}</{0}>'.format
    rows = (f"<tr>{cell('th', escape(name))}{cell('td', escape(text))}</tr>" for name, text in table)
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'


def json_value(value: Any, precision: Precision) -> Any:
    """Floats stay numbers. Fractions and mpfs become strings, since JSON readers would round them."""
    if isinstance(value, list | np.ndarray):
        return [json_value(entry, precision) for entry in value]
    if isinstance(value, float):
        return float(value) if np.isfinite(value) else str(value)
    if isinstance(value, Fraction) or hasattr(value, "_mpf_"):
        return format_number(value, _digits(precision))
    return value


def _data(name: str, result: Solution | Reduction, fields: Iterable[str], system: System) -> dict[str, Any]:
    data = {field: json_value(getattr(result, field), result.precision) for field in fields}
    return {
        "format": name,
        "version": 1,
        **data,
        "row_names": system.row_names,
        "variable_names": system.variable_names,
    }


def _emptiness_message(system: System, proven: bool) -> str:
    if proven and system._has_floats and _nearly_feasible(system):
        return (
            "no point satisfies all the rows, but only by rounding-sized amounts: floats are taken at their exact "
            "binary values, so give decimals as strings, or use precision='float'"
        )
    return "no point satisfies all the rows"


def _nearly_feasible(system: System) -> bool:
    from pederson.solving.routes import in_floats, solve

    try:
        system = in_floats(system)
    except InputError:
        return False
    x = solve(Problem(system), "float").x
    if x is None:
        return False
    with np.errstate(all="ignore"):
        violations = -(system._A @ x + system._b)
        violations[system.equalities] = abs(violations[system.equalities])
        sizes = abs(system._A).sum(axis=1) * abs(x).max(initial=0) + abs(system._b)
        return bool((violations <= ROUNDING_SIZED * sizes).all())


def _status(result: Solution | Reduction) -> str:
    if result.status is Status.LIMIT:
        return str(result.status)
    arithmetic = "float64" if result.precision == "float" else f"{result.precision} digits"
    return f"{result.status} ({'proven' if result.proven else f'in {arithmetic}, not proven'})"


def _digits(precision: Precision) -> int:
    return FLOAT_DIGITS + 1 if isinstance(precision, str) else int(precision)


def _brief(value: Number) -> str:
    if not isinstance(value, Fraction):
        return format_number(value, 10)
    text = format_number(value)
    return text if len(text) <= LONGEST_FRACTION else f"~{_decimal(value)}"


def _readable(value: Number, precision: Precision) -> str:
    text = format_number(value, _digits(precision))
    if not isinstance(value, Fraction) or (value.denominator == 1 and len(text) <= LONGEST_FRACTION):
        return text
    return f"{text} (about {_decimal(value)})" if len(text) <= 3 * LONGEST_FRACTION else f"about {_decimal(value)}"


def _decimal(value: Fraction) -> str:
    from decimal import MAX_EMAX, MIN_EMIN, Context

    return f"{Context(10, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(value.numerator, value.denominator):g}"


def _rows(system: System, rows: Sequence[int]) -> str:
    return _listed(rows, lambda row: row_label(system, row))


def _listed(items: Sequence[Any], label: Any) -> str:
    more = [f"and {len(items) - MOST_LISTED} more"] if len(items) > MOST_LISTED else []
    return ", ".join([*map(label, items[:MOST_LISTED]), *more]) or "none"
