"""A CSV file as cells: its separator, and the way it spells numbers, relations and names."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from pederson.data.rationals import quoted
from pederson.errors import InputError
from pederson.formats.source import PLAIN_SIGNS, SENSES, Number, Source

VERSION = "1"
MARK = re.compile(r"name \(pederson csv (\d{1,9})\)", re.IGNORECASE)
RELATIONS = {"<=": "<=", "=<": "<=", ">=": ">=", "=>": ">=", "=": "=", "==": "="}
STRICT = ("<", ">")

_SEPARATORS = "\t;|, "
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^\w"\n])"?[^\w\n]*\n', re.IGNORECASE)
_ROWS_TO_SAMPLE = 100
_NUMERAL = re.compile(r"[-+(]?\s?[.,]?\d[\d.,'’\s]*+(?:[eE][-+]?\d++|/\d++)?\)?")
_GROUPED = {
    decimal: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}'’\s]\d{{3}})+(?:[{decimal}]\d*)?")
    for decimal, mark in (".,", ",.")
}
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


class Record(NamedTuple):
    """A row that is not blank, with its cells trimmed and no empty cells at its end."""

    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def find_separator(source: Source) -> str:
    declared = _DECLARED_SEPARATOR.match(source.content)
    return declared[1] if declared else max(_SEPARATORS, key=lambda mark: _fitness(source, mark))


def read_records(source: Source, separator: str) -> Iterator[Record]:
    return islice(_records(source, separator), 1 if _DECLARED_SEPARATOR.match(source.content) else 0, None)


def keyword(cell: str) -> str:
    """A relation or a heading as it is looked up. Spreadsheets need an apostrophe before ``=``."""
    return (cell if cell.isascii() else cell.translate(PLAIN_SIGNS)).removeprefix("'").lower()


def is_numeral(cell: str) -> bool:
    """Whether a cell looks like a number, in any spelling."""
    return _NUMERAL.fullmatch(keyword(cell)) is not None


class NumberSpelling:
    """Reads numbers with the file's decimal mark, and with thousands set apart."""

    def __init__(self, source: Source, cells: Iterable[str], separator: str) -> None:
        self.source = source
        self.decimal = source.decimal or decimal_mark(cells)
        self.is_point_usual = separator in ", "

    def value(self, cell: str) -> Number:
        if cell in self.source.numbers and "." not in cell:
            return self.source.numbers[cell]
        word, decimal = keyword(cell), self.decimal or "."
        if not self.decimal and _AMBIGUOUS.fullmatch(word) and not (self.is_point_usual and "." in word):
            raise InputError(f"{quoted(cell)} may have decimals or thousands; name the decimal mark with --decimal")
        if _GROUPED[decimal].fullmatch(word):
            word = re.sub(rf"[^-\d{decimal}]", "", word)
        if ("," if decimal == "." else ".") in word and is_numeral(word):
            raise InputError(f"{quoted(cell)} does not fit the decimal mark {decimal!r} (see --decimal)")
        return self.source.numbers[word.replace(",", ".") if is_numeral(word) else cell]


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark shown by the first number that can be read in only one way."""
    for cell in cells:
        if ("." in cell or "," in cell) and is_numeral(cell) and not _AMBIGUOUS.fullmatch(keyword(cell)):
            last = max(".,", key=cell.rfind)
            return last if cell.count(last) == 1 else ".,".replace(last, "")
    return None


def _records(source: Source, separator: str) -> Iterator[Record]:
    lines = (f"{line}\n" for line in source.lines())
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Record(source.line, cells)
    except csv.Error:
        raise InputError(f"a cell runs past {csv.field_size_limit()} characters; is a quote left open?") from None


def _fitness(source: Source, separator: str) -> tuple[int, int]:
    """How many of the first rows a separator gives a relation, and how many it splits."""
    rows = []
    with suppress(InputError):
        rows = [record.cells for record in islice(_records(source, separator), _ROWS_TO_SAMPLE)]
    relations = sum(
        any(word in RELATIONS or word in SENSES or MARK.fullmatch(word) for word in map(keyword, cells))
        for cells in rows
        if len(cells) > 1
    )
    split = sum(len(cells) > 1 and any(map(is_numeral, cells)) for cells in rows)
    return relations, split
