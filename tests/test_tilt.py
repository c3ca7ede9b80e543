"""Each part of the promise of ``tilt=``, checked in plain fractions."""

import json
import pickle
from fractions import Fraction as F
from itertools import product

import oracle
import pytest

import pederson
from experiments import unbounded_models as models
from experiments.benchmark import applied_workloads as applied
from pederson import CertificateError, InputError, Problem, Solver, System, check_certificate, implies, maximize, reduce
from pederson.cli import main

SIZE = F(1, 10**9)
BOTH = {"noise": SIZE, "tilt": SIZE}
RAY = System([[0, 1], [-1e-16, -1], [1, 0]], [0, 0, 0])
STRIP = System([[0, 1], [1e-16, -1], [1, 0]], [0, 1, 0])
"""0 <= y <= 1 and x >= 0, but that rounding lets y grow far out."""


def lowest_with_tilt(rows, target, tilt):
    """Of the target plus ``tilt * |x|₁``, which is linear on each orthant. None if it has no bound."""
    n, values = len(target) - 1, []
    for signs in product((1, -1), repeat=n):
        orthant = [*rows, *([sign * (j == k) for j in range(n)] + [0] for k, sign in enumerate(signs))]
        if not oracle.is_empty(orthant, n):
            values.append(
                oracle.lowest(orthant, [*(a + tilt * s for a, s in zip(target[:-1], signs, strict=True)), target[-1]])
            )
    return None if None in values else min(values)


def loosened(system, amount):
    return [[*row[:-1], row[-1] + amount] for row in oracle.inequalities(system)]


def small_models(count):
    seeds = (seed for seed in range(400) if models.model(seed)[0].shape[1] <= 3 and len(models.model(seed)[1]) <= 9)
    return [seed for seed, _ in zip(seeds, range(count), strict=False)]


@pytest.mark.parametrize("run", list(models.RUNS)[1:])
def test_unbounded_models_come_out(run, kernel):
    assert {models.outcome(seed, run) for seed in range(32 if kernel == "widest" else 8)} == {"as the model"}


def test_without_tilt_the_message_names_one_that_settles_it():
    differing = 0
    for seed in range(24):
        exact, system = reduce(System(*models.model(seed))), System(*models.computed(seed))
        found = reduce(system, noise=SIZE)
        assert found.tilt == 0
        if (found.dimension, len(found.facets)) != (exact.dimension, len(exact.facets)):
            differing += 1
            tilted = reduce(system, noise=SIZE, tilt=found.message.split("tilt=")[1].split()[0])
            assert (tilted.dimension, len(tilted.facets)) == (exact.dimension, len(exact.facets))
    assert differing > 12


def test_reduce_keeps_its_promise():
    for seed in small_models(12):
        system = System(*models.computed(seed))
        found = pickle.loads(pickle.dumps(reduce(system, **BOTH)))
        assert found.proven and found.tilt == SIZE and sum(found.settled_by.values()) == system.shape[0]
        equalities, facets = oracle.minimal_system(found.system)
        assert (equalities, len(facets)) == (found.system.equalities, len(found.facets))
        for row in oracle.inequalities(system):
            assert lowest_with_tilt(oracle.inequalities(found.system), row, SIZE) >= -SIZE
            assert oracle.dot(row, [*found.interior, 1]) >= -SIZE
        assert all(found.why(row).kind for row in range(system.shape[0]))
        check_certificate(system, found.certificate(compact=True))


def test_a_ray_stays_a_ray():
    assert "cost an unbounded set a dimension: with tilt=1e-11" in reduce(RAY, noise=SIZE).message
    assert "with noise=1e-11, tilt=1e-11 (--noise 1e-11 --tilt 1e-11) there are 1 facets" in reduce(RAY).message
    for options in (BOTH, {"noise": "auto"}, {"noise": SIZE, "tilt": "auto"}, {"tilt": SIZE}):
        found = reduce(RAY, **options)
        assert (found.dimension, found.facets, found.verify()) == (1, [2], True) and "but" not in found.message


def test_eliminated_floats_have_their_facets():
    found = reduce(System(*applied.eliminated_floats(22, 4, 2)), **BOTH)
    assert (found.dimension, len(found.facets), found.distance, found.proven) == (4, 133, 0, True)


def test_auto_sets_it_only_where_the_set_is_unbounded():
    closed_far_out = System([[0, 1], [-1e-16, -1], [1, 0]], [0, 1, 0])
    assert reduce(closed_far_out, noise="auto").tilt == reduce(STRIP, noise="auto").tilt == F(1, 10**11)
    assert reduce(System(*applied.lattice_cell(3, 1)), noise="auto").tilt == 0
    assert reduce(System([[1, 0]], [0]), noise="auto").tilt == 0


def test_solve_keeps_its_promise():
    for seed in small_models(12):
        system = System(*models.computed(seed))
        objective = -(system.A[0] + 2 * system.A[1])  # The model has an optimum, usually on an unbounded face.
        solution = pickle.loads(pickle.dumps(maximize(system, objective, **BOTH)))
        assert solution.status == "optimal" and solution.proven and solution.verify() and solution.tilt == SIZE
        rows, target = loosened(system, SIZE), [*(-oracle.exact(c) for c in objective), solution.value + solution.gap]
        assert all(oracle.dot(row, [*solution.x, 1]) >= 0 for row in rows)
        assert lowest_with_tilt(rows, target, SIZE) >= 0 and solution.gap < 1e-6


def test_solve_names_the_tilt_and_finds_the_models_optimum():
    assert "with tilt=1e-11 (--tilt 1e-11) the optimum is 1" in maximize(STRIP, [0, 1], noise=SIZE).message
    assert "tilt=1e-11" in maximize(STRIP, [0, 1]).message
    assert maximize(STRIP, [0, 1], **BOTH).value == Solver(Problem(STRIP, [0, 1]), noise="auto").solve().value == 1
    endless = maximize(STRIP, [1, 0], **BOTH)
    assert endless.status == "unbounded" and endless.verify() and "but" not in endless.message


@pytest.mark.parametrize("constant", [0, 1])
def test_an_optimum_where_rounding_closes_the_set_has_a_warning(constant):
    closed_far_out = System([[0, 1], [-1e-16, -1], [1, 0]], [0, constant, 0])
    assert "may have no bound" in maximize(closed_far_out, [1, 0], **BOTH).message


def test_questions_keep_their_promise():
    for seed in small_models(8):
        system = System(*models.computed(seed))
        needed = reduce(System(*models.model(seed)))
        for row in range(system.shape[0]):
            verdict = pickle.loads(pickle.dumps(pederson.is_redundant(system, row, **BOTH)))
            assert verdict.proven and verdict.verify() and verdict.tilt == SIZE
            assert verdict.holds == pederson.is_redundant(needed.original, row).holds
        kept = reduce(system, **BOTH).system
        assert pederson.contains(system, kept, **BOTH).verify() and pederson.contains(system, kept, **BOTH)
        point = pederson.interior_point(system, **BOTH)
        assert point.verify() and all(oracle.dot(row, [*point.point, 1]) >= 0 for row in loosened(system, SIZE))


def test_a_yes_holds_within_the_tilt_and_a_no_misses_by_more():
    assert not implies(STRIP, [0, -1], 1, noise=SIZE)
    yes, no = implies(STRIP, [0, -1], 1, **BOTH), implies(STRIP, [-2e-9, -1], 1, **BOTH)
    assert yes and yes.touching and lowest_with_tilt(oracle.inequalities(STRIP), [0, -1, 1], SIZE) >= yes.margin
    assert not no and F(-2e-9) * no.point[0] - no.point[1] + 1 < -SIZE * (1 + sum(abs(no.point)))
    assert not implies(RAY, [-1, 0], 1, **BOTH)


def test_points_and_emptiness_use_the_noise_alone():
    far = System([[1]], [-1e12])
    assert not pederson.is_empty(far, **BOTH) and not pederson.is_bounded(far, noise=SIZE, tilt=2)
    missing = System([[1, 0], [-1, 0], [0, 1]], [0, -1e-6, -1e6])
    results = reduce(missing, **BOTH), pederson.solve(missing, **BOTH)
    assert all(found.status == "infeasible" and found.proven and found.verify() for found in results)
    assert pederson.is_empty(missing, **BOTH).verify()


def test_a_yes_is_not_true_merely_of_an_empty_set():
    emptied = System([[0, 1], [0, -1], [1, 0]], [0, -1e-16, 0])
    assert not implies(emptied, [-1, 0], 5, **BOTH) and implies(emptied, [1e-17, 1], 0, **BOTH).margin is not None


def test_a_certificate_needs_its_tilt():
    found = reduce(RAY, **BOTH)
    for subject, certificate in [
        (RAY, found.certificate()),
        (RAY, found.certificate(compact=True)),
        (Problem(STRIP, [0, 1]), maximize(STRIP, [0, 1], **BOTH).certificate()),
        (STRIP, implies(STRIP, [0, -1], 1, **BOTH).certificate()),
    ]:
        check_certificate(subject, json.loads(json.dumps(certificate)))
        without = {name: value for name, value in certificate.items() if name != "tilt"}
        for false in (without, *(without | {"tilt": tilt} for tilt in ("0", "-1", f"1/{10**17}"))):
            with pytest.raises(CertificateError):
                check_certificate(subject, false)
    assert "tilt" not in reduce(RAY, noise=SIZE).certificate()


def test_a_tilt_cannot_show_a_set_to_be_bounded():
    certificate = pederson.is_bounded(System([[1], [-1]], [0, 1]), **BOTH).certificate()
    certificate["bounds"][1] |= {"multipliers": {}, "margin": "0"}
    with pytest.raises(CertificateError, match="do not add up"):
        check_certificate(System([[1], [-1]], [0, 1]), certificate | {"tilt": "1"})


def test_options():
    assert [found.dimension for found in pederson.reduce_many([RAY], **BOTH)] == [1]
    assert [found.value for found in pederson.solve_many([Problem(STRIP, [0, 1])], **BOTH)] == [1]
    for precision, tilt in (("float", SIZE), ("exact", -1), ("exact", "much")):
        with pytest.raises(InputError, match="tilt"):
            reduce(RAY, precision, tilt=tilt)


def test_the_commands(tmp_path, capsys):
    file, proof = str(tmp_path / "strip.ine"), str(tmp_path / "proof.json")
    pederson.write(Problem(System([[0, 1], ["1e-16", -1], [1, 0], [0, -1]], [0, 1, 0, 1]), [0, 1]), file)
    for command in ("reduce", "solve"):
        assert main([command, file, "--noise", "1e-9", "--tilt", "1e-8", "--certificate", proof]) == 0
        assert ["tilt", "1e-8"] in map(str.split, capsys.readouterr().out.splitlines())
        assert main(["verify", file, proof]) == 0 and "and the tilt 1e-8" in capsys.readouterr().out
        assert main([command, file, "--noise", "auto", "--json"]) == 0
        assert F(json.loads(capsys.readouterr().out)["tilt"]) == F(1, 10**11)
