"""Checking the options that several calls share."""

from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from typing import Any

from pederson.arithmetic import Precision
from pederson.data.rationals import named_fraction
from pederson.errors import InputError

NOTHING = Fraction(0)


class UnknownOption(InputError, TypeError):
    """Python itself raises a TypeError for an argument that a function does not take."""


def options_of(function: Callable[..., Any]) -> list[str]:
    """Its parameters that have a default."""
    from inspect import Parameter, signature

    return [
        name for name, parameter in signature(function).parameters.items() if parameter.default is not Parameter.empty
    ]


def refuse_unknown(call: str, options: Mapping[str, Any], known: Collection[str]) -> None:
    if unknown := [name for name in options if name not in known]:
        raise UnknownOption(f"{call} has no option {unknown[0]!r}; its options are {', '.join(known)}")


def non_negative(value: Any, name: str) -> Fraction:
    if type(value) is int and value == 0:
        return NOTHING
    size = named_fraction(value, name)
    if size < 0:
        raise InputError(f"{name} must be at least 0, not {value!r}")
    return size


def checked_noise(noise: Any, precision: Precision, runs_tableau: bool = False) -> Fraction:
    size = non_negative(noise, "noise")
    if size and (precision != "exact" or runs_tableau):
        raise InputError(
            "noise is for proven answers, so it needs precision='exact' and none of the options that run the tableau"
        )
    return size
