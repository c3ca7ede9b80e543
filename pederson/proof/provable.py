"""What solutions and reductions have in common: a certificate, the check of it, and fields that cannot be spoiled."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from pederson.data.generator_lists import Generators
from pederson.errors import InputError
from pederson.proof.certificates import Certificate, passes
from pederson.runtime.float_mode import in_default_float_mode
from pederson.runtime.pickling import Versioned, keeps_digits, whole_mpf
from pederson.system import Problem, System

Value = TypeVar("Value")

_whole_mpf = whole_mpf  # Pickles of release 0.1.0 look for it here.


class handed_out(Generic[Value]):
    """A field that gives a new copy on each reading, so that editing one changes no other answer.

    Unlike a property it can be assigned to, as a plain attribute can.
    """

    def __init__(self, make: Callable[[Any], Value]) -> None:
        self._make = make
        self.__doc__ = make.__doc__

    def __get__(self, result: object, owner: type | None = None) -> Value:
        return self if result is None else self._make(result)  # type: ignore[return-value]


@keeps_digits
class Provable(Versioned, ABC):
    @in_default_float_mode
    def verify(self) -> bool:
        """Check the whole answer in exact arithmetic against the data as given.

        For a rounded result, this says whether its status and basis, or its verdicts, are exactly right.

        >>> from pederson import System, solve
        >>> solve(System([[1], [-3]], [0, 1]), "float").verify()
        True
        """
        certificate = self._certificate()
        return certificate is not None and passes(self._subject(), certificate)

    @in_default_float_mode
    def certificate(self, compact: bool | None = None) -> Certificate:
        """The exact evidence as JSON data, for ``check_certificate`` and ``pederson verify``.

        Args:
            compact: Whether a minimal system gets version 2, which is far smaller and quicker. By default it does
                only if version 1 would be too large for ``pederson verify``. Other answers have one form.

        >>> from pederson import System, solve
        >>> solve(System([[1], [-1]], [-2, 1])).certificate()["status"]
        'infeasible'
        """
        if compact not in (None, True, False):
            raise InputError(f"compact must be True, False or None, not {compact!r}")
        certificate = self._certificate_in_form(compact)
        if certificate is None:
            raise InputError(f"no certificate: {self._stop() or 'this answer is not exactly right'}")
        return certificate

    def _certificate_in_form(self, compact: bool | None) -> Certificate | None:
        return self._certificate()

    @abstractmethod
    def _subject(self) -> Problem | System | Generators: ...

    @abstractmethod
    def _certificate(self) -> Certificate | None: ...

    @abstractmethod
    def _stop(self) -> str:
        """Why the run ended, if it did so at a limit."""
