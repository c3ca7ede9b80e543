"""Read MPS, free or fixed."""

import math
import re
from collections.abc import Callable

from pederson.errors import InputError
from pederson.formats.model import Constraint, Model, Side, read_side, unsupported
from pederson.formats.name_comments import commented_names
from pederson.formats.source import SENSES, Source
from pederson.rationals import quoted
from pederson.system import Problem

_FIXED_FIELDS = re.compile(r" (.{2}) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})(?: .*)?")
_FIXED_WIDTH = 61
_RELATIONS = {"L": "<=", "G": ">=", "E": "=", "N": None}
_VALUE_BOUNDS = {"UP": "<=", "LO": ">=", "FX": "="}
_OPEN_BOUNDS: dict[str, list[tuple[str, Side]]] = {
    "MI": [(">=", -math.inf)],
    "PL": [("<=", math.inf)],
    "FR": [(">=", -math.inf), ("<=", math.inf)],
}
_REFUSED_BOUNDS = dict.fromkeys(("BV", "LI", "UI"), "integer variables") | dict.fromkeys(
    ("SC", "SI"), "semi-continuous variables"
)
_REFUSED_SECTIONS = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    "CSECTION": "cones",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
    "LAZYCONS": "lazy constraints",
    "USERCUTS": "cuts",
}
_HEADINGS_WITH_TEXT = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
KEYWORDS = {*_HEADINGS_WITH_TEXT, *_REFUSED_SECTIONS, "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}


def read_mps(source: Source) -> Problem:
    """Free format, or fixed format where that fails: only there can a name hold a blank."""
    faults = []
    for split in (str.split, _fixed_fields):
        reader = _Reader(source)
        try:
            reader.read(split)
        except InputError as error:
            faults.append((source.line, str(error)))
        else:
            return reader.problem()
    # The reading that got further is the one that was meant.
    source.line, cause = max(faults, key=lambda fault: fault[0])
    raise InputError(cause)


def read_fixed_mps(source: Source) -> Problem:
    reader = _Reader(source)
    reader.read(_fixed_fields)
    return reader.problem()


def _fixed_fields(line: str) -> list[str]:
    match = _FIXED_FIELDS.fullmatch(line.ljust(_FIXED_WIDTH))
    if match is None:
        raise InputError("fixed MPS has its fields in columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-61")
    return [field for field in map(str.strip, match.groups()) if field]


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.model = source, Model(source)
        self.rows: dict[str, Constraint] = {}
        self.relations: dict[str, str | None] = {}
        self.objective_name: str | None = None
        self.values: dict[str, dict[str, Side]] = {"RHS": {}, "RANGES": {}}
        self.set_names: dict[str, str] = {}
        self.warnings: dict[str, int] = {}

    def read(self, split: Callable[[str], list[str]]) -> None:
        section = None
        for line in self.source.lines():
            words = line.split()
            heading = words[0].upper()
            if heading[0] == "*":
                if heading == "*SENSE:MAXIMIZE":
                    self.warnings["this comment is not obeyed; to maximise, use OBJSENSE"] = self.source.line
            elif _is_heading(heading, line, len(words), section):
                if heading == "ENDATA":
                    return self._set_sides()
                if heading in _REFUSED_SECTIONS:
                    raise unsupported(f"{_REFUSED_SECTIONS[heading]} ({heading})")
                section = heading
                if len(words) > 1:
                    self._take(section, words[1:])
            elif section is not None:
                self._take(section, words if section in _HEADINGS_WITH_TEXT else split(line))
        raise InputError("the file stops before ENDATA" if section else "there is no ROWS section")

    def problem(self) -> Problem:
        names = commented_names(self.source)
        for cause, line in self.warnings.items():
            self.source.line = line
            self.source.warn(cause)
        return self.model.problem(*names)

    def _take(self, section: str, fields: list[str]) -> None:
        if "$" in fields:
            fields = fields[: fields.index("$")]
        if not fields:
            return
        if section == "COLUMNS":
            self._take_column(fields)
        elif section == "ROWS":
            self._take_row(fields)
        elif section in self.values:
            self._take_values(section, fields)
        elif section == "BOUNDS":
            self._take_bound(fields)
        elif section == "OBJNAME":
            self.objective_name = " ".join(fields)
        elif section != "NAME":
            if len(fields) > 1 or fields[0].lower() not in SENSES:
                raise InputError(f"OBJSENSE is MAX or MIN, not {quoted(' '.join(fields))}")
            self.model.sense = SENSES[fields[0].lower()]

    def _take_row(self, fields: list[str]) -> None:
        if len(fields) != 2 or fields[0].upper() not in _RELATIONS:
            raise InputError(f"a line of ROWS is N, L, G or E and a name, not {quoted(' '.join(fields))}")
        relation, name = _RELATIONS[fields[0].upper()], fields[1]
        if name in self.rows:
            raise InputError(f"a second row named {quoted(name)}")
        self.rows[name], self.relations[name] = Constraint(name), relation
        if relation:
            self.model.constraints.append(self.rows[name])
        elif self.objective_name is None:
            self.objective_name = name

    def _take_column(self, fields: list[str]) -> None:
        if len(fields) > 2 and fields[-2].upper().strip("'\"") == "MARKER" and fields[-2] not in self.rows:
            kind = "special ordered sets" if "SOS" in fields[-1].upper() else "integer variables"
            raise unsupported(f"{kind} (MARKER)")
        if len(fields) not in (3, 5):
            raise InputError("a line of COLUMNS is a variable and one or two pairs of a row and a number")
        column = self.model.column(fields[0])
        for row, word in zip(fields[1::2], fields[2::2], strict=True):
            terms = self._row(row).terms
            if column in terms:
                raise InputError(f"a second entry for {quoted(fields[0])} in row {quoted(row)}")
            terms[column] = self.source.numbers[word]

    def _take_values(self, section: str, fields: list[str]) -> None:
        if not 2 <= len(fields) <= 5:
            raise InputError(f"a line of {section} is a set name and one or two pairs of a row and a number")
        named = len(fields) % 2
        for row, word in zip(fields[named::2], fields[named + 1 :: 2], strict=True):
            constraint, relation = self._row(row), self.relations[row]
            value = read_side(self.source, word) if relation else self.source.numbers[word]
            if named and not self._is_first_set(section, fields[0]):
                continue
            if row in self.values[section]:
                raise InputError(f"a second {section} entry for row {quoted(row)}")
            self.values[section][row] = value
            if section == "RHS" and relation:
                constraint.restrict(relation, value)

    def _take_bound(self, fields: list[str]) -> None:
        kind, *names = fields
        kind = kind.upper()
        if kind in _REFUSED_BOUNDS:
            raise unsupported(f"{_REFUSED_BOUNDS[kind]} (bound {kind})")
        sides: list[tuple[str, Side]]
        if kind in _VALUE_BOUNDS and len(names) in (2, 3):
            sides = [(_VALUE_BOUNDS[kind], read_side(self.source, names.pop()))]
        elif kind in _OPEN_BOUNDS and len(names) in (1, 2, 3):
            sides = _OPEN_BOUNDS[kind]
            # Some programs write a number here too, which means nothing.
            columns = self.model.columns
            if len(names) == 3 or (names[-1] not in columns and names[0] in columns):
                read_side(self.source, names.pop())
        else:
            raise InputError("a line of BOUNDS is LO, UP, FX, FR, MI or PL, a set name, a variable and a number")
        if names[-1] not in self.model.columns:
            raise InputError(f"the variable {quoted(names[-1])} is not in COLUMNS")
        if len(names) == 1 or self._is_first_set("BOUNDS", names[0]):
            for relation, side in sides:
                self.model.bound(self.model.columns[names[-1]], relation, side)

    def _is_first_set(self, section: str, name: str) -> bool:
        first = self.set_names.setdefault(section, name)
        if name != first:
            self.warnings.setdefault(f"only the first {section} set, {quoted(first)}, is used", self.source.line)
        return name == first

    def _row(self, name: str) -> Constraint:
        if name not in self.rows:
            raise InputError(f"the row {quoted(name)} is not in ROWS")
        return self.rows[name]

    def _set_sides(self) -> None:
        sides, ranges = self.values["RHS"], self.values["RANGES"]
        for name, relation in self.relations.items():
            if relation:
                _set_range(self.rows[name], relation, sides.get(name, 0), ranges.get(name))
        if self.objective_name is not None:
            self.model.objective = self._row(self.objective_name).terms
            self.model.constant = -sides.get(self.objective_name, 0)


def _is_heading(word: str, line: str, word_count: int, section: str | None) -> bool:
    """Free format lets data start in column 1, and a set or a variable be called RHS or NAME."""
    if word not in KEYWORDS:
        return False
    if word in _HEADINGS_WITH_TEXT and (section is None or section in _HEADINGS_WITH_TEXT):
        return True
    return word_count == 1 or (word_count == 2 and word not in ("RHS", "RANGES") and not line[0].isspace())


def _set_range(row: Constraint, relation: str, side: Side, span: Side | None) -> None:
    row.restrict(relation, side)
    if span is None or isinstance(side, float):
        return
    size = max(span, -span)
    if relation == "<=" or (relation == "=" and span < 0):
        row.lower = -math.inf if isinstance(size, float) else side - size
    else:
        row.upper = math.inf if isinstance(size, float) else side + size
