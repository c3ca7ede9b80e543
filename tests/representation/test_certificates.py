"""False claims about vertices, hulls and projections are rejected."""

import json
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from brute_force import rotation

from pederson import CertificateError, Generators, System, check_certificate, convex_hull, project, vertices

CORNERS = np.array(list(product([-1, 1], repeat=3)))
OCTAHEDRON = System(CORNERS, [1] * 8)
TROUGH = System([[1, 1, 0], [-1, 1, 0], [0, 1, 0]], [1, 1, 0])  # 2 points, 2 rays and a line
CROSS = System(list(product([-1, 1], repeat=4)), [1] * 16)
TURNED = System(CORNERS @ rotation(3), np.ones(8))
FLAT = Generators([[0, 0, 1], [2, 0, 1], [0, 2, 1], [1, 1, 1]], [[-1, -1, 0]])
CONE = Generators([[1, 2, 3]], CORNERS[:4] @ rotation(3))
PRISM = System(CORNERS[:4, 1:] @ rotation(3)[:2], np.ones(4))

CASES = {
    "vertices": (OCTAHEDRON, lambda: vertices(OCTAHEDRON)),
    "unbounded": (TROUGH, lambda: vertices(TROUGH)),
    "vertices with noise": (TURNED, lambda: vertices(TURNED, noise=1e-9)),
    "hull": (Generators(CORNERS), lambda: convex_hull(CORNERS)),
    "flat hull": (FLAT, lambda: convex_hull(*FLAT)),
    "hull with noise": (Generators(TURNED.A), lambda: convex_hull(TURNED.A, noise=1e-9)),
    "elimination": (OCTAHEDRON, lambda: project(OCTAHEDRON, [0, 2])),
    "shadows": (CROSS, lambda: project(CROSS, [3, 1])),
    "cone with noise": (CONE, lambda: convex_hull(*CONE, noise=1e-9)),
    "prism with noise": (PRISM, lambda: vertices(PRISM, noise=1e-9)),
    "projection with noise": (TURNED, lambda: project(TURNED, [0, 1], noise=1e-9)),
}


def spoiled_lists(entries, move):
    """With each entry left out, repeated, moved, and joined by a new one."""
    for k, entry in enumerate(entries):
        yield entries[:k] + entries[k + 1 :]
        yield [*entries, entry]
        for j in range(len(entry)):
            moved = [*entry[:j], str(Fraction(entry[j]) + move), *entry[j + 1 :]]
            if any(Fraction(text) for i, text in enumerate(entry) if i != j):
                yield [*entries[:k], moved, *entries[k + 1 :]], j
    if len(entries) > 1:
        yield [*entries, [str((Fraction(a) + 2 * Fraction(b)) / 3) for a, b in zip(*entries[:2], strict=True)]]


@pytest.mark.parametrize("case", CASES)
def test_a_part_left_out_added_or_moved(case):
    subject, call = CASES[case]
    certificate = json.loads(json.dumps(call().certificate()))
    check_certificate(subject, certificate)
    fields = ["points", "rays", "lines"] if certificate["question"] == "vertices" else ["facets", "equalities"]
    tried, move = 0, Fraction(1, 10**12 if "noise" in certificate else 10**30)
    for field in fields:
        for spoiled in spoiled_lists(certificate[field], move):
            if isinstance(spoiled, tuple):
                spoiled, coordinate = spoiled
                if case == "prism with noise" and field == "lines":
                    continue  # The rows may turn with the line.
                if case == "unbounded" and coordinate == 2:
                    continue  # A move along the line changes nothing.
            with pytest.raises(CertificateError):
                check_certificate(subject, certificate | {field: spoiled})
            tried += 1
    assert tried > 10


@pytest.mark.parametrize("case", CASES)
def test_a_malformed_field(case):
    subject, call = CASES[case]
    certificate = call().certificate()
    for field in certificate:
        without = {name: value for name, value in certificate.items() if name != field}
        for spoiled in [without, *(certificate | {field: junk} for junk in (None, "x", -1, [[None]], {"a": 1}, [99]))]:
            with pytest.raises(CertificateError):
                check_certificate(subject, spoiled)


def test_the_order_is_only_a_hint():
    certificate = vertices(OCTAHEDRON).certificate()
    check_certificate(OCTAHEDRON, certificate | {"order": []})
    with pytest.raises(CertificateError, match="missing"):
        check_certificate(OCTAHEDRON, certificate | {"order": [0], "points": certificate["points"][:1]})


def test_a_projection_must_hold_and_be_reached():
    certificate = project(CROSS, [0, 1]).certificate()
    larger = project(System(CROSS.A, [2] * 16), [0, 1]).certificate() | {"system": certificate["system"]}
    smaller = project(System(CROSS.A, ["1/2"] * 16), [0, 1]).certificate() | {"system": certificate["system"]}
    for spoiled, fault in [(larger, "not in the set"), (smaller, "do not add up")]:
        with pytest.raises(CertificateError, match=fault):
            check_certificate(CROSS, spoiled)


def test_noise_is_held_to():
    square = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 1e-10]])
    certificate = convex_hull(square, noise=1e-9).certificate()
    with pytest.raises(CertificateError, match="moves by more"):
        check_certificate(Generators(square), certificate | {"noise": "1/100000000000"})
    flat = System(np.vstack([TURNED.A, TURNED.A[:1] - TURNED.A[1:2]]), [1] * 8 + [0], [8])
    certificate = vertices(flat, noise=1e-9).certificate()
    with pytest.raises(CertificateError, match="noise"):
        check_certificate(flat, certificate | {"noise": "1/1000"})


@pytest.mark.parametrize("case", [case for case in CASES if "noise" in case])
def test_the_distance_is_held_to(case):
    subject, call = CASES[case]
    certificate = call().certificate()
    for distance, fault in [(Fraction(certificate["distance"]) / 100, "no such bound"), (1, "1000 times")]:
        with pytest.raises(CertificateError, match=fault):
            check_certificate(subject, certificate | {"distance": str(distance)})


def test_a_merged_hull_with_a_facet_and_its_face_left_out():
    certificate = convex_hull(TURNED.A, noise=1e-9).certificate()
    with pytest.raises(CertificateError, match="not closed"):
        check_certificate(Generators(TURNED.A), certificate | {k: certificate[k][1:] for k in ("facets", "faces")})


def test_faces_that_are_listed_twice_are_closed_but_enclose_nothing():
    certificate = convex_hull(TURNED.A, noise=1e-9).certificate()
    facet, face = certificate["facets"][0], certificate["faces"][0]
    doubled = {"facets": certificate["facets"] * 2, "faces": certificate["faces"][:-1] * 2 + [[]]}
    for spoiled in (doubled, {"facets": [facet, facet], "faces": [face, face, []]}):
        with pytest.raises(CertificateError, match="faces"):
            check_certificate(Generators(TURNED.A), certificate | spoiled)


def test_rays_that_span_no_line_cannot_be_passed_off_as_one():
    strip = Generators(TURNED.A, [TURNED.A[0], -3 * TURNED.A[0]])
    certificate = convex_hull(*strip, noise=1e-9).certificate()
    check_certificate(strip, certificate)
    for in_lines, fault in [([8], "do not span"), ([0, 8, 9], "not near")]:
        with pytest.raises(CertificateError, match=fault):
            check_certificate(strip, certificate | {"in_lines": in_lines})


def test_claims_of_emptiness():
    empty = System([[1, 0, 0], [-1, 0, 0]], [-1, 0])
    for result in (vertices(empty), project(empty, [1]), vertices(empty, noise=0.1)):
        assert result.status == "infeasible" and result.proven and result.verify()
        fingerprint = vertices(OCTAHEDRON).certificate()["system"]
        with pytest.raises(CertificateError):
            check_certificate(OCTAHEDRON, result.certificate() | {"system": fingerprint})
    assert convex_hull([], noise=1e-9).verify()
    nothing = convex_hull([]).certificate() | {"system": convex_hull(CORNERS).certificate()["system"]}
    with pytest.raises(CertificateError, match="there are points"):
        check_certificate(Generators(CORNERS), nothing)


def test_points_are_not_taken_for_rows():
    with pytest.raises(CertificateError, match="Generators"):
        check_certificate(OCTAHEDRON, convex_hull(CORNERS).certificate())


def test_an_exact_answer_that_needs_few_of_its_data_is_checked_by_its_faces(kernel):
    inside = np.vstack([9 * CORNERS, np.random.default_rng(0).integers(-9, 10, (200, 3))])
    for subject, result in [
        (Generators(inside), convex_hull(inside)),
        (polar := System(inside, [1] * 208), vertices(polar)),
    ]:
        certificate = json.loads(json.dumps(result.certificate(compact=True)))
        assert (certificate["version"], certificate["distance"], result.certificate()["version"]) == (2, "0", 1)
        check_certificate(subject, certificate)
        with pytest.raises(CertificateError):
            check_certificate(subject, certificate | {"outer": certificate["outer"][::-1]})
        assert result.verify()
    assert convex_hull(CORNERS).certificate(compact=True)["version"] == 1
