"""The ways in which a part of an answer gets settled, cheapest first."""

from enum import StrEnum


class Method(StrEnum):
    UNPROVEN = "not proven"
    BOUND = "error bound"
    SMALL_RATIOS = "small ratios"
    EXACT_SOLVE = "exact solve"
    MORE_DIGITS = "more digits"
    VERTICES = "vertices"
    RATIONAL_PIVOTS = "rational pivots"
