"""Read CSV: one constraint a row with a relation column, or a bare matrix whose meaning is given."""

from urllib.parse import unquote

from pederson import limits
from pederson.errors import InputError
from pederson.formats.csv_cells import RELATIONS, STRICT, NumberSpelling, Record, keyword, read_records
from pederson.formats.csv_layout import Layout, find_layout
from pederson.formats.model import matrix
from pederson.formats.source import SENSES, Number, Source
from pederson.rationals import quoted
from pederson.system import Problem, System

# The relation of each bare layout, and the sign that moves its constant to the right-hand side.
_BARE = {"ax-le-b": ("<=", 1), "ax-ge-b": (">=", 1), "ax-plus-b": (">=", -1), "b-plus-ax": (">=", -1)}


def read_csv(source: Source) -> Problem:
    records, separator = read_records(source)
    layout = find_layout(source, records)
    limits.check_cells(len(layout.rows), len(layout.variables))
    numeric = [*layout.variables, layout.side]
    spelling = NumberSpelling(source, (row.cell(at) for row in layout.rows for at in numeric), separator)
    entries: list[Number] = []
    names, equalities, objective = [], [], None
    for row in layout.rows:
        source.line = row.line
        relation, sign = _relation(source, layout, row)
        *coefficients, side = [_number(spelling, row, column) for column in numeric]
        if relation in SENSES:
            if objective:
                raise InputError("a second objective")
            objective = coefficients, side, SENSES[relation]
            continue
        if not row.cell(layout.side):
            raise InputError("this row's constant is missing")
        if relation == "=":
            equalities.append(len(entries) // len(numeric))
        inequality = [-sign * side, *coefficients]
        entries += [-value for value in inequality] if relation == "<=" else inequality
        names.append("" if layout.name is None else row.cell(layout.name))
    table = matrix(entries, len(numeric))
    system = System(
        table[:, 1:],
        table[:, 0],
        equalities,
        row_names=_names(layout, names, "r"),
        variable_names=_names(layout, [layout.header.cell(column) for column in layout.variables], "x"),
    )
    return Problem(system, *objective) if objective else Problem(system)


def _relation(source: Source, layout: Layout, row: Record) -> tuple[str, int]:
    """A row's relation or sense, and the sign that makes its constant a right-hand side."""
    if len(row.cells) > layout.width:
        raise InputError(f"this row has {len(row.cells)} cells, but the table has {layout.width} columns")
    if layout.relation is None:
        if len(row.cells) <= max([layout.side, *layout.variables[-1:]]):
            raise InputError(f"this row is cut short: the table has {layout.width} columns")
        return _BARE[str(source.layout)]
    word = keyword(row.cell(layout.relation))
    if word in STRICT:
        raise InputError(f"strict inequalities are not supported; write '{word}='")
    if word not in RELATIONS and word not in SENSES:
        found = f"{quoted(word)} is not a relation" if word else "this row has no relation"
        raise InputError(f"{found}; write <=, >= or =, or max or min for the objective")
    return RELATIONS.get(word, word), 1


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
