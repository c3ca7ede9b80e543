"""Write the H-representation of cdd and lrs."""

from collections.abc import Iterator, Sequence

from pederson.data.rationals import format_fraction
from pederson.formats.name_comments import name_comments
from pederson.formats.output import exact_objective, exact_rows
from pederson.system import Problem


def write_ine(problem: Problem) -> Iterator[str]:
    system = problem.system
    rows = [" ".join(map(format_fraction, [constant, *row])) for row, constant in exact_rows(system)]
    yield from name_comments("*", _numbered(system.row_names), _numbered(system.variable_names))
    yield "H-representation"
    if equalities := system.equalities:
        yield f"linearity {len(equalities)} {' '.join(str(row + 1) for row in equalities)}"
    yield "begin"
    # lrs and the exact build of cdd refuse the type "real", so decimals are written as ratios.
    yield f"{len(rows)} {system.shape[1] + 1} rational"
    yield from rows
    yield "end"
    if (objective := exact_objective(problem)) is not None:
        yield " ".join([f"{problem.sense}imize", *map(format_fraction, [problem.constant, *objective])])


def _numbered(names: Sequence[str] | None) -> dict[str, str]:
    return {str(number): name for number, name in enumerate(names or (), 1)}
