"""The certificate of a whole question, and the checker of it."""

import copy
import json

import oracle
import pytest

import pederson
from pederson import CertificateError, InputError, System, check_certificate
from pederson.cli import main

SQUARE = System([[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1]], [0, 0, 1, 1, 1])
DIAGONAL = System([[1, -1], [-1, 1], [1, 0], [-1, 0], [2, -2]], [0, 0, 0, 1, 0], [4])
QUADRANT = System([[1, 0], [0, 1]], [0, 0])
EMPTY = System([[1, 0], [-1, 0], [0, 1]], [-1, 0, 0])
ASKED = {
    "implied": (SQUARE, lambda **o: pederson.implies(SQUARE, [1, 2], 1, **o)),
    "not implied": (SQUARE, lambda **o: pederson.implies(SQUARE, [1, 2], -1, **o)),
    "far from implied": (QUADRANT, lambda **o: pederson.implies(QUADRANT, [-1, 2], 1, **o)),
    "redundant equality": (DIAGONAL, lambda **o: pederson.is_redundant(DIAGONAL, 4, **o)),
    "needed": (SQUARE, lambda **o: pederson.is_redundant(SQUARE, 0, **o)),
    "inside": ((SQUARE, DIAGONAL), lambda **o: pederson.contains(SQUARE, DIAGONAL, **o)),
    "outside": ((DIAGONAL, SQUARE), lambda **o: pederson.contains(DIAGONAL, SQUARE, **o)),
    "empty": (EMPTY, lambda **o: pederson.is_empty(EMPTY, **o)),
    "not empty": (SQUARE, lambda **o: pederson.is_empty(SQUARE, **o)),
    "bounded": (SQUARE, lambda **o: pederson.is_bounded(SQUARE, **o)),
    "bounded below": (SQUARE, lambda **o: pederson.is_bounded(SQUARE, **o).parts[2]),
    "unbounded": (QUADRANT, lambda **o: pederson.is_bounded(QUADRANT, **o)),
    "interior": (DIAGONAL, lambda **o: pederson.interior_point(DIAGONAL, **o)),
    "no interior": (EMPTY, lambda **o: pederson.interior_point(EMPTY, **o)),
}


def leaves(value, path=()):
    if not isinstance(value, dict | list):
        yield path
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield from leaves(value[key], (*path, key))


@pytest.mark.parametrize("noise", [0, "1e-9"])
@pytest.mark.parametrize("name", ASKED)
def test_each_part_is_needed_and_none_can_be_replaced(name, noise):
    subject, ask = ASKED[name]
    original = json.loads(json.dumps(ask(noise=noise).certificate()))
    check_certificate(subject, original)
    with pytest.raises(CertificateError):
        check_certificate(subject, original | {"status": "no" if original["status"] == "yes" else "yes"})
    for *path, last in leaves(original):
        for new in ("deleted", "many", [[]]):
            altered = holder = copy.deepcopy(original)
            for key in path:
                holder = holder[key]
            if new == "deleted":
                del holder[last]
            else:
                holder[last] = new
            if (*path, last, new) != ("noise", "deleted"):  # That is the stronger claim, which may be true as well.
                with pytest.raises(CertificateError):
                    check_certificate(subject, altered)


def test_no_evidence_serves_the_opposite_answer():
    """Each certificate's evidence is put to every other question of its kind on the same rows."""
    accepted = 0
    for system in (oracle.small_problem(seed).system for seed in range(40)):
        verdicts = [pederson.is_redundant(system, row) for row in range(system.shape[0])]
        for certificate in (verdict.certificate() for verdict in verdicts):
            for row, verdict in enumerate(verdicts):
                try:
                    check_certificate(system, certificate | {"row": row})
                except CertificateError:
                    continue
                accepted += 1
                assert verdict.holds == (certificate["status"] == "yes")
    assert accepted > 100


def test_a_yes_on_a_set_that_only_rounding_has_emptied_is_refused():
    ray = System([[0, 1], [-1e-16, -1], [1, 0]], [0, -3e-16, 0])
    vacuous = pederson.implies(ray, [-1, 0], -1).certificate()
    check_certificate(ray, vacuous)
    with pytest.raises(CertificateError, match="must be empty"):
        check_certificate(ray, vacuous | {"noise": "1/1000000000"})


def test_the_outer_set_is_the_callers_or_the_listed_one():
    certificate = pederson.contains(SQUARE, DIAGONAL).certificate()
    check_certificate(DIAGONAL, certificate)
    with pytest.raises(CertificateError, match="outer"):
        check_certificate((QUADRANT, DIAGONAL), certificate)


def test_a_verdict_that_is_rounded_has_one_only_if_it_is_right():
    check_certificate(SQUARE, pederson.implies(SQUARE, [1, 2], 1, "float").certificate())
    wrong = pederson.implies(System([[1, 0], [0, 1]], [1, 1]), [1, 1], 2 - 2**-51, "float")
    for verdict, cause in [(wrong, "not exactly right"), (pederson.is_empty(SQUARE, time_limit=0), "limit")]:
        with pytest.raises(InputError, match=cause):
            verdict.certificate()


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("implied", "implies (1, 2, 1): yes"),
        ("needed", "is_redundant, of row 1: no"),
        ("outside", "contains, with the 5 outer rows that the certificate lists: no"),
        ("bounded", "is_bounded: yes"),
    ],
)
def test_on_the_command_line(tmp_path, capsys, name, said):
    pederson.write(SQUARE, tmp_path / "square.ine")
    (tmp_path / "proof.json").write_text(json.dumps(ASKED[name][1]().certificate()))
    assert main(["verify", str(tmp_path / "square.ine"), str(tmp_path / "proof.json")]) == 0
    assert capsys.readouterr().out == f"verified: {said}\n"
