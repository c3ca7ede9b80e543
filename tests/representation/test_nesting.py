"""The compiled proof of a merged answer, on sets that are large, thin or far from the origin."""

import pickle

import numpy as np
import pytest

from experiments.benchmark import computed_workloads as computed
from pederson import System, convex_hull, vertices
from pederson.checker import nesting as exact_checker
from pederson.proof.merging.frames import Frame
from pederson.proof.merging.nesting import Boundary, is_nested
from pederson.runtime.budget import Budget

STEPS = 24
FACETS = STEPS * (STEPS - 1) + 2
PLACES = {"as it is": (1, 0), "far": (1, 1e4), "thin": (1e-4, 0), "both": (1e-2, 100)}


@pytest.fixture
def floats_alone(compiled, monkeypatch):
    monkeypatch.setattr(exact_checker, "require_nested", lambda *_: pytest.fail("the exact check was needed"))


@pytest.mark.parametrize("place", PLACES.values(), ids=PLACES)
@pytest.mark.parametrize("name", ["cube-7", "birkhoff-4", "arm-7x6", "polygon-product-16"])
def test_floats_are_enough_wherever_the_set_is(floats_alone, name, place):
    make, expected = computed.HULLS[name]
    hull = convex_hull(computed.placed(make(2), *place), noise=1e-9)
    assert hull.proven and (hull.dimension, hull._answer.facet_count, len(hull.extreme)) == expected


@pytest.mark.parametrize("shift", [30, 1e4])
def test_likewise_for_vertices(floats_alone, shift):
    A, b = computed.SYSTEMS["cross-7"][0](2)
    found = vertices(System(A, b - shift * A[:, 0]), noise=1e-9)
    assert found.proven and len(found.points) == 14


def test_a_mesh_of_quadrilaterals(compiled):
    points = np.random.default_rng(0).permutation(computed.globe(STEPS))
    hull, dual = convex_hull(points, noise=1e-9), vertices(System(points, np.ones(len(points))), noise=1e-9)
    assert sorted(map(len, hull.incidence)) == sorted(map(len, dual.incidence)) == [4] * (FACETS - 2) + [STEPS] * 2
    assert hull.verify() and dual.verify()


def test_a_polygon_with_points_on_its_edges(compiled):
    angles = 2 * np.pi * np.arange(500) / 500
    corners = np.column_stack([np.cos(angles), np.sin(angles)])
    hull = convex_hull(np.vstack([corners, (corners + np.roll(corners, 1, axis=0)) / 2]), noise=1e-9)
    assert hull.extreme == list(range(500)) and hull.system.shape[0] == 500 and hull.verify()


class Mesh:
    """A proven globe, with so many parts that the proof puts them in boxes."""

    def __init__(self, place):
        self.core = core = convex_hull(computed.placed(computed.globe(STEPS), *place), noise=1e-9)._answer.core
        self.points, self.rows, self.faces = core.placed.in_frame, core.rows, core.boundary.faces
        assert len(core.corners) == len(self.points) and len(self.rows) == FACETS + 1 and self.holds()

    def holds(self, inner=None, corners=None, rows=None, faces=None, rows_are_needed=True):
        inner, corners = (self.points if part is None else part for part in (inner, corners))
        faces = faces or self.faces
        lists = np.cumsum([0, *map(len, faces)]), np.array([i for face in faces for i in face], np.intc)
        boundary, rows = Boundary(*lists, *self.core.boundary[2:]), self.rows if rows is None else rows
        return is_nested(inner, corners, rows, boundary, Budget(), rows_are_needed=rows_are_needed)


@pytest.fixture(params=PLACES.values(), ids=PLACES)
def mesh(floats_alone, request):
    return Mesh(request.param)


def test_no_box_hides_a_point_that_violates_a_row(mesh):
    for k in range(0, FACETS, 7):
        middle, normal = mesh.points[mesh.faces[k]].mean(axis=0), np.append(mesh.rows[k, :-1], 0)
        for step in (1e-9, -1e-9):
            assert mesh.holds(inner=np.insert(mesh.points, k, middle + step * normal, axis=0)) == (step > 0)


def test_no_box_hides_a_corner_that_is_not_extreme(mesh):
    for face in mesh.faces[:FACETS:7]:
        corners = mesh.points.copy()
        corners[face[0]] = corners[face[1:3]].mean(axis=0)
        assert not mesh.holds(corners=corners)


def test_no_box_hides_a_facet_that_is_listed_in_two_halves(mesh):
    edges = {pair for face in mesh.faces for other in mesh.faces if len(pair := frozenset(face) & set(other)) == 2}
    for k in [k for k in range(5, FACETS, 7) if len(mesh.faces[k]) == 4]:
        face = mesh.faces[k]
        diagonal = face[0], next(i for i in face[1:] if frozenset([face[0], i]) not in edges)
        halves = [sorted([*diagonal, i]) for i in face if i not in diagonal]
        rows, faces = np.insert(mesh.rows, k, mesh.rows[k], axis=0), [*mesh.faces[:k], *halves, *mesh.faces[k + 1 :]]
        assert mesh.holds(rows=rows, faces=faces, rows_are_needed=False) and not mesh.holds(rows=rows, faces=faces)


def test_a_frame_keeps_numbers_of_its_own():
    slopes = pickle.loads(pickle.dumps(np.ones((13, 12)), protocol=4))  # It lies in bytes, and can be written to.
    frame = Frame(24, range(12), slopes)
    slopes[0, 0] = 7
    frame.kept.clear()
    assert frame.slopes[0, 0] == 1 and len(Frame(24, range(12), slopes).kept) == 12
    swapped = np.ndarray((1, 1), np.dtype(float).newbyteorder(), np.float64(2).byteswap().tobytes())
    assert Frame(1, [0], swapped).slopes.tobytes() == np.float64(2).tobytes()
