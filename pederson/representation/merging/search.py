"""The steps by which a hull and a list of vertices are both merged."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from pederson.data.arrays import Array, kernel_floats
from pederson.representation.merging.proposals import LEFT_AS_IT_IS

Placed = TypeVar("Placed")
Exact = TypeVar("Exact")
Merged = TypeVar("Merged")


class Search(ABC, Generic[Placed, Exact, Merged]):
    """``placed`` holds the data in the best frame that has been found so far, and the other fields are of that."""

    placed: Placed
    _floats: Array
    _exact: Exact | None
    _has_close_parts: bool | None

    def best(self) -> tuple[Exact | Merged, str]:
        """The kernel's merged answer, or else the exact one with any close parts merged; and a note for the user."""
        if (merged := self._in_floats()) is not None:
            return merged, ""
        if not self.has_close_parts():
            return self.exact(), ""
        merged = self._from_pieces()
        return (self.exact(), LEFT_AS_IT_IS) if merged is None else (merged, "")

    def exact(self) -> Exact:
        if self._exact is None:
            self._exact = self._prove_exact()
        return self._exact

    def has_close_parts(self) -> bool:
        if self._has_close_parts is None:
            self._has_close_parts = self._are_close(self.exact())
        return self._has_close_parts

    def _take(self, placed: Placed, in_frame: Array, exact: Exact | None = None) -> None:
        self.placed, self._floats = placed, kernel_floats(in_frame)
        self._exact = exact
        self._has_close_parts = None

    @abstractmethod
    def _prove_exact(self) -> Exact: ...

    @abstractmethod
    def _are_close(self, exact: Exact) -> bool:
        """Whether it has parts that the noise might merge."""

    @abstractmethod
    def _in_floats(self) -> Merged | None:
        """From the kernel's proposals. None if there is nothing to merge, or none of them holds."""

    @abstractmethod
    def _from_pieces(self) -> Merged | None:
        """From the exact answer's own parts. None if no such merger holds."""
