"""Read CSV: one constraint a row with a relation column, or a bare matrix whose meaning is given."""

from urllib.parse import unquote

import numpy as np

from pederson import limits
from pederson.data.rationals import quoted
from pederson.errors import InputError
from pederson.formats.csv_cells import RELATIONS, STRICT, NumberSpelling, Record, find_separator, keyword, read_records
from pederson.formats.csv_layout import Layout, find_layout
from pederson.formats.csv_scan import ScannedRows, scanned_table
from pederson.formats.source import SENSES, Number, Source
from pederson.formats.storage import NumberList, system_of
from pederson.system import Problem

# The relation of each bare layout, and the sign that moves its constant to the right-hand side.
_BARE = {"ax-le-b": ("<=", 1), "ax-ge-b": (">=", 1), "ax-plus-b": (">=", -1), "b-plus-ax": (">=", -1)}


def read_csv(source: Source) -> Problem:
    separator = find_separator(source)
    found = scanned_table(source, read_records(source, separator), separator)
    layout, scanned = found or (find_layout(source, list(read_records(source, separator))), [])
    limits.check_cells(len(layout.rows) + sum(rows.count for rows in scanned), len(layout.variables))
    table = _Table(source, layout, NumberSpelling(source, layout.number_cells(layout.rows), separator))
    parts: list[Record | ScannedRows] = [*layout.rows, *scanned]
    for part in sorted(parts, key=lambda part: part.line):
        if isinstance(part, Record):
            table.add_record(part)
        else:
            table.add_scanned(part)
    return table.problem()


class _Table:
    """The constraints as they are written: the coefficients and then the constant."""

    def __init__(self, source: Source, layout: Layout, spelling: NumberSpelling) -> None:
        self.source, self.layout, self.spelling = source, layout, spelling
        self.columns = [*layout.variables, layout.side]
        self.numbers = NumberList(source)
        self.relations: list[str] = []
        self.names: list[str] = []
        self.objective: tuple[list[Number], Number, str] | None = None
        self.bare_relation, self.side_sign = _BARE[str(source.layout)] if layout.relation is None else ("", 1)

    def add_record(self, row: Record) -> None:
        self.source.line = row.line
        _check_length(self.layout, row)
        relation = self.bare_relation or _relation(self.layout, row)
        numbers = [_number(self.spelling, row, column) for column in self.columns]
        if relation in SENSES:
            if self.objective:
                raise InputError("a second objective")
            self.objective = numbers[:-1], numbers[-1], SENSES[relation]
            return
        if not row.cell(self.layout.side):
            raise InputError("this row's constant is missing")
        self.numbers.extend(numbers)
        self.relations.append(relation)
        self.names.append("" if self.layout.name is None else row.cell(self.layout.name))

    def add_scanned(self, rows: ScannedRows) -> None:
        in_order = np.searchsorted(rows.number_columns, self.columns)
        self.numbers.extend_records(rows.block.numbers.reshape(rows.count, -1).take(in_order, axis=1))
        cells = rows.cells(self.layout.relation)
        meanings = {cell: self.bare_relation or RELATIONS[keyword(cell)] for cell in set(cells)}
        self.relations += map(meanings.__getitem__, cells)
        self.names += rows.cells(self.layout.name)

    def problem(self) -> Problem:
        layout, relations = self.layout, np.array(self.relations, dtype="U2")
        table = self.numbers.records().reshape(-1, len(self.columns))
        table["sign"][:, -1] *= -self.side_sign
        table["sign"][relations == "<="] *= -1
        system = system_of(
            self.source,
            table[:, :-1],
            table[:, -1],
            np.flatnonzero(relations == "=").tolist(),
            _names(layout, self.names, "r"),
            _names(layout, [layout.header.cell(column) for column in layout.variables], "x"),
        )
        return Problem(system, *self.objective) if self.objective else Problem(system)


def _check_length(layout: Layout, row: Record) -> None:
    if len(row.cells) > layout.width:
        raise InputError(f"this row has {len(row.cells)} cells, but the table has {layout.width} columns")
    if layout.relation is None and len(row.cells) <= max([layout.side, *layout.variables[-1:]]):
        raise InputError(f"this row is cut short: the table has {layout.width} columns")


def _relation(layout: Layout, row: Record) -> str:
    """A row's relation or sense."""
    assert layout.relation is not None
    word = keyword(row.cell(layout.relation))
    if word in STRICT:
        raise InputError(f"strict inequalities are not supported; write '{word}='")
    if word not in RELATIONS and word not in SENSES:
        found = f"{quoted(word)} is not a relation" if word else "this row has no relation"
        raise InputError(f"{found}; write <=, >= or =, or max or min for the objective")
    return RELATIONS.get(word, word)


def _number(spelling: NumberSpelling, row: Record, column: int) -> Number:
    cell = row.cell(column)
    try:
        return spelling.value(cell) if cell else 0
    except InputError as error:
        raise InputError(f"column {column + 1}: {error}") from None


def _names(layout: Layout, cells: list[str], prefix: str) -> list[str] | None:
    if not any(cells):
        return None
    return [
        unquote(cell[1:]) if layout.is_ours and cell.startswith("'") else cell or f"{prefix}{position}"
        for position, cell in enumerate(cells, 1)
    ]
