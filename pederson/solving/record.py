"""What every route of ``solve`` returns."""

from collections.abc import Sequence
from typing import NamedTuple

from pederson.engine.entry import Removal
from pederson.proof.solutions.answers import SolutionAnswer


class Record(NamedTuple):
    """An answer, and what the tableau has to tell of the run if one was used."""

    answer: SolutionAnswer
    removals: Sequence[Removal] = ()
    cycle: list[list[int]] | None = None
    rank: int | None = None
    """That of the matrix by the test for zero, if there was rounding."""
