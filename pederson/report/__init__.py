"""Plain values as text, tables, HTML and JSON data. Nothing here computes an answer."""

from collections.abc import Callable, Iterable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from pederson.arithmetic import FLOAT_DIGITS, Number, Precision, base_of, format_number
from pederson.status import Status
from pederson.system import System, row_label

Table = list[tuple[str, str]]

MOST_LISTED = 20
LONGEST_FRACTION = 30


class Advice(NamedTuple):
    """That rounding decided an exact answer, and what a noise that sets it aside would give."""

    cause: str
    noise: Fraction
    result: str
    tilt: Fraction = Fraction(0)

    def __str__(self) -> str:
        return f"{self.cause}: with {options_text(self.noise, self.tilt)} {self.result}"


def options_text(noise: Fraction, tilt: Fraction) -> str:
    """As a program gives them, and then as a command does."""
    lines = size_lines(noise, tilt)
    arguments, flags = (f"{name}={size}" for name, size in lines), (f"--{name} {size}" for name, size in lines)
    return f"{', '.join(arguments)} ({' '.join(flags)})"


def size_lines(noise: Fraction, tilt: Fraction) -> Table:
    """Those that are not 0."""
    return [(name, size_text(size)) for name, size in (("noise", noise), ("tilt", tilt)) if size]


def emptiness_message(noise: Fraction) -> str:
    return "no point satisfies all the rows" + (f" to within {size_text(noise)}" if noise else "")


def with_note(message: str, note: Advice | str | None) -> str:
    return message if note is None else f"{message}, but {note}"


def power_of_ten(size: Fraction) -> Fraction:
    """The least that is no smaller."""
    exponent = Context(1, ROUND_CEILING, MIN_EMIN, MAX_EMAX).divide(size.numerator, size.denominator).adjusted()
    return Fraction(10) ** (exponent + (Fraction(10) ** exponent < size))


def size_text(size: Fraction) -> str:
    """A noise or a gap, to a few digits."""
    context = Context(4, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX)
    return f"{context.normalize(context.divide(size.numerator, size.denominator)):g}"


def status_text(status: Status, precision: Precision, proven: bool) -> str:
    if status is Status.LIMIT:
        return str(status)
    if precision == "exact":
        return f"{status} ({'proven' if proven else 'not proven'})"
    arithmetic = "float64" if precision == "float" else f"{precision} digits"
    if base_of(precision) == 10:
        arithmetic += " in base 10"
    return f"{status} (in {arithmetic}, not proven)"


def brief(value: Number) -> str:
    """A number short enough for a list."""
    if not isinstance(value, Fraction):
        return format_number(value, 10)
    text = format_number(value)
    return text if len(text) <= LONGEST_FRACTION else f"~{_decimal(value)}"


def readable(value: Number, precision: Precision) -> str:
    """A number in full, with its decimal value where that helps."""
    text = format_number(value, _digits(precision))
    if not isinstance(value, Fraction) or (value.denominator == 1 and len(text) <= LONGEST_FRACTION):
        return text
    return f"{text} (about {_decimal(value)})" if len(text) <= 3 * LONGEST_FRACTION else f"about {_decimal(value)}"


def listed(items: Sequence[Any], label: Callable[[Any], str] = str) -> str:
    more = [f"and {len(items) - MOST_LISTED} more"] if len(items) > MOST_LISTED else []
    return ", ".join([*map(label, items[:MOST_LISTED]), *more]) or "none"


def listed_rows(system: System, rows: Sequence[int]) -> str:
    return listed(rows, lambda row: row_label(system, row))


def as_html(table: Table) -> str:
    from html import escape

    cell = '<{0} style="text-align: left">{1}</{0}>'.format
    rows = (f"<tr>{cell('th', escape(name))}{cell('td', escape(text))}</tr>" for name, text in table)
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'


def json_value(value: Any, precision: Precision) -> Any:
    """Floats stay numbers. Fractions, Decimals and mpfs become strings, since JSON readers would round them."""
    if isinstance(value, list | np.ndarray):
        return [json_value(entry, precision) for entry in value]
    if isinstance(value, float):
        return float(value) if np.isfinite(value) else str(value)
    if isinstance(value, Fraction | Decimal) or hasattr(value, "_mpf_"):
        return format_number(value, _digits(precision))
    return value


def json_result(format: str, result: Any, fields: Iterable[str], system: System) -> dict[str, Any]:
    """The named fields of a result, in version 1 of a format of ours."""
    data = {field: json_value(getattr(result, field), result.precision) for field in fields}
    if not isinstance(result.precision, str):
        data["base"] = base_of(result.precision)
    names = {"row_names": system.row_names, "variable_names": system.variable_names}
    return {"format": format, "version": 1, **data, **names}


def _digits(precision: Precision) -> int:
    return FLOAT_DIGITS + 1 if isinstance(precision, str) else int(precision)


def _decimal(value: Fraction) -> str:
    return f"{Context(10, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(value.numerator, value.denominator):g}"
