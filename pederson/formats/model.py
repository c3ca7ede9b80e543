"""Rows and variables with lower and upper sides, as MPS, LP and CSV give them, made into a Problem."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from pederson import limits
from pederson.arrays import Array
from pederson.errors import InputError
from pederson.formats.source import PLAIN_SIGNS, Number, Source
from pederson.rationals import quoted
from pederson.system import Problem, System

# A side is a float only when it is infinite.
Side = Number | float
Terms = dict[int, Number]

_INFINITE_BOUND = 10**30
_INFINITIES = {
    sign + word: -math.inf if sign == "-" else math.inf for sign in ("", "+", "-") for word in ("inf", "infinity", "∞")
}


@dataclass(slots=True)
class Constraint:
    """``lower <= terms . x <= upper``."""

    name: str
    terms: Terms = field(default_factory=dict)
    lower: Side = -math.inf
    upper: Side = math.inf

    def restrict(self, relation: str, side: Side) -> None:
        """Set the sides that ``<=``, ``>=`` or ``=`` speaks of."""
        if (side == math.inf and relation != "<=") or (side == -math.inf and relation != ">="):
            raise InputError(f"{quoted(self.name)} cannot be {relation} {side}")
        if relation != "<=":
            self.lower = side
        if relation != ">=":
            self.upper = side


class Model:
    """A linear program whose variables are non-negative until a bound says otherwise."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.constraints: list[Constraint] = []
        self.columns: dict[str, int] = {}
        self.objective: Terms = {}
        self.constant: Side = 0
        self.sense = "min"
        self._bounds: list[Constraint] = []
        self._given_lower: set[int] = set()
        self._upper_lines: dict[int, int] = {}

    def column(self, name: str) -> int:
        """The number of a variable, which is added if it is new."""
        if name not in self.columns:
            limits.check_cells(len(self.constraints), len(self.columns) + 1)
            self._bounds.append(Constraint(name, {len(self.columns): 1}, lower=0))
            self.columns[name] = len(self.columns)
        return self.columns[name]

    def bound(self, column: int, relation: str, side: Side) -> None:
        if relation == "<=" and side >= _INFINITE_BOUND:
            side = math.inf
        if relation == ">=" and side <= -_INFINITE_BOUND:
            side = -math.inf
        self._bounds[column].restrict(relation, side)
        if relation == "<=":
            self._upper_lines[column] = self.source.line
        else:
            self._given_lower.add(column)

    def problem(self, row_names: dict[str, str], variable_names: dict[str, str]) -> Problem:
        """The constraints and then the bounds as rows. The dicts give true names for those in the file."""
        self._warn_of_negative_upper_bounds()
        for constraint in self.constraints:
            constraint.name = row_names.get(constraint.name, constraint.name)
        for bound in self._bounds:
            bound.name = variable_names.get(bound.name, bound.name)
        rows = self._rows()
        width = len(self._bounds)
        system = System(
            _dense([(row.terms, row.sign) for row in rows], width),
            [-row.sign * row.side for row in rows],
            [position for position, row in enumerate(rows) if row.is_equality],
            row_names=[row.name for row in rows],
            variable_names=[bound.name for bound in self._bounds],
        )
        if not self.objective and not self.constant:
            return Problem(system)
        objective = [self.objective.get(column, 0) for column in range(width)]
        return Problem(system, objective, self.constant, self.sense)

    def _warn_of_negative_upper_bounds(self) -> None:
        for column, line in self._upper_lines.items():
            if self._bounds[column].upper < 0 and column not in self._given_lower:
                self.source.line = line
                self.source.warn(
                    f"{quoted(self._bounds[column].name)} has a negative upper bound and keeps the lower "
                    "bound 0, so the set is empty; give it a lower bound, or minus infinity"
                )

    def _rows(self) -> list["_Row"]:
        taken = {constraint.name for constraint in self.constraints}
        rows = []
        for position, constraint in enumerate(self.constraints + self._bounds):
            sides = _finite_sides(constraint)
            for word, sign, side in sides:
                name = constraint.name
                if len(sides) > 1 or position >= len(self.constraints):
                    name = unused_name(f"{name}.{word}", taken)
                rows.append(_Row(name, constraint.terms, sign, side, word == "fixed"))
        return rows


@dataclass(slots=True)
class _Row:
    """``sign * (terms . x - side) >= 0``."""

    name: str
    terms: Terms
    sign: int
    side: Side
    is_equality: bool


def is_infinity(word: str) -> bool:
    return word.lower() in _INFINITIES


def read_side(source: Source, word: str) -> Side:
    """A number, or infinity by name."""
    return _INFINITIES.get(word.lower().translate(PLAIN_SIGNS)) or source.numbers[word]


def unsupported(things: str) -> InputError:
    return InputError(f"{things} are not supported: only linear constraints on continuous variables are")


def unused_name(name: str, taken: set[str]) -> str:
    """``name``, with a number added if it is taken; it is taken from now on."""
    chosen, number = name, len(taken)
    while chosen in taken:
        chosen, number = f"{name}_{number}", number + 1
    taken.add(chosen)
    return chosen


def matrix(entries: list[Number], width: int) -> Array:
    """Entries listed row by row, as a matrix for ``System``."""
    return np.array(entries, dtype=_entry_type(entries)).reshape(-1, width)


def _finite_sides(constraint: Constraint) -> list[tuple[str, int, Side]]:
    if constraint.lower == constraint.upper:
        return [("fixed", 1, constraint.lower)]
    sides = [("lower", 1, constraint.lower), ("upper", -1, constraint.upper)]
    return [side for side in sides if not isinstance(side[2], float)]


def _dense(signed_rows: list[tuple[Terms, int]], width: int) -> Array:
    limits.check_cells(len(signed_rows), width)
    entries = [sign * value for terms, sign in signed_rows for value in terms.values()]
    places = [row * width + column for row, (terms, _) in enumerate(signed_rows) for column in terms]
    kind = _entry_type(entries)
    dense: Array = np.full(len(signed_rows) * width, Fraction(0) if kind is object else 0, dtype=kind)
    dense[places] = entries
    return dense.reshape(len(signed_rows), width)


def _entry_type(entries: list[Number]) -> type:
    """Machine integers where they fit, because ``System`` takes those without looking at each."""
    whole = set(map(type, entries)) <= {int}
    return np.int64 if whole and -(2**63) < min(entries, default=0) <= max(entries, default=0) < 2**63 else object
