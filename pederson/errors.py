"""The one error that bad input raises."""

from collections.abc import Collection


class InputError(ValueError):
    """Data, a file or an option cannot be used. It is a ``ValueError``, whose message names the place and the cause.

    >>> from pederson import InputError, System
    >>> try:
    ...     System([[1, 0], [0, "two"]], [0, 0])
    ... except InputError as error:
    ...     print(error)
    A[1, 1]: 'two' is not a finite number
    """


def check_choice(option: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{option} must be one of {', '.join(choices)}, not {value!r}")
