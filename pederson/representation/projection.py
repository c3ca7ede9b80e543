"""``project``, and its result."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from pederson.arithmetic import Precision
from pederson.checker.merged import MOST_DISTANCE
from pederson.compat.modules import keep_old_names
from pederson.data.arrays import Array, as_fractions, fraction_zeros
from pederson.data.rationals import to_fraction
from pederson.options import EXACT, NOTHING, Options, checked_options, options_of, refuse_unknown
from pederson.proof.enumerations import numbers
from pederson.proof.enumerations.answers import Enumeration
from pederson.proof.enumerations.cones import unit_floats, whole_rows
from pederson.proof.enumerations.projections import ProjectionRows, restored_projection
from pederson.proof.enumerations.results import ProvableProjection
from pederson.proof.exact import Weights
from pederson.proof.merging.projections import MergedProjection
from pederson.proof.provable import Provable, answer_of
from pederson.proof.rounding import forgiven_share
from pederson.proof.sealing import ProofFailed
from pederson.representation.enumeration import Vertices
from pederson.representation.hulls import Hull
from pederson.representation.projection_routes import project_within
from pederson.representation.results import RowsRepresentation, result_of
from pederson.representation.steps import enumerate_or_stop, with_auto_replaced
from pederson.runtime.budget import Progress
from pederson.runtime.float_mode import in_default_float_mode
from pederson.runtime.pickling import State
from pederson.solving.exact_route import weights_at_optimum
from pederson.solving.tilt import penalised
from pederson.system import Problem, System, as_system, gain, variable_numbers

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
        precision: ``"exact"``, which is proven; ``"float"``; or a number of digits. The last two merge as
            ``noise="auto"`` does, or more if the precision is coarser, and round the answer.
        gamma: As for ``vertices``.
        base: As for ``solve``.
        noise: How far each row's value may be off, or ``"auto"``. The system is reduced with it, and the projection is
            flattened and merged as a hull is. The answer is proven to be within its ``distance``.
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
    options = checked_options(
        precision, gamma, base, noise, threads=threads, max_output=max_output, time_limit=time_limit, progress=progress
    )
    system = as_system(system, options.precision)
    kept = tuple(variable_numbers(system, keep))
    options = with_auto_replaced(system, options)
    return Projection(system, options, enumerate_or_stop("project", project_within, system, options, kept), kept)


class Projection(RowsRepresentation, ProvableProjection):
    """The minimal system of a projection. The facets come in no particular order.

    Attributes:
        system: The facets and then the equalities, in the variables of ``keep``.
        dimension: None if the set is empty.
        keep: The numbers of the variables that stayed.
        distance: How far the set can be from the exact projection of the rows as ``reduce`` leaves them, both ways; at
            most 1000 times the noise. If they are unbounded, the shadow of ``x`` may be off by
            ``distance * (1 + |x|)``. None if the set is empty.

    >>> from pederson import System, project
    >>> shadow = project(System([[-1, 1], [-1, -1]], [0, 4]), keep=["x1"])
    >>> shadow.system.A.tolist(), shadow.system.b.tolist(), shadow.why(0).multipliers
    ([[Fraction(-1, 1)]], [Fraction(2, 1)], {0: Fraction(1, 2), 1: Fraction(1, 2)})
    """

    def data(self) -> dict[str, Any]:
        return super().data() | {"variable_names": self._answer.variable_names}

    def _weights_at_optimum(self, problem: Problem) -> Weights:
        """With noise, a row of an unbounded set may be a sum of rows only up to a tilt.

        Too small a tilt leaves the program unbounded; or lets it end far out, where rounding has closed the set.
        """
        if self._options.forgives_nothing:
            return weights_at_optimum(problem)
        noise = self._answer.noise if isinstance(self._answer, MergedProjection) else NOTHING
        for tilt in (NOTHING, noise / MOST_DISTANCE, noise):
            with suppress(ProofFailed):
                weights = _weights_with_tilt(problem, tilt)
                if not noise or _gives_the_constant(weights, problem, MOST_DISTANCE * noise):
                    return weights
        return _weights_with_tilt(problem, MOST_DISTANCE * noise)

    def _evidence_for_list(self) -> dict[str, Any]:
        answer = self._answer
        if isinstance(answer, MergedProjection):
            return {name: link.certificate() for name, link in _links_of(answer).items()}
        proof, steps = answer.proof, answer.steps
        if proof.lifted is None:
            reductions = [reduction.certificate() for _, reduction in steps]
            return {"eliminated": [variable for variable, _ in steps[1:]], "reductions": reductions}
        n, (generators, lines, order), rows = self._original.shape[1], proof.lifted, proof.table()
        return {
            "points": numbers.point_table([generator for generator in generators if generator[-1]], n),
            "rays": numbers.direction_table([generator for generator in generators if not generator[-1]], n),
            "lines": numbers.direction_table(lines, n),
            "order": order,
            "reasons": [self._reason(row) for row in [*rows, *-rows[proof.facet_count :]]],
        }

    def _reason(self, row: Array) -> Weights:
        objective = fraction_zeros(self._original.shape[1])
        objective[self.keep] = row[:-1]
        return weights_at_optimum(Problem(self._original, objective, sense="min"))

    def _evidence_by_faces(self) -> None:
        return None

    def _exact_answer(self) -> Enumeration:
        return enumerate_or_stop("project", project_within, self._original, EXACT, self._keep)

    def _is_like(self, exact: RowsRepresentation) -> bool:
        """Each exact row must be near a rounded one, to half the digits."""
        if not super()._is_like(exact) or self.system is None or exact.system is None:
            return False
        ours, theirs = (unit_floats(whole_rows(part), len(self.keep) + 1) for part in (self.system, exact.system))
        reach = max(float(forgiven_share(self._options)) ** 0.5, LEAST_REACH)
        return all((abs(ours - row).max(axis=1) <= reach).any() for row in theirs)

    def _saved_proof(self) -> State:
        answer = self._answer
        if isinstance(answer, MergedProjection):
            return {"links": _links_of(answer), "noise": answer.noise, "note": answer.note}
        return {"proof": answer.proof.saved(), "steps": answer.steps}

    def _restored_answer(self, system: System, options: Options, keep: Sequence[int], saved: State) -> Enumeration:
        if "links" not in saved:
            return ProjectionRows(system, options, restored_projection(system, keep, saved["proof"]), saved["steps"])
        links = saved["links"]
        exact, listed, hull = (
            answer_of(links[name]) if name in links else None for name in ("exact", "vertices", "hull")
        )
        before, note = links.get("cleaned"), saved["note"]
        return MergedProjection(
            system,
            options,
            keep,
            saved["noise"],
            reduced_before=before,
            exact=exact,
            listed=listed,
            hull=hull,
            note=note,
        )


def _links_of(answer: MergedProjection) -> dict[str, Provable]:
    """As results, under the names that a certificate gives them."""
    links: dict[str, Any] = {
        "cleaned": answer.reduced_before,
        "exact": answer.exact and result_of(Projection, answer.exact),
        "vertices": answer.listed and result_of(Vertices, answer.listed),
        "hull": answer.hull and result_of(Hull, answer.hull),
    }
    return {name: link for name, link in links.items() if link is not None}


def _weights_with_tilt(problem: Problem, tilt: Fraction) -> Weights:
    weights = weights_at_optimum(penalised(problem, tilt) if tilt else problem)
    return {row: weight for row, weight in weights.items() if row < problem.system.shape[0]}


def _gives_the_constant(weights: Weights, problem: Problem, slack: Fraction) -> bool:
    """To within the slack, as a share of the objective's size."""
    constants = problem.system.stored_b
    total = sum(weight * to_fraction(constants[row]) for row, weight in weights.items())
    size = sum(map(abs, as_fractions(gain(problem)))) + abs(problem.constant)
    return abs(total - problem.constant) <= slack * size


keep_old_names(__name__)
