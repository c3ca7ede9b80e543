"""What a search ends with, and what the proof is asked to confirm."""

from collections.abc import Sequence
from typing import NamedTuple

from pederson.data.arrays import Array
from pederson.status import Status


class Claim(NamedTuple):
    """A status and the basis that is said to show it. It holds no rounded number, so it can be checked."""

    status: Status
    basic_constraints: Sequence[int | None]
    """One a coordinate. ``None`` at position k stands for ``x[k] = 0``."""
    witness: int = 0
    """If infeasible, the row that cannot be satisfied; if unbounded, the coordinate that nothing blocks."""
    sign: int = 1
    """-1 if that row or coordinate is to be read negated, which only equalities and free coordinates allow."""

    @property
    def basis(self) -> list[int]:
        return [row for row in self.basic_constraints if row is not None]


class Numbers(NamedTuple):
    """The numbers behind a claim, as users receive them."""

    x: Array | None = None
    multipliers: Array | None = None
    ray: Array | None = None
