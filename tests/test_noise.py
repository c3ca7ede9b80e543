"""Each part of the promise of ``noise=``, checked in plain fractions."""

import copy
import json
import pickle
from collections import Counter
from fractions import Fraction as F

import numpy as np
import oracle
import pytest

import pederson
from experiments.benchmark import applied_workloads as applied
from experiments.benchmark import workloads
from pederson import CertificateError, InputError, Problem, Solver, System, check_certificate, maximize, reduce, solve
from pederson.cli import main
from pederson.proof.provable import answer_of
from pederson.proof.reductions.noise import FlatnessSystem

NOISE = F(1, 10**6)


def noisy_problem(seed):
    """A small degenerate problem, with its constants moved by about the noise, and often its coefficients too."""
    problem, rng = oracle.small_problem(seed), np.random.default_rng(seed)
    (m, n), size = problem.system.shape, float(NOISE) * rng.choice([1e-9, 1e-3, 0.3, 0.9, 1.1, 3])
    A = problem.system.A.astype(float) + rng.choice([0, 1e-16, 1e-9]) * rng.standard_normal((m, n))
    b = problem.system.b.astype(float) + size * rng.uniform(-1, 1, m)
    if rng.random() < 0.7 and n < 4:
        A, b = np.vstack([A, np.eye(n), -np.eye(n)]), np.r_[b, np.full(2 * n, 5)]
    return Problem(System(A, b, problem.system.equalities), problem.objective, problem.constant, problem.sense)


def loosened(system, amount):
    return [[*row[:-1], row[-1] + amount] for row in oracle.inequalities(system)]


def least_loosening(system):
    n = system.shape[1]
    rows = [[*row[:-1], 1, row[-1]] for row in oracle.inequalities(system)] + [[0] * n + [1, 0]]
    return oracle.lowest(rows, [0] * n + [1, 0])


def hold_on(rows, kept, noise):
    return all((least := oracle.lowest(kept, row)) is not None and least >= -noise for row in rows)


def check_reduction(system, reduction, noise):
    n, table, loosening = system.shape[1], oracle.rows_of(system), least_loosening(system)
    assert (reduction.status == "infeasible") == (loosening > noise)
    if reduction.status == "limit":
        assert loosening > noise / 100
        if not reduction.message.endswith("would settle it"):
            # A box is good advice only for a set that reaches far out.
            box = [[sign * (j == k) for j in range(n)] + [1000] for k in range(n) for sign in (1, -1)]
            assert "a box" in reduction.message and not hold_on(box, loosened(system, noise), 0)
        return
    assert reduction.proven and reduction.noise == noise and reduction.verify()
    if reduction.status == "infeasible":
        conflict = [[*row[:-1], row[-1] + noise] for row in oracle.inequalities(system, reduction.conflict)]
        assert oracle.is_empty(conflict, n)
        return
    equalities, facets, kept = reduction.equalities, reduction.facets, reduction.system
    # The kept system is exactly non-empty, minimal and of the stated dimension.
    own_equalities, own_facets = oracle.minimal_system(kept)
    assert (own_equalities, len(own_facets), reduction.dimension) == (kept.equalities, len(facets), n - len(equalities))
    assert hold_on(oracle.inequalities(system), oracle.inequalities(kept), noise)
    for row in set(equalities).difference(system.equalities):
        assert hold_on([table[row], [-v for v in table[row]]], loosened(system, loosening), noise)
    # No facet could have gone as well.
    for facet in facets:
        fewer = oracle.inequalities(system, [row for row in equalities + facets if row != facet], equalities)
        assert not hold_on(oracle.inequalities(system), fewer, noise)


def test_reduce_keeps_its_promise(kernel):
    tally = Counter()
    for seed in range(40) if kernel != "widest" else range(40, 220):
        system = noisy_problem(seed).system
        reduction = pickle.loads(pickle.dumps(reduce(system, noise=NOISE)))
        check_reduction(system, reduction, NOISE)
        tally[reduction.status] += 1
        tally["changed"] += (
            exact := reduce(system)
        ).dimension != reduction.dimension or exact.facets != reduction.facets
    assert tally["limit"] < tally["feasible"] / 10 and tally["infeasible"] and tally["changed"] > tally["feasible"] / 5


def test_solve_keeps_its_promise(kernel):
    statuses = set()
    for seed in range(60 if kernel != "widest" else 200):
        problem = noisy_problem(seed)
        solution, sign = solve(problem, noise=NOISE), 1 if problem.sense == "max" else -1
        objective = [sign * oracle.exact(v) for v in [*problem.objective, problem.constant]]
        status, best = oracle.highest(loosened(problem.system, NOISE), objective)
        assert solution.status == status and solution.proven and solution.verify()
        statuses.add(status)
        if solution.x is not None:
            assert all(oracle.dot(row, [*solution.x, 1]) >= 0 for row in loosened(problem.system, NOISE))
        if status == "optimal":
            assert sign * solution.value == oracle.dot(objective, [*solution.x, 1]) >= best - solution.gap
    assert len(statuses) == 3


def test_a_clean_problem_keeps_its_clean_answer():
    for problem in map(oracle.small_problem, range(150)):
        exact, noisy = solve(problem), solve(problem, noise=1e-9)
        assert (noisy.status, noisy.value) == (exact.status, exact.value) and np.array_equal(noisy.x, exact.x)
        assert noisy.gap is None or noisy.gap < 1e-7
        exact, noisy = reduce(problem), reduce(problem, noise=1e-9)
        assert (noisy.status, noisy.equalities, noisy.facets) == (exact.status, exact.equalities, exact.facets)


def test_the_questions_keep_their_promise():
    answers = Counter()
    for seed in range(45):
        system = noisy_problem(seed).system
        m, rows = system.shape[0], oracle.inequalities(system)
        empty = pederson.is_empty(system, noise=NOISE)
        assert empty.holds == (least_loosening(system) > NOISE) and empty.proven and empty.verify()
        assert pederson.contains(system, system, noise=NOISE)
        bounded, interior = pederson.is_bounded(system, noise=NOISE), pederson.interior_point(system, noise=NOISE)
        cone = System(system.A, np.zeros(m), system.equalities)
        assert bounded.verify() and bounded.holds == (empty.holds or pederson.is_bounded(cone).holds)
        if interior.holds:
            assert interior.verify() and all(oracle.dot(row, [*interior.point, 1]) >= -NOISE for row in rows)
        for row in sorted(set(range(m)).difference(system.equalities))[:4]:
            others, line = oracle.inequalities(system, set(range(m)) - {row}), oracle.rows_of(system)[row]
            verdict = pederson.is_redundant(system, row, noise=NOISE)
            assert verdict.proven and verdict.verify()
            answers[verdict.holds] += 1
            if verdict:
                premises = System([other[:-1] for other in others], [other[-1] for other in others]) if others else None
                least = least_loosening(premises) if others else 0
                just_enough = loosened(premises, least) if others else []
                assert least > NOISE or -NOISE <= verdict.margin <= oracle.lowest(just_enough, line)
            else:
                assert oracle.dot(line, [*verdict.point, 1]) < -NOISE
                assert all(oracle.dot(other, [*verdict.point, 1]) >= -NOISE for other in others)
    assert min(answers.values()) > 20


@pytest.mark.parametrize(
    ("share", "is_within"), [("1/2", True), ("999/1000", True), (1, True), ("1001/1000", False), (2, False)]
)
def test_at_the_threshold(kernel, share, is_within):
    amount, square = NOISE * F(share), [[1, 0], [0, 1], [-1, 0], [0, -1]]
    corner = reduce(System([*square, [1, 1]], [0, 0, 1, 1, -amount]), noise=NOISE)
    assert corner.facets == [0, 1, 2, 3, 4][: 5 - is_within]
    assert reduce(System(square, [0, 0, 1, amount]), noise=NOISE).dimension == 2 - is_within
    assert pederson.implies(System(square, [0, 0, 1, 1]), [1, 1], -amount, noise=NOISE).holds == is_within
    assert (solve(System(square, [0, 0, 1, -2 * amount]), noise=NOISE).status == "optimal") == is_within


def test_too_near_the_threshold_is_a_limit_that_names_a_noise_that_settles_it():
    """Halfway between the two rows both are within the noise, but on either one the other is not."""
    system = System([[1], [-1]], [0, "-1.5e-6"])
    reduction = reduce(system, noise=NOISE)
    assert reduction.status == "limit" and not reduction.proven
    assert reduce(system, noise=reduction.message.split("noise=")[1].split()[0]).dimension == 0


@pytest.mark.parametrize("make", [float, F, str])
@pytest.mark.parametrize(("low", "width"), [(10**11, 1), (1e8, 1e-3), (1e7, 1e-4), (-1e15, 1e3)])
def test_a_segment_far_from_the_origin_stays_a_segment(kernel, make, low, width):
    """Out there a row's constant cannot take up the noise, so a cap on the row is its very negation."""
    system = System([[1, 0], [-1, 0], [0, 1]], [make(-low), make(low + width), 0], [2])
    reduction = reduce(system, noise=1e-9)
    assert (reduction.equalities, reduction.facets) == ([2], [0, 1])
    check_reduction(system, reduction, F(1e-9))


def test_a_cap_that_makes_its_own_equality_shows_nothing():
    """Here nothing is rounded. The rows say 1 <= x <= 5 and x >= 0, and the cap on the last says x <= 1."""
    flatness = FlatnessSystem(System([[1], [-1], [1]], [-1, 5, 0]), range(3), [2], np.ones(1), F(1), exactly=True)
    minimal = answer_of(reduce(flatness.system))
    assert (minimal.equalities, minimal.facets) == ([0], []) and flatness.rows_not_shown_flat(minimal) == [2]


@pytest.mark.parametrize("gap", [-3e-16, 0, 3e-16])
def test_a_ray_that_rounding_has_cut_short_is_still_a_ray_to_the_questions(kernel, gap):
    ray = System([[0, 1], [-1e-16, -1], [1, 0]], [0, gap, 0])
    assert not pederson.is_empty(ray, noise=1e-9)
    for a, b, holds in [([1, 0], 0, True), ([-1, 0], -1, False), ([-1, 0], 5, False), ([0, 1], 0, True)]:
        verdict = pederson.implies(ray, a, b, noise=1e-9)
        assert (verdict.holds, verdict.proven, verdict.verify()) == (holds, True, True)
    assert not pederson.contains(System([[-1, 0]], [-1]), ray, noise=1e-9)


def test_clean_data_keeps_its_clean_verdicts():
    for problem in map(oracle.small_problem, range(100)):
        exact, noisy = (pederson.implies(problem.system, problem.objective, 1, noise=e) for e in (0, 1e-9))
        assert (noisy.holds, noisy.margin) == (exact.holds, exact.margin)
    steep = pederson.implies(System([[1]], [0]), [10**12], 0, noise=1e-9)
    assert steep.holds and steep.margin == 0


def test_a_set_that_is_plainly_empty_stays_empty():
    A, b, _ = applied.paired(6, 2)
    system = System(A, b - 1e-3 * (np.arange(len(b)) == 0))
    for result in (reduce(system, noise=1e-9), solve(system, noise=1e-9)):
        assert result.status == "infeasible" and result.proven and result.verify()


MODELS = {
    "lattice": (lambda seed: applied.lattice_cell(4, 1, seed), 4, 8),
    "paired": (lambda seed: applied.paired(6, 2, seed), 4, None),
    "overdetermined": (lambda seed: applied.overdetermined(7, 3, 9, seed), 4, None),
}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("error", "noise"), [(0, 1e-9), (1e-8, 1e-5)])
def test_rounded_models_come_out_as_they_were_meant(compiled, model, error, noise):
    make, dimension, facets = MODELS[model]
    for seed in range(4):
        A, b, equalities = make(seed)
        meant = facets or len(reduce(System(A, b, equalities), "float").facets)
        spoiled = A + error * np.random.default_rng(seed).standard_normal(A.shape)
        reduction = reduce(System(spoiled, b, equalities), noise=noise)
        assert (reduction.dimension, len(reduction.facets)) == (dimension, meant) and reduction.verify()


def test_a_row_of_nothing_but_noise_is_dropped_and_not_made_an_equality():
    rows = [[1, 0], [0, 1], [-1, 0], [0, -1], [3e-17, -2e-17], [-1e-17, 1e-18], [2e-17, 1e-17]]
    reduction = reduce(System(rows, [0, 0, 1, 1, 0, 0, 0], [6]), noise=1e-9)
    assert (reduction.dimension, reduction.facets) == (2, [0, 1, 2, 3]) and reduction.verify()


def test_errors_do_not_add_up_along_a_chain():
    angles = np.arange(24) * np.pi / 12
    system = System(np.column_stack([np.cos(angles), np.sin(angles)]).round(4), np.ones(24))
    check_reduction(system, reduce(system, noise="0.1"), F(1, 10))


def test_on_an_unbounded_set_nearly_parallel_rows_stay_and_a_box_or_a_tilt_mends_it():
    rows = [[0.1, 0.7], [0.1 * 3, 0.7 * 3]]
    reduction = reduce(System(rows, [1, 3]), noise=1e-9)
    assert reduction.facets == [0, 1] and "with tilt=1e-11 (--tilt 1e-11) there are 1 facets" in reduction.message
    boxed = reduce(System([*rows, *np.eye(2), *-np.eye(2)], [1, 3, 9, 9, 9, 9]), noise=1e-9)
    assert 1 in boxed.redundant and "tilt" not in boxed.message
    assert "tilt" not in reduce(System(np.eye(2), [0, 0]), noise=1e-9).message


def test_an_unbounded_set_keeps_just_the_rows_that_its_rays_need(compiled):
    """Rounded sums of rows that share a ray may fall along it, by too little for floats to see."""
    more_than_floats = 0
    for seed in range(8):
        rng = np.random.default_rng(seed)
        edges = np.column_stack([rng.standard_normal((4, 2)), np.full(4, 3)])
        A = np.vstack([edges, 0.3 * edges + 0.7 * np.roll(edges, 1, axis=0), 0.6 * edges[:2] + 0.4 * edges[2:]])
        system = System(A, np.ones(len(A)))
        reduction = reduce(system, noise=NOISE)
        check_reduction(system, reduction, NOISE)
        more_than_floats += len(reduction.facets) > len(reduce(system, "float").facets)
    assert more_than_floats > 2


def test_equalities_that_hold_exactly_are_as_without_noise(compiled):
    """The first two variables are equal, so the bounds on them imply a second equality."""
    system = System([[0.1, -0.1, 0], [1, 0, 0], [0, -1, 0], [0, 0, 1], [0.3, 0, -1]], [0, 0, 0, 0, 1], [0])
    reduction = reduce(system, noise=NOISE)
    check_reduction(system, reduction, NOISE)
    assert (reduction.equalities, reduction.facets) == ([0, 1], [3, 4])


def test_a_tolerance_keeps_its_meaning():
    system = System([[1, 0], [0, 1], [30, 40]], [0, 0, -5])
    assert [len(reduce(system, noise=1e-9, tolerance=t).facets) for t in (0, "0.099", "0.101")] == [3, 3, 2]
    assert reduce(system, noise=1e-9, tolerance="0.101").verify()


def test_the_loop_for_an_invariant_set_ends():
    turn = np.array([[np.cos(np.pi / 3), -np.sin(np.pi / 3)], [np.sin(np.pi / 3), np.cos(np.pi / 3)]])
    system = System(np.vstack([np.eye(2), -np.eye(2)]), np.ones(4))
    for _ in range(3):
        before, system = (
            system,
            reduce(System(np.vstack([system.A, system.A @ turn]), np.tile(system.b, 2)), noise=1e-9).system,
        )
    assert pederson.contains(system, before, noise=1e-9) and system.shape[0] == 12


def test_batches_and_the_solver_take_it():
    empty = System([[1.0], [-1.0]], [-0.1 - 0.2, 0.3])
    assert pederson.reduce_many([empty], noise=1e-9)[0].dimension == 0
    assert pederson.solve_many([empty], noise=1e-9)[0].status == "optimal"
    solver = Solver(Problem(empty, [1]), noise=1e-9)
    assert solver.solve().value == F(0.3)
    solver.add_rows([[-1]], [0.2])
    assert pickle.loads(pickle.dumps(solver)).solve().status == "infeasible"


SEGMENT = System(
    [[1, 1, 0], [-3, -3, "1e-9"], [0, 1, -1], [0, 2, "-2.000000001"], [1, 0, 0], [-1, 0, 0], [2, "1e-9", 0]],
    [0, "1e-8", 0, "1e-9", 0, 1, 0],
    [2, 3],
)
CERTIFIED = {
    "reduction": (Problem(SEGMENT), reduce),
    "optimal": (Problem(SEGMENT, [1, 0, 0]), solve),
    "unbounded": (Problem(System([[1, 0], [-1, 0], [0, 1]], [0, "-1e-7", 0]), [0, 1]), solve),
    "infeasible": (Problem(System([[1], [-1]], [0, "-3e-6"])), solve),
    "conflict": (Problem(System([[1], [-1]], [0, "-3e-6"])), reduce),
}


def leaves(value, path=()):
    if not isinstance(value, dict | list):
        yield path
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield from leaves(value[key], (*path, key))


@pytest.mark.parametrize("name", CERTIFIED)
def test_the_checker_rejects_each_part_when_it_is_altered(name):
    problem, question = CERTIFIED[name]
    original = json.loads(json.dumps(question(problem, noise=NOISE).certificate()))
    check_certificate(problem, original)
    assert name != "reduction" or (original["implied"] and original["opposite_reasons"] and original["reasons"])
    for *path, last in leaves(original):
        for new in ("deleted", "-1000", None):
            altered = holder = copy.deepcopy(original)
            for key in path:
                holder = holder[key]
            if new == "deleted":
                del holder[last]
            else:
                holder[last] = holder[last] + 1 if isinstance(holder[last], int) else new
            with pytest.raises(CertificateError):
                check_certificate(problem, altered)
    # A smaller noise is a stronger claim about a point, and a larger one about emptiness.
    with pytest.raises(CertificateError):
        check_certificate(problem, original | {"noise": "1/100000" if original["status"] == "infeasible" else "0"})


def test_a_row_that_is_not_thin_cannot_be_passed_off_as_an_equality():
    thick = System([[1], [-1]], [0, "2e-6"])
    honest = reduce(thick, noise="2e-6").certificate()
    check_certificate(thick, honest)
    with pytest.raises(CertificateError, match="implied, row 0"):
        check_certificate(thick, honest | {"noise": "1/1000000"})


@pytest.mark.parametrize("noise", [-1e-9, np.inf, np.nan, "much", None])
def test_a_bad_noise_is_refused(noise):
    system = System([[1]], [0])
    for call in (reduce, solve, Solver, pederson.is_empty, lambda s, **options: pederson.reduce_many([s], **options)):
        with pytest.raises(InputError, match="noise"):
            call(system, noise=noise)


def test_noise_needs_exact_precision():
    for options in ({"precision": "float"}, {"precision": 30}, {"callback": print}):
        for call in (reduce, solve):
            with pytest.raises(InputError, match="proven answers"):
                call(System([[1]], [0]), noise=1e-9, **options)


def test_an_unknown_option_is_answered_with_the_known_ones():
    system = System([[1]], [0])
    calls = [reduce, solve, Solver, pederson.is_bounded, lambda s, **options: pederson.contains(s, s, **options)]
    calls += [
        lambda s, **o: maximize(s, [1], **o),
        lambda s, **o: pederson.reduce_many([s], **o),
        lambda s, **o: pederson.solve_many([s], **o),
    ]
    for call in calls:
        with pytest.raises(InputError, match=r"no option 'epsilon'; its options are precision, .*noise") as raised:
            call(system, epsilon=1e-9)
        assert isinstance(raised.value, TypeError)


def advised_noise(message):
    return message.split("with noise=")[1].split()[0]


def as_strings(A, b, equalities):
    return System(np.vectorize(repr, otypes=[object])(A.astype(object)), list(map(repr, b.tolist())), equalities)


@pytest.mark.parametrize("make", [System, as_strings])
@pytest.mark.parametrize(
    ("model", "cause"), [("lattice", "facets cut off"), ("paired", "sliver"), ("overdetermined", "conflict")]
)
def test_an_answer_that_rounding_decided_says_so_and_names_a_noise_that_will_do(kernel, make, model, cause):
    rows = applied.lattice_cell(3, 1) if model == "lattice" else MODELS[model][0](0)
    message = reduce(system := make(*rows)).message
    cleaned, meant = reduce(system, noise=advised_noise(message)), reduce(System(*rows), "float")
    assert cause in message and (cleaned.dimension, cleaned.facets) == (meant.dimension, meant.facets)


def test_an_optimum_that_rounding_holds_in_place_says_so(kernel):
    """The first two rows are meant as one equality. As they stand they also say y <= 0."""
    system = System([[1, 0], [-1, -1e-16], [0, -1], [0, 1]], [-1, 1, 1, 1])
    solution = maximize(system, [0, 1])
    assert solution.value == 0 and maximize(system, [0, 1], noise=advised_noise(solution.message)).value == 1


def test_ordinary_data_gets_no_warning(kernel):
    problems = [*map(oracle.small_problem, range(100)), pederson.generators.hilbert(12)]
    problems += [Problem(System(*workloads.tall(40, 3, seed)), workloads.objective(3, seed)) for seed in range(3)]
    problems += [Problem(System(*applied.controllable(2, 1, 3))), Problem(System(*applied.few_factors(30, 5, 2)))]
    for problem in problems:
        assert "noise" not in solve(problem).message + reduce(problem).message


def test_on_the_command_line(tmp_path, capsys):
    path, proof = tmp_path / "point.ine", str(tmp_path / "proof.json")
    path.write_text("begin\n2 2 real\n-0.30000000000000004 1\n0.3 -1\nend\n")
    for command in ("reduce", "solve"):
        assert main([command, str(path)]) == 0
        noise = capsys.readouterr().out.split("--noise")[1].split(")")[0].strip()
        assert main([command, str(path), "--noise", noise, "--json", "--certificate", proof]) == 0
        answer = json.loads(capsys.readouterr().out)
        assert answer["proven"] and answer["status"] != "infeasible" and F(answer["noise"]) == F(noise)
        assert main(["verify", str(path), proof]) == 0 and "with the noise" in capsys.readouterr().out
    assert main(["reduce", str(path), "--noise=-1"]) == 2


@pytest.mark.parametrize(("size", "noise"), [(1e-10, 1e-9), (1e-3, 1e-3)])
def test_a_row_that_is_merely_small_counts_for_the_questions_as_it_does_for_reduce(size, noise):
    system = System([[size, 0], [0, 1], [1, 1]], [0, 0, 0])
    assert pederson.is_redundant(system, 2, noise=noise).verify() and pederson.is_redundant(system, 2, noise=noise)
    assert pederson.contains(system, reduce(system, noise=noise).system, noise=noise)
