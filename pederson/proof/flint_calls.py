"""The calls of FLINT that can take long, on plain data, so that they can also run in a child process.

FLINT looks at neither the clock nor Ctrl-C, but a process can be ended. This file is that process's whole program,
and so it imports nothing of pederson.
"""

import pickle
import signal
import sys
from collections.abc import Iterable
from typing import Any

Entry = tuple[int, int, int, int]
"""Row, column, numerator and denominator."""
Ratios = list[tuple[int, int]]

_PR_SET_PDEATHSIG = 1


def matrix_of(shape: tuple[int, ...], entries: Iterable[Entry]) -> Any:
    from flint import fmpq, fmpq_mat

    matrix = fmpq_mat(*shape)
    for i, j, top, bottom in entries:
        matrix[i, j] = fmpq(top, bottom)
    return matrix


def ratios(entries: Iterable[Any]) -> Ratios:
    return [(int(entry.p), int(entry.q)) for entry in entries]


def solve(square: Any, sides: Any) -> Ratios | None:
    """None if the matrix is singular."""
    try:
        return ratios(square.solve(sides).entries())
    except ZeroDivisionError:
        return None


def express_last_column(matrix: Any) -> tuple[bool, Ratios | None]:
    """Whether the other columns are independent; and if the last is a combination of them, its weights."""
    count = matrix.ncols() - 1
    reduced, matrix_rank = matrix.rref()
    if matrix_rank < count or (count and reduced[count - 1, count - 1] == 0):
        return False, None
    return True, ratios(reduced[k, count] for k in range(count)) if matrix_rank == count else None


def rank(matrix: Any) -> int:
    return int(matrix.rank())


def _serve() -> None:
    """Read one call from standard input, and write its result."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)  # Do not outlive a parent that is killed.
    name, matrices = pickle.load(sys.stdin.buffer)
    pickle.dump(globals()[name](*(matrix_of(*matrix) for matrix in matrices)), sys.stdout.buffer)


if __name__ == "__main__":
    _serve()
