"""The one error that bad input raises."""

from collections.abc import Collection


class InputError(ValueError):
    """Data, a file or an option cannot be used. The message names the place and the cause."""


def check_choice(option: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{option} must be one of {', '.join(choices)}, not {value!r}")
