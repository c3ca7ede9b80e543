"""Points, rays and lines in files: the V-representation of cdd and lrs (.ext), and points in CSV."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from pederson import limits
from pederson.data.arrays import as_fractions
from pederson.data.generator_lists import Generators, generator_rows, split_generators
from pederson.data.number_types import read_from_text
from pederson.data.rationals import format_fraction
from pederson.errors import InputError, check_choice
from pederson.formats import files
from pederson.formats.csv_cells import (
    RELATIONS,
    NumberSpelling,
    Record,
    find_separator,
    is_numeral,
    keyword,
    read_records,
)
from pederson.formats.decoding import read_text
from pederson.formats.ine_read import read_ine
from pederson.formats.name_comments import escaped, name_comments
from pederson.formats.source import Source
from pederson.runtime.float_mode import in_default_float_mode
from pederson.system import System, variable_label

GENERATOR_FORMATS = ("ext", "csv")

Names = tuple[str, ...] | None

_MARK = re.compile(r"^[^\S\n]*+(?:v\W?representation|hull[^\S\n]*+$)", re.IGNORECASE | re.MULTILINE)
_OTHER_MARK = re.compile(r"^[^\S\n]*+h\W?representation", re.IGNORECASE | re.MULTILINE)
_BEGIN = re.compile(r"^[^\S\n]*+begin\b", re.IGNORECASE | re.MULTILINE)
_TOTALS = ("total", "totals", "sum", "grand total")
_NOT_POINTS = "this file lists inequalities, not points; pederson vertices finds its points"


def read_generators(
    source: files.File, format: str | None = None, *, encoding: str | None = None, decimal: str | None = None
) -> Generators:
    """The points, rays and lines in an ``.ext`` file, or the points in a CSV file. Nothing is rounded.

    Args:
        source: A path, ``"-"`` for standard input, or an open file.
        format: ``"ext"`` or ``"csv"``. By default the extension or else the content decides.
        encoding: The code page of a file that is not Unicode.
        decimal: The decimal mark in CSV, ``"."`` or ``","``.

    >>> from io import StringIO
    >>> from pederson import convex_hull, read_generators
    >>> convex_hull(*read_generators(StringIO("x,y\\n0,0\\n1,0\\n0,0.5\\n0.1,0.1"))).extreme
    [0, 1, 2]
    """
    return read_named_generators(source, format, encoding, decimal)[0]


@in_default_float_mode
def read_named_generators(
    file: files.File, format: str | None, encoding: str | None, decimal: str | None
) -> tuple[Generators, Names]:
    """With the names of the variables, if the file has them."""
    if format is not None:
        check_choice("format", format, GENERATOR_FORMATS)
    if decimal is not None:
        check_choice("decimal", decimal, (".", ","))
    name, content = files.label(file), read_text(file, encoding)
    # Without its mark, a V-representation is laid out as an H-representation is.
    source = Source(name, _MARK.sub("", content), decimal, None)
    format = format or _extension(name)
    try:
        if not content or content.isspace():
            raise InputError("the file is empty")
        if format != "csv" and (format == "ext" or _BEGIN.search(content)):
            if _OTHER_MARK.search(content) or not (format == "ext" or _MARK.search(content)):
                raise InputError(_NOT_POINTS)
            return _read_ext(source)
        if format in ("ine", "lp", "mps"):
            raise InputError(_NOT_POINTS)
        return _read_csv(source)
    except InputError as error:
        raise InputError(f"{name}:{source.line}: {error}") from None


@in_default_float_mode
def write_generators(generators: Any, target: files.File, format: str | None = None) -> None:
    """Write points, rays and lines exactly, as lrs and cddlib read them. CSV takes points alone.

    Args:
        generators: The result of ``vertices``, or a ``Generators``.
        target: A path, ``"-"`` for standard output, or an open file. A path that ends in ``.gz`` is compressed.
        format: ``"ext"`` or ``"csv"``. By default the extension decides, and with no extension it is ``"ext"``.

    >>> from pederson import System, vertices, write_generators
    >>> write_generators(vertices(System([[3]], [-1])), "-")
    V-representation
    begin
    2 2 rational
    1 1/3
    0 1
    end
    """
    if format is not None:
        check_choice("format", format, GENERATOR_FORMATS)
    if not all(hasattr(generators, part) for part in Generators._fields):
        raise InputError(f"expected the result of vertices or a Generators, not {type(generators).__name__}")
    if getattr(generators, "status", None) == "limit":
        raise InputError(f"there is nothing to write: {generators.message}")
    names = generators.original.variable_names if hasattr(generators, "original") else None
    rows = generator_rows(Generators(generators.points, generators.rays, generators.lines), names)
    if (format or generator_format_for(target)) == "ext":
        files.write_text(target, "".join(f"{line}\n" for line in _ext_lines(rows)))
    elif all(rows.stored_b):
        files.write_text(target, _csv_text(rows))
    else:
        raise InputError(f"{files.label(target, '<stdout>')}: CSV cannot hold rays or lines; use .ext")


def generator_format_for(target: files.File) -> str:
    if (format := _extension(files.label(target)) or "ext") not in GENERATOR_FORMATS:
        raise InputError(f"{files.label(target)}: the extension names no format for points; use .ext or .csv")
    return format


def _extension(name: str) -> str:
    return os.path.splitext(name.lower().removesuffix(".gz"))[1][1:]


def _read_ext(source: Source) -> tuple[Generators, Names]:
    """A row is a point if it starts with 1, or with a positive number that divides it, and a ray if with 0."""
    table = read_ine(source).system
    vectors, kinds = table.stored_A, table.stored_b
    is_line = np.isin(np.arange(len(kinds)), table.equality_rows)
    if faults := np.flatnonzero((kinds < 0) | (is_line & (kinds != 0))).tolist():
        wanted = "0, since 'linearity' makes it a line" if is_line[faults[0]] else "1 for a point, or 0 for a ray"
        raise InputError(f"row {faults[0] + 1} must start with {wanted}")
    points, divisors = vectors[kinds > 0], kinds[kinds > 0]
    if (divisors != 1).any():
        points = as_fractions(points) / as_fractions(divisors)[:, None]
    parts = points, vectors[(kinds == 0) & ~is_line], vectors[is_line]
    return Generators(*(read_from_text(as_fractions(part)) for part in parts)), table.variable_names


def _read_csv(source: Source) -> tuple[Generators, Names]:
    """A point a row. There may be a title, a row of headings, and columns of text or with no heading."""
    separator = find_separator(source)
    records = _without_title(source, list(read_records(source, separator)))
    headings = records[0].cells
    # A first row with numbers in it is a point, unless it is pandas's: a gap, and then the numbers of the columns.
    has_header = not headings[0] or not any(map(is_numeral, headings))
    rows = records[has_header:]
    labels = [j for j in range(len(headings)) if rows and not any(is_numeral(row.cell(j)) for row in rows)]
    columns = [j for j in range(len(headings)) if j not in labels and (headings[j] or not has_header)]
    if any(keyword(row.cell(j)) in RELATIONS for row in rows for j in labels):
        raise InputError(_NOT_POINTS)
    if not columns:
        raise InputError("no column holds numbers")
    for j in (j for j in labels if j > 0):
        source.line = records[0].line
        source.warn(f"column {j + 1} holds no number, and is passed over")
    limits.check_cells(len(rows), len(columns))
    spelling = NumberSpelling(source, (row.cell(j) for row in rows for j in columns), separator)
    points = np.empty((len(rows), len(columns)), dtype=object)
    for k, row in enumerate(rows):
        source.line = row.line
        if any(keyword(row.cell(j)) in _TOTALS for j in labels):
            raise InputError("this row is a total, not a point; delete it or rename it")
        if not columns[-1] < len(row.cells) <= len(headings):
            raise InputError(f"this row has {len(row.cells)} cells, but the table has {len(headings)} columns")
        points[k] = [_coordinate(row, j, spelling) for j in columns]
    return Generators(read_from_text(points)), tuple(headings[j] for j in columns) if has_header else None


def _without_title(source: Source, records: list[Record]) -> list[Record]:
    """The rows before the table are shorter than its last row, and start with text."""
    if not records:
        raise InputError("there are no points")
    width = len(records[-1].cells)
    first = next(k for k, row in enumerate(records) if len(row.cells) >= width or is_numeral(row.cell(0)))
    if first:
        source.line = records[0].line
        source.warn(f"the table is taken to start on line {records[first].line}")
    return records[first:]


def _coordinate(row: Record, column: int, spelling: NumberSpelling) -> Any:
    try:
        return spelling.value(row.cell(column))
    except InputError as error:
        raise InputError(f"column {column + 1}: {error}") from None


def _ext_lines(rows: System) -> Iterator[str]:
    m, n = rows.shape
    yield from name_comments("*", {}, {str(j): name for j, name in enumerate(rows.variable_names or (), 1)})
    yield "V-representation"
    if lines := rows.equality_rows:
        yield f"linearity {len(lines)} {' '.join(str(row + 1) for row in lines)}"
    yield "begin"
    yield f"{m} {n + 1} rational"
    for row in as_fractions(np.column_stack([rows.stored_b, rows.stored_A])).tolist():
        yield " ".join(map(format_fraction, row))
    yield "end"


def _csv_text(rows: System) -> str:
    """A heading is kept from being read as a number, or by a spreadsheet as a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    labels = [escaped(variable_label(rows, j), "") for j in range(rows.shape[1])]
    writer.writerow(label if label[:1].isalpha() else f"_{label}" for label in labels)
    writer.writerows(map(format_fraction, point) for point in as_fractions(split_generators(rows)[0]).tolist())
    return text.getvalue()
