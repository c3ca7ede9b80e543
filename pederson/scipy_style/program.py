"""scipy's blocks and bounds as one system ``A x + b >= 0``."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from pederson import limits
from pederson.arithmetic import Float64
from pederson.data.arrays import Array, as_fractions, joined, read_array, unconverted
from pederson.errors import InputError
from pederson.runtime.budget import timed
from pederson.scipy_style.counterparts import WrongType
from pederson.system import Problem, stored_system

BLOCKS = ("ineqlin", "eqlin", "lower", "upper")
ENDLESS = 1e20
"""From this size on, scipy takes a bound or an entry of ``b_ub`` for infinite."""


class Block(NamedTuple):
    """Rows of one kind, ``sign * (A @ x - sides) >= 0``, for the user's entries at ``positions``."""

    A: Array
    sides: Array
    sign: int
    positions: Array
    size: int
    has_floats: bool


class Program(NamedTuple):
    """``blocks`` go by scipy's names. ``kept`` marks those of their rows that ``problem`` has."""

    problem: Problem
    blocks: dict[str, Block]
    kept: Array

    @property
    def constraint_count(self) -> int:
        """How many rows of the problem come before the bounds."""
        return int(self.kept[: self.blocks["ineqlin"].size + self.blocks["eqlin"].size].sum())

    def by_block(self, values: Array, zero: Any) -> dict[str, Array]:
        """One value for each row of the problem, as one for each row of each block."""
        spread = np.full(len(self.kept), zero)
        spread[self.kept] = values
        parts, start = {}, 0
        for name, block in self.blocks.items():
            parts[name] = spread[start : (start := start + len(block.sides))]
        return parts


def read_program(c: Any, A_ub: Any, b_ub: Any, A_eq: Any, b_eq: Any, bounds: Any, in_floats: bool) -> Program:
    objective, _ = _vector(c, "c")
    n = len(objective)
    if not n:
        raise InputError("c must have at least one entry")
    limits.check_cells(0, n)
    with _reading(bounds):
        lows, highs = _pairs(bounds, n).T
        lower, upper = _bounds(lows, 1), _bounds(highs, -1)
    inequalities, equations = _constraints(A_ub, b_ub, "ub", n), _constraints(A_eq, b_eq, "eq", n)
    blocks = dict(zip(BLOCKS, (inequalities, equations, lower, upper), strict=True))
    A = joined([block.A * block.sign for block in timed(blocks.values())])
    b = joined([block.sides * -block.sign for block in blocks.values()])
    limits.check_cells(len(b), n)
    equal = np.repeat([name == "eqlin" for name in blocks], [len(block.sides) for block in blocks.values()])
    kept = np.ones(len(b), dtype=bool)
    if in_floats:
        A, b, objective = map(Float64().array, (A, b, objective))
        kept = equal | (b < ENDLESS)
    if A.dtype != b.dtype:
        A, b = as_fractions(A), as_fractions(b)
    if not kept.all():
        A, b = A[kept], b[kept]
    has_floats, equalities = any(block.has_floats for block in blocks.values()), np.flatnonzero(equal[kept]).tolist()
    system = stored_system(np.ascontiguousarray(A), b, equalities, has_floats=has_floats)
    return Program(Problem(system, objective, sense="min"), blocks, kept)


@contextmanager
def _reading(values: Any) -> Iterator[None]:
    """As in scipy, bad input is a TypeError too if it is no array of numbers at all."""
    try:
        yield
    except InputError as error:
        try:
            if not hasattr(values, "toarray"):
                with warnings.catch_warnings(action="ignore"):  # of masked entries, which the error names
                    np.asarray(values, dtype=float)
        except (TypeError, ValueError, OverflowError):
            raise WrongType(*error.args) from None
        raise


def _vector(values: Any, name: str) -> tuple[Array, bool]:
    """Any shape with at most one axis longer than 1 will do, a bare number included."""
    with _reading(values):
        if not hasattr(values, "toarray"):
            array = unconverted(values, name)
            values = array.reshape(-1) if array.size in (1, *array.shape) else array
        return read_array(values, name, 1)


def _constraints(matrix: Any, sides: Any, suffix: str, n: int) -> Block:
    with _reading(matrix):
        A, floats_in_A = (np.zeros((0, n)), False) if matrix is None else read_array(matrix, f"A_{suffix}", 2)
    b, floats_in_b = (np.zeros(0), False) if sides is None else _vector(sides, f"b_{suffix}")
    if not A.size and not len(b):
        A = np.zeros((0, n))
    if A.shape[1] != n:
        raise InputError(f"A_{suffix} has {A.shape[1]} columns but c has {n} entries")
    if len(A) != len(b):
        raise InputError(f"A_{suffix} has {len(A)} rows but b_{suffix} has {len(b)} entries")
    return Block(A, b, -1, np.arange(len(b)), len(b), floats_in_A or floats_in_b)


def _pairs(bounds: Any, n: int) -> Array:
    pairs = unconverted((0, None) if bounds is None else bounds, "bounds").astype(object)
    if not pairs.size:
        return _pairs(None, n)
    if pairs.shape not in ((n, 2), (2,), (1, 2), (2, 1)) or any(
        isinstance(entry, list | tuple | np.ndarray) and np.ndim(entry) for entry in pairs.flat
    ):
        raise InputError(f"bounds must be one (lower, upper) pair, or one for each of the {n} variables")
    return np.broadcast_to(pairs.reshape(-1, 2), (n, 2))


def _bounds(entries: Array, sign: int) -> Block:
    given = [entry.item() if isinstance(entry, np.ndarray) else entry for entry in entries]
    # nan, which differs from itself, is what None becomes in an array of floats.
    absent = np.array([entry != entry or entry in (None, -sign * math.inf) for entry in given])
    # No number reaches an infinite bound on the wrong side, so its row is 0 >= 1.
    impossible = np.array([entry == sign * math.inf for entry in given])
    filled = [sign if unusable else entry for entry, unusable in zip(given, absent | impossible, strict=True)]
    sides, has_floats = read_array(filled, "bounds", 1)
    positions = np.flatnonzero(~absent)
    A = np.zeros((len(positions), len(given)))
    A[range(len(positions)), positions] = ~impossible[positions]
    return Block(A, sides[positions], sign, positions, len(given), has_floats)
