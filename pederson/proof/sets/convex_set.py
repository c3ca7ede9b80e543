"""One set, given by rows or by generators, with the other forms found when they are needed.

The searches are not trusted. In exact precision every step goes through ``accepted``, which raises ``ProofFailed``
unless it is the proven answer to the very question that was asked here.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from pederson.arithmetic import base_of
from pederson.data.arrays import Array, as_fractions, read_array
from pederson.data.generator_lists import Generators, generator_rows
from pederson.errors import InputError
from pederson.options import EXACT, NOTHING, Options, checked_options, refuse_unknown
from pederson.proof.provable import Provable, answer_of
from pederson.proof.rounding import rounded_system
from pederson.proof.sealing import Frozen, Question, accepted
from pederson.proof.searches import MakeSearches, Searches, accepted_result
from pederson.proof.solutions.answers import SolutionAnswer
from pederson.proof.verdicts.questions import Questions
from pederson.proof.verdicts.verdict import ProvableVerdict
from pederson.runtime.float_mode import in_default_float_mode
from pederson.system import Problem, System

Found = TypeVar("Found")

LIMITS = ("threads", "max_output", "time_limit")


class Minimal(NamedTuple):
    system: System
    dimension: int | None
    """None if the set is empty."""


class ConvexSet(Frozen):
    rows: System
    has_points: bool
    """Whether ``rows`` holds generators, and not inequalities."""
    options: Options
    make_searches: MakeSearches

    def __init__(self, rows: System, has_points: bool, options: Options, make_searches: MakeSearches) -> None:
        vars(self).update(rows=rows, has_points=has_points, options=options, make_searches=make_searches)

    @property
    def variables(self) -> int:
        return self.rows.shape[1]

    @cached_property
    def minimal(self) -> Minimal:
        rows, options = self.rows, self.options
        if self.has_points:
            found = self._result(Question("hull", rows, options.noise), lambda searches: searches.convex_hull(rows))
        else:
            rows = rounded_system(rows, options)
            found = self._result(Question("reduce", rows, options.noise), lambda searches: searches.reduce(rows))
        return Minimal(answer_of(found).system, answer_of(found).dimension)

    @property
    def system(self) -> System:
        return self.minimal.system

    @property
    def is_empty(self) -> bool:
        return self.minimal.dimension is None

    @property
    def inequalities(self) -> System:
        """The rows as given, if rows were given."""
        return self.system if self.has_points else self.rows

    @cached_property
    def vertices(self) -> Provable:
        return self.vertices_with(self.options)

    @cached_property
    def is_bounded(self) -> bool:
        return self.is_empty or self.decide("is_bounded", None, self.options._replace(noise=NOTHING))

    # The steps. Each has the limits to itself.

    def vertices_with(self, options: Options) -> Provable:
        system = self.system
        return self._result(
            Question("vertices", system, options.noise), lambda searches: searches.vertices(system), options
        )

    def projection(self, keep: Sequence[int]) -> Minimal:
        rows, keep = self.inequalities, tuple(keep)
        question = Question("project", rows, self.options.noise, detail=keep)
        found = answer_of(self._result(question, lambda searches: searches.project(rows, keep)))
        return Minimal(found.system, found.dimension)

    def solution(self, problem: Problem) -> SolutionAnswer:
        """With no noise, which the minimal system has already used."""
        options = self.options._replace(noise=NOTHING)
        return accepted(
            self._run(lambda searches: searches.solve(problem), options), Question("solve", problem), options
        )

    def decide(self, call: str, detail: Any, options: Options) -> bool:
        """A yes-or-no question about the minimal system."""
        system = self.system
        verdict = self._run(
            lambda searches: Questions(ProvableVerdict, options, searches).answer(call, system, detail), options
        )
        return bool(verdict)

    def _result(
        self, question: Question, search: Callable[[Searches], Provable], options: Options | None = None
    ) -> Provable:
        options = options or self.options
        return accepted_result(self._run(search, options), question, options)

    @in_default_float_mode
    def _run(self, step: Callable[[Searches], Found], options: Options) -> Found:
        budget = options.new_budget()
        budget.check()
        return budget.run(step, self.make_searches(options, budget))

    # Other sets, with these options or with those of two.

    def from_rows(self, rows: System, options: Options | None = None) -> ConvexSet:
        return ConvexSet(rows, False, options or self.options, self.make_searches)

    def from_generators(self, generators: Generators, options: Options | None = None) -> ConvexSet:
        return ConvexSet(generator_rows(generators), True, options or self.options, self.make_searches)

    def knowing(self, **forms: Any) -> ConvexSet:
        """The same set, with its ``minimal`` form or its ``vertices`` already found."""
        known = ConvexSet(self.rows, self.has_points, self.options, self.make_searches)
        vars(known).update(forms)
        return known

    def options_with(self, other: ConvexSet) -> Options:
        """For a result of both sets. One that is exact and has no noise goes with any other."""
        ours, theirs = self.options, other.options
        if other.variables != self.variables:
            raise InputError(f"one set has {self.variables} variables, and the other has {other.variables}")
        rounds_alike = ours.precision == theirs.precision and base_of(ours.precision) == base_of(theirs.precision)
        if not rounds_alike and not (ours.forgives_nothing or theirs.forgives_nothing):
            raise InputError(f"{self!r} and {other!r} differ in precision or base; give both the same")
        our_limits = {name: getattr(ours, name) for name in LIMITS if getattr(ours, name) != getattr(EXACT, name)}
        precision = theirs.precision if ours.forgives_nothing else ours.precision
        return theirs._replace(precision=precision, noise=max(ours.noise, theirs.noise), **our_limits)

    def vector(self, values: Any, name: str) -> Array:
        """The user's vector in these variables, as Fractions."""
        vector = read_array(values, name, 1)[0]
        if len(vector) != self.variables:
            raise InputError(f"{name} has {len(vector)} entries, but the set has {self.variables} variables")
        return as_fractions(vector)

    def __repr__(self) -> str:
        precision, noise = self.options.precision, self.options.noise
        parts = [f"{self.rows.shape[0]} {'generators' if self.has_points else 'rows'}", f"{self.variables} variables"]
        parts += [f"precision={precision!r}"] * (precision != "exact")
        parts += ["base=10"] * (base_of(precision) == 10)
        parts += [f"noise={float(noise):g}"] * bool(noise)
        return f"Polyhedron({', '.join(parts)})"


def options_for_set(precision: Any = "exact", **given: Any) -> Options:
    refuse_unknown("Polyhedron", given, ("precision", "base", "noise", *LIMITS))
    return checked_options(precision, **given)
