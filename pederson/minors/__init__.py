"""The tableau as ratios of minors, and what follows from that (Pederson 1995, sections 8 to 15)."""

from pederson.minors.identities import check_identities
from pederson.minors.pairs import complete_pair_test, sufficient_pair_test
from pederson.minors.scanning import scan
from pederson.minors.steps import sign_configuration, step_counts
from pederson.minors.table import Minors, canonical_system
from pederson.minors.theorems import check_theorems

__all__ = [
    "Minors",
    "canonical_system",
    "check_identities",
    "check_theorems",
    "complete_pair_test",
    "scan",
    "sign_configuration",
    "step_counts",
    "sufficient_pair_test",
]
