"""The user's exact data, as the compiled code takes it."""

from __future__ import annotations

import numpy as np

from pederson import native
from pederson.data.arrays import Array
from pederson.data.decimal_arrays import DecimalArray
from pederson.data.packing import pack_vector
from pederson.runtime.budget import check_time
from pederson.system import System, packed_rows

_NO_CONSTANT = np.zeros(1)


def rows_of(system: System) -> native.Rows:
    """Each row may have been multiplied by a positive number, which leaves the set as it is."""
    A, b = system.stored_A, system.stored_b
    if not A.dtype.hasobject:
        return native.compiled.float_rows(A, b)
    if isinstance(A, DecimalArray) and isinstance(b, DecimalArray):
        other_rows = {row: pack_vector([*A[row], b[row]]) for row in {*A.rows_with_others(), *b.rows_with_others()}}
        return native.compiled.decimal_rows(A.records, b.records, other_rows, check_time)
    return native.compiled.exact_rows(packed_rows(system), *system.shape)


def single_row(normal: Array) -> native.Rows:
    """A stored vector, likewise, as one row through the origin."""
    if normal.dtype.hasobject:
        return native.compiled.exact_rows(pack_vector(normal.tolist()), 1, len(normal))
    return native.compiled.float_rows(normal[None], _NO_CONSTANT)
