"""Putting made-up findings to the ledger, and judging them in plain fractions."""

import numpy as np
import oracle

from pederson import System, native
from pederson.native import RowVerdict
from pederson.proof.kernel_rows import rows_of
from pederson.runtime.budget import Budget

DROPPED = range(RowVerdict.REDUNDANT_BY_BOUND, RowVerdict.REDUNDANT_BY_MORE_DIGITS + 1)


def solved(matrix, sides):
    """Gauss-Jordan in Fractions, or None for a singular matrix."""
    rows = [[*row, side] for row, side in zip(matrix, sides, strict=True)]
    for j in range(len(rows)):
        if (i := next((i for i in range(j, len(rows)) if rows[i][j]), None)) is None:
            return None
        rows[j], rows[i] = rows[i], rows[j]
        rows = [
            r if r is rows[j] else [a - r[j] / rows[j][j] * b for a, b in zip(r, rows[j], strict=True)] for r in rows
        ]
    return [row[-1] / row[j] for j, row in enumerate(rows)]


def weights_for(table, basis, normal):
    return solved(list(zip(*(table[k][:-1] for k in basis), strict=True)), normal)


def vertex_of(table, basis):
    return solved([table[k][:-1] for k in basis], [-table[k][-1] for k in basis])


def around_origin(system):
    """The rows turned, where need be, to hold at the origin, which a ledger can then take for its centre."""
    signs = np.where(system.b < 0, -1, 1)
    rows = np.flatnonzero(system.b != 0)
    return System((system.A * signs[:, None])[rows], (system.b * signs)[rows])


def ledger_for(system, verdicts, basis=(), points=None, multipliers=None, centre=None):
    """Every facet claims its own point, and every redundant row the one basis. None if the centre is refused."""
    (m, n), rows = system.shape, rows_of(system)
    verdicts = np.broadcast_to(verdicts, m).astype(np.uint8)
    numbers = np.where(verdicts == RowVerdict.FACET, np.arange(m), 0).astype(np.intc)
    points = np.vstack([np.zeros(n) if centre is None else centre, np.zeros((m, n)) if points is None else points])
    multipliers = np.zeros((m, n)) if multipliers is None else multipliers
    parts = verdicts, numbers, points.astype(float), np.array(basis, np.intc), np.array(multipliers, float)
    return native.compiled.open_ledger(
        rows, native.compiled.claimed_classification(rows, *(p.tobytes() for p in parts))
    )


def dropped_rows(ledger):
    ledger.check_redundant(1, Budget())
    return {row: verdict for row, verdict in enumerate(ledger.verdicts) if verdict in DROPPED}


def is_implied(table, row, premises):
    least = oracle.lowest([table[k] for k in premises], table[row])
    return least is not None and least >= 0
