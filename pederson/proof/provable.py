"""The part of every result that ``proven`` speaks for: the flag, the fields that it covers, and ``verify``.

The public result classes add words, tables and notes on the run. They have no hand in these fields.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import Any, Generic, Self, TypeVar

import numpy as np

from pederson.compat.modules import keep_old_names
from pederson.errors import InputError
from pederson.options import Options
from pederson.proof.certificates import Certificate, passes
from pederson.proof.sealing import ProofFailed, Question
from pederson.runtime.budget import LimitReached
from pederson.runtime.float_mode import in_default_float_mode, is_default_float_mode
from pederson.runtime.pickling import State, Versioned
from pederson.status import Status

Value = TypeVar("Value")

_getattr_in_default_mode: Callable[[object, str], Any] = in_default_float_mode(getattr)


class handed_out(Generic[Value]):
    """A field that is worked out on each reading. Unlike a property it can be assigned to, as a plain attribute can."""

    def __init__(self, make: Callable[[Any], Value]) -> None:
        self._make = make
        self.__doc__ = make.__doc__

    def __get__(self, result: object, owner: type | None = None) -> Value:
        return self if result is None else self._make(result)  # type: ignore[return-value]


class AnswerField(Generic[Value]):
    """A result's field that is its answer's of the same name. It too can be assigned to."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, result: Provable | None, owner: type | None = None) -> Value:
        """What an answer keeps is a tuple or a read-only array. The user gets a list or an array of their own."""
        if result is None:
            return self  # type: ignore[return-value]
        value: Any = (getattr if is_default_float_mode() else _getattr_in_default_mode)(result._answer, self._name)
        if type(value) is tuple:
            value = list(map(list, value)) if value and type(value[0]) is tuple else list(value)
        elif type(value) is np.ndarray and not value.flags.writeable:
            value = value.copy()
        return value


class Provable(Versioned, ABC):
    """A result holds the question that was asked, and whatever answer the search came back with."""

    _options: Options
    _answer: Any

    @property
    def proven(self) -> bool:
        """Whether a rigorous check has confirmed the whole answer, for this very question."""
        return self._options.precision == "exact" and self._answer.question == self._question()

    @handed_out
    def status(self) -> Any:
        return self._answer.status

    @handed_out
    def precision(self) -> Any:
        return self._options.precision

    @property
    def noise(self) -> Fraction:
        return self._options.noise

    @property
    def tilt(self) -> Fraction:
        return self._options.tilt

    @in_default_float_mode
    def verify(self) -> bool:
        """Check the fields, as they read now, in exact arithmetic against the data as given.

        For a rounded result, this says whether its status and basis, or its verdicts, are exactly right.
        docs/precision.md names the few fields that are not checked.

        >>> from pederson import System, solve
        >>> solve(System([[1], [-3]], [0, 1]), "float").verify()
        True
        """
        return holds(self._verify)

    @in_default_float_mode
    def certificate(self, compact: bool | None = None) -> Certificate:
        """The exact evidence as JSON data, for ``check_certificate`` and ``pederson verify``.

        Args:
            compact: Whether a minimal system gets version 2, which is far smaller and quicker. By default it does
                only if version 1 would be too large for ``pederson verify``. With True, an exact hull or list of
                vertices gets its version 2 where that is the quicker to check. Other answers have one form.

        >>> from pederson import System, solve
        >>> solve(System([[1], [-1]], [-2, 1])).certificate()["status"]
        'infeasible'
        """
        if compact not in (None, True, False):
            raise InputError(f"compact must be True, False or None, not {compact!r}")
        exact = self._exact_counterpart()
        if exact is None or not (exact.proven or exact.verify()):
            raise InputError(f"no certificate: {self._answer.stop or 'this answer is not exactly right'}")
        return exact._certificate(compact)

    def _saved(self) -> State:
        return self._saved_parts() | {"added": fields_added_to(type(self), vars(self))}

    def _restore(self, state: State) -> None:
        self._restore_parts(state)
        vars(self).update(state["added"])

    def _verify(self) -> bool:
        exact = self._exact_counterpart()
        if exact is None or exact._question() != self._question():
            return False
        certificate = exact._certificate(exact._verifies_compactly())
        return passes(exact._subject(), certificate) and exact._other_fields_agree()

    def _exact_counterpart(self) -> Self | None:
        if self._answer.status is Status.LIMIT:
            return None
        return self if self._options.precision == "exact" else self._exact_twin()

    def _verifies_compactly(self) -> bool:
        return False

    @abstractmethod
    def _question(self) -> Question: ...

    @abstractmethod
    def _subject(self) -> Any:
        """As ``check_certificate`` takes it."""

    @abstractmethod
    def _certificate(self, compact: bool | None) -> Certificate:
        """Its claims are the result's own fields, as the user reads them."""

    @abstractmethod
    def _other_fields_agree(self) -> bool:
        """Whether the fields that a certificate has no place for fit those that it has."""

    @abstractmethod
    def _exact_twin(self) -> Self | None:
        """For a rounded result: the exact one, if that says the same but for rounding."""

    @abstractmethod
    def _saved_parts(self) -> State:
        """The question, the answer and the notes on the run, as plain data."""

    @abstractmethod
    def _restore_parts(self, state: State) -> None: ...


def fields_added_to(kind: type, fields: State) -> State:
    """Those that a user has put on a result, such as a label."""
    public = (name for name in fields if not name.startswith("_") and name not in ("problem", "original", "pivots"))
    return {name: fields[name] for name in public if not hasattr(kind, name)}


def answer_of(result: Provable) -> Any:
    """For the steps that build on a result."""
    return result._answer


def holds(check: Callable[[], bool]) -> bool:
    """Run a check for which untrusted code writes the evidence. Evidence that cannot be had shows nothing."""
    try:
        return check()
    except ProofFailed:
        return False
    except (LimitReached, MemoryError):
        raise  # The check was not made.
    except Exception:
        return False


keep_old_names(__name__)
