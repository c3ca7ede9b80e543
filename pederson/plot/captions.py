"""The words above a picture."""

from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction

from pederson.data.rationals import format_fraction
from pederson.plot.canvas import shortened
from pederson.plot.scene import Scene
from pederson.status import Status
from pederson.system import row_label

_BOUNDED = ("A single point", "A segment", "A polygon", "A polytope")
LONGEST_NUMBER = 14


def title(scene: Scene) -> list[str]:
    if conflict := scene.reduction.conflict:
        names = ", ".join(shortened(row_label(scene.system, row)) for row in conflict)
        if len(conflict) == 1:
            return [f"Empty: row {names} holds nowhere"]
        return [f"Empty: rows {names} cannot hold together"]
    return [_shape(scene) + ("" if scene.body else ", outside this window"), _outcome(scene)]


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def _shape(scene: Scene) -> str:
    dimension, facets = scene.reduction.dimension, scene.reduction.facets
    assert dimension is not None
    if scene.bounded:
        return _BOUNDED[dimension]
    if not facets:
        return "The whole space" if dimension == scene.variables else ("A line", "A plane")[dimension - 1]
    return "A half-line" if dimension == 1 else "An unbounded set"


def _outcome(scene: Scene) -> str:
    solution = scene.solution
    if solution is None:
        return ""
    if solution.status is not Status.OPTIMAL:
        return solution.message
    assert solution.x is not None
    point = ", ".join(map(_number, solution.x))
    return f"{solution.problem.sense}imum {_number(solution.value)} at ({point})"


def _number(value: Fraction) -> str:
    exact = format_fraction(value)
    if len(exact) <= LONGEST_NUMBER:
        return exact
    context = Context(6, Emin=MIN_EMIN, Emax=MAX_EMAX)
    rounded = context.divide(value.numerator, value.denominator).normalize(context)
    return f"\N{ALMOST EQUAL TO}{rounded:{'f' if abs(rounded.adjusted()) < 6 else 'e'}}"
