"""Sweeps over the digits and the gamma of the test for zero."""

from argparse import Namespace

from experiments.studies.bench.parameters import Parameter, digits_or, whole
from experiments.studies.bench.study import Row, grid

_FLOAT_DIGITS = 16


def digits_of(precision: int | str) -> int:
    return precision if isinstance(precision, int) else _FLOAT_DIGITS


def threshold_parameters(precisions: list[int | str], gammas: list[int]) -> list[Parameter]:
    return [
        Parameter("precisions", "digits, or float", digits_or("float"), precisions, [9, 16, "float"]),
        Parameter("gammas", "each is tried where it is below the digits", whole(0), gammas, [0, 4, 8]),
    ]


def threshold_cases(options: Namespace) -> list[Row]:
    pairs = grid(precision=options.precisions, gamma=options.gammas)
    return [pair for pair in pairs if pair["gamma"] < digits_of(pair["precision"])]
