"""The certificate checker. It uses the standard library alone, solves nothing, and rounds nothing.

A row is a list of Fractions, its coefficients and then its constant. docs/certificates.md has the format.
"""

import hashlib
import math
import operator
import re
from collections.abc import Collection
from fractions import Fraction
from typing import Any, NamedTuple

FORMAT, VERSION = "pederson-certificate", 1
_HEADER = {"format", "version", "system", "question", "status"}
_FIELDS = {
    ("solve", "optimal"): {"value", "x", "multipliers"},
    ("solve", "infeasible"): {"multipliers"},
    ("solve", "unbounded"): {"x", "ray"},
    ("reduce", "infeasible"): {"conflict", "multipliers"},
    ("reduce", "feasible"): {
        *("dimension", "tolerance", "equalities", "facets", "redundant"),
        *("interior", "implied", "points", "reasons"),
    },
}

Row = list[Fraction]


class CertificateError(Exception):
    """A certificate does not prove its claim. The message says which part fails."""


class Data(NamedTuple):
    rows: list[Row]
    equalities: set[int]
    objective: Row
    sign: int
    """1 to maximise, -1 to minimise."""


def check(data: Data, certificate: Any) -> None:
    """Return if ``certificate`` proves its whole claim about ``data``; raise CertificateError otherwise."""
    require(isinstance(certificate, dict) and certificate.get("format") == FORMAT, "this is not a certificate")
    require(_same(certificate.get("version"), VERSION), f"version: only {VERSION} is known to this release")
    kind = str(certificate.get("question")), str(certificate.get("status"))
    require(kind in _FIELDS, "question, status: not a claim that can be checked")
    require(set(certificate) == _HEADER | _FIELDS[kind], f"the fields must be {sorted(_HEADER | _FIELDS[kind])}")
    require(certificate["system"] == fingerprint(data), "system: the certificate belongs to another system")
    checks = {"optimal": _optimal, "unbounded": _unbounded, "infeasible": _empty, "feasible": _reduction}
    checks[kind[1]](data, certificate)


def fingerprint(data: Data) -> str:
    digest = hashlib.sha256(f"{len(data.objective) - 1} {sorted(data.equalities)}\n".encode())
    for row in data.rows:
        digest.update(" ".join(f"{v.numerator:x}/{v.denominator:x}" for v in row).encode() + b"\n")
    return digest.hexdigest()


def require(condition: object, fault: str) -> None:
    if not condition:
        raise CertificateError(fault)


def _optimal(data: Data, certificate: Any) -> None:
    x, value = _vector(data, certificate["x"], "x"), _number(certificate["value"], "value")
    _satisfies(data, [*x, Fraction(1)], "x")
    require(_dot(data.objective, [*x, Fraction(1)]) == value, "value: it is not the objective at x")
    total = _combination(data, certificate["multipliers"], range(len(data.rows)), data.equalities, "multipliers")
    # On the set, sign * objective <= sign * objective + total, and the latter is a constant.
    bound = [data.sign * c + t for c, t in zip(data.objective, total, strict=True)]
    require(not any(bound[:-1]), "multipliers: they do not cancel the objective")
    require(bound[-1] == data.sign * value, "multipliers: their bound is not the value")


def _unbounded(data: Data, certificate: Any) -> None:
    _satisfies(data, [*_vector(data, certificate["x"], "x"), Fraction(1)], "x")
    ray = [*_vector(data, certificate["ray"], "ray"), Fraction(0)]
    _satisfies(data, ray, "ray")
    require(data.sign * _dot(data.objective, ray) > 0, "ray: it does not improve the objective")


def _empty(data: Data, certificate: Any) -> None:
    total = _combination(data, certificate["multipliers"], range(len(data.rows)), data.equalities, "multipliers")
    require(not any(total[:-1]) and total[-1] < 0, "multipliers: they do not add up to a contradiction")
    if "conflict" in certificate:
        conflict = _row_list(data, certificate["conflict"], "conflict")
        require(set(certificate["multipliers"]) == set(map(str, conflict)), "conflict: not the multipliers' rows")
        # One dependence only, and it uses every row: any fewer rows are independent, so they can all be met.
        require(
            _rank([data.rows[i][:-1] for i in conflict]) == len(conflict) - 1,
            "conflict: a row can be left out",
        )


def _reduction(data: Data, certificate: Any) -> None:
    equalities, facets, redundant = (_row_list(data, certificate[k], k) for k in ("equalities", "facets", "redundant"))
    every_row, tight = range(len(data.rows)), set(equalities)
    require(
        sorted(equalities + facets + redundant) == list(every_row),
        "the three lists do not partition the rows",
    )
    require(not data.equalities.intersection(facets), "facets: one of them is given as an equality")

    # The set lies within the kept system: the equalities hold on it, as the original rows show.
    for i, weights in _evidence(certificate, "implied", sorted(tight - data.equalities)):
        total = _combination(data, weights, every_row, data.equalities, f"implied, row {i}")
        negated = [-entry for entry in data.rows[i]]
        require(total[:-1] == negated[:-1] and total[-1] <= negated[-1], f"implied, row {i}: it does not follow")

    # The kept system lies within the set. Reasons may use kept rows only, so none is circular.
    kept, tolerance = tight.union(facets), _number(certificate["tolerance"], "tolerance")
    require(tolerance >= 0, "tolerance: it is negative")
    for i, weights in _evidence(certificate, "reasons", redundant):
        row, place = data.rows[i], f"reasons, row {i}"
        total = _combination(data, weights, tight if i in data.equalities else kept, tight, place)
        shortfall = total[-1] - row[-1]
        require(total[:-1] == row[:-1], f"{place}: the coefficients do not add up")
        near = shortfall < 0 or shortfall**2 <= tolerance**2 * _dot(row[:-1], row[:-1])
        require(shortfall == 0 if i in data.equalities else near, f"{place}: the constant does not follow")

    # A point strictly inside the facets leaves the independent equalities alone to fix the dimension.
    require(_rank([data.rows[i][:-1] for i in equalities]) == len(equalities), "equalities: they are dependent")
    require(_same(certificate["dimension"], len(data.objective) - 1 - len(equalities)), "dimension: it is wrong")
    interior = [*_vector(data, certificate["interior"], "interior"), Fraction(1)]
    _satisfies(data, interior, "interior")
    require(not any(_dot(data.rows[i], interior) for i in equalities), "interior: it is off an equality")
    require(all(_dot(data.rows[i], interior) for i in facets), "interior: it lies on a facet")
    # With a tolerance the set is smaller than the kept system, and a dropped row could flatten it further.
    normals = [data.rows[i][:-1] for i in equalities]
    for i in redundant if tolerance else []:
        if _dot(data.rows[i], interior) == 0:
            constant_on_equalities = _rank([*normals, data.rows[i][:-1]]) == len(normals)
            require(constant_on_equalities, f"interior: it lies on row {i}, so the dimension may be lower")

    # No facet can go. Whole numbers keep the signs and are many times quicker than Fractions.
    planes, walls = ([_whole(data.rows[i]) for i in rows] for rows in (equalities, facets))
    for i, entries in _evidence(certificate, "points", facets):
        point = _whole([*_vector(data, entries, f"points, row {i}"), Fraction(1)])
        require(not any(_dot(plane, point) for plane in planes), f"points, row {i}: it is off an equality")
        violated = [k for k, wall in zip(facets, walls, strict=True) if _dot(wall, point) < 0]
        require(violated == [i], f"points, row {i}: it must violate that row and no other")


def _satisfies(data: Data, point: Row, place: str) -> None:
    for i, row in enumerate(data.rows):
        value = _dot(row, point)
        require(value == 0 if i in data.equalities else value >= 0, f"{place}: it violates row {i}")


def _combination(data: Data, weights: Any, allowed: Collection[int], any_sign: set[int], place: str) -> Row:
    """The weighted sum of rows, once the weights are seen to be legal."""
    require(isinstance(weights, dict), f"{place}: expected weights by row")
    total = [Fraction(0)] * len(data.objective)
    for key, text in weights.items():
        require(isinstance(key, str) and re.fullmatch("0|[1-9][0-9]{0,17}", key), f"{place}: not a row number")
        i, weight = int(key), _number(text, place)
        require(i in allowed, f"{place}: row {i} may not be used")
        require(weight > 0 or (weight < 0 and i in any_sign), f"{place}: the weight of row {i} has the wrong sign")
        total = [t + weight * entry if entry else t for t, entry in zip(total, data.rows[i], strict=True)]
    return total


def _rank(rows: list[Row]) -> int:
    echelon: dict[int, Row] = {}
    for row in rows:
        for j, earlier in echelon.items():
            if factor := row[j] / earlier[j]:
                row = [a - factor * b if b else a for a, b in zip(row, earlier, strict=True)]
        if any(row):
            echelon[next(j for j, entry in enumerate(row) if entry)] = row
    return len(echelon)


def _evidence(certificate: Any, field: str, rows: list[int]) -> list[tuple[int, Any]]:
    table = certificate[field]
    require(
        isinstance(table, dict) and set(table) == set(map(str, rows)),
        f"{field}: needs one entry for each row",
    )
    return [(i, table[str(i)]) for i in rows]


def _row_list(data: Data, rows: Any, place: str) -> list[int]:
    valid = isinstance(rows, list) and all(type(i) is int and 0 <= i < len(data.rows) for i in rows)
    require(valid and rows == sorted(set(rows)), f"{place}: expected row numbers in rising order")
    return rows


def _vector(data: Data, entries: Any, place: str) -> Row:
    require(isinstance(entries, list) and len(entries) == len(data.objective) - 1, f"{place}: wrong length")
    return [_number(entry, place) for entry in entries]


def _number(text: Any, place: str) -> Fraction:
    require(
        isinstance(text, str) and re.fullmatch("-?[0-9]+(/[1-9][0-9]*)?", text),
        f"{place}: not an exact number",
    )
    top, _, bottom = text.lstrip("-").partition("/")
    return Fraction(_digits(top), _digits(bottom or "1")) * (-1 if text[0] == "-" else 1)


def _digits(text: str) -> int:
    """``int``, which by itself refuses very long numbers."""
    half = len(text) // 2
    return int(text) if half < 300 else _digits(text[:-half]) * 10**half + _digits(text[-half:])


def _whole(row: Row) -> list[int]:
    common = math.lcm(*(entry.denominator for entry in row))
    return [entry.numerator * (common // entry.denominator) for entry in row]


def _dot(row: Any, point: Any) -> Any:
    return sum(map(operator.mul, row, point))


def _same(given: Any, number: int) -> bool:
    return type(given) is int and given == number
