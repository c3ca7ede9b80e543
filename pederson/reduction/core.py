"""Settling the rows of a full-dimensional system: by the kernel, with what it leaves open made good."""

import numpy as np

from pederson import native
from pederson.arrays import Array, as_fractions
from pederson.engine.budget import Budget, LimitReached
from pederson.proof.exact import excess, implying_weights, signs_in_doubt, violated_rows
from pederson.proof.image import image_of
from pederson.proof.methods import Method
from pederson.reduction.findings import Findings
from pederson.solving.implication import row_implication
from pederson.solving.routes import Settings
from pederson.system import System, subsystem


def walk_in_kernel(system: System, exact: bool, threads: int, budget: Budget) -> Findings | None:
    """The kernel's findings, put to the error bounds if ``exact``; or None if it sees no interior."""
    # Floats are their own image, and on a small system the call that says so would show in the time.
    A, b, _, rounded = image_of(system) if system._A.dtype.hasobject else (system._A, system._b, None, False)
    packed = native.compiled.walk(A, b, exact, rounded, threads, budget)
    return packed and Findings(system, packed)


def has_interior_at(system: System, centre: Array) -> bool:
    """Whether every row is positive at ``centre``, other than those that say 0 >= 0."""
    if not np.isfinite(centre).all():
        return False
    values = signs_in_doubt(system, as_fractions(centre))
    return all(value > 0 or (value == 0 and not any(system._A[row])) for row, value in values.items())


def settle_row_by_row(system: System, settings: Settings, budget: Budget) -> Findings:
    """For a set whose interior is too thin for the kernel's walk to see."""
    findings = Findings(system)
    make_good(findings, settings, budget)
    return findings


def make_good(findings: Findings, settings: Settings, budget: Budget) -> None:
    """Settle the rows that the kernel left open, and if exact those that the error bounds did not confirm."""
    system, exact = findings.system, settings.precision == "exact"
    kept = set(findings.rows_with(native.FACET, native.PROVEN_FACET))
    open_rows = findings.rows_with(native.OPEN)
    for row in findings.rows_with(native.REDUNDANT) if exact else []:
        budget.check()
        weights = implying_weights(system, findings.kernel_basis(row), row)
        if weights is not None and kept.issuperset(weights) and not _repeats_later_row(system, row, weights):
            findings.later_weights[row], findings.later_methods[row] = weights, Method.EXACT_SOLVE.value
        else:
            open_rows.append(row)
    added = []
    for row in sorted(open_rows):
        needed = _decide(findings, row, kept, settings, budget)
        if needed or _repeats_later_row(system, row, findings.later_weights[row]):
            findings.later_weights.pop(row, None)
            kept.add(row)
            added.append(row)
    suspects = [*added, *(_doubtful_facets(findings, sorted(kept), bool(added), budget) if exact else [])]
    # The later rows are tried first, so that of rows that say the same thing the first is kept.
    for row in sorted(suspects, reverse=True):
        kept.remove(row)
        if _decide(findings, row, kept, settings, budget):
            kept.add(row)


def _decide(findings: Findings, row: int, kept: set[int], settings: Settings, budget: Budget) -> bool:
    """Record whether the kept rows imply this one. True if it must be kept."""
    found = row_implication(findings.system, row, sorted(kept), settings, budget)
    findings.later_methods[row] = next(iter(found.solution.settled_by))
    findings.later_points.pop(row, None)
    budget.settled_rows = min(budget.settled_rows + 1, len(findings.verdicts))
    if found.point is not None:
        findings.later_points[row] = found.point
        return True
    assert found.weights is not None
    findings.later_weights[row] = found.weights
    return False


def _repeats_later_row(system: System, row: int, weights: dict) -> bool:
    return len(weights) == 1 and min(weights) > row and excess(system, row, weights) == 0


def _doubtful_facets(findings: Findings, kept: list[int], rows_were_added: bool, budget: Budget) -> list[int]:
    """The kernel's facets whose points do not, exactly, violate them alone among the kept rows."""
    doubtful, kept_system = [], subsystem(findings.system, kept)
    unproven = findings.rows_with(native.FACET)
    for row in [*unproven, *(findings.rows_with(native.PROVEN_FACET) if rows_were_added else [])]:
        budget.check()
        point = findings.kernel_point(row)
        violated = violated_rows(kept_system, as_fractions(point)) if np.isfinite(point).all() else []
        if [kept[position] for position in violated] != [row]:
            doubtful.append(row)
        elif findings.verdicts[row] == native.FACET:
            findings.later_methods[row] = Method.EXACT_SOLVE.value
    return doubtful


def walk_on_engine(system: System, settings: Settings, budget: Budget) -> Findings:
    """The system must be known to have an interior."""
    from pederson.engine.search import Search
    from pederson.engine.simplex import find_vertex
    from pederson.engine.tableau import Tableau
    from pederson.engine.walk import walk

    tableau = Tableau(system, settings.precision, settings.gamma)
    tableau.canonicalize(on_step=budget.check)
    search = Search(tableau, budget, settings.callback)
    if find_vertex(search, None) is not None:
        raise LimitReached("rounding errors hid the set's vertices; use more digits")
    findings = Findings(system)
    findings.later_points, findings.later_weights = walk(search)
    method = Method.RATIONAL_PIVOTS if tableau.arithmetic.exact else Method.UNPROVEN
    findings.later_methods = dict.fromkeys(range(system.shape[0]), method.value)
    return findings
