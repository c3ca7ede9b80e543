"""The one error that bad input raises."""


class InputError(ValueError):
    """Data, a file or an option cannot be used. The message names the place and the cause."""
