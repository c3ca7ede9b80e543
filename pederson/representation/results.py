"""What the results of ``vertices``, ``convex_hull`` and ``project`` have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pederson import report
from pederson.checker.polyhedra import FORMAT, VERSION
from pederson.data.arrays import Array, as_fractions, fraction_zeros
from pederson.data.generator_lists import Generators
from pederson.proof.certificates import Certificate, certificate_for
from pederson.proof.enumerations.numbers import system_of_rows
from pederson.proof.provable import Provable
from pederson.reduction.call import reduce
from pederson.reduction.evidence import Stopped
from pederson.reduction.result import Reduction
from pederson.representation.run import Accuracy, Run
from pederson.runtime.budget import NumericalFailure
from pederson.status import Status
from pederson.system import System, subsystem, variable_label


class Empty(NamedTuple):
    """The record of an empty set."""

    evidence: Any
    """A ``Reduction``, or a ``VertexProof`` with no points; or None, for the hull of nothing."""


class Representation(Provable):
    """A result is made from a record: ``Stopped``, ``Empty``, or its own kind for a set that is not empty."""

    _QUESTION: str

    def __init__(self, original: System, accuracy: Accuracy, record: Any) -> None:
        self._original, self._accuracy, self._record = original, accuracy, record
        self.precision = accuracy.precision
        self.status = {Stopped: Status.LIMIT, Empty: Status.INFEASIBLE}.get(type(record), Status.FEASIBLE)

    @property
    def noise(self) -> Fraction:
        return self._accuracy.noise

    @property
    def proven(self) -> bool:
        """Whether it has been proven, for this very data, that nothing in the answer is wrong or missing."""
        if self.precision != "exact" or isinstance(self._record, Stopped):
            return False
        if not isinstance(self._record, Empty):
            return self._is_proven()
        evidence = self._record.evidence
        if isinstance(evidence, Reduction):
            return evidence.status is Status.INFEASIBLE and self._proves(evidence, self._original)
        if evidence is None:
            return self._original.shape[0] == 0
        return evidence.system is self._original and not len(evidence.points) and not self.noise

    @property
    def message(self) -> str:
        if self.status is Status.FEASIBLE:
            return ", ".join(f"{count} {name}" for name, count in self._counts().items())
        if self.status is Status.LIMIT:
            return self._stop()
        return "there are no points" if self._QUESTION == "hull" else report.emptiness_message(self.noise)

    def __repr__(self) -> str:
        counts = f"{self.message}, " if self.status is Status.FEASIBLE else ""
        return f"{type(self).__name__}({self.status}, {counts}proven={self.proven})"

    def _repr_html_(self) -> str:
        return report.as_html(self.table())

    def table(self) -> report.Table:
        """The names and texts that the command prints."""
        table = [("status", report.status_text(self.status, self.precision, self.proven))]
        if self.noise:
            table.append(("noise", report.size_text(self.noise)))
        return table + (self._details() if self.status is Status.FEASIBLE else [("meaning", self.message)])

    def data(self) -> dict[str, Any]:
        """What the command prints as JSON."""
        fields = ["status", "proven", "precision", "message", *(["noise"] if self.noise else [])]
        data = report.json_result(f"pederson-{self._QUESTION}", self, fields, self._original)
        return data | {name: report.json_value(value, self.precision) for name, value in self._answer().items()}

    def _proves(self, reduction: Reduction | None, system: System) -> bool:
        return (
            reduction is not None
            and reduction.proven
            and reduction.original is system
            and reduction.noise == self.noise
        )

    def _subject(self) -> System | Generators:
        return self._original

    def _stop(self) -> str:
        return self._record.reason if isinstance(self._record, Stopped) else ""

    def _certificate(self) -> Certificate | None:
        if self.status is Status.LIMIT:
            return None
        if self.precision != "exact":
            exact = self._exact_twin()
            is_alike = exact.status is self.status and (self.status is Status.INFEASIBLE or self._is_like(exact))
            return exact.certificate() if is_alike else None
        fields: dict[str, Any] = {"noise": self.noise} if self.noise else {}
        if self.status is Status.FEASIBLE:
            fields |= self._answer() | self._evidence()
        elif (evidence := self._record.evidence) is not None:
            fields["conflict"] = (evidence if isinstance(evidence, Reduction) else reduce(self._original)).certificate()
        certificate = certificate_for(self._original, self._QUESTION, self.status, **fields)
        return certificate | {"format": FORMAT, "version": VERSION}

    @abstractmethod
    def listing(self, most: int) -> report.Table:
        """The answer itself as names and texts, if it has no more than this many parts."""

    @abstractmethod
    def _is_proven(self) -> bool: ...

    @abstractmethod
    def _counts(self) -> dict[str, int]: ...

    @abstractmethod
    def _details(self) -> report.Table: ...

    @abstractmethod
    def _answer(self) -> dict[str, Any]:
        """The fields that both the JSON and the certificate hold."""

    @abstractmethod
    def _evidence(self) -> dict[str, Any]:
        """The certificate's other fields."""

    @abstractmethod
    def _exact_twin(self) -> Any:
        """The same call in exact precision."""

    @abstractmethod
    def _is_like(self, exact: Any) -> bool:
        """Whether this rounded answer has the parts of the exact one."""


class MinimalRows(Representation):
    """A minimal system. Its record has ``tidied``: what the noise or the precision left of the exact rows."""

    @cached_property
    def system(self) -> System | None:
        """The facets, and then the equalities. For an empty set it is the one row ``-1 >= 0``; at a limit, None."""
        if self.status is Status.LIMIT:
            return None
        if self.status is Status.INFEASIBLE:
            return System(fraction_zeros(1, self._variables), [-1], variable_names=self._names)
        tidied = self._record.tidied
        if tidied is None:
            return system_of_rows(self._exact_rows(), self._variables - self._exact_dimension(), self._names)
        return subsystem(tidied.original, tidied.facets + tidied.equalities, tidied.equalities)

    @property
    def dimension(self) -> int | None:
        if self.status is not Status.FEASIBLE:
            return None
        return self._exact_dimension() if self._record.tidied is None else self._record.tidied.dimension

    def listing(self, most: int) -> report.Table:
        if self.status is not Status.FEASIBLE or sum(self._counts().values()) > most or self.system is None:
            return []
        labels, answer = [variable_label(self.system, j) for j in range(self._variables)], self._answer()
        facets = [("facet", f"{_sum_text(row, labels)} >= 0") for row in answer["facets"]]
        return [("equality", f"{_sum_text(row, labels)} = 0") for row in answer["equalities"]] + facets

    def _counts(self) -> dict[str, int]:
        tidied = self._record.tidied
        facets = self._exact_facet_count() if tidied is None else len(tidied.facets)
        return {"equalities": self._variables - (self.dimension or 0), "facets": facets}

    def _details(self) -> report.Table:
        counts = [(name, str(count)) for name, count in self._counts().items()]
        return [("dimension", f"{self.dimension} of {self._variables}"), *counts]

    def _answer(self) -> dict[str, Any]:
        if self.status is not Status.FEASIBLE or self.system is None:
            return {"dimension": None, "equalities": [], "facets": []}
        rows = self._accuracy.exported(as_fractions(np.column_stack([self.system.stored_b, self.system.stored_A])))
        facets = self._counts()["facets"]
        return {"dimension": self.dimension, "equalities": rows[facets:], "facets": rows[:facets]}

    def _is_like(self, exact: MinimalRows) -> bool:
        return self._counts() == exact._counts()

    @property
    @abstractmethod
    def _variables(self) -> int: ...

    @property
    @abstractmethod
    def _names(self) -> tuple[str, ...] | None: ...

    @abstractmethod
    def _exact_dimension(self) -> int: ...

    @abstractmethod
    def _exact_facet_count(self) -> int: ...

    @abstractmethod
    def _exact_rows(self) -> Array:
        """The facets and then the equalities, each with its constant last."""


def _sum_text(row: Array, labels: list[str]) -> str:
    """A row whose constant comes first."""
    terms = [(value, label) for value, label in zip(row, ["", *labels], strict=True) if value]
    sizes = [
        label if label and abs(value) == 1 else f"{report.brief(abs(value))} {label}".strip() for value, label in terms
    ]
    text = " ".join(f"{'-' if value < 0 else '+'} {size}" for (value, _), size in zip(terms, sizes, strict=True))
    return text[2:] if text[0] == "+" else f"-{text[2:]}"


def tidy(unit_rows: Array, equality_count: int, names: tuple[str, ...] | None, run: Run) -> Reduction:
    """Reduce an exact answer with the call's noise or precision."""
    system = run.accuracy.rounded(system_of_rows(unit_rows, equality_count, names))
    tidied = run.clean(system)
    if tidied.status is not Status.FEASIBLE:
        raise NumericalFailure("the set is too thin for its rows to be rounded; use exact precision")
    return tidied


def neighbour_lists(edges: Iterable[Iterable[int]], numbers: dict[int, int]) -> list[list[int]]:
    """The edges between the listed parts, which ``numbers`` gives their places."""
    neighbours: list[list[int]] = [[] for _ in numbers]
    for first, second in edges:
        if first in numbers and second in numbers:
            neighbours[numbers[first]].append(numbers[second])
            neighbours[numbers[second]].append(numbers[first])
    return list(map(sorted, neighbours))
