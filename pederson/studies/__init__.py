"""The numerical studies. Each module has a ``STUDY``, and runs as ``pederson study NAME``."""

NAMES = (
    "random_sets",
    "zero_test",
    "hilbert_errors",
    "hilbert_digits",
    "ill_conditioned",
    "pivot_rules",
    "redundancy",
    "speedups",
    "identities",
    "six_constraints",
)
