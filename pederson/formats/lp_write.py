"""Write the CPLEX LP format."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from pederson.formats.lp_tokens import SECTIONS
from pederson.formats.name_comments import name_comments
from pederson.formats.output import LONGEST_NAME, Names, decimal_objective, decimal_relations, spelled
from pederson.formats.source import PLAIN_SIGNS
from pederson.system import Problem

_LINE_LENGTH = 100
# Other readers take a name that starts with inf or nan, or looks like an exponent, for a number.
_NAME = re.compile(r"(?!inf|nan|e\d)[^\W\d][\w.()#@&%!?{}~]*", re.IGNORECASE)
_RESERVED = {*SECTIONS, "free", "subject", "such"}


def write_lp(problem: Problem) -> Iterator[str]:
    objective, names = decimal_objective(problem), Names(problem.system, _fits)
    yield from name_comments("\\", names.true_rows, names.true_variables)
    yield "Maximize" if objective is not None and problem.sense == "max" else "Minimize"
    # Variables are numbered as they appear, so the first sum lists all of them, zero or not.
    if objective is not None:
        constant = [_signed(problem.constant)] if problem.constant else []
        yield from _wrapped(names.objective, _terms(objective, names.variables, with_zeros=True) + constant)
    yield "Subject To"
    for position, row in enumerate(decimal_relations(problem.system)):
        terms = _terms(row.coefficients, names.variables, with_zeros=objective is None and position == 0)
        zero = " ".join(["0", *names.variables[:1]])
        yield from _wrapped(names.rows[position], [*(terms or [zero]), f"{row.symbol} {spelled(row.side)}"])
    yield "Bounds"
    yield from (f" {variable} free" for variable in names.variables)
    yield "End"


def _fits(name: str) -> bool:
    is_plain = _NAME.fullmatch(name) is not None and name.translate(PLAIN_SIGNS) == name
    return is_plain and len(name.encode()) <= LONGEST_NAME and name.lower() not in _RESERVED


def _terms(coefficients: Sequence[Fraction], variables: Sequence[str], with_zeros: bool) -> list[str]:
    return [
        f"{_signed(value).removesuffix(' 1')} {variable}"
        for value, variable in zip(coefficients, variables, strict=True)
        if value or with_zeros
    ]


def _signed(value: Fraction) -> str:
    return f"{'-' if value < 0 else '+'} {spelled(abs(value))}"


def _wrapped(label: str, parts: list[str]) -> Iterator[str]:
    line = " ".join([f" {label}:", *(part.removeprefix("+ ") for part in parts[:1])])
    for part in parts[1:]:
        if len(line) + len(part) >= _LINE_LENGTH:
            yield line
            line = "  "
        line += f" {part}"
    yield line
