"""Pickles of release 0.1.0 look for this class here. It was a cache, which loading discards."""

from typing import Any, NamedTuple


class Image(NamedTuple):
    A: Any
    b: Any
    scales: Any
    rounded: bool
