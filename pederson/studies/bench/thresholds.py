"""Sweeps over the digits, their base, and the gamma of the test for zero."""

from argparse import Namespace

from pederson.studies.bench.parameters import Parameter, digits_or, one_of, whole
from pederson.studies.bench.study import Row, crossed, grid

_FLOAT_DIGITS = 16

BASES = Parameter("bases", "2, 10 or both", lambda word: int(one_of("2", "10")(word)), [2, 10], [2, 10], since=2)


def digits_of(precision: int | str) -> int:
    return precision if isinstance(precision, int) else _FLOAT_DIGITS


def threshold_parameters(precisions: list[int | str], gammas: list[int]) -> list[Parameter]:
    return [
        Parameter("precisions", "digits, or float", digits_or("float"), precisions, [9, 16, "float"]),
        Parameter("gammas", "each is tried where it is below the digits", whole(0), gammas, [0, 4, 8]),
    ]


def threshold_cases(options: Namespace) -> list[Row]:
    cases = crossed(grid(precision=options.precisions, gamma=options.gammas), base_cases(options))
    return [
        case
        for case in cases
        if case["gamma"] < digits_of(case["precision"]) and (case["precision"], case.get("base")) != ("float", 10)
    ]


def base_cases(options: Namespace) -> list[Row]:
    """A study without the parameter ``BASES`` has no column for it."""
    return grid(base=options.bases) if "bases" in options else [{}]


def with_bases(rows: list[Row]) -> list[Row]:
    """Rows with no base were computed in binary. float64 goes last, so that the digits line up in both bases."""
    return sorted(({"base": 2} | row for row in rows), key=lambda row: row.get("precision") == "float")
