"""What solutions and reductions have in common: a certificate, the check of it, and lossless pickling."""

from __future__ import annotations

import copyreg
import io
import pickle
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from pederson.errors import InputError

if TYPE_CHECKING:
    from pederson.arithmetic import Precision
    from pederson.proof.certificates import Certificate
    from pederson.system import Problem, System


class Provable(ABC):
    precision: Precision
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

    def __getstate__(self) -> dict[str, Any] | bytes:
        return vars(self) if isinstance(self.precision, str) else _pickled_with_all_digits(vars(self))

    def __setstate__(self, state: dict[str, Any] | bytes) -> None:
        vars(self).update(pickle.loads(state) if isinstance(state, bytes) else state)

    @abstractmethod
    def _subject(self) -> Problem | System: ...

    @abstractmethod
    def _certificate(self) -> Certificate | None: ...


def _pickled_with_all_digits(state: dict[str, Any]) -> bytes:
    """Left to itself, mpmath rounds each number to the global precision as it unpickles it."""
    import mpmath

    pickler = pickle.Pickler(buffer := io.BytesIO())
    pickler.dispatch_table = copyreg.dispatch_table | {mpmath.mpf: lambda number: (_whole_mpf, (number._mpf_,))}
    pickler.dump(state)
    return buffer.getvalue()


def _whole_mpf(parts: tuple[int, ...]) -> Any:
    import mpmath

    return mpmath.mp.make_mpf(parts)
