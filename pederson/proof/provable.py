"""What solutions and reductions have in common: a certificate, and the check of it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from pederson.errors import InputError

if TYPE_CHECKING:
    from pederson.proof.certificates import Certificate
    from pederson.system import Problem, System


class Provable(ABC):
    _stop = ""
    """Why the run ended, if it did so at a limit."""

    def verify(self) -> bool:
        """Check the whole answer in exact arithmetic against the data as given.

        For a float or mpmath result: whether its status and basis, or its verdicts, are exactly right.
        """
        from pederson.proof.certificates import passes

        certificate = self._certificate()
        return certificate is not None and passes(self._subject(), certificate)

    def certificate(self) -> Certificate:
        """The exact evidence as JSON data, for ``check_certificate`` and ``pederson verify``."""
        certificate = self._certificate()
        if certificate is None:
            raise InputError(f"no certificate: {self._stop or 'this answer is not exactly right'}")
        return certificate

    @abstractmethod
    def _subject(self) -> Problem | System: ...

    @abstractmethod
    def _certificate(self) -> Certificate | None: ...
