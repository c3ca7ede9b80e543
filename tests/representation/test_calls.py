"""Known polytopes, the compiled bounds on hard data, noise and rounding, limits, and bad input."""

import math
import pickle
from fractions import Fraction
from itertools import permutations, product

import numpy as np
import pytest
from brute_force import rotation

from pederson import InputError, System, convex_hull, native, project, vertices
from pederson.checker import cones as cone_checker
from pederson.options import EXACT
from pederson.proof.enumerations.cones import prove_cone, whole_rows
from pederson.runtime.budget import Budget


def corners(n):
    return np.array(list(product([-1.0, 1.0], repeat=n)))


def tangent(m, n, seed=0):
    A = np.random.default_rng(seed).standard_normal((m, n))
    return System(A / np.linalg.norm(A, axis=1)[:, None], np.ones(m))


def test_known_counts(kernel):
    assert len(vertices(System(corners(6), np.ones(64))).points) == 12
    assert convex_hull(list(permutations(range(5)))).system.shape[0] == 2**5 - 2 + 1
    cyclic = [[t**k for k in range(1, 5)] for t in range(12)]
    assert convex_hull(cyclic).system.shape[0] == 12 * 9 // 2  # by Gale's evenness condition
    cuts = [[int(side[i] != side[j]) for i in range(5) for j in range(i)] for side in product([0, 1], repeat=5)]
    hull = convex_hull(cuts)
    assert (hull.system.shape[0], len(hull.extreme)) == (56, 16)


def hard_cones():
    rng = np.random.default_rng(0)
    for n in (2, 3, 5):
        A, grid = rng.standard_normal((24, n)), rng.integers(-2, 3, (30, n)).astype(float)
        yield System(A, np.ones(24))
        yield System(A + 1e9, np.ones(24))  # far from the origin
        yield System(A * 10.0 ** rng.integers(-150, 150, n), np.ones(24))
        yield System(A * 10.0 ** rng.integers(-300, 300, (24, 1)), np.full(24, 5e-324))
        yield System(np.vstack([A[:10], np.nextafter(A[:10], 9)]), np.ones(20))
        yield System(A[:1] + 1e-7 * A, 1 + 1e-7 * rng.random(24))  # nearly parallel
        yield System(grid @ rotation(n), np.ones(30))  # ties, broken by rounding
        yield System(grid * 0.1, np.full(30, 0.3))
        yield System(grid * 999_983 + rng.integers(0, 2, (30, n)), np.full(30, 10**6))  # outgrows float64
        yield System(np.column_stack([A[:, 1:], A[:, 1] / 3 + 1e-14 * A[:, 0]]), np.ones(24))  # nearly flat
    angles = np.sort(rng.random(300)) ** 3 / 1000  # so close that subtracting a ray's own row decides the signs
    yield System(np.column_stack([np.cos([*angles, 2, 4]), np.sin([*angles, 2, 4])]), np.ones(302))
    yield System(corners(7)[8:], np.ones(120))


def test_the_compiled_signs_and_bounds_are_right(bounds):
    """Against the double description in whole numbers, which rounds nothing."""
    for number, system in enumerate(hard_cones()):
        cone = prove_cone(system, EXACT, Budget())
        expected = cone_checker.double_description(whole_rows(system), [], [], system.shape[1] + 1)
        rays = cone.exact(range(len(cone)))
        found = dict(zip(rays, map(sorted, cone.incidence()), strict=True))
        assert len(found) == len(rays) and found == dict(zip(expected.rays, expected.incidence, strict=True)), number
        edges = cone_checker.edges_among(list(map(set, cone.incidence())), cone.dimension)
        assert sorted(map(sorted, cone.edges())) == sorted(map(list, edges)), number
        for ray, floats, errors in list(zip(rays, cone.floats.tolist(), cone.errors.tolist(), strict=True))[::4]:
            # Some positive multiple of the ray lies in the box.
            sides = [
                (Fraction(y) - Fraction(e), Fraction(y) + Fraction(e)) for y, e in zip(floats, errors, strict=True)
            ]
            ranges = [sorted([low / r, high / r]) for (low, high), r in zip(sides, ray, strict=True) if r]
            assert max(low for low, _ in ranges) <= min(high for _, high in ranges) > 0, number
            assert all(low <= 0 <= high for (low, high), r in zip(sides, ray, strict=True) if not r), number


def test_an_order_must_list_every_row(compiled):
    rows, budget = compiled.float_rows(np.eye(2), np.ones(2)), Budget()
    for order in ([0, 0], [0, 2], [-1, 1]):
        with pytest.raises(ValueError, match="every row"):
            compiled.describe_cone(rows, np.array(order, np.intc), 0, False, 10, 1, budget)


@pytest.mark.parametrize("system", [tangent(40, 6), System(np.sign(tangent(40, 9).A.round()), np.full(40, 2))])
def test_threads_find_the_same(compiled, system):
    def graph(found):
        names = list(map(tuple, found.incidence))
        return {(names[k], names[other]) for k, others in enumerate(found.adjacency) for other in others}

    system = System(system.A[:28], system.b[:28]) if system.shape[1] > 6 else system
    assert graph(vertices(system, threads=3)) == graph(vertices(system))


@pytest.mark.parametrize("options", [{"noise": 1e-9}, {"precision": "float"}, {"precision": 14}])
@pytest.mark.parametrize("n", [3, 4])
def test_turned_shapes_keep_their_parts(n, options):
    turned, is_proven = corners(n) @ rotation(n), "noise" in options
    assert len(vertices(System(turned, np.ones(2**n))).points) > 2 * n < convex_hull(turned).system.shape[0]

    cross = vertices(System(turned, np.ones(2**n)), **options)
    assert [len(rows) for rows in cross.incidence] == [2 ** (n - 1)] * (2 * n)
    assert [len(others) for others in cross.adjacency] == [2 * n - 2] * (2 * n)
    assert np.allclose(abs(cross.float_points @ rotation(n).T).max(axis=1), 1)

    middles = (turned[0] + turned[1:]) / 2
    cube = convex_hull(np.vstack([turned, middles, turned + 1e-15]), **options)
    assert cube.system.shape[0] == 2 * n and len(cube.extreme) == 2**n
    assert [len(others) for others in cube.adjacency] == [2 * n - 2] * (2 * n)
    assert len(vertices(cube.system, **options).points) == 2**n

    box = np.kron(np.eye(2), rotation(2))[:n, :n] if n == 4 else np.block([[rotation(2), np.zeros((2, 1))], [0, 0, 1]])
    square = project(System(np.vstack([box, -box, box * (1 + 2e-16) + 1e-17]), np.ones(3 * n)), [0, 1], **options)
    assert square.system.shape[0] == 4
    for result in (cross, cube, square):
        assert result.proven == is_proven
    assert cross.verify() == cube.verify() == is_proven and (square.verify() or not is_proven)


@pytest.mark.parametrize("options", [{"noise": 1e-9}, {"precision": "float"}])
def test_a_turned_square_is_flat(options):
    points = np.column_stack([np.vstack([corners(2), [[0.3, 0.1], [1, 0.7]]]), np.ones(6)]) @ rotation(3)
    assert convex_hull(points).dimension == 3
    hull = convex_hull(points, **options)
    assert (hull.dimension, hull.system.shape[0], hull.extreme) == (2, 5, [0, 1, 2, 3])


def test_incidence_with_noise_beyond_the_range_of_floats():
    found = vertices(System([[1, 0], [0, 1], [-1, -1]], [0, 0, 10**400]), noise=1e-9)
    assert sorted(found.incidence) == [[0, 1], [0, 2], [1, 2]]


def test_a_rounded_answer_that_is_right_verifies():
    system = tangent(12, 3)
    found = vertices(system, "float")
    assert not found.proven and found.verify() and found.points.dtype == float
    assert str(vertices(System([[3]], [-1]), 5, base=10).points[0, 0]) == "0.33333"
    assert convex_hull(system.A, precision=30).verify() and project(system, [0, 1], "float").verify()


def test_float_system(kernel):
    hull = convex_hull(np.column_stack([tangent(30, 3).A + 5, np.ones(30)]))
    exact = np.column_stack([hull.system.A, hull.system.b]).astype(float)
    exact /= abs(exact[:, :-1]).max(axis=1)[:, None]
    assert np.allclose(np.column_stack([hull.float_system.A, hull.float_system.b]), exact, rtol=0, atol=1e-11)
    assert hull.float_system.equalities == hull.system.equalities


def test_limits(kernel):
    cube = System(np.vstack([np.eye(30), -np.eye(30)]), np.ones(60))
    for result in (vertices(cube, max_output=500), convex_hull(cube.A, max_output=500)):
        assert (result.status, result.proven, result.verify()) == ("limit", False, False)
        assert "more than 500" in result.message
    assert project(tangent(60, 6), range(5), max_output=100).status == "limit"
    stopped = vertices(cube, time_limit=0.02)
    assert "time limit" in stopped.message and stopped.points.shape == (0, 30) and stopped.adjacency == []
    assert project(cube, [0], time_limit=0).system is None


@pytest.mark.parametrize("threads", [1, 2])
def test_progress_and_interruption(kernel, threads):
    def interrupt(steps, rows):
        if rows > 31:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        vertices(System(np.vstack([np.eye(30), -np.eye(30)]), np.ones(60)), progress=interrupt, threads=threads)


def test_a_pickle_opens_without_the_kernel(monkeypatch):
    system = tangent(12, 3)
    saved = pickle.dumps([vertices(system), convex_hull(system.A), project(system, [0, 1])])
    points = vertices(system).points.tolist()
    monkeypatch.setattr(native, "compiled", None)
    results = pickle.loads(saved)
    assert results[0].points.tolist() == points and all(result.proven and result.verify() for result in results)


def test_names_and_copies():
    system = System([[1, 0], [0, 1], [-1, -1]], [0, 0, 1], variable_names=["a", "<b>"])
    assert project(system, ["<b>", 0]).system.variable_names == ("<b>", "a")
    found = vertices(system)
    found.points[:] = 7
    found.incidence[0].clear()
    assert found.verify() and all(found.incidence) and "proven" in found._repr_html_()


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (lambda s: project(s, [2]), "no variable 2"),
        (lambda s: project(s, ["y"]), "no variable is named 'y'"),
        (lambda s: project(s, "x1"), "a list"),
        (lambda s: project(s, [0, "x1"]), "none twice"),
        (lambda s: project(s, []), "at least one"),
        (lambda s: project(s, [0]).why(5), "no row 5"),
        (lambda s: vertices(s, max_output=0), "max_output"),
        (lambda s: vertices(s, "float", noise=1), "noise"),
        (lambda s: vertices(s, limit=1), "no option 'limit'"),
        (lambda s: vertices([[1]]), "expected a System"),
        (lambda s: convex_hull([[0, 0]], [[1]]), "rays have 1"),
        (lambda s: convex_hull([[0, math.nan]]), r"points\[0, 1\]"),
        (lambda s: convex_hull([1, 2]), "matrix"),
    ],
)
def test_bad_input(call, fault):
    with pytest.raises(InputError, match=fault):
        call(System(np.eye(2), [0, 0]))


def test_numbers_beyond_the_range_of_floats_stop_no_exact_answer():
    """The guesses in floats overflow on these."""
    far = System([[1e-300, 0, 0, 0], *np.eye(4)[1:]], [-1, 0, 0, 0])
    assert vertices(far).points.tolist() == [[1 / Fraction(1e-300), 0, 0, 0]]
    tall, wide = 10**350, 10**30
    points = [[-2, 0, -2 * wide], [1, tall, wide], [1, 0, 0], [1, tall, -wide], [2, 2 * tall, 0]]
    assert convex_hull(points, noise=1e-9).verify()
