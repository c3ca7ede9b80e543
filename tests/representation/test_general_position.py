"""With noise, data that has nothing to merge keeps its exact answer, and a single close part is still merged."""

import numpy as np
import pytest

from experiments.benchmark.computed_workloads import sphere, turn
from pederson import System, convex_hull, native, project, vertices
from pederson.representation.merging.closeness import has_close_facets, has_close_vertices

SIZES = [(4, 2), (5, 3), (20, 3), (200, 3), (600, 3), (30, 4), (12, 6)]


def polar(points):
    return System(points - points.mean(axis=0), np.ones(len(points)))


def with_a_point_over_a_facet(points, height):
    hull = convex_hull(points)
    return np.vstack([points, points[hull.incidence[0]].mean(axis=0) - height * hull.float_system.A[0]])


@pytest.mark.parametrize("m, n", SIZES)
def test_nothing_to_merge(compiled, m, n):
    points = sphere(m, n)
    hull, found = convex_hull(points, noise=1e-9), vertices(polar(points), noise=1e-9)
    assert hull.distance == found.distance == 0 and hull.verify() and found.verify()
    assert hull.incidence == convex_hull(points).incidence
    assert found.points.tolist() == vertices(polar(points)).points.tolist()


@pytest.mark.parametrize("m, n", SIZES)
def test_one_point_that_is_nearly_on_a_facet(compiled, m, n):
    for seed in range(5):
        points = sphere(m, n, seed)
        facets = convex_hull(points).system.shape[0]
        more = np.random.default_rng(seed).permutation(with_a_point_over_a_facet(points, 1e-13))
        assert convex_hull(more).system.shape[0] == facets + n - 1
        assert convex_hull(more, noise=1e-9).system.shape[0] == len(vertices(polar(more), noise=1e-9).points) == facets


def test_the_rays_of_an_exact_answer_have_a_largest_entry_of_size_one(kernel):
    system = System(abs(sphere(7, 3)), np.ones(7))
    found, exact = vertices(system, noise=1e-9), vertices(system)
    assert len(found.rays) == len(exact.rays) > 2 and set(abs(found.rays).max(axis=1)) == {1} and found.verify()


def test_the_kernel_and_numpy_agree_on_what_is_close(compiled, monkeypatch):
    cases = []
    for seed, height in enumerate([1e-15, 1e-12, 1e-2] * 6):
        points = with_a_point_over_a_facet(sphere(8 + seed, 2 + seed % 4, seed), height)
        cases.append((convex_hull(points)._answer.proof, vertices(polar(points))._answer.proof, height < 1e-9))
    for module in (compiled, None):
        monkeypatch.setattr(native, "compiled", module)
        for hull, listed, is_close in cases:
            assert has_close_facets(hull, 1e-9) == has_close_vertices(listed, 1e-9) == is_close


@pytest.mark.parametrize("height", [1e-11, 1e-10])
def test_a_gap_that_is_far_too_small_for_chance_is_merged(compiled, height):
    points = sphere(100, 3)
    assert convex_hull(with_a_point_over_a_facet(points, height), noise=1e-9).extreme == list(range(100))


@pytest.mark.parametrize("options", [{"noise": 1e-9}, {"noise": "auto"}, {"precision": "float"}])
@pytest.mark.parametrize("m", [4, 30, 600])
def test_a_row_that_is_all_rounding_cuts_nothing(kernel, m, options):
    """So it is with the row of a facet, in that facet's own coordinates."""
    if m > 30 and not native.is_compiled():
        pytest.skip("it would take a minute")
    polygon = polar(sphere(m, 2))
    with_it = System([*polygon.A, [1e-16, -2e-16]], [*polygon.b, 0])
    assert len(vertices(with_it, **options).points) == m > len(vertices(with_it).points) - 2
    reach = [sorted(project(rows, [1], **options).system.b.astype(float)) for rows in (with_it, polygon)]
    assert reach[0] == pytest.approx(reach[1]) and "noise=" in vertices(with_it).message


@pytest.mark.parametrize("m, n, staying", [(20, 3, 2), (60, 3, 2), (600, 3, 2), (50, 4, 3), (20, 5, 4), (20, 5, 2)])
def test_a_projection_with_nothing_to_merge(compiled, m, n, staying):
    """The sizes take each of the routes."""
    system = polar(sphere(m, n))
    expected = convex_hull(vertices(system).points[:, :staying]).float_system
    for noise in (0, 1e-9):
        shadow = project(system, range(staying), noise=noise)
        rows = np.column_stack([shadow.system.A, shadow.system.b]).astype(float)
        constants = rows[:, -1] / abs(rows[:, :-1]).max(axis=1)
        assert sorted(constants) == pytest.approx(sorted(expected.b)) and shadow.proven and shadow.distance < 1e-11


def test_a_float_listing_that_is_too_coarse_does_not_split_a_projection(compiled):
    for seed in range(6):
        system = System(sphere(30, 4, seed) / [2e2, 5e-3, 0.3, 3] @ turn(4, seed), np.ones(30))
        assert project(system, range(3), noise="auto").system.shape == project(system, range(3)).system.shape
