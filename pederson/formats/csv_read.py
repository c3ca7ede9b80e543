"""Read CSV: one constraint a row with a relation column, or a bare matrix whose layout is given."""

import re
from dataclasses import dataclass
from urllib.parse import unquote

from pederson import limits
from pederson.errors import InputError
from pederson.formats import LAYOUTS
from pederson.formats.csv_cells import (
    MARK,
    RELATIONS,
    VERSION,
    NumberSpelling,
    Record,
    is_numeral,
    keyword,
    read_records,
)
from pederson.formats.model import matrix
from pederson.formats.name_comments import check_version
from pederson.formats.source import SENSES, Number, Source
from pederson.rationals import quoted
from pederson.system import Problem, System

_NAME_HEADINGS = {"name", "names", "constraint", "constraints", "row", "label", "id", "index", "#"}
_NOTE_HEADINGS = {"note", "notes", "comment", "comments", "description"}
_SIDE_HEADINGS = {"rhs", "right-hand side"}
_STRICT = ("<", ">")
# A word, as opposed to a mistyped number or a spreadsheet's sign for a missing one.
_WORD = re.compile(r"(?!(?:[-+]?inf(?:inity)?|nan|n/?a|null|none|true|false)$|#[a-z]).*?[^\W\d_]", re.DOTALL)
# Each layout's column of constants, relation, and the sign that moves the constant to the right.
_BARE = dict(zip(LAYOUTS, [(-1, "<=", 1), (-1, ">=", 1), (-1, ">=", -1), (0, ">=", -1)], strict=True))


@dataclass
class _Columns:
    name: int | None
    variables: list[int]
    relation: int | None
    side: int
    width: int


def read_csv(source: Source) -> Problem:
    records, separator = read_records(source)
    records = [record for record in records if not _is_comment(record)]
    relation = _relation_column(records)
    header, rows = _split_header(source, records, relation)
    mark = MARK.fullmatch(header.cell(0))
    if mark:
        source.line = header.line
        check_version(mark[1], VERSION)
    columns = _find_columns(source, header, rows, relation, is_ours=bool(mark))
    limits.check_cells(len(rows), len(columns.variables))
    numeric = [*columns.variables, columns.side]
    spelling = NumberSpelling(source, (row.cell(column) for row in rows for column in numeric), separator)
    table = _Table(source, header, columns, spelling, is_ours=bool(mark))
    for row in rows:
        source.line = row.line
        table.take(row)
    return table.problem()


class _Table:
    def __init__(
        self, source: Source, header: Record, columns: _Columns, spelling: NumberSpelling, is_ours: bool
    ) -> None:
        self.header, self.columns, self.spelling, self.is_ours = header, columns, spelling, is_ours
        _, self.bare_relation, self.side_sign = (
            _BARE[str(source.layout)] if columns.relation is None else (0, "", 1)
        )
        self.entries: list[Number] = []
        self.names: list[str] = []
        self.equalities: list[int] = []
        self.objective: tuple[list[Number], Number, str] | None = None

    def take(self, row: Record) -> None:
        columns = self.columns
        if len(row.cells) > columns.width:
            raise InputError(
                f"this row has {len(row.cells)} cells, but the table has {columns.width} columns"
            )
        relation = self.bare_relation if columns.relation is None else keyword(row.cell(columns.relation))
        if relation in _STRICT:
            raise InputError(f"strict inequalities are not supported; write '{relation}='")
        if relation not in RELATIONS and relation not in SENSES:
            found = f"{quoted(relation)} is not a relation" if relation else "this row has no relation"
            raise InputError(f"{found}; write <=, >= or =, or max or min for the objective")
        coefficients = [self._number(row, column) for column in columns.variables]
        side = self._number(row, columns.side) * self.side_sign
        if relation in SENSES:
            if self.objective:
                raise InputError("a second objective")
            self.objective = coefficients, side, SENSES[relation]
            return
        if not row.cell(columns.side) or (columns.relation is None and len(row.cells) < columns.width):
            raise InputError("this row is cut short, or its constant is missing")
        if RELATIONS[relation] == "=":
            self.equalities.append(len(self.names))
        if RELATIONS[relation] == "<=":
            self.entries += [side, *(-value for value in coefficients)]
        else:
            self.entries += [-side, *coefficients]
        self.names.append("" if columns.name is None else row.cell(columns.name))

    def problem(self) -> Problem:
        table = matrix(self.entries, len(self.columns.variables) + 1)
        headings = [self.header.cell(column) for column in self.columns.variables]
        system = System(
            table[:, 1:],
            table[:, 0],
            self.equalities,
            row_names=self._names(self.names, "r"),
            variable_names=self._names(headings, "x"),
        )
        return Problem(system, *self.objective or ())

    def _number(self, row: Record, column: int) -> Number:
        cell = row.cell(column)
        try:
            return self.spelling.value(cell) if cell else 0
        except InputError as error:
            raise InputError(f"column {column + 1}: {error}") from None

    def _names(self, cells: list[str], prefix: str) -> list[str] | None:
        if not any(cells):
            return None
        return [
            unquote(cell[1:]) if self.is_ours and cell.startswith("'") else cell or f"{prefix}{position}"
            for position, cell in enumerate(cells, 1)
        ]


def _is_comment(record: Record) -> bool:
    """A row that starts with ``#``, unless it is numbered so, as in ``#1``, or ``#`` heads its column."""
    return re.match(r"#(?:\s|#|[^\W\d]{2}[^/!?]*$)", record.cells[0]) is not None


def _relation_column(records: list[Record]) -> int | None:
    for record in records:
        if MARK.fullmatch(record.cells[0]) and "relation" in (headings := [c.lower() for c in record.cells]):
            return headings.index("relation")
    for words in ({*RELATIONS, *_STRICT}, SENSES, {"relation"}):
        for record in records:
            found = [column for column, cell in enumerate(record.cells) if keyword(cell) in words]
            # Of the rows with a sense, only the objective has numbers: others are headers or titles.
            if found and (words is not SENSES or any(map(is_numeral, record.cells))):
                return found[-1]
    return None


def _split_header(source: Source, records: list[Record], relation: int | None) -> tuple[Record, list[Record]]:
    """The header, empty if there is none, and the rows of data. Titles above them are passed over."""
    start = next((at for at, record in enumerate(records) if _is_data(record, relation)), len(records))
    above, rows = records[:start], records[start:]
    width = max((len(row.cells) for row in rows), default=1)
    headers = [
        record for record in above if len(record.cells) > 1 and len(record.cells) >= (relation or width - 1)
    ]
    if not rows and (relation is None or not headers):
        source.line = 1
        raise InputError("there is no row of numbers")
    header = headers[-1] if headers else Record(1, [])
    # Files that were joined end to end repeat their header.
    return header, [row for row in rows if row.cells != header.cells]


def _is_data(record: Record, relation: int | None) -> bool:
    cells = record.cells
    if MARK.fullmatch(cells[0]):
        return False
    if relation is None:
        numerals, filled = sum(map(is_numeral, cells)), sum(map(bool, cells))
        return numerals > 0 and (numerals > 1 or filled == 1 or (is_numeral(cells[0]) and filled == 2))
    word, side = keyword(record.cell(relation)), record.cell(relation + 1)
    if word in RELATIONS or word in SENSES or word in _STRICT:
        return True
    # Variables may be headed by numbers, but the right-hand side is not.
    if word and side and not is_numeral(side) and not is_numeral(word):
        return False
    return is_numeral(side) or sum(map(is_numeral, cells)) > (len(cells) < relation)


def _find_columns(
    source: Source, header: Record, rows: list[Record], relation: int | None, is_ours: bool
) -> _Columns:
    first = rows[0] if rows else header
    source.line = first.line
    headings = [keyword(cell) for cell in header.cells]
    if relation is not None and is_ours:
        return _Columns(0, list(range(1, relation)), relation, relation + 1, relation + 2)
    width = max(len(headings), len(first.cells) if relation is None else relation + 2)
    headings += [""] * (width - len(headings))
    filled = {column for row in rows for column, cell in enumerate(row.cells) if cell}
    used = [
        column
        for column, heading in enumerate(headings)
        if column != relation
        and heading not in _NOTE_HEADINGS
        and (heading or column in filled or not header.cells and column > min(filled))
    ]
    name = None
    while used and _holds_names(header, rows, used[0], name):
        name = used.pop(0)
    if "name" in headings and headings.index("name") in used:
        name = headings.index("name")
        used.remove(name)
    if relation is None:
        side = _bare_side(source, used)
    else:
        side = next((column for column in used if headings[column] in _SIDE_HEADINGS), relation + 1)
        if side == relation + 1 and used and used[-1] > side:
            source.line = header.line
            raise InputError(f"the column {quoted(header.cell(used[-1]))} stands after the right-hand side")
    return _Columns(name, [column for column in used if column != side], relation, side, width)


def _holds_names(header: Record, rows: list[Record], column: int, previous: int | None) -> bool:
    if keyword(header.cell(column)) in _NAME_HEADINGS:
        return True
    cells = [keyword(row.cell(column)) for row in rows if row.cell(column)]
    if previous is None and header.cells and not header.cell(column):
        return True
    return bool(cells) and all(_WORD.match(cell) and not is_numeral(cell) for cell in cells)


def _bare_side(source: Source, used: list[int]) -> int:
    if source.layout is None:
        raise InputError(
            "no column holds <=, >= or =; add one, or say what the numbers mean with --layout "
            "ax-le-b (A x <= b), ax-ge-b, ax-plus-b (A x + b >= 0) or b-plus-ax (b first)"
        )
    if not used:
        raise InputError("there is no column of numbers")
    return used[_BARE[source.layout][0]]
