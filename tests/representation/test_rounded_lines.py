"""Rays, lines and normals that are dependent in the model. Rounded, they span more, and nothing need look close."""

from fractions import Fraction

import numpy as np
import pytest

from experiments.benchmark.computed_workloads import cube, signs, sphere, turn
from pederson import Polyhedron, System, convex_hull, project, vertices

STYLES = {"tenths": lambda n, seed: 0.1 * np.eye(n), "turned": turn}
each_style = pytest.mark.parametrize("style", STYLES.values(), ids=STYLES)


def digits(rng, *shape):
    return rng.integers(-9, 10, shape)


def shape_of(result):
    if hasattr(result, "rays"):
        return len(result.points), len(result.rays), len(result.lines)
    return result.dimension, result.system.shape[0]


@each_style
@pytest.mark.parametrize(
    "dependence", ["opposite rays", "rays that sum to zero", "a line too many", "a ray in the lines"]
)
def test_hulls(compiled, dependence, style):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        n = 2 + seed % 5
        basis = digits(rng, rng.integers(1, min(n, 3) + 1), n)
        inside = [3 * rng.integers(1, 4, len(basis)) @ basis]
        more_rays, lines = {
            "opposite rays": ([*basis, *(-3 * basis)], []),
            "rays that sum to zero": ([*basis, -inside[0]], []),
            "a line too many": ([], [*basis, *inside]),
            "a ray in the lines": (inside, basis),
        }[dependence]
        points, rays = digits(rng, rng.choice([1, 2, 5, 15]), n), [*digits(rng, rng.integers(n + 2), n), *more_rays]
        model = points, rng.permutation(np.reshape(rays, (-1, n))), np.reshape(lines, (-1, n))
        hull = convex_hull(*(part @ style(n, seed) for part in model), noise=1e-9)
        assert shape_of(hull) == shape_of(convex_hull(*model)) and hull.verify(), seed


@each_style
@pytest.mark.parametrize("dependence", ["a prism", "parallel rows"])
def test_vertices_and_projections(compiled, dependence, style):
    for seed in range(30):
        rng = np.random.default_rng(seed)
        n = 3 + seed % 4
        A, slabs = digits(rng, rng.choice([2, n + 2, 3 * n]), n), digits(rng, 2, n)
        A = A[:, 2:] @ rng.integers(-2, 3, (n - 2, n)) if dependence == "a prism" else np.vstack([A, slabs, -3 * slabs])
        b = rng.integers(1, 10, len(A))
        M = np.eye(n) * 0.1
        M[1:, 1:] = style(n - 1, seed)
        model, rounded = System(A, b), System(A @ M, 0.1 * b)
        assert shape_of(vertices(rounded, noise=1e-9)) == shape_of(vertices(model)), seed
        assert shape_of(project(rounded, range(1, n), noise=1e-9)) == shape_of(project(model, range(1, n))), seed


def test_a_wedge_does_not_become_the_whole_space(kernel):
    edge = np.array([0.8, -0.5, -0.6])
    rays = [[0.8, 0.7, 0.6], [0.7, -0.8, 0.6], edge, -3 * edge]
    assert shape_of(convex_hull([], rays, noise=1e-9)) == (3, 2) and "2 facets" in convex_hull([], rays).message
    assert shape_of(convex_hull([[0.1, 0.2]], [[1, 0]], [[0.1, 0.7], [0.3, 2.1]], noise=1e-9)) == (2, 1)


def test_rays_that_span_the_whole_space_need_no_warning(kernel):
    hull = convex_hull([], np.vstack([np.eye(3), -np.ones(3)]) @ turn(3, 0), noise=1e-9)
    assert hull.message == "0 equalities, 0 facets" and hull.verify()


def test_a_ray_that_is_a_few_times_the_noise_off_a_line(compiled):
    line = np.array([1.8, -0.5, 1, 1.8, 0.6])
    for seed in range(60):
        rng = np.random.default_rng(seed)
        rays = [*(0.1 * digits(rng, 5, 5)), 1.3 * line + 1e-9 * digits(rng, 5)]
        assert convex_hull([], rays, [line], noise=1e-9).proven


def test_a_line_of_zeros_changes_nothing(kernel):
    for points, facets in ((cube(3), 6), (cube(3)[:1], 3), (sphere(60, 3), 116)):
        hull = convex_hull(points, lines=np.zeros((1, 3)), noise=1e-9)
        assert hull.system.shape[0] == facets and hull.verify() and "but" not in hull.message


def half_infinite_prism(thinness, seed):
    normals = np.array([[1, 0, 0], [0, 1, 0], [-1, -1, 0], [0, 0, 1]]) @ turn(3, seed + 100)
    return System(normals * [1, thinness, thinness] @ turn(3, seed), [0, 0, thinness, 0])


@pytest.mark.parametrize("thinness", [1e-3, 1e-4])
def test_auto_leaves_room_for_the_vertices_of_a_thin_set(compiled, thinness):
    for seed in range(30):
        prism = half_infinite_prism(thinness, seed)
        assert shape_of(vertices(prism, noise="auto")) == (3, 1, 0) and not Polyhedron(prism, noise="auto").is_bounded
        cross = System(signs(4) * [1, 1, thinness, thinness] @ turn(4, seed), np.full(16, thinness))
        assert shape_of(vertices(cross, noise="auto")) == shape_of(vertices(cross, "float")) == (8, 0, 0)


def test_auto_makes_no_line_of_a_long_axis(compiled):
    for ratio in (1e5, 1e6, 1e7, 1e8):
        found = vertices(System(cube(4) * np.geomspace(1, 1 / ratio, 4), np.ones(16)), noise="auto")
        assert shape_of(found)[1:] == (0, 0)
    assert vertices(System(cube(4), np.ones(16)), noise="auto").noise == Fraction(1, 10**11)


def test_a_prism_that_the_noise_cannot_open_says_so(compiled):
    found = vertices(half_infinite_prism(1e-4, 26), noise=1e-11)
    assert (shape_of(found) == (3, 1, 0)) != ("could not be merged" in found.message)


def test_auto_stays_small_where_a_thin_set_needs_no_more(compiled):
    angles = np.linspace(-1.5, 1.5, 30)
    for length, width in ((1e2, 1e-3), (1e3, 1e-2)):
        system = System(np.column_stack([np.cos(angles) / length, np.sin(angles) / width]) @ turn(2, 0), np.ones(30))
        assert len(vertices(system, noise="auto").points) == len(Polyhedron(system, noise="auto").vertices.points) == 29


@pytest.mark.parametrize("options", [{"noise": 1e-9}, {"noise": "auto"}, {"precision": "float"}])
def test_the_rows_of_a_prisms_shadow_have_their_reasons(compiled, options):
    """Rounding closes the prism far out, and there a program with no tilt finds another constant."""
    for seed in range(10):
        A = sphere(8, 2, seed) @ turn(3, seed)[:2]
        A[:, 2] = -A[:, :2].sum(axis=1)
        shadow = project(System(A, np.ones(8)), [0, 1], **options)
        for row in range(shadow.system.shape[0]):
            weights = shadow.why(row).multipliers
            total = sum(float(weight) * np.append(A[k], 1) for k, weight in weights.items())
            own = np.append(shadow.system.A[row], shadow.system.b[row])
            assert total[[0, 1, 3]] == pytest.approx(own.astype(float))
