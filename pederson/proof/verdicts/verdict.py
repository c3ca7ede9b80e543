"""The fields of a ``Verdict``, and its certificate."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any, NamedTuple, Self

from pederson.arithmetic import Number
from pederson.checker import verdicts
from pederson.data.arrays import Array, as_fractions, as_stored
from pederson.errors import InputError
from pederson.options import NOTHING
from pederson.proof.certificates import Certificate, certificate_for, listed_rows, passes, stated_sizes
from pederson.proof.exact import exact_weights, tilt_at
from pederson.proof.provable import Provable, holds
from pederson.proof.sealing import Question
from pederson.proof.verdicts.bounds import Bound
from pederson.runtime.float_mode import in_default_float_mode
from pederson.runtime.pickling import Versioned


class Grounds(NamedTuple):
    """What a verdict's certificate needs beside its fields.

    The question's subject is the set. Its detail is the inequality or the outer set, as a system; or the row's number.
    """

    question: Question
    bound: Bound | None = None
    reduction: Provable | None = None
    is_complete: bool = True
    """False for a verdict that an earlier release saved, with too little for a certificate of the whole question."""


class _Copied:
    """A field of which each reading gives a new copy."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, verdict: object, value: Any) -> None:
        vars(verdict)[self._name] = value

    def __get__(self, verdict: object, owner: type | None = None) -> Any:
        value = None if verdict is None else vars(verdict)[self._name]  # On the class it gives the default.
        return None if value is None else value.copy()


@dataclass(frozen=True, eq=False)
class ProvableVerdict(Versioned):
    """Only proof/verdicts/questions.py makes one that is proven."""

    holds: bool | None
    proven: bool = False
    multipliers: dict[int, Number] | None = _Copied()  # type: ignore[assignment]
    margin: Number = None
    point: Array | None = _Copied()  # type: ignore[assignment]
    ray: Array | None = _Copied()  # type: ignore[assignment]
    row: int | None = None
    parts: tuple[Self, ...] = field(default=(), repr=False)
    _grounds: Grounds | None = field(default=None, repr=False, compare=False)
    noise: Fraction = field(default=NOTHING, repr=False)
    rank_warning: str = field(default="", repr=False)
    tilt: Fraction = field(default=NOTHING, repr=False)

    def __bool__(self) -> bool:
        if self.holds is None:
            raise ValueError("a limit was reached, so the answer is neither yes nor no")
        return self.holds

    def __eq__(self, other: object) -> bool:
        return self._compared() == other._compared() if isinstance(other, ProvableVerdict) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._compared())

    @property
    def touching(self) -> bool:
        """For an implied inequality: whether it meets the set. If not, it is strictly redundant."""
        if not self or self.margin is None:
            return False
        if self.tilt:
            return abs(self.margin) <= self.noise + tilt_at(self.tilt, self._bound()["point"])
        return abs(self.margin) <= self.noise if self.noise else self.margin == 0

    @in_default_float_mode
    def verify(self) -> bool:
        """Check the answer to the whole question, and its evidence, in exact arithmetic against the data as given.

        For a rounded verdict, this says whether the yes or the no is exactly right, or the interior point.
        """
        return holds(self._verify)

    @in_default_float_mode
    def certificate(self) -> Certificate:
        """The exact evidence on the whole question as JSON data, for ``check_certificate`` and ``pederson verify``.

        >>> from pederson import System, check_certificate, is_empty
        >>> conflict = System([[1], [-1]], [-2, 1])
        >>> check_certificate(conflict, is_empty(conflict).certificate())
        """
        certificate = self._exact_certificate()
        if certificate is None:
            cause = "a limit was reached" if self.holds is None else "this answer is not exactly right"
            raise InputError(f"no certificate: {cause}")
        return certificate

    def _compared(self) -> tuple[Any, ...]:
        """The fields themselves, since an array is not simply equal to its copy."""
        return tuple(vars(self)[own.name] for own in fields(self) if own.compare)

    def _verify(self) -> bool:
        certificate = self._exact_certificate()
        return (
            self._grounds is not None
            and certificate is not None
            and passes(self._grounds.question.subject, certificate)
        )

    def _exact_certificate(self) -> Certificate | None:
        grounds = self._grounds
        if grounds is None or self.holds is None:
            return None
        if self.proven and grounds.is_complete:
            return self._own_certificate(grounds)
        if grounds.question.call == "interior_point" and self.holds and not (self.noise or self.tilt):
            own = self._own_certificate(grounds)
            return own if passes(grounds.question.subject, own) else None
        twin = self._exact_twin(grounds.question)
        if twin.holds != self.holds or twin._grounds is None or twin._grounds.question != grounds.question:
            return None
        return twin._own_certificate(twin._grounds)

    def _own_certificate(self, grounds: Grounds) -> Certificate:
        """Its claims are this verdict's fields, as the user reads them."""
        call, system, detail = grounds.question.call, grounds.question.subject, grounds.question.detail
        claims = stated_sizes(self.noise, self.tilt)
        if call == "implies":
            claims["inequality"] = listed_rows(detail)["rows"][0]
        elif call == "is_bounded_below":
            claims["direction"] = as_fractions(detail.stored_A[0])
        elif call == "is_redundant":
            claims["row"] = detail
        elif call == "contains":
            claims |= {"outer": listed_rows(detail), "rows": [part.row for part in self._bounding_verdicts(call)]}

        if call == "interior_point" and self.holds:
            claims["point"] = as_fractions(as_stored(self.point))  # type: ignore[arg-type]
            if grounds.reduction is None:
                claims["multipliers"] = exact_weights(self.multipliers or {})
            else:
                claims["reduction"] = grounds.reduction.certificate()
        elif call in ("is_bounded", "is_bounded_below") and not self.holds:
            claims |= {"point": self.point, "ray": self.ray}
        else:
            claims["bounds"] = [verdict._bound() for verdict in self._bounding_verdicts(call)]
        return certificate_for(system, call, "yes" if self.holds else "no", claims, checker=verdicts)

    def _bounding_verdicts(self, call: str) -> list[Self]:
        """Those that each rest on one bound. A part that is not a yes is left out, and the checker then misses it."""
        parts = [part for part in self.parts if part.holds]
        return parts if self.holds and call in ("contains", "is_bounded") else [self, *parts]

    def _bound(self) -> dict[str, Any]:
        """A yes does not show its point, nor a no its multipliers. The certificate needs them for the margin."""
        unshown = Bound() if self._grounds is None or self._grounds.bound is None else self._grounds.bound
        multipliers, point = self.multipliers, self.point
        return {
            "multipliers": unshown.weights if multipliers is None else multipliers,
            "margin": self.margin,
            "point": unshown.point if point is None else point,
        }

    def _exact_twin(self, question: Question) -> Self:
        """The proven verdict on the same question, from a subclass that knows the searches."""
        raise NotImplementedError
