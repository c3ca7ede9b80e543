"""Sealed answers: what stands between a proof and the user who reads it.

A search may hand back anything: the answer to another question, or none. So nothing is proven because of where it came
from. An answer is proven if it names the very question that was asked, and only a ``Sealed`` object, which a check in
this package has made and nobody can change, gives an answer a question to name.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple, NoReturn, TypeVar

from pederson.options import NOTHING, Options
from pederson.runtime.budget import LimitReached
from pederson.status import Status

Kind = TypeVar("Kind", bound="Answer")


class ProofFailed(LimitReached):
    """What a search handed over does not hold. That is a fault in this library, and never in the user's data."""

    def __init__(self, what: str) -> None:
        super().__init__(f"{what}; please report this fault")

    def __reduce__(self) -> tuple[Any, ...]:
        return LimitReached, self.args


class Question(NamedTuple):
    """All that an answer depends on. Systems and problems are equal only to themselves."""

    call: str
    subject: Any
    noise: Fraction = NOTHING
    tolerance: Fraction = NOTHING
    detail: Any = None
    """The call's other argument, such as the variables that a projection keeps."""
    tilt: Fraction = NOTHING


class Frozen:
    """An object whose fields are set once, through ``vars`` or ``set_field``. It holds tuples and read-only arrays."""

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")


set_field = object.__setattr__
"""The quicker way, for the few objects that every small call makes."""


class Sealed(Frozen):
    """The record of a check that has passed. Only this package makes one, as tests/test_layers.py sees to."""


class Answer(Frozen):
    """What a result reads its fields from. As it stands, it is that of a run which stopped at a limit."""

    status: Any = Status.LIMIT
    stop = ""
    """Why the run ended, if it did so at a limit."""

    def __init__(self, stop: str) -> None:
        vars(self).update(stop=stop)

    @property
    def question(self) -> Question | None:
        """The one to which this is the proven answer, if there is any."""
        return None


def accepted(answer: Kind, question: Question, options: Options) -> Kind:
    """A search's answer, as a step towards another. In exact precision it must be the proven one."""
    if answer.status is Status.LIMIT:
        raise LimitReached(answer.stop)
    if options.precision == "exact" and answer.question != question:
        raise ProofFailed(f"a step ({question.call}) was not proven")
    return answer
