"""``project``, and its result."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from pederson.arithmetic import Precision
from pederson.data.arrays import Array, as_fractions, fraction_zeros, nonzero_weights
from pederson.errors import InputError
from pederson.options import options_of, refuse_unknown
from pederson.proof.enumerations import numbers
from pederson.proof.enumerations.cones import unit_floats, whole_rows
from pederson.proof.enumerations.projections import ProjectionProof
from pederson.proof.provable import handed_out
from pederson.reduction.result import Evidence, Reduction
from pederson.representation.projection_methods import Steps, project_exactly
from pederson.representation.results import Empty, MinimalRows, tidy
from pederson.representation.run import Accuracy, Run
from pederson.runtime.budget import Budget, NumericalFailure, Progress
from pederson.runtime.float_mode import in_default_float_mode
from pederson.solving.exact_route import solve_exactly
from pederson.status import Status
from pederson.system import Problem, System, as_system, row_numbers, variable_label

LEAST_REACH = 1e-14
"""Floats can tell no smaller difference, whatever the precision."""


@in_default_float_mode
def project(
    system: System | Problem,
    keep: Iterable[int | str],
    precision: Precision = "exact",
    *,
    gamma: float | None = None,
    base: int | None = None,
    noise: Any = 0,
    threads: int = 1,
    max_output: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    **unknown: Any,
) -> Projection:
    """Find the minimal system for the values that some variables take on a set, and prove that no facet is missing.

    Args:
        system: The rows. A problem's objective is ignored.
        keep: The variables that stay, in the order wanted: by number from 0, or by name. Unnamed ones are x1, x2, ...
        precision: ``"exact"``, which is proven; ``"float"``; or a number of digits. The last two round the data and
            the answer, and drop the rows that rounding could explain.
        gamma: As for ``reduce``.
        base: As for ``solve``.
        noise: How far each row's value may be off. The system is reduced with it, and so is the projection, each of
            whose rows has a largest coefficient of size 1.
        threads: How many share the work.
        max_output: As for ``vertices``, but it counts facets too.
        time_limit: Stop with the status ``"limit"`` after this many seconds.
        progress: Called now and then with the numbers of steps made, and of rows settled in the present stage.

    >>> from pederson import System, project
    >>> shadow = project(System([[1, 0], [-1, 1], [-1, -1]], [0, 0, 4]), keep=[0])
    >>> shadow, sorted(zip(shadow.system.A[:, 0].astype(int).tolist(), shadow.system.b.astype(int).tolist()))
    (Projection(feasible, 0 equalities, 2 facets, proven=True), [(-1, 2), (1, 0)])
    """
    if unknown:
        refuse_unknown("project", unknown, options_of(project))
    run, system = Run(precision, gamma, base, noise, threads, max_output, time_limit, progress), as_system(system)
    kept = variable_numbers(system, keep)
    return Projection(system, run.accuracy, run.attempt(_project, system, kept), kept)


def variable_numbers(system: System, variables: Iterable[int | str]) -> list[int]:
    n = system.shape[1]
    if isinstance(variables, str) or not isinstance(variables, Iterable):
        raise InputError(f"keep must be a list of variables, such as [{variables!r}]")
    labels, found = [variable_label(system, j) for j in range(n)], []
    for variable in variables:
        if isinstance(variable, str):
            if labels.count(variable) != 1:
                raise InputError(
                    f"keep: {'several variables are' if variable in labels else 'no variable is'} named {variable!r}"
                )
            found.append(labels.index(variable))
        elif isinstance(variable, bool) or not hasattr(variable, "__index__") or not 0 <= operator.index(variable) < n:
            raise InputError(f"keep: there is no variable {variable!r} among {n}, counting from 0")
        else:
            found.append(operator.index(variable))
    if not found or len(set(found)) < len(found):
        raise InputError("keep must list at least one variable, and none twice")
    return found


class Projected(NamedTuple):
    """The record of a projection that is not empty. With noise or rounding, the proof is of the cleaned system."""

    proof: ProjectionProof
    steps: Steps
    cleaned: Reduction | None = None
    tidied: Reduction | None = None


def _project(system: System, keep: list[int], run: Run) -> Projected | Empty:
    cleaned = run.clean(run.accuracy.rounded(system))
    if cleaned.status is Status.INFEASIBLE or cleaned.system is None:
        return Empty(cleaned)
    if run.accuracy.is_plain:
        return Projected(*project_exactly(cleaned, keep, run))
    reduction = run.reduce_exactly(cleaned.system)
    if reduction.status is Status.INFEASIBLE:
        raise NumericalFailure("the set is too thin for this precision; use exact precision, perhaps with noise")
    proof, steps = project_exactly(reduction, keep, run)
    tidied = tidy(_rows_of(proof, always_unit=True), len(proof.equalities), _names_of(system, keep), run)
    return Projected(proof, steps, cleaned, tidied)


def _rows_of(proof: ProjectionProof, always_unit: bool) -> Array:
    return numbers.direction_table(proof.facets + proof.equalities, len(proof.keep) + 1, always_unit)


def _names_of(system: System, keep: list[int]) -> tuple[str, ...] | None:
    """Unnamed variables keep their labels too, where they would otherwise get other ones."""
    needs_none = system.variable_names is None and keep == list(range(len(keep)))
    return None if needs_none else tuple(variable_label(system, j) for j in keep)


class Projection(MinimalRows):
    """The minimal system of a projection. The facets come in no particular order.

    Attributes:
        system: The facets and then the equalities, in the variables of ``keep``.
        dimension: None if the set is empty.
        keep: The numbers of the variables that stayed.

    >>> from pederson import System, project
    >>> shadow = project(System([[-1, 1], [-1, -1]], [0, 4]), keep=["x1"])
    >>> shadow.system.A.tolist(), shadow.system.b.tolist(), shadow.why(0).multipliers
    ([[Fraction(-1, 1)]], [Fraction(2, 1)], {0: Fraction(1, 2), 1: Fraction(1, 2)})
    """

    _QUESTION = "project"

    def __init__(self, original: System, accuracy: Accuracy, record: Any, keep: list[int]) -> None:
        super().__init__(original, accuracy, record)
        self._keep = keep

    @property
    def original(self) -> System:
        return self._original

    @handed_out
    def keep(self) -> list[int]:
        return self._keep.copy()

    @in_default_float_mode
    def why(self, row: int) -> Evidence:
        """The ``multipliers`` under which the original rows add up to a row of ``system``.

        They are positive, except on equalities, and on rows that noise or rounding made equalities.

        Args:
            row: Its number in ``system``.
        """
        if self.status is not Status.FEASIBLE:
            raise InputError(f"there are no rows to explain: {self.message}")
        (row,) = row_numbers([row], sum(self._counts().values()), "why")
        proof, _, cleaned, tidied = self._record
        place = row if tidied is None else (tidied.facets + tidied.equalities)[row]
        vectors = (proof.facets + proof.equalities)[place : place + 1]
        weights = _weights(proof, numbers.direction_table(vectors, len(self._keep) + 1, tidied is not None)[0])
        if cleaned is not None:
            kept = sorted(cleaned.equalities + cleaned.facets)
            arithmetic = self._accuracy.arithmetic
            weights = {kept[i]: arithmetic.export(arithmetic.number(weight)) for i, weight in weights.items()}
        return Evidence("combination", weights)

    def data(self) -> dict[str, Any]:
        return super().data() | {"keep": self.keep, "variable_names": self._names}

    @property
    def _variables(self) -> int:
        return len(self._keep)

    @property
    def _names(self) -> tuple[str, ...] | None:
        return _names_of(self._original, self._keep)

    def _exact_dimension(self) -> int:
        return len(self._keep) - len(self._record.proof.equalities)

    def _exact_facet_count(self) -> int:
        return len(self._record.proof.facets)

    def _exact_rows(self) -> Array:
        return _rows_of(self._record.proof, always_unit=False)

    def _is_proven(self) -> bool:
        proof, _, cleaned, tidied = self._record
        if not self.noise:
            return proof.system is self._original and proof.keep == self._keep and tidied is None
        is_chained = self._proves(cleaned, self._original) and proof.system is cleaned.system
        return is_chained and proof.keep == self._keep and self._proves(tidied, tidied.original)

    def _evidence(self) -> dict[str, Any]:
        proof, steps, cleaned, tidied = self._record
        fields: dict[str, Any] = {"keep": self.keep}
        if tidied is not None:
            exact = Projection(proof.system, Accuracy(), Projected(proof, steps), self._keep).certificate()
            return fields | {"cleaned": cleaned.certificate(), "exact": exact, "tidied": tidied.certificate()}
        if proof.lifted is None:
            fields["eliminated"] = [variable for variable, _ in steps[1:]]
            return fields | {"reductions": [reduction.certificate() for _, reduction in steps]}
        n, (generators, lines, order) = self._original.shape[1], proof.lifted
        rows = self._exact_rows()
        return fields | {
            "points": numbers.point_table([generator for generator in generators if generator[-1]], n),
            "rays": numbers.direction_table([generator for generator in generators if not generator[-1]], n),
            "lines": numbers.direction_table(lines, n),
            "order": order,
            "reasons": [_weights(proof, row) for row in [*rows, *-rows[len(proof.facets) :]]],
        }

    def _is_like(self, exact: MinimalRows) -> bool:
        """Each exact row must be near a rounded one, to half the digits."""
        if not super()._is_like(exact) or self.system is None or exact.system is None:
            return False
        ours, theirs = (unit_floats(whole_rows(part), len(self._keep) + 1) for part in (self.system, exact.system))
        reach = max(float(self._accuracy.rounding) ** 0.5, LEAST_REACH)
        return all((abs(ours - row).max(axis=1) <= reach).any() for row in theirs)

    def _exact_twin(self) -> Projection:
        return project(self._original, self._keep)


def _weights(proof: ProjectionProof, row: Array) -> dict[int, Fraction]:
    """A row of the projection touches the set, so the multipliers of its minimum add up to it, constant and all."""
    objective = fraction_zeros(proof.system.shape[1])
    objective[proof.keep] = as_fractions(row[:-1])
    multipliers = solve_exactly(Problem(proof.system, objective, sense="min"), (), Budget()).numbers().multipliers
    assert multipliers is not None, "exact arithmetic refutes a row that was proven"
    return nonzero_weights(multipliers)
