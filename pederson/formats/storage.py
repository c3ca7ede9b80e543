"""The numbers of a file, gathered as decimal records and made into a System."""

import struct
from array import array
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from pederson.data.arrays import Array
from pederson.data.decimal_arrays import OTHER, RECORD, DecimalArray, Records
from pederson.data.number_types import DECIMALS
from pederson.formats.source import Number, Source
from pederson.runtime.budget import check_time
from pederson.system import System, stored_system

_packed = struct.Struct("=Qhb").pack
_RECORD_DIGITS = 2**64
_MOST_BITS = 1400
"""Of a numerator or a denominator that is worth trying as a decimal. That covers the range of float64."""
_WHOLE_FLOATS = 2**53
_POWERS_OF_TEN = np.array([float(10**exponent) for exponent in range(16)])
_FEW_OTHERS = 100


class NumberList:
    """Numbers in the order of their coming. Those that fit no record go to ``source.other_numbers``."""

    def __init__(self, source: Source, numbers: Iterable[Number] = ()) -> None:
        self._others = source.other_numbers
        self._data = bytearray()
        self.extend(numbers)

    def __len__(self) -> int:
        return len(self._data) // RECORD.itemsize

    def extend(self, numbers: Iterable[Number]) -> None:
        for number in numbers:
            self._data += self._record(number)

    def extend_records(self, records: Records) -> None:
        self._data += records.tobytes()

    def records(self) -> Records:
        """A view. Nothing can be added while it is in use."""
        return np.frombuffer(self._data, RECORD)

    def _record(self, number: Number) -> bytes:
        check_time()
        top, bottom = number.as_integer_ratio()
        digits, exponent, sign = abs(top), 0, (top > 0) - (top < 0)
        if bottom > 1 or digits >= _RECORD_DIGITS:
            digits, exponent = _as_decimal(digits, bottom)
        if digits < _RECORD_DIGITS:
            return _packed(digits, exponent, sign)
        self._others.append(Fraction(number) if isinstance(number, int) else number)
        return _packed(len(self._others) - 1, OTHER, 1)


class Entries:
    """The entries of a sparse matrix, each with the line that gave it."""

    def __init__(self, source: Source) -> None:
        self.numbers = NumberList(source)
        self._places = array("i")

    def add(self, row: int, column: int, number: Number, line: int) -> None:
        self._places.extend((row, column, line))
        self.numbers.extend((number,))

    def add_block(self, rows: Array, columns: Array, numbers: Records, lines: Array) -> None:
        self._places.frombytes(np.column_stack([rows, columns, lines]).astype(np.intc).tobytes())
        self.numbers.extend_records(numbers)

    def places(self) -> Array:
        """Views of the rows, the columns and the lines."""
        return np.frombuffer(self._places, np.intc).reshape(-1, 3).T

    def first_repeat(self) -> list[int] | None:
        """The row, the column and the line of the first entry whose place was taken."""
        rows, columns, _ = self.places()
        keys = columns.astype(np.int64)
        keys <<= 32
        keys += rows
        keys.sort()
        if (keys[1:] != keys[:-1]).all():
            return None
        order = np.lexsort((rows, columns))
        return list(self.places()[:, order[1:][keys[1:] == keys[:-1]].min()].tolist())


def are_whole_floats(records: Records) -> bool:
    """Whether these are whole numbers that float64 holds exactly."""
    exponents = records["exponent"]
    if exponents.min(initial=0) < 0 or exponents.max(initial=0) >= len(_POWERS_OF_TEN):
        return False
    return bool(abs(whole_floats(records)).max(initial=0) < _WHOLE_FLOATS)


def whole_floats(records: Records) -> Array:
    return records["digits"] * _POWERS_OF_TEN[records["exponent"]] * records["sign"]


def system_of(
    source: Source,
    A: Array,
    b: Array,
    equalities: Iterable[int],
    row_names: Sequence[str] | None,
    variable_names: Sequence[str] | None,
) -> System:
    """The system on two arrays of records, or on two of ``whole_floats``."""
    stored_A, stored_b = _stored(source, A, b) if A.dtype == RECORD else (A, b)
    return stored_system(
        stored_A,
        stored_b,
        sorted(equalities),
        has_floats=False,
        number_types=DECIMALS,
        row_names=None if row_names is None else tuple(row_names),
        variable_names=None if variable_names is None else tuple(variable_names),
    )


def _stored(source: Source, A: Records, b: Records) -> tuple[Any, Any]:
    if are_whole_floats(b) and are_whole_floats(A):
        return np.ascontiguousarray(whole_floats(A)), whole_floats(b)
    normals, constants = DecimalArray(A, source.other_numbers), DecimalArray(b, source.other_numbers)
    # Rows with other numbers are packed anew for each compiled call, whereas a System keeps its packed Fractions.
    if len(source.other_numbers) > _FEW_OTHERS + A.size // _FEW_OTHERS:
        return normals.fractions, constants.fractions
    return normals, constants


def _as_decimal(top: int, bottom: int) -> tuple[int, int]:
    """The digits and the exponent of a positive ratio. If it fits no record, neither do the digits."""
    if max(top, bottom).bit_length() > _MOST_BITS or (scale := _decimal_scale(bottom)) is None:
        return _RECORD_DIGITS, 0
    multiplier, exponent = scale
    digits = top * multiplier
    while digits % 10 == 0:
        digits //= 10
        exponent += 1
    return digits, exponent


@lru_cache(maxsize=4096)
def _decimal_scale(bottom: int) -> tuple[int, int] | None:
    """The least whole multiplier, and its exponent, with ``1 / bottom == multiplier * 10**exponent``."""
    twos = (bottom & -bottom).bit_length() - 1
    rest, fives = bottom >> twos, 0
    while rest % 5 == 0:
        rest //= 5
        fives += 1
    places = max(twos, fives)
    return (10**places // bottom, -places) if rest == 1 else None
