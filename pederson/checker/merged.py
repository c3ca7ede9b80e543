"""The checker of hulls, vertices and projections that state a distance: version 2 of the polyhedra's certificate.

It uses the standard library alone. What was merged is checked by its faces, and is not enumerated again.
docs/polyhedra-proofs.md has the format and the argument.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from pederson.checker import basic, polyhedra
from pederson.checker.basic import Data, Row, read_rows, read_size, require
from pederson.checker.cones import double_description
from pederson.checker.frames import Frame
from pederson.checker.nesting import Nesting, gap_above, outer_reach, require_nested
from pederson.checker.polyhedra import (
    CheckReduction,
    claimed_rows,
    data_of,
    kept_rows,
    primitive_row,
    read_keep,
    read_numbers,
    read_vectors,
    require_rows,
)

FORMAT, VERSION = polyhedra.FORMAT, 2
MOST_DISTANCE = 1000
"""Times the noise."""
LONGEST_DROPPED_SHADOW = Fraction(1, 10**5)
"""Of a ray or a line whose largest entry is 1, however large the noise."""

_ROWS, _BOUNDARY = {"dimension", "equalities", "facets"}, {"outer", "faces", "centre", "slice"}
_HULL = _ROWS | {"extreme", "dependent", "along", "lines", "in_lines"}
_VERTICES = {"points", "rays", "lines", "dependent", "along"}
_FORMS = {
    "hull": [_HULL | {"exact"}, _HULL | _BOUNDARY | {"corners"}],
    "vertices": [
        _VERTICES | core | reduction
        for core in ({"exact"}, _BOUNDARY | {"inner"}, _BOUNDARY | {"inner", "normals"})
        for reduction in (set(), {"cleaned"})
    ],
    "project": [
        _ROWS | {"keep"} | chain
        for chain in ({"vertices", "hull"}, {"cleaned", "exact"}, {"cleaned", "exact", "vertices", "hull"})
    ],
}


def check(data: Data, certificate: Any, check_reduction: CheckReduction) -> None:
    """Return if ``certificate`` proves its whole claim about ``data``; raise CertificateError otherwise."""
    question = str(certificate.get("question"))
    require(question in _FORMS, "question: not a claim that can be checked")
    form = min(_FORMS[question], key=lambda fields: len(fields ^ set(certificate)))
    basic.read_header(data, certificate, FORMAT, VERSION, {(question, "feasible"): form | {"noise", "distance"}})
    noise, distance = read_size(certificate, "noise"), read_size(certificate, "distance")
    require(distance <= MOST_DISTANCE * noise, f"distance: it is more than {MOST_DISTANCE} times the noise")
    proven = {"hull": _hull, "vertices": _vertices, "project": _projection}[question]
    require(proven(data, certificate, noise, check_reduction) <= distance, "distance: the evidence shows no such bound")


def _hull(data: Data, certificate: Any, noise: Fraction, check_reduction: CheckReduction) -> Fraction:
    """The last equalities are the frame's. The other rows must be rows in the frame."""
    length = len(data.objective)
    equalities, facets = claimed_rows(certificate, length)
    dependent, along = (read_numbers(certificate, field, length - 1) for field in ("dependent", "along"))
    own_count = max(len(equalities) - len(dependent), 0)
    frame = Frame(length, equalities[own_count:], dependent, _directions(certificate, "lines", length), along)
    for row in [*facets, *equalities[:own_count]]:
        require(frame.row_in_space(frame.kept_entries(row)) == row, "facets: one is not a row in the frame")
    for row in equalities[own_count:]:
        require(sum(abs(row[j]) for j in dependent) == 1, "equalities: one is not solved for its variable")

    moved = list(map(frame.flattened, data.rows))
    for given, flat in zip(data.rows, moved, strict=True):
        require(_greatest_change(given, flat) <= noise * _unit_of(given), "dependent: it moves by more than the noise")
    move = max((gap_above(*pair) for pair in zip(data.rows, moved, strict=True) if pair[0][-1]), default=Fraction(0))
    in_lines = _spanning_the_lines(data, certificate, frame, noise)
    in_frame = [
        [Fraction(0)] * frame.length if k in in_lines else frame.generator_in_frame(row) for k, row in enumerate(moved)
    ]

    rows, extreme = list(map(frame.kept_entries, facets)), read_rows(data, certificate["extreme"], "extreme")
    if "exact" in certificate:
        subject = data_of(in_frame, data.equalities - in_lines, frame.length)
        exact = _checked_part(subject, certificate, "exact", "hull", None, check_reduction)
        rows += map(frame.kept_entries, equalities[:own_count])
        require_rows(data_of(rows, range(len(facets), len(rows)), frame.length), exact)
        require(exact["extreme"] == extreme, "extreme: these are not the vertices")
        return move

    require(not own_count and data.equalities <= in_lines, "equalities, lines: the frame must take them all")
    chosen = read_numbers(certificate, "corners", len(data.rows))
    require(extreme == [k for k in chosen if data.rows[k][-1]], "extreme: these are not the corners that are points")
    corners = [in_frame[k] for k in chosen]
    return move + _nested_reach(data, certificate, frame, in_frame, corners, rows)


def _spanning_the_lines(data: Data, certificate: Any, frame: Frame, noise: Fraction) -> set[int]:
    """The rays and lines that move into the frame's lines, where their cone must be the whole space."""
    chosen = read_rows(data, certificate["in_lines"], "in_lines")
    for k in chosen:
        rest = frame.without_lines(data.rows[k])
        require(
            not rest[-1] and max(map(abs, rest)) <= noise * _unit_of(data.rows[k]), "in_lines: one is not near them"
        )
    if frame.along:
        weights = [primitive_row([data.rows[k][j] for j in frame.along]) for k in chosen]
        both_ways = [place for place, k in enumerate(chosen) if k in data.equalities]
        polar = double_description(weights, both_ways, [], len(frame.along))
        require(not polar.rays and not polar.lines, "in_lines: they do not span the lines")
    return set(chosen)


def _vertices(data: Data, certificate: Any, noise: Fraction, check_reduction: CheckReduction) -> Fraction:
    """The last lines are the frame's, and its equalities are the system's own."""
    length = len(data.objective)
    if "cleaned" in certificate:
        data = kept_rows(data, certificate["cleaned"], noise, check_reduction, most_tilt=noise)
    points, rays, lines = _generators(certificate, length)
    dependent, along = (read_numbers(certificate, field, length - 1) for field in ("dependent", "along"))
    own_count = max(len(lines) - len(along), 0)
    frame = Frame(length, [data.rows[i] for i in sorted(data.equalities)], dependent, lines[own_count:], along)
    listed = [*points, *rays, *lines[:own_count]]
    corners = list(map(frame.kept_entries, listed))
    require(list(map(frame.generator_in_space, corners)) == listed, "points, rays: one is not in the frame")

    given = [frame.without_dependent(row) for i, row in enumerate(data.rows) if i not in data.equalities]
    rows = list(map(frame.kept_entries, given))
    if "normals" in certificate:
        normals = read_vectors(certificate, "normals", frame.length - 1)
        require(len(normals) == len(rows) and (rays or lines), "normals: needs one for each row of an unbounded set")
        rows = [[*normal, row[-1]] for normal, row in zip(normals, rows, strict=True)]
    for before, row in zip(given, rows, strict=True):
        require(_greatest_change(before, frame.row_in_space(row)) <= noise, "a normal moves by more than the noise")

    if "exact" in certificate:
        exact = _checked_part(data_of(rows, (), frame.length), certificate, "exact", "vertices", None, check_reduction)
        theirs = _generators(exact, frame.length)
        is_same = list(map(primitive_row, corners)) == [primitive_row(vector) for part in theirs for vector in part]
        require(is_same and len(rays) == len(theirs[1]), "points, rays, lines: these are not the exact ones")
        return Fraction(0)

    inner = [[*point, Fraction(1)] for point in read_vectors(certificate, "inner", frame.length - 1)]
    require(len(inner) == len(points) and not own_count, "inner: needs one for each point, and the frame all the lines")
    outwards = _nested_reach(data, certificate, frame, inner + corners[len(points) :], corners, rows)
    return max(outwards, *(gap_above(*pair) for pair in zip(points, map(frame.generator_in_space, inner), strict=True)))


def _nested_reach(
    data: Data, certificate: Any, frame: Frame, inner: list[Row], corners: list[Row], rows: list[Row]
) -> Fraction:
    """How far the rows' set, which holds the inner generators, can reach beyond the corners."""
    length, is_hull = frame.length, certificate["question"] == "hull"
    rows = [*rows, [Fraction(0)] * (length - 1) + [Fraction(1)]]
    outer = read_vectors(certificate, "outer", length)
    centre, slice = (read_vectors({field: [certificate[field]]}, field, length)[0] for field in ("centre", "slice"))
    listed = certificate["faces"]
    require(isinstance(listed, list) and len(listed) == len(rows), "faces: needs one for each row, and for 1 >= 0")
    faces = [frozenset(read_numbers({"faces": face}, "faces", len(corners))) for face in listed]
    require(len(outer) == len(corners), "outer: needs one for each corner")
    require(not is_hull or all(faces[:-1]), "faces: a facet has no corners")
    whole = ([primitive_row(vector) for vector in part] for part in (inner, corners, outer, rows))
    nesting = Nesting(*whole, faces, primitive_row(centre), primitive_row(slice), length - 1)  # type: ignore[call-arg,arg-type]
    require_nested(nesting, rows_are_needed=is_hull, on_step=data.on_step)

    corners, outer = (list(map(frame.generator_in_space, part)) for part in (corners, outer))
    return outer_reach(corners, outer, frame.row_in_space(slice))


def _projection(data: Data, certificate: Any, noise: Fraction, check_reduction: CheckReduction) -> Fraction:
    """The hull of the shadows of the set's vertices, or of the vertices of its exact projection."""
    keep, noise_of_vertices = read_keep(data, certificate), noise
    if "exact" in certificate:
        kept = kept_rows(data, certificate["cleaned"], noise, check_reduction, most_tilt=noise)
        exact = _checked_part(kept, certificate, "exact", "project", None, check_reduction)
        require(exact["keep"] == keep, "exact: it keeps other variables")
        data, keep, noise_of_vertices = _claimed_system(exact, len(keep) + 1), list(range(len(keep))), None  # type: ignore[assignment]
    if "hull" not in certificate:
        require_rows(data, certificate)
        return Fraction(0)

    listed = _checked_part(data, certificate, "vertices", "vertices", noise_of_vertices, check_reduction)
    points, rays, lines = (
        [[vector[j] / _unit_of(vector) for j in [*keep, -1]] for vector in part]
        for part in _generators(listed, len(data.objective))
    )
    require(isinstance(certificate["hull"], dict) and "noise" in certificate["hull"], "hull: it states no noise")
    least = min(read_size(certificate["hull"], "noise"), LONGEST_DROPPED_SHADOW)
    rays, lines = ([shadow for shadow in part if max(map(abs, shadow)) > least] for part in (rays, lines))
    shadows = [*points, *rays, *lines]
    subject = data_of(shadows, range(len(points + rays), len(shadows)), len(keep) + 1)
    hull = _checked_part(subject, certificate, "hull", "hull", noise, check_reduction)
    require_rows(_claimed_system(hull, len(keep) + 1), certificate)
    first, second = read_size(listed, "distance") if noise_of_vertices else Fraction(0), read_size(hull, "distance")
    return first + second + first * second


def _checked_part(
    data: Data, certificate: Any, field: str, question: str, noise: Fraction | None, check_reduction: CheckReduction
) -> Any:
    """A certificate within this one: of an exact answer if the noise is None, and otherwise of one with a distance."""
    part = certificate[field]
    is_claimed = isinstance(part, dict) and (part.get("question"), part.get("status")) == (question, "feasible")
    require(is_claimed and (noise is not None or "noise" not in part), f"{field}: it makes another claim")
    (polyhedra.check if noise is None else check)(data, part, check_reduction)
    require(noise is None or read_size(part, "noise") <= noise, f"{field}: it has a larger noise")
    return part


def _claimed_system(certificate: Any, length: int) -> Data:
    equalities, facets = claimed_rows(certificate, length)
    return data_of(facets + equalities, range(len(facets), len(facets + equalities)), length)


def _generators(certificate: Any, length: int) -> tuple[list[Row], list[Row], list[Row]]:
    points = [[*point, Fraction(1)] for point in read_vectors(certificate, "points", length - 1)]
    return points, _directions(certificate, "rays", length), _directions(certificate, "lines", length)


def _directions(certificate: Any, field: str, length: int) -> list[Row]:
    return [[*direction, Fraction(0)] for direction in read_vectors(certificate, field, length - 1)]


def _unit_of(generator: Row) -> Fraction:
    """What the noise is a share of: 1 for a point, and a direction's largest entry."""
    return generator[-1] or max(map(abs, generator))


def _greatest_change(first: Sequence[Fraction], second: Sequence[Fraction]) -> Fraction:
    return max(abs(a - b) for a, b in zip(first, second, strict=True))
