"""Questions around redundancy, each answered with evidence.

All take ``precision`` and a few other options, as ``solve`` does. With noise, a yes holds to within it,
and a no comes with a point that misses by more. proof/verdicts/ has the mathematics.
"""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import partial
from typing import Any

from pederson.arithmetic import Precision
from pederson.compat.modules import keep_old_names
from pederson.errors import InputError
from pederson.options import NOTHING
from pederson.proof.sealing import Question
from pederson.proof.verdicts.bounds import Bound
from pederson.proof.verdicts.questions import ask, inequality_on
from pederson.proof.verdicts.verdict import Grounds, ProvableVerdict
from pederson.runtime.pickling import State
from pederson.searches import Searches
from pederson.solving.tilt import with_sizes_chosen
from pederson.system import System, as_system, row_numbers


@dataclass(frozen=True, eq=False, repr=False)
class Verdict(ProvableVerdict):
    """The answer to a yes-or-no question, with its evidence. It can be used as a bool.

    Attributes:
        holds: True or False; or None if a limit was reached, and using it as a bool is then an error.
        proven: Whether a rigorous check has confirmed it.
        multipliers: A weight for each row that takes part in a yes, by its number.
        margin: The least value of the inequality on the set. With noise it is a lower bound, and with a tilt
            one on the inequality plus ``tilt * sum(abs(x))``.
        touching: Whether an implied inequality meets the set. If not, it is strictly redundant.
        point: The evidence for a no, unless the question says otherwise.
        ray: A direction in which the set has no end.
        row: The row that the verdict is about, in ``contains``.
        parts: The verdicts of a question that is made of several.
        noise: As given, or as ``"auto"`` chose it.
        tilt: Likewise.
        rank_warning: Says so if the test for zero has cost the matrix its rank, and is otherwise empty.

    >>> from pederson import System, implies
    >>> verdict = implies(System([[1], [-1]], [0, 1]), [-1], 3)  # Does 0 <= x <= 1 imply x <= 3?
    >>> bool(verdict), verdict.margin, verdict.verify()
    (True, Fraction(2, 1), True)
    """

    def _exact_twin(self, question: Question) -> Verdict:
        return _ask(question.call, question.subject, question.detail, "exact", {"noise": self.noise, "tilt": self.tilt})

    def _saved(self) -> State:
        state = {own.name: vars(self)[own.name] for own in fields(self) if own.compare}
        if self._grounds is None:
            return state
        question, bound, reduction, is_complete = self._grounds
        grounds = {"call": question.call, "system": question.subject, "detail": question.detail}
        grounds |= {"bound": bound and list(bound), "reduction": reduction, "is_complete": is_complete}
        return state | {"grounds": grounds}

    def _restore(self, state: State) -> None:
        grounds, state = None, {"tilt": NOTHING} | state  # Earlier releases had none.
        if (saved := state.get("grounds")) is not None:
            bound = saved["bound"] and Bound(*saved["bound"])
            question = Question(
                saved["call"], saved["system"], state["noise"], detail=saved["detail"], tilt=state["tilt"]
            )
            grounds = Grounds(question, bound, saved["reduction"], saved["is_complete"])
        vars(self).update({own.name: state[own.name] for own in fields(self) if own.compare}, _grounds=grounds)


_ask = partial(ask, Verdict, Searches, with_sizes_chosen)


def implies(system: System, a: Any, b: Any, precision: Precision = "exact", **options: Any) -> Verdict:
    """Whether ``a @ x + b >= 0`` on the whole set. The verdict's ``margin`` is its least value there.

    If the set is empty the answer is yes, with no margin, and the multipliers show the emptiness.

    Args:
        system: The set.
        a: The inequality's coefficients.
        b: Its constant.
        precision: As for ``solve``.
        **options: ``noise``, ``tilt``, ``gamma``, ``base``, ``max_pivots``, ``time_limit`` and ``progress``, as for
            ``solve``. A yes holds to within ``noise + tilt * sum(abs(x))``, and a no has a point that misses by more.

    >>> from pederson import System, implies
    >>> implies(System([[1, 0], [0, 1]], [0, 0]), [1, 2], 0).multipliers
    {0: Fraction(1, 1), 1: Fraction(2, 1)}
    """
    system = as_system(system)
    return _ask("implies", system, inequality_on(system, a, b), precision, options)


def is_redundant(system: System, row: int, precision: Precision = "exact", **options: Any) -> Verdict:
    """Whether the other rows imply this one. The verdict's ``touching`` then tells if it meets the set.

    Args:
        system: The rows.
        row: The one to test against all the others, so each of two copies is redundant by itself.
        precision: As for ``solve``.
        **options: As for ``implies``.

    >>> from pederson import System, is_redundant
    >>> square = System([[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1]], [0, 0, 1, 1, 0])
    >>> verdict = is_redundant(square, 4)
    >>> verdict.holds, verdict.touching, verdict.multipliers
    (True, True, {0: Fraction(1, 1), 1: Fraction(1, 1)})
    """
    system = as_system(system)
    (row,) = row_numbers([row], system.shape[0], "row")
    return _ask("is_redundant", system, row, precision, options)


def contains(outer: System, inner: System, precision: Precision = "exact", **options: Any) -> Verdict:
    """Whether every point of one set lies in another. If not, the verdict's ``point`` violates ``row`` of ``outer``.

    A yes has in ``parts`` a verdict for each row of ``outer``, and two for an equality.

    Args:
        outer: The set that should be the larger.
        inner: The other, in the same variables.
        precision: As for ``solve``.
        **options: As for ``implies``.

    >>> from pederson import System, contains
    >>> wide, narrow = System([[1], [-1]], [0, 2]), System([[1], [-1]], [0, 1])
    >>> contains(wide, narrow).holds, contains(narrow, wide).row
    (True, 1)
    """
    outer, inner = as_system(outer), as_system(inner)
    if outer.shape[1] != inner.shape[1]:
        raise InputError(f"the outer system has {outer.shape[1]} variables and the inner one {inner.shape[1]}")
    return _ask("contains", inner, outer, precision, options)


def is_empty(system: System, precision: Precision = "exact", **options: Any) -> Verdict:
    """Whether no point satisfies the rows. A yes has ``multipliers`` that give a contradiction, and a no a ``point``.

    Args:
        system: The rows.
        precision: As for ``solve``.
        **options: As for ``implies``.

    >>> from pederson import System, is_empty
    >>> is_empty(System([[1], [-1]], [-2, 1])).holds  # x >= 2, x <= 1
    True
    """
    return _ask("is_empty", as_system(system), None, precision, options)


def is_bounded(system: System, precision: Precision = "exact", **options: Any) -> Verdict:
    """Whether the set is bounded. If not, it holds the verdict's ``point + t * ray`` for all ``t >= 0``.

    The ``parts`` of a yes bound each variable from below, and then minus their sum. Each ``margin`` is that bound.

    Args:
        system: The set.
        precision: As for ``solve``.
        **options: As for ``implies``.

    >>> from pederson import System, is_bounded
    >>> verdict = is_bounded(System([[1]], [0]))
    >>> print(verdict.holds, *verdict.ray)
    False 1
    """
    return _ask("is_bounded", as_system(system), None, precision, options)


def interior_point(system: System, precision: Precision = "exact", **options: Any) -> Verdict:
    """Find a ``point`` of the relative interior: one that lies on no row but those that are zero on the whole set.

    ``multipliers`` are positive on just those inequalities and add up to nothing, which shows that they are zero.
    For an empty set the answer is no, with multipliers that show the emptiness.
    With noise it is the interior point of the system that ``reduce`` keeps, and there are no multipliers.

    Args:
        system: The set.
        precision: As for ``solve``.
        **options: As for ``implies``.

    >>> from pederson import System, interior_point
    >>> (x,) = interior_point(System([[1], [-1]], [0, 1])).point
    >>> 0 < x < 1
    True
    """
    return _ask("interior_point", as_system(system), None, precision, options)


keep_old_names(__name__)
