"""The checker of answers with noise. Like ``basic``, on which it builds, it uses the standard library alone.

A row's value may be off by the noise, ε, and a sum of rows may miss each coefficient by the tilt, if one is stated.
docs/certificates.md has the format.
"""

from fractions import Fraction
from typing import Any

from pederson.checker import basic
from pederson.checker.basic import Data, Row, by_row, combination, read_size, require, shortfall_of

FORMAT, VERSION = "pederson-noise-certificate", 1
FIELDS = {
    ("solve", "optimal"): {"noise", "value", "gap", "x", "multipliers"},
    ("solve", "infeasible"): {"noise", "multipliers"},
    ("solve", "unbounded"): {"noise", "x", "ray"},
    ("reduce", "infeasible"): {"noise", "conflict", "multipliers"},
    ("reduce", "feasible"): {
        *("noise", "dimension", "tolerance", "equalities", "facets", "redundant", "interior", "points"),
        *("reasons", "opposite_reasons", "nearest", "implied"),
    },
}


def check(data: Data, certificate: Any) -> None:
    """Return if ``certificate`` proves its whole claim about ``data``; raise CertificateError otherwise."""
    status = basic.read_header(data, certificate, FORMAT, VERSION, fields_of(certificate))
    if status == "feasible":
        check_reduction(data, certificate)
    else:
        checks = {"optimal": _optimal, "unbounded": basic.check_unbounded, "infeasible": basic.check_empty}
        basic.read_tilt(certificate)  # Only an optimum has a use for it.
        checks[status](data, certificate, read_size(certificate, "noise"))


def fields_of(certificate: Any) -> dict[tuple[str, str], set[str]]:
    """Any claim may state a tilt."""
    tilt = {"tilt"} if isinstance(certificate, dict) and "tilt" in certificate else set()
    return {claim: fields | tilt for claim, fields in FIELDS.items()}


def _optimal(data: Data, certificate: Any, noise: Fraction) -> None:
    tilt = basic.read_tilt(certificate)
    gap = basic.objective_gap(data, certificate, noise, tilt)
    if tilt:
        gap = max(gap, Fraction(0))  # The tilt can take the multipliers' bound below the value.
    require(gap == read_size(certificate, "gap"), "gap: it is not what the multipliers show")


def check_reduction(data: Data, certificate: Any, reading: type[basic.KeptSystem] = basic.KeptSystem) -> None:
    noise, tolerance = read_size(certificate, "noise"), read_size(certificate, "tolerance")
    tilt = basic.read_tilt(certificate)
    equalities, facets, redundant = basic.read_partition(data, certificate)
    kept = reading(data, certificate, equalities, facets)
    basic.check_minimal(data, certificate, kept)

    # Every dropped row holds to within ε on the kept system, and a dropped equality does so both ways.
    tight = set(equalities)
    for field, rows, sign in [("reasons", redundant, 1), ("opposite_reasons", sorted(data.equalities - tight), -1)]:
        for i, reason in by_row(certificate, field, rows):
            row, place = _signed(data.rows[i], sign), f"{field}, row {i}"
            shortfall = kept.shortfall(row, reason, place, tilt)
            is_near = i not in data.equalities and basic.is_within_distance(row, shortfall, tolerance)
            require(shortfall <= noise or is_near, f"{place}: the constant does not follow")

    # Loosened by what one point misses the rows by, the set is not empty. So it holds the set as given, and if that
    # is empty, the set loosened just enough not to be.
    nearest = [*basic.read_vector(data, certificate["nearest"], "nearest"), Fraction(1)]
    loosening = basic.greatest_miss(data, nearest)
    made_equal = sorted(tight - data.equalities)
    if made_equal or tilt or not tolerance:
        require(loosening <= noise, "nearest: it misses a row by more than the noise")

    # There, a row that was made an equality is at least minus the loosening, and by its weights at most ε.
    for i, weights in by_row(certificate, "implied", made_equal):
        place = f"implied, row {i}"
        total = combination(data, weights, range(len(data.rows)), data.equalities, place)
        highest = shortfall_of(_signed(data.rows[i], -1), total, place, tilt) + loosening * basic.total_weight(weights)
        require(highest <= noise, f"{place}: it is not shown to be within the noise of zero")


def _signed(row: Row, sign: int) -> Row:
    return row if sign > 0 else [-entry for entry in row]
