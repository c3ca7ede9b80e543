"""Noticing that the test for zero has taken real entries for zeros, and so lowered the rank of the matrix."""

from pederson.proof.linear_algebra import exact_rank
from pederson.system import System


def lost_rank_warning(system: System, basic_rows: int) -> str:
    """For a tableau that found only this many independent rows. It is empty if there truly are no more."""
    if basic_rows >= min(system.shape) or basic_rows >= (rank := exact_rank(system.stored_A)):
        return ""
    return (
        f"the test for zero lowered the rank of the matrix from {rank} to {basic_rows}, "
        "so the answer may be far off: use more digits, or a smaller gamma"
    )
