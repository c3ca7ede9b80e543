"""The record of one basis on the way."""

from dataclasses import dataclass

from pederson.arithmetic import Number
from pederson.data.arrays import Array
from pederson.runtime.pickling import keeps_digits
from pederson.textbook.ye import Elimination

PHASE_ONE, PHASE_TWO, BIG_M = "phase I", "phase II", "big-M"


@keeps_digits
@dataclass(frozen=True)
class Step:
    """A basis, in the columns of the standard form, and the pivot that was made from it."""

    phase: str
    basis: tuple[int, ...]
    cost: Number
    penalty: Number
    """The sum of the artificial variables: the cost in phase I, and the coefficient of M."""
    entering: int | None
    leaving: int | None
    elimination: Elimination | None
    columns: tuple[int, ...]
    table: Array | None
    """In a trace: the penalty, the cost and the rows, over the right-hand side and ``columns``."""
