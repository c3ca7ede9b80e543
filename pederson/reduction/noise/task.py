"""One call of ``reduce`` with noise, as every step of it needs it."""

from fractions import Fraction
from functools import cached_property

from pederson.data.arrays import Array, nearest_floats
from pederson.data.rationals import nearest_float
from pederson.options import NOTHING
from pederson.proof.reductions.minimal import MinimalProof
from pederson.proof.reductions.noise import allowance
from pederson.reduction.chooser import EXACT, reduce_within
from pederson.reduction.evidence import Empty, Feasible, RowEvidence
from pederson.runtime.budget import Budget
from pederson.solving.noise_route import nearest_point
from pederson.system import System, stored_system

SPARE_LOOSENING = Fraction(1, 64)
"""Of the noise: enough to cover rounding, and little enough to leave a thin row thin."""
LARGEST_ENTRY = 1e300

Proven = tuple[MinimalProof, RowEvidence]


class Task:
    def __init__(self, system: System, noise: Fraction, tolerance: Fraction, threads: int, budget: Budget) -> None:
        self.system = system
        self.noise = noise
        self.tolerance = tolerance
        self.threads = threads
        self.budget = budget
        A, b = (nearest_floats(part).clip(-LARGEST_ENTRY, LARGEST_ENTRY) for part in (system.stored_A, system.stored_b))
        self.floats = stored_system(A, b, system.equality_rows)
        self.float_noise = nearest_float(noise)

    @cached_property
    def nearest(self) -> tuple[Array, Fraction]:
        """A point whose greatest miss of a row is least, and that miss."""
        return nearest_point(self.system, self.budget)

    def allowance(self, row: int) -> Fraction:
        return allowance(self.system, row, self.noise, self.tolerance)

    def float_allowance(self, row: int) -> float:
        return nearest_float(self.allowance(row)) if self.tolerance else self.float_noise

    def reduce_exactly(self, trial_system: System) -> Proven | None:
        """None if it is empty."""
        return proven_part(reduce_within(trial_system, EXACT, NOTHING, self.threads, self.budget))


def proven_part(found: Feasible | Empty | None) -> Proven | None:
    if isinstance(found, Feasible) and isinstance(found.verdicts, MinimalProof):
        return found.verdicts, found.evidence
    return None
