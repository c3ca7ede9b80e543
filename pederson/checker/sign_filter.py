"""Showing that most of many rows are positive at a point, many times as fast as by a dot product each.

The rows and the point are cut down to short whole numbers, with a bound on what that loses. Each column of the rows
is then packed into one long integer, with a field for each row, so that one product works on all the rows at once.
It uses the standard library alone, and no floats.
"""

import operator
import re

BITS = 28
_TOP_BIT_CLEAR = re.compile(rb"[\x00-\x7f]")


class SignFilter:
    """For rows and points of ``length`` whole numbers each."""

    def __init__(self, rows: list[list[int]], length: int) -> None:
        # With u = 2^BITS, scale a row and a point so that no entry exceeds u in size, and round each entry down.
        # A product of two entries moves by at most u + u, so a rounded value of at least the margin shows the true
        # one to be positive.
        margin = (2 * length << BITS) + 1
        largest_value = length << 2 * BITS
        self._field_bytes = (largest_value + margin).bit_length() // 8 + 1
        self._total_bytes = self._field_bytes * len(rows)
        # A field will hold half + value - margin. That is within its range, and has the top bit set if value >= margin.
        half = 1 << (8 * self._field_bytes - 1)
        self._offsets = self._packed([half - margin] * len(rows))
        # The sum of entry k times 256^(k field_bytes). Entries are raised by u to be packed, and lowered again.
        raised = self._packed([1 << BITS] * len(rows))
        columns = zip(*map(_shortened, rows), strict=True)
        self._columns = [self._packed([entry + (1 << BITS) for entry in column]) - raised for column in columns]

    def doubtful_rows(self, point: list[int]) -> list[int]:
        """The positions of the rows that may be negative or zero at the point. The others are positive."""
        fields = sum(map(operator.mul, self._columns, _shortened(point)), self._offsets)
        top_bytes = fields.to_bytes(self._total_bytes, "little")[self._field_bytes - 1 :: self._field_bytes]
        return [match.start() for match in _TOP_BIT_CLEAR.finditer(top_bytes)]

    def _packed(self, values: list[int]) -> int:
        return int.from_bytes(b"".join(value.to_bytes(self._field_bytes, "little") for value in values), "little")


def _shortened(vector: list[int]) -> list[int]:
    largest = max(map(abs, vector)) or 1
    return [(entry << BITS) // largest for entry in vector]
