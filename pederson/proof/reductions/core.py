"""A system with its equalities eliminated, each step checked.

The search proposes which rows are equalities, and a frame for the points on them (native/proof/restriction.h).
None of that is believed. Only the functions here change a ``Core``, and these things stay proven of it:

- every row in ``tight`` is zero on the whole of the system's set;
- ``equalities`` are tight and independent, and the frames span just the points at which they are zero;
- ``rows`` are the system's rows, under their own numbers, in the frames' variables.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pederson import native
from pederson.proof.kernel_rows import rows_of
from pederson.proof.sealing import Sealed, set_field
from pederson.runtime.budget import Budget
from pederson.system import System


class Frame(NamedTuple):
    """New variables z, with x = origin + the sum of z[l] times direction l."""

    vectors: bytes
    """The directions and then the origin, homogeneous and packed."""
    length: int
    used: list[int]
    """The directions that some row depends on. They alone became variables."""


class Cancellation(NamedTuple):
    """Rows that add up to a combination of the equalities that were known by then, under positive weights."""

    rows: Sequence[int]
    equalities: Sequence[int]


class Core(Sealed):
    system: System
    original: native.Rows
    rows: native.Rows
    tight: frozenset[int] = frozenset()
    equalities: tuple[int, ...] = ()
    frames: tuple[Frame, ...] = ()
    cancellations: tuple[Cancellation, ...] = ()
    """Why the tight rows that were not given as equalities are so."""

    def __init__(self, system: System) -> None:
        """With nothing eliminated yet, of which nothing needs to be proven."""
        rows = rows_of(system)
        set_field(self, "system", system)
        set_field(self, "original", rows)
        set_field(self, "rows", rows)
        if system.equality_rows:
            set_field(self, "tight", frozenset(system.equality_rows))


def zero_rows(core: Core) -> set[int]:
    """The rows that say 0 >= 0 wherever the equalities hold."""
    return {row for row, sign in core.rows.constant_rows().items() if sign == 0}


def with_zero_rows_tight(core: Core) -> Core:
    return _with_tight(core, [[row] for row in sorted(zero_rows(core) - core.tight)])


def with_cancelling_rows_tight(core: Core, rows: Sequence[int], weights: bytes) -> Core | None:
    """Rows that add up to nothing under positive weights are each zero on the set, since none can be negative."""
    return _with_tight(core, [rows]) if core.rows.cancel(rows, weights) else None


def restricted(core: Core, equalities: Sequence[int], frame: bytes, budget: Budget) -> Core | None:
    """The system's own rows on some tight ones, in place of whatever had been eliminated."""
    if not core.tight.issuperset(equalities):
        return None
    n = core.original.shape[1]
    checked = core.original.restricted(equalities, frame, n - len(equalities), budget)
    if checked is None:
        return None
    rows, used = checked
    return _changed(core, equalities=tuple(sorted(equalities)), frames=(Frame(frame, n + 1, used),), rows=rows)


def transformed(core: Core, frame: bytes, budget: Budget) -> Core | None:
    """The same set in other variables."""
    n = core.rows.shape[1]
    checked = core.rows.restricted([], frame, n, budget)
    if checked is None:
        return None
    rows, used = checked
    return _changed(core, frames=(*core.frames, Frame(frame, n + 1, used)), rows=rows)


def _with_tight(core: Core, groups: list[Sequence[int]]) -> Core:
    cancellations = (*core.cancellations, *(Cancellation(rows, core.equalities) for rows in groups))
    return _changed(core, tight=core.tight.union(*groups), cancellations=cancellations)


def _changed(core: Core, **fields: object) -> Core:
    changed = Core.__new__(Core)
    vars(changed).update(vars(core), **fields)
    return changed
