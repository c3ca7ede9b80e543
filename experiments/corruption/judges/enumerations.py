"""The judges of ``Vertices``, ``Hull`` and ``Projection``.

With noise, the promises speak of a kept system or of moved points that the result does not show. So each example comes
with a *model*: the clean set of which it is a slightly wrong copy. Its angles are blunt, so an answer with a small
distance must have the model's shape. One that owns to a large distance need only be that near.
With no noise the model is the set itself.
"""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

from experiments.corruption.examples import box, table_of
from experiments.corruption.geometry import (
    ONE,
    ZERO,
    Table,
    Vector,
    cone_of,
    dimension_of,
    dot,
    generators_of,
    holds_on,
    hull_of,
    is_bounded,
    is_empty,
    is_minimal,
    least_miss,
    loosened,
    negated,
    neighbours,
    projection_of,
    rank,
    unit,
    zeros_of,
)
from experiments.corruption.judges.evidence import (
    beyond_verify,
    require,
    require_point,
    require_ray,
    require_rows,
    shortfall,
)
from experiments.corruption.reading import Reading, Refused

REACH = 10
"""Times the noise. Each example's real features are far larger."""
MOST_DISTANCE = 1000
FLOAT_ACCURACY = Fraction(1, 10**7)


def judge_vertices(table: Table, model: Table, noise: Fraction, found: Reading) -> None:
    _judge_status(model, found)
    points, rays, lines = found.points, found.rays, found.lines
    listed = [*((*x, ONE) for x in points), *(_scaled((*ray, ZERO)) for ray in rays)]
    generators = (*listed, *((*line, ZERO) for line in lines))
    rows_of_list = partial(hull_of, Table(model.n, generators, tuple(range(len(listed), len(generators)))))
    if _is_coarse(found, noise):
        _require_within(rows_of_list(), model, found.distance)
        return
    if noise and found.distance == 0 and len(lines) < len(generators_of(model).equalities):
        _require_within(rows_of_list(), model, REACH * noise)  # A line was not found, and the exact answer is right.
        return
    for x in points:
        require_point("points", table, x, REACH * noise)
    for ray in [*rays, *lines, *map(negated, lines)]:
        require(
            not noise or all(dot(side, _scaled((*ray, ZERO))) >= -REACH * noise for side in table.sides),
            "rays: one leaves",
        )
        if not noise:
            require_ray(table, ray)
    expected = generators_of(model)
    require(len(lines) == rank(lines) == len(expected.equalities), "lines: they are not a basis")

    # A vertex or an extreme ray is known by the rows that are zero on it, whichever slice of the lines it lies in.
    rows = [*model.rows, unit(model.n + 1, model.n)]
    ours = [zeros_of(vector, rows, REACH * noise) for vector in listed]
    theirs = {zeros_of(vector, rows) for k, vector in enumerate(expected.rows) if k not in expected.equalities}
    require(set(ours) == theirs, "points, rays: they are not the set's")
    require(noise or len(ours) == len(theirs), "points, rays: one is listed twice")

    _require_near("float_points", found.float_points, points)
    with beyond_verify():
        for own, vector in zip(found.incidence, listed, strict=True):
            near, not_far = (zeros_of(vector, table.rows, size) for size in (noise, REACH * noise))
            require(near <= set(own) <= not_far and list(own) == sorted(own), f"incidence: {own} is wrong")
        if len(ours) == len(theirs):
            _require_lists("adjacency", found.adjacency, neighbours(ours))


def judge_hull(generators: Table, model: Table, noise: Fraction, hull: Reading) -> None:
    """The model's generators are numbered as the others are."""
    _judge_status(hull_of(model), hull)
    if _is_coarse(hull, noise):
        _require_within(hull.system, hull_of(model), hull.distance)
        return
    system = _judged_rows(hull_of(model), noise, hull)
    floats = hull.float_system
    require(floats.equalities == system.equalities, "float_system: it has other equalities")
    _require_near("float_system", floats.rows, list(map(_scaled, system.rows)))
    if not model.rows:
        require(hull.extreme == hull.incidence == hull.adjacency == (), "extreme: an empty hull has no parts")
        return
    # An answer that was left unmerged has the exact vertices, and is right.
    is_exact = hull.distance == 0 and len(hull.extreme) > len(_corners_of(model))
    _judge_extreme(generators if is_exact else model, hull.extreme)
    with beyond_verify():
        _judge_facets(generators, system, hull_of(generators if is_exact else model), noise, hull)


def _zeros_of_points(generators: Table) -> list[frozenset[int]]:
    return [zeros_of(vector, cone_of(generators).rays) for vector in generators.rows if vector[-1]]


def _corners_of(generators: Table) -> set[frozenset[int]]:
    """A point is a vertex just if no other lies on all of its facets and on more."""
    zeros = _zeros_of_points(generators)
    return {own for own in zeros if not any(own < other for other in zeros)}


def _judge_extreme(generators: Table, extreme: Sequence[int]) -> None:
    zeros, corners = _zeros_of_points(generators), _corners_of(generators)
    require_rows("extreme", extreme, len(zeros))
    require({zeros[k] for k in extreme} == corners, "extreme: they are not the vertices")
    require(len(extreme) == len(corners), "extreme: a vertex is listed twice")


def _judge_facets(generators: Table, system: Table, model: Table, noise: Fraction, hull: Reading) -> None:
    points_and_rays = generators.rows[: len(generators.rows) - len(generators.equalities)]
    on_rows = [zeros_of(_scaled(row), points_and_rays, REACH * noise) for row in system.rows]
    if noise:
        # The points may have been moved, so one that is near a row need not be listed.
        are_near = all(set(ours) <= near for ours, near in zip(hull.incidence, on_rows, strict=True))
        require(are_near, "incidence: a point is far from its row")
    else:
        _require_lists("incidence", hull.incidence, list(map(sorted, on_rows)))

    # The vertices, rays and lines that two facets share span a cone. A ridge's is one dimension short of a facet's.
    facets, dimension = range(len(system.rows) - len(system.equalities)), dimension_of(system)
    vectors = generators_of(model).rows
    faces = [{vector for vector in vectors if abs(dot(system.rows[i], vector)) <= REACH * noise} for i in facets]

    def share_a_ridge(i: int, j: int) -> bool:
        return i != j and rank(tuple(sorted(faces[i] & faces[j]))) + 1 == dimension

    if len(set(on_rows)) == len(on_rows):
        _require_lists("adjacency", hull.adjacency, [[j for j in facets if share_a_ridge(i, j)] for i in facets])


def judge_projection(table: Table, model: Table, keep: Sequence[int], noise: Fraction, shadow: Reading) -> None:
    _judge_status(model, shadow)
    require(shadow.keep == tuple(keep), "keep: these are other variables")
    if _is_coarse(shadow, noise):
        _require_within(shadow.system, projection_of(model, keep), shadow.distance)
        return
    system = _judged_rows(projection_of(model, keep), noise, shadow)
    if is_empty(model):
        return
    signed = set(table.equalities)
    if noise:  # It may have made equalities of the rows that are within it of zero.
        nearest = loosened(table, least_miss(table))
        signed |= {i for i, row in enumerate(table.rows) if holds_on(nearest, negated(row), noise)}
    for i, row in enumerate(system.rows):
        with suppress(Refused), beyond_verify():
            _, weights, _ = shadow.call("why", i)
            lifted = (*(row[keep.index(j)] if j in keep else ZERO for j in range(table.n)), row[-1])
            if noise:
                require(all(weight >= 0 or k in signed for k, weight in weights.items()), f"why({i}): a wrong sign")
                total = [sum(weight * table.rows[k][j] for k, weight in weights.items()) for j in range(table.n + 1)]
                misses = (abs(a - b) for a, b in zip(total, lifted, strict=True))
                require(max(misses) <= MOST_DISTANCE * noise * sum(map(abs, lifted)), f"why({i}): another row")
            else:
                require(shortfall(f"why({i})", table, weights, lifted, signed) == 0, f"why({i}): another constant")


def require_same_set(system: Table, model: Table, noise: Fraction) -> None:
    require(system.n == model.n and is_minimal(system), "system: it is not a minimal system")
    if noise and not is_bounded(model):  # Its rays may have turned, so the sets are compared near the origin.
        system, model = _within_box(system), _within_box(model)
    require(all(holds_on(model, _scaled(side), REACH * noise) for side in system.sides), "system: its set is too small")
    require(all(holds_on(system, _scaled(side), REACH * noise) for side in model.sides), "system: its set is too large")
    if noise and is_bounded(model):
        # Rows that meet at a sharp angle are all near zero far from their set, so its extent is compared too.
        corners = generators_of(system).rows
        for vertex in generators_of(model).rows:
            distance = min(max(abs(a - b) for a, b in zip(vertex, corner, strict=True)) for corner in corners)
            require(distance <= REACH * noise, "system: its set has lost a vertex")


def _within_box(table: Table) -> Table:
    return table._replace(rows=(*table.rows, *table_of(box(*[(-8, 8)] * table.n)).rows))


def _is_coarse(result: Reading, noise: Fraction) -> bool:
    distance = result.distance
    require((distance is None) == (result.status == "infeasible"), "distance: just an empty set has none")
    require(distance is None or 0 <= distance <= MOST_DISTANCE * noise, "distance: it is too large")
    return bool(distance) and distance > noise


def _require_within(system: Table, model: Table, distance: Fraction) -> None:
    """The model is nearer than that to the data. A row of size 1 changes by at most n times a distance."""
    if not is_bounded(model):
        system, model = _within_box(system), _within_box(model)
    for first, second in ((system, model), (model, system)):
        is_near = all(holds_on(first, _scaled(side), 2 * model.n * distance) for side in second.sides)
        require(is_near, "distance: the set is further off")


def _judge_status(model: Table, result: Reading) -> None:
    require(result.status == ("infeasible" if is_empty(model) else "feasible"), f"status: it is not {result.status}")


def _judged_rows(model: Table, noise: Fraction, result: Reading) -> Table:
    system = result.system
    if is_empty(model):
        require(system == hull_of(Table(model.n, ())), "system: that of an empty set is -1 >= 0")
    else:
        require_same_set(system, model, noise)
        m = len(system.rows)
        require(system.equalities == tuple(range(m - len(system.equalities), m)), "system: the facets are not first")
    require(result.dimension == dimension_of(system), "dimension: it is not that of the system")
    return system


def _scaled(vector: Vector) -> Vector:
    """A row or a ray with a largest coefficient of size 1, which is the scale at which the noise is meant."""
    size = max(map(abs, vector[:-1])) or ONE
    return tuple(entry / size for entry in vector)


def _require_lists(name: str, found: Sequence[Sequence[int]], expected: list[list[int]]) -> None:
    require(list(map(list, found)) == expected, f"{name}: it is {found}, and should be {expected}")


def _require_near(name: str, floats: Sequence[Vector], exact: Sequence[Vector]) -> None:
    require(len(floats) == len(exact), f"{name}: there are too many, or too few")
    for ours, theirs in zip(floats, exact, strict=True):
        error = max(abs(a - b) for a, b in zip(ours, theirs, strict=True))
        require(error <= FLOAT_ACCURACY * sum(map(abs, theirs)), f"{name}: one is far from its exact counterpart")
