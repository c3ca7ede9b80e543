"""The checker of vertices, hulls and projections. Like ``basic``, it uses the standard library alone.

That nothing is missing from a list has no short proof in general, so the list is made afresh by ``cones``, in
the order that the certificate suggests. docs/polyhedra-proofs.md has the format.

The data of a hull are its generators as rows: a point is followed by 1 and a ray by 0, and lines count as equalities.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from fractions import Fraction
from typing import Any

from pederson.checker import basic
from pederson.checker.basic import Data, Row, dot, is_integer, read_number, read_rows, require
from pederson.checker.cones import Description, Vector, cancelled, double_description, facet_rows, primitive

FORMAT, VERSION = "pederson-polyhedron-certificate", 1
_GENERATORS, _ROWS = {"points", "rays", "lines"}, {"dimension", "equalities", "facets"}
_FIELDS = {
    "vertices": _GENERATORS | {"order"},
    "vertices with noise": _GENERATORS | {"noise", "cleaned", "order"},
    "hull": _ROWS | {"extreme", "order"},
    "hull with noise": _ROWS | {"noise", "moved", "exact", "tidied"},
    "project": _ROWS | _GENERATORS | {"keep", "order", "reasons"},
    "project by elimination": _ROWS | {"keep", "eliminated", "reductions"},
    "project with noise": _ROWS | {"keep", "noise", "cleaned", "exact", "tidied"},
}

CheckReduction = Callable[[Data, Any], None]
"""The checker of the certificates of ``reduce`` that these hold."""


def check(data: Data, certificate: Any, check_reduction: CheckReduction) -> None:
    """Return if ``certificate`` proves its whole claim about ``data``; raise CertificateError otherwise."""
    require(isinstance(certificate, dict), "this is not a certificate")
    question = str(certificate.get("question"))
    form = " with noise" if "noise" in certificate else " by elimination" if "eliminated" in certificate else ""
    require(question + form in _FIELDS, "question: not a claim that can be checked")
    if_empty = ({"noise"} & set(certificate)) | (set() if question == "hull" else {"conflict"})
    fields = {(question, "feasible"): _FIELDS[question + form], (question, "infeasible"): if_empty}
    status = basic.read_header(data, certificate, FORMAT, VERSION, fields)
    checks = {
        "vertices": _vertices,
        "vertices with noise": _vertices_with_noise,
        "hull": _hull,
        "hull with noise": _hull_with_noise,
        "project": _projection,
        "project by elimination": _elimination,
        "project with noise": _projection_with_noise,
    }
    (checks[question + form] if status == "feasible" else _empty)(data, certificate, check_reduction)


def primitive_row(row: Sequence[Any]) -> Vector:
    """The positive multiple of a row that is whole numbers with no common factor."""
    return primitive(basic.whole_numbers(list(row)))


def eliminated(rows: Sequence[Vector], equalities: Collection[int], column: int) -> tuple[list[Vector], list[int]]:
    """The rows without a variable, and which are equalities: by substitution, or else by Fourier and Motzkin."""
    pivot = next((rows[i] for i in sorted(equalities) if rows[i][column]), None)
    if pivot is not None:
        rows = [cancelled(row, row[column], pivot, pivot[column]) for row in rows]
    planes = [rows[i] for i in sorted(equalities)]
    sides = [row for i, row in enumerate(rows) if i not in equalities]
    lower, upper = [row for row in sides if row[column] > 0], [row for row in sides if row[column] < 0]
    sides = [row for row in sides if not row[column]]
    sides += [cancelled(low, low[column], high, high[column]) for low in lower for high in upper]
    planes, sides = ([row[:column] + row[column + 1 :] for row in dict.fromkeys(part)] for part in (planes, sides))
    return planes + sides, list(range(len(planes)))


def _empty(data: Data, certificate: Any, check_reduction: CheckReduction) -> None:
    noise = _noise(certificate)
    if certificate["question"] == "hull":
        require(not data.rows, "status: there are points")
    else:
        _checked_reduction(data, certificate["conflict"], "infeasible", noise, check_reduction)


def _vertices(data: Data, certificate: Any, _: CheckReduction) -> None:
    cone, listed = _listed_rays(data, certificate)
    require(len(listed) == len(cone.rays), "points, rays: one is missing")


def _vertices_with_noise(data: Data, certificate: Any, check_reduction: CheckReduction) -> None:
    """The rows of each generator that is left out all meet, to within the noise, at one that is listed."""
    noise = _noise(certificate)
    kept = kept_rows(data, certificate["cleaned"], noise, check_reduction)
    cone, listed = _listed_rays(kept, certificate)
    for ray, incidence in zip(cone.rays, cone.incidence, strict=True):
        rows = [kept.rows[i] for i in incidence if i < len(kept.rows)]
        alike = (other for other in listed if (other[-1] == 0) == (ray[-1] == 0))
        is_covered = ray in listed or any(_meet_within(rows, other, noise) for other in alike)
        require(is_covered, "points, rays: one is missing")


def _meet_within(rows: Iterable[Row], generator: Vector, noise: Fraction) -> bool:
    """Whether the rows are at most the noise at a point, or along a ray whose largest entry is 1 in size."""
    unit = generator[-1] or max(map(abs, generator))
    return all(dot(row, generator) <= noise * unit for row in rows)


def _listed_rays(data: Data, certificate: Any) -> tuple[Description, set[Vector]]:
    """The cone over the set, whose rays are its points and rays; and those that are listed, each of them once."""
    length = len(data.objective)
    rows = [*map(primitive_row, data.rows), (0,) * (length - 1) + (1,)]
    cone = double_description(rows, data.equalities, _order(certificate, len(rows)), length)
    points, rays, lines = _generators(certificate, length)
    require(points, "points: a set that is not empty has one")
    _require_same_lines(cone, lines, "lines")
    listed = {_modulo_lines(cone, generator) for generator in points + rays}
    require(len(listed) == len(points + rays), "points, rays: one is listed twice")
    require(listed <= set(cone.rays), "points, rays: one is not a vertex or an extreme ray")
    return cone, listed


def _hull(data: Data, certificate: Any, _: CheckReduction) -> None:
    generators = list(map(primitive_row, data.rows))
    polar = _require_hull(generators, data.equalities, len(data.objective), certificate)
    extreme = [i for i in facet_rows(polar.incidence, len(generators)) if generators[i][-1] > 0]
    require(read_rows(data, certificate["extreme"], "extreme") == extreme, "extreme: these are not the vertices")


def _require_hull(generators: list[Vector], lines: Collection[int], length: int, certificate: Any) -> Description:
    """The rows that hold on the hull form the polar cone. Its rays are the facets, and perhaps 1 >= 0."""
    require(any(generator[-1] > 0 for generator in generators), "points: a set that is not empty has one")
    polar = double_description(generators, lines, _order(certificate, len(generators)), length)
    equalities, facets = (list(map(primitive_row, rows)) for rows in claimed_rows(certificate, length))
    _require_same_lines(polar, equalities, "equalities")
    rays = zip(polar.rays, polar.incidence, strict=True)
    true_facets = [ray for ray, incidence in rays if any(generators[i][-1] for i in incidence)]
    listed = [_modulo_lines(polar, facet) for facet in facets]
    require(set(listed) <= set(true_facets), "facets: one is not a facet")
    require(sorted(listed) == sorted(true_facets), "facets: one is missing, or is listed twice")
    return polar


def _hull_with_noise(data: Data, certificate: Any, check_reduction: CheckReduction) -> None:
    """The exact hull of points that have been moved by at most the noise in each coordinate, reduced with the noise."""
    noise, length = _noise(certificate), len(data.objective)
    moved = [[*point, Fraction(1)] for point in read_vectors(certificate, "moved", length - 1)]
    points = [row for row in data.rows if row[-1]]
    require(len(moved) == len(points), "moved: needs an entry for each point")
    distances = (abs(a - b) for pair in zip(moved, points, strict=True) for a, b in zip(*pair, strict=True))
    require(max(distances, default=0) <= noise, "moved: a point has moved by more than the noise")
    replacements = iter(moved)
    flattened = data._replace(rows=[next(replacements) if row[-1] else row for row in data.rows])
    _require_tidied(flattened, certificate, length, check_reduction)


def _projection(data: Data, certificate: Any, _: CheckReduction) -> None:
    """The claimed rows hold on the set, and describe the hull of the shadows of some of its points and rays."""
    keep, length = read_keep(data, certificate), len(data.objective)
    points, rays, lines = _generators(certificate, length)
    rows = list(map(primitive_row, data.rows))
    for generator in [*points, *rays, *lines, *(tuple(-entry for entry in line) for line in lines)]:
        values = (dot(row, generator) for row in rows)
        is_inside = all(value == 0 if i in data.equalities else value >= 0 for i, value in enumerate(values))
        require(is_inside, "points, rays, lines: one is not in the set")
    shadows = [tuple(generator[j] for j in [*keep, -1]) for generator in points + rays + lines]
    _require_hull(shadows, range(len(points + rays), len(shadows)), len(keep) + 1, certificate)

    equalities, facets = claimed_rows(certificate, len(keep) + 1)
    claims = [*facets, *equalities, *([-entry for entry in row] for row in equalities)]
    reasons = certificate["reasons"]
    require(isinstance(reasons, list) and len(reasons) == len(claims), "reasons: needs one entry for each row")
    for k, (row, weights) in enumerate(zip(claims, reasons, strict=True)):
        coefficients = dict(zip(keep, row[:-1], strict=True))
        lifted = [*(coefficients.get(j, Fraction(0)) for j in range(length - 1)), row[-1]]
        total = basic.combination(data, weights, range(len(rows)), data.equalities, f"reasons, row {k}")
        require(total == lifted, f"reasons, row {k}: the rows do not add up to it")


def _elimination(data: Data, certificate: Any, check_reduction: CheckReduction) -> None:
    """The variables go one at a time, with a reduction before the first and after each."""
    keep, variables = read_keep(data, certificate), list(range(len(data.objective) - 1))
    going, reductions = read_numbers(certificate, "eliminated", len(variables)), certificate["reductions"]
    require(sorted(keep + going) == variables, "eliminated: these are not the other variables")
    require(isinstance(reductions, list) and len(reductions) == len(going) + 1, "reductions: needs one for each step")
    kept = kept_rows(data, reductions[0], Fraction(0), check_reduction)
    for variable, reduction in zip(going, reductions[1:], strict=True):
        rows, equalities = eliminated(list(map(primitive_row, kept.rows)), kept.equalities, variables.index(variable))
        variables.remove(variable)
        kept = kept_rows(data_of(rows, equalities, len(variables) + 1), reduction, Fraction(0), check_reduction)
    columns = [*map(variables.index, keep), -1]
    require_rows(kept._replace(rows=[[row[j] for j in columns] for row in kept.rows]), certificate)


def _projection_with_noise(data: Data, certificate: Any, check_reduction: CheckReduction) -> None:
    """The exact projection of the system reduced with the noise, and then itself reduced with the noise."""
    keep = read_keep(data, certificate)
    kept = kept_rows(data, certificate["cleaned"], _noise(certificate), check_reduction)
    _require_tidied(kept, certificate, len(keep) + 1, check_reduction)
    require(certificate["exact"]["keep"] == keep, "exact: it keeps other variables")


def _require_tidied(data: Data, certificate: Any, length: int, check_reduction: CheckReduction) -> None:
    """The claimed rows are what the noise leaves of the exact answer's, each with a largest coefficient of size 1."""
    exact = certificate["exact"]
    require(isinstance(exact, dict) and "noise" not in exact, "exact: it must be an answer with no noise")
    require((exact.get("question"), exact.get("status")) == (certificate["question"], "feasible"), "exact: wrong claim")
    check(data, exact, check_reduction)
    equalities, facets = claimed_rows(exact, length)
    rows = [[entry / max(map(abs, row[:-1])) for entry in row] for row in facets + equalities]
    unit = data_of(rows, range(len(facets), len(rows)), length)
    require_rows(kept_rows(unit, certificate["tidied"], _noise(certificate), check_reduction), certificate)


def require_rows(data: Data, certificate: Any) -> None:
    """The claimed rows are those of a minimal system, each up to a positive factor."""
    equalities, facets = claimed_rows(certificate, len(data.objective))
    for name, claimed, is_equality in [("equalities", equalities, True), ("facets", facets, False)]:
        rows = [row for i, row in enumerate(data.rows) if (i in data.equalities) == is_equality]
        require(
            sorted(map(primitive_row, claimed)) == sorted(map(primitive_row, rows)),
            f"{name}: these are not the rows that stay",
        )


def kept_rows(
    data: Data, reduction: Any, noise: Fraction, check_reduction: CheckReduction, most_tilt: Fraction = basic.NO_TILT
) -> Data:
    """The minimal system that a certificate of ``reduce`` proves."""
    _checked_reduction(data, reduction, "feasible", noise, check_reduction)
    require(basic.read_size(reduction, "tolerance") == 0, "a reduction has a tolerance")
    require(basic.read_tilt(reduction) <= most_tilt, "a reduction has too much tilt")
    kept, tight = sorted(reduction["equalities"] + reduction["facets"]), set(reduction["equalities"])
    return data_of([data.rows[i] for i in kept], (k for k, i in enumerate(kept) if i in tight), len(data.objective))


def _checked_reduction(data: Data, reduction: Any, status: str, noise: Fraction, check: CheckReduction) -> None:
    is_claimed = isinstance(reduction, dict) and (reduction.get("question"), reduction.get("status"))
    require(is_claimed == ("reduce", status), f"expected the certificate of a reduction that is {status}")
    check(data, reduction)
    require(_noise(reduction) == noise, "noise: a reduction has another")


def _require_same_lines(cone: Description, lines: list[Vector], place: str) -> None:
    is_inside = not any(any(_modulo_lines(cone, line)) for line in lines)
    rank = basic.rank([list(map(Fraction, line)) for line in lines])
    require(is_inside and rank == len(lines) == len(cone.lines), f"{place}: these are not a basis of the true ones")


def _modulo_lines(cone: Description, vector: Vector) -> Vector:
    for coordinate, line in cone.lines.items():
        vector = cancelled(vector, vector[coordinate], line, line[coordinate])
    return vector


def data_of(rows: Iterable[Sequence[Any]], equalities: Iterable[int], length: int) -> Data:
    return Data([list(map(Fraction, row)) for row in rows], set(equalities), [Fraction(0)] * length, 1)


def _generators(certificate: Any, length: int) -> tuple[list[Vector], list[Vector], list[Vector]]:
    def read(field: str, last: int) -> list[Vector]:
        return [primitive_row([*entries, last]) for entries in read_vectors(certificate, field, length - 1)]

    return read("points", 1), read("rays", 0), read("lines", 0)


def claimed_rows(certificate: Any, length: int) -> tuple[list[Row], list[Row]]:
    """The equalities and the facets. They are written with the constant first, and returned with it last."""
    equalities, facets = (
        [[*row[1:], row[0]] for row in read_vectors(certificate, k, length)] for k in ("equalities", "facets")
    )
    require(is_integer(certificate["dimension"], length - 1 - len(equalities)), "dimension: it is wrong")
    return equalities, facets


def read_vectors(certificate: Any, field: str, length: int) -> list[Row]:
    vectors = certificate[field]
    is_table = isinstance(vectors, list) and all(isinstance(v, list) and len(v) == length for v in vectors)
    require(is_table, f"{field}: expected lists of {length} numbers")
    return [[read_number(entry, field) for entry in vector] for vector in vectors]


def read_numbers(certificate: Any, field: str, count: int) -> list[int]:
    numbers = certificate[field]
    is_valid = isinstance(numbers, list) and all(type(i) is int and 0 <= i < count for i in numbers)
    require(is_valid and len(set(numbers)) == len(numbers), f"{field}: expected different numbers below {count}")
    return numbers


def _order(certificate: Any, row_count: int) -> list[int]:
    return read_numbers(certificate, "order", row_count)


def read_keep(data: Data, certificate: Any) -> list[int]:
    return read_numbers(certificate, "keep", len(data.objective) - 1)


def _noise(certificate: Any) -> Fraction:
    return basic.read_size(certificate, "noise") if "noise" in certificate else Fraction(0)
