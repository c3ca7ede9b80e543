"""Geometry that was computed in floats: the model's shape, at a distance that is true."""

import pickle
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from brute_force import rotation

from experiments import rounded_models
from experiments.benchmark import computed_workloads as computed
from pederson import Polyhedron, System, convex_hull, project, reduce, vertices
from pederson.proof.merging.nesting import Boundary, is_nested
from pederson.representation import vertex_routes
from pederson.runtime.budget import Budget

MODES = [{"noise": 1e-9}, {"noise": "auto"}, {"precision": "float"}]
each_mode = pytest.mark.parametrize("options", MODES)
CUBE = computed.cube(3)
ALONG = np.array([np.cos(0.3), np.sin(0.3)])
PROJECTOR = np.outer(ALONG, ALONG)


def facet_count(result):
    return result.system.shape[0] - len(result.system.equalities)


@each_mode
def test_the_models_of_the_benchmark(compiled, options):
    for make, expected in computed.HULLS.values():
        hull = convex_hull(make(1), **options)
        assert (
            hull.dimension,
            hull.float_system.shape[0] - len(hull.float_system.equalities),
            len(hull.extreme),
        ) == expected
        assert hull.distance < 1e-11 and hull.proven == ("noise" in options)
    for make, expected in computed.CONES.values():
        cone = convex_hull([], make(1), **options)
        assert (cone.dimension, facet_count(cone)) == expected and cone.distance < 1e-11
    for make, expected in computed.SYSTEMS.values():
        found = vertices(System(*make(1)), **options)
        assert (len(found.points), len(found.rays), len(found.lines)) == expected and found.distance < 1e-11


@pytest.mark.parametrize("rounding", ["float64", "float32", "8-digits"])
def test_rounded_models_keep_their_shape(compiled, rounding):
    for seed in range(40):
        case = rounded_models.make_case(seed, rounding)
        assert rounded_models.outcome_of(case, rounding) == "the model's", case.name


def test_with_errors_near_the_noise_the_distance_is_true(compiled):
    checked = [
        rounded_models.distance_holds(rounded_models.make_case(seed, "near-noise").result)
        for seed in range(32)
        if seed % 4 < 3
    ]
    assert False not in checked and checked.count(True) > 10


@pytest.mark.parametrize("seed", [226, 274, 282], ids=["empty without its line", "likewise", "not quite convex"])
def test_awkward_sets_with_errors_near_the_noise(compiled, seed):
    assert rounded_models.make_case(seed, "near-noise").result.verify()


def test_the_check_of_a_distance_can_fail():
    hull = convex_hull(CUBE + np.random.default_rng(0).uniform(-1e-10, 1e-10, CUBE.shape), noise=1e-9)
    assert rounded_models.distance_holds(hull)
    hull.distance /= 100
    assert not rounded_models.distance_holds(hull) and not hull.verify()


def test_a_merged_cube_is_described_as_one(kernel):
    points = np.vstack([CUBE.mean(axis=0), (CUBE[0] + CUBE[1]) / 2, CUBE, CUBE * 3 / 3])
    hull = convex_hull(points, noise=1e-9)
    assert (
        hull.proven
        and hull.verify()
        and len(hull.extreme) == 8
        and {(k - 2) % 8 for k in hull.extreme} == set(range(8))
    )
    assert sorted(map(len, hull.incidence)) == [8] * 4 + [9] * 2 and list(map(len, hull.adjacency)) == [4] * 6
    found = vertices(System(CUBE, np.ones(8)), noise=1e-9)
    assert found.verify() and list(map(len, found.incidence)) == list(map(len, found.adjacency)) == [4] * 6


@pytest.mark.parametrize("thickness", [1e-3, 1e-5, 1e-7])
def test_a_thin_box_keeps_its_corners(kernel, thickness):
    hull = convex_hull(computed.signs(3) * [1, 1, thickness] @ rotation(3), noise=1e-9)
    assert (hull.dimension, facet_count(hull), len(hull.extreme)) == (3, 6, 8) and hull.verify()


def test_points_within_the_noise_of_a_plane_give_their_polygon(kernel):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        flat = np.column_stack([rng.random((8, 2)), np.zeros(8)])
        hull = convex_hull(flat @ rotation(3) + rng.uniform(-5e-10, 5e-10, (8, 3)), noise=1e-9)
        assert hull.dimension == 2 and hull.extreme == convex_hull(flat).extreme and hull.verify()


def test_a_noise_below_that_of_floats(kernel):
    with localcontext(prec=40):
        third = Decimal(1) / 3
        points = [[x * third + y, y * third - x, x * third + 2 * y * third] for x, y in product([0, 1, 2], repeat=2)]
    hull = convex_hull(points, noise="1e-35")
    assert (hull.dimension, facet_count(hull), len(hull.extreme)) == (2, 4, 4) and hull.verify()


def test_clean_data_keeps_its_exact_answer(kernel):
    corners = computed.signs(3).astype(int)
    for noise in (1e-9, "auto"):
        hull, found = convex_hull(corners, noise=noise), vertices(System(corners, [1] * 8), noise=noise)
        shadow = project(System(corners, [1] * 8), [0, 1], noise=noise)
        assert hull.distance == found.distance == shadow.distance == 0
        assert set(hull.system.b) == set(shadow.system.b) == {1} and set(found.points.flat) == {-1, 0, 1}
        assert hull.verify() and found.verify() and shadow.verify()


def test_a_projection_of_a_set_with_too_many_vertices(kernel):
    """The image of a 12-cube under a float matrix of rank 1 is a segment."""
    M = np.outer(ALONG, np.linspace(0.3, 1.1, 12))
    A = np.block([[-np.eye(2), M], [np.zeros((12, 2)), np.eye(12)], [np.zeros((12, 2)), -np.eye(12)]])
    shadow = project(System(A, [0, 0] + [1] * 24, [0, 1]), [0, 1], noise=1e-9)
    assert (shadow.dimension, facet_count(shadow), shadow.proven) == (1, 2, True) and "exact" in shadow.certificate()
    assert Polyhedron(shadow.system).bounding_box[1].astype(float) == pytest.approx(abs(M).sum(axis=1))
    assert shadow.verify() and pickle.loads(pickle.dumps(shadow)).proven


def test_the_rows_of_a_merged_projection_have_their_reasons(compiled):
    system = System(*computed.SYSTEMS["dual-cone-5"][0]())
    for keep in ([0, 1, 2, 3], [4, 1, 2, 0]):
        shadow = project(system, keep, noise=1e-9)
        for row in range(shadow.system.shape[0]):
            total = sum(float(weight) * system.A[k] for k, weight in shadow.why(row).multipliers.items())
            assert total[keep] == pytest.approx(shadow.system.A[row].astype(float), abs=1e-6)


@pytest.mark.parametrize("options", [*MODES, {"precision": 12}])
def test_a_merged_answer_is_saved_whole(options):
    prism, plate = System(*computed.prism(5)), computed.tilted_plate(5)
    for result in (
        convex_hull(plate, **options),
        vertices(prism, **options),
        project(System(CUBE, [1] * 8), [0, 1], **options),
    ):
        loaded = pickle.loads(pickle.dumps(result))
        assert loaded.data() == result.data() and loaded.proven == result.proven and loaded.distance == result.distance


def test_the_compiled_proof_refuses_all_that_the_exact_one_does(compiled):
    rng, refused = np.random.default_rng(0), 0
    for points in (CUBE, computed.cube(4), np.tile(computed.sphere(12, 3), (2, 1)), computed.polygon_product(17)):
        core = convex_hull(points, noise=1e-9)._answer.core
        table = np.column_stack([points, np.ones(len(points))])
        for change in [*range(6)] * (1 if len(points) > 100 else 8):
            rows, faces = core.rows.copy(), core.boundary.faces
            outer, centre, k = core.boundary.outer.copy(), core.boundary.centre.copy(), rng.integers(len(rows) - 1)
            if change == 0:
                rows[k, rng.integers(rows.shape[1])] += rng.choice([-1, 1]) * 10.0 ** rng.uniform(-16, -12)
            elif change == 1:
                outer[rng.integers(len(outer)), :-1] *= 1 - 10.0 ** rng.uniform(-16, -12)
            elif change == 2:
                faces[k].pop(rng.integers(len(faces[k])))
            elif change == 3:
                rows, faces = np.delete(rows, k, axis=0), faces[:k] + faces[k + 1 :]
            elif change == 4:
                rows, faces = np.vstack([rows[:-1], rows]), faces[:-1] + faces
            else:
                centre[:-1] += rng.standard_normal(len(centre) - 1)
            lists = np.cumsum([0, *map(len, faces)]), np.array(sum(faces, []), np.intc)
            boundary = Boundary(*lists, outer, centre, core.boundary.slice)
            exact = boundary._replace(centre=np.array(list(map(Fraction, centre))))
            holds = [
                is_nested(table, table[list(core.corners)], rows, b, Budget(), rows_are_needed=True)
                for b in (boundary, exact)
            ]
            assert holds[0] <= holds[1] and not (change in (3, 4) and holds[1])
            refused += not holds[1]
    assert refused > 70


def test_an_exact_answer_that_rounding_has_split_says_so(kernel):
    octahedron, needle = System(CUBE, np.ones(8)), np.outer(np.linspace(0.1, 1, 5), rotation(3)[0])
    for result in (convex_hull(CUBE), convex_hull(needle), vertices(octahedron)):
        assert (
            "with noise=1e-11" in result.message and "noise=1e-11" in repr(result) and "warning" in dict(result.table())
        )
    mapping = System(
        np.block([[-np.eye(2), PROJECTOR], [np.zeros((4, 2)), np.vstack([np.eye(2), -np.eye(2)])]]),
        [0, 0, 1, 1, 1, 1],
        [0, 1],
    )
    assert "1 equalities, 2 facets" in project(mapping, [0, 1]).message


@pytest.mark.parametrize("points", [CUBE.round(8), CUBE.round(6), CUBE.astype(np.float32).astype(float)])
def test_the_hint_on_floats_that_were_cut_short_names_a_noise_that_mends_them(points):
    assert "it has 0 equalities, 6 facets" in convex_hull(points).message
    assert "it has 6 points" in vertices(System(points, np.ones(8))).message


@pytest.mark.parametrize("points", [computed.cube(5), computed.birkhoff(4)[:, :9], computed.arm_velocities(6, 4)])
def test_no_facet_and_no_corner_of_one_can_be_left_out(compiled, points):
    """The check never enters a face that holds the first corner, so those are tried too."""
    core = convex_hull(points, noise=1e-9)._answer.core
    table, faces = core.placed.in_frame, core.boundary.faces

    def holds(rows, faces, centre):
        lists = np.cumsum([0, *map(len, faces)]), np.array(sum(faces, []), np.intc)
        boundary = Boundary(*lists, core.boundary.outer, centre, core.boundary.slice)
        return is_nested(table, table[list(core.corners)], rows, boundary, Budget(), rows_are_needed=True)

    for centre in (core.boundary.centre, np.array(list(map(Fraction, core.boundary.centre)))):
        assert holds(core.rows, faces, centre)
        for k in range(len(faces) - 1):
            assert not holds(np.delete(core.rows, k, axis=0), faces[:k] + faces[k + 1 :], centre)
            assert not holds(core.rows, [*faces[:k], faces[k][:-1], *faces[k + 1 :]], centre)


@pytest.mark.parametrize("noise", ["auto", 1e-9, 1e-10])
def test_a_flat_cone_with_many_rows_keeps_its_rays(compiled, noise):
    for seed in (2, 20, 27):
        rng = np.random.default_rng(seed)
        turn = np.linalg.qr(rng.normal(size=(3, 3)))[0]
        implied = np.column_stack([rng.random((60, 2)), rng.normal(size=60)])
        A = rng.permutation(np.vstack([np.eye(3), [0, 0, -3], implied]) @ turn)
        found = vertices(System(A, np.zeros(len(A))), noise=noise)
        assert (len(found.points), len(found.rays), len(found.lines)) == (1, 2, 0)


def test_a_wedge_that_reduce_has_left_is_not_opened_into_a_line(compiled, monkeypatch):
    """The last row follows from the others as they stand, and is lost if they are made opposite."""
    monkeypatch.setattr(vertex_routes, "reduced_with_noise", reduced_with_no_tilt)
    wedge = System(np.array([[1e-13, 1], [1e-13, -1], [1, 0.3]]) @ rotation(2), [1e-3, 1e-3, 1e11])
    monkeypatch.setattr(vertex_routes, "merged_as_given", lambda *_, **__: None)
    found = vertices(wedge, noise=1e-9)
    assert found.proven and not len(found.lines) and found._answer.note


def reduced_with_no_tilt(system, noise, options, budget):
    return reduce(system, noise=noise)


@pytest.mark.parametrize("options", MODES[1:])
def test_a_distant_row_does_not_shrink_a_cube(options):
    A = np.vstack([np.eye(3), -np.eye(3), [1, 1, 0]])
    for system in (System(A, [1.0] * 6 + [5e11]), System(np.float32(A), np.float32([0.1] * 6 + [5e5]))):
        assert len(vertices(system, **options).points) == 8


def test_a_survey_far_from_the_origin_keeps_its_height():
    places = np.random.default_rng(0).random((30, 3)) * [30, 30, 3] + [691_000, 5_334_000, 512]
    points = [[f"{entry:.2f}" for entry in place] for place in places]
    hull = convex_hull(points, noise="auto")
    assert hull.dimension == 3 and hull.noise == Fraction(1, 10) and "noise" not in convex_hull(points).message
    assert hull.distance < 3


def test_too_small_a_noise_for_floats_that_were_cut_short_gets_a_hint():
    assert "it has 0 equalities, 6 facets" in convex_hull(CUBE.round(8), noise="auto").message


def test_clean_data_gets_no_hint(kernel):
    points = computed.sphere(30, 3)
    for data in (points, points.round(8), computed.signs(3) / 8, computed.signs(3), computed.signs(3) * [1, 1, 1e-5]):
        for result in (
            convex_hull(data),
            vertices(System(data, np.ones(len(data)))),
            project(System(data, np.ones(len(data))), [0, 1]),
        ):
            assert "noise" not in result.message + repr(result)


@each_mode
def test_the_image_under_a_projector_is_a_segment(kernel, options):
    for size in (1, 1e9):
        segment = PROJECTOR @ Polyhedron.box([-size, -size], [size, size], **options)
        assert segment.dimension == 1 and segment.is_bounded
        assert segment.bounding_box[1].astype(float) == pytest.approx(size * abs(PROJECTOR).sum(axis=1))
    across = Polyhedron.from_points([[1.0, 2.0]], lines=[[-ALONG[1], ALONG[0]]], **options)
    assert (PROJECTOR @ across).dimension == 0


@each_mode
def test_a_deadbeat_tube(kernel, options):
    F, W = (
        np.array([[0.5, 0.02500000000000001], [-10.0, -0.5]]),
        Polyhedron.box([-0.15, -0.15], [0.15, 0.15], **options),
    )
    tube = W + F @ W
    assert float(tube.volume) == pytest.approx(1.08225) and len(tube.vertices.points) == 6
    assert (F @ (F @ W)).dimension == 0 and W + F @ tube == tube


@each_mode
def test_a_square_comes_back_from_four_variables(kernel, options):
    M = np.array([[0.51, 0.95], [0.14, 0.94], [0.31, 0.42], [0.83, 0.41]])
    assert float((M @ Polyhedron.box([-1, -1], [1, 1], **options)).preimage(M).volume) == pytest.approx(4)


@each_mode
def test_a_long_loop_keeps_its_shape_and_its_numbers_short(compiled, options):
    cube = turned = Polyhedron.box([-1, -1, -1], [1, 1, 1], **options)
    for _ in range(100):
        turned = rotation(3) @ turned
    assert turned.system.shape[0] == 6 and turned == np.linalg.matrix_power(rotation(3), 100) @ cube
    assert max(Fraction(entry).denominator for entry in turned.system.A.flat) < 2**70


def test_auto_is_chosen_anew_for_each_result():
    box = Polyhedron.box([0, 0], [1, 1], noise="auto")
    assert box.noise == (box + box).noise == 0
    assert (rotation(2).astype(np.float32) @ box).noise > 1000 * (rotation(2) @ box).noise > 0
    tiny = 1e-20 * (rotation(2) @ box)
    assert tiny.dimension == 2 and tiny.noise < 1e-29 and "noise='auto'" in repr(pickle.loads(pickle.dumps(tiny)))


def test_a_yes_is_near_in_distance_too():
    thin, beyond = Polyhedron(System([[-1e-5, 1], [-1e-5, -1], [1, 0]], [1e-5, 1e-5, 0]), noise=1e-9), [1 + 5e-5, 0]
    assert [1 + 1e-7, 0] in thin and beyond not in thin
    assert Polyhedron.from_points([[0, 0], [1 + 1e-7, 0]]) <= thin
    assert not Polyhedron.from_points([[0, 0], beyond]) <= thin


def test_the_vertices_of_a_bounded_hull_are_bounded():
    needle = Polyhedron.from_points([[0, 1e-5], [0, -1e-5], [1e5, 0]] @ rotation(2), noise=1e-9)
    assert needle.is_bounded and len(needle.vertices.points) == 3 and not len(needle.vertices.rays)


@each_mode
def test_a_rounded_prism_is_unbounded(kernel, options):
    for seed in range(5):
        prism = Polyhedron(System(*computed.prism(6, seed)), **options)
        assert not prism.is_bounded and len(prism.vertices.lines) == 1 and prism.volume == np.inf


def test_the_float_rows_of_a_sliver_stay_bounded():
    A, b = (PROJECTOR @ Polyhedron.box([-1, -1], [1, 1])).to_ub()
    assert (A @ (1.26 * ALONG) - b).max() > 1e-3 and (A @ (1.24 * ALONG) - b).max() < 1e-15
    assert len((rotation(2) @ Polyhedron.box([-1, -1], [1, 1])).to_ub()[1]) == 4


@each_mode
def test_a_turned_half_strip_keeps_its_width(options):
    for seed in range(4):
        turn = computed.turn(3, seed)
        strip = turn @ Polyhedron.box([0.0, 0, 0], [None, 1, 1], **options)
        for region in (strip, Polyhedron(strip.system, **options)):
            assert float(region.chebyshev_ball.radius) == pytest.approx(0.5)
            assert [float(region.support(axis)) for axis in turn.T] == pytest.approx([np.inf, 1, 1])
        prism = (turn @ Polyhedron.box([-1.0] * 3, [1] * 3, **options)).preimage(turn @ np.diag([1, 1, 0]) @ turn.T)
        assert not prism.is_bounded and prism.support(turn[:, 2]) == prism.volume == np.inf


@each_mode
def test_units_and_long_rows_collapse_nothing(options):
    assert float((np.diag([1e-12, 1]) @ Polyhedron.box([0, 0], [1e12, 1], **options)).volume) == pytest.approx(1)
    shadow = project(System(CUBE * 1e5, np.full(8, 1e5)), [0, 1], **options)
    assert shadow.dimension == 2 and facet_count(shadow) == facet_count(
        project(System(CUBE, [1] * 8), [0, 1], **options)
    )
    assert project(System(CUBE * 1e12, np.full(8, 1e12)), [0, 1], **options).dimension == 2


def test_in_floats_rows_may_have_any_sizes(kernel):
    for sizes in (np.logspace(-10, 10, 8), np.full(8, 1e-9)):
        found = pickle.loads(pickle.dumps(vertices(System(CUBE * sizes[:, None], sizes), "float")))
        assert list(map(len, found.incidence)) == [4] * 6


def test_a_long_set_that_is_taken_for_a_prism_says_so():
    diamond = System([[1e-10, 1], [-1e-10, 1], [1e-10, -1], [-1e-10, -1]], np.ones(4))
    assert "x1 are within the noise of zero" in vertices(diamond, noise=1e-9).message


def test_a_half_prism_far_from_the_origin(compiled):
    turn = rotation(3)
    hull = convex_hull(computed.signs(3) @ turn + 1e4, turn[:1], noise=1e-9)
    assert facet_count(hull) == 5 and hull.verify()


def test_a_point_near_a_segment_is_not_its_end(kernel):
    hull = convex_hull([[1, "9e-4"], [0, 0], [2, 0]], noise="1e-3")
    assert (hull.dimension, hull.extreme) == (1, [1, 2]) and hull.verify()


def test_a_polygon_has_as_many_vertices_as_rows():
    box = tube = Polyhedron.box([-1.0, -1], [1, 1], noise=1e-9)
    for _ in range(23):
        tube = 0.5 * np.array([ALONG, [-ALONG[1], ALONG[0]]]).T @ tube + box
    assert len(tube.vertices.points) == tube.system.shape[0]


def test_auto_knows_the_rows_of_a_merged_answer_for_rounded_ones(compiled):
    octahedron = convex_hull(np.vstack([rotation(3), -rotation(3)]), noise="auto")
    assert len(vertices(octahedron.system, noise="auto").points) == 6
    assert vertices(project(octahedron.system, [0, 1], noise="auto").system, noise="auto").noise > 0


def test_opposite_rays_make_a_line(kernel):
    turn = rotation(3)
    hull = convex_hull(CUBE, [turn[0] * 0.1, turn[0] * -0.7], noise=1e-9)
    assert hull.dimension == 3 and len(vertices(hull.system).lines) == 1 and hull.verify()


def test_the_large_noise_of_a_far_apex_leaves_its_rays_alone(compiled):
    rays = np.float32(computed.cone_over_cube(4))
    cone = convex_hull(np.float32([[3e5, 1e5, 2e5, 1e5]]), rays, noise="auto")
    assert cone.noise > 0.5 and (cone.dimension, facet_count(cone)) == (4, 6) and cone.verify()


@pytest.mark.parametrize("seed", [935, 2123, 3343])
def test_rays_that_span_a_plane_up_to_rounding_do_not_swallow_the_points(compiled, seed):
    assert rounded_models.outcome_of(rounded_models.make_case(seed), "float64") == "the model's"


def test_the_checker_tries_another_side_where_one_is_not_closed(compiled):
    assert rounded_models.make_case(3530, "float32").result.verify()


def test_facets_that_are_close_by_chance_stay_apart(compiled):
    points = np.random.default_rng(0).normal(size=(300, 3))
    points = points / np.linalg.norm(points, axis=1)[:, None] + 1e6
    region = Polyhedron.from_points(points, noise=1e-5)
    assert (region.system.shape[0], len(region.vertices.points)) == (596, 300)


@pytest.mark.parametrize("options", [{"noise": "auto"}, {"precision": "float"}])
def test_a_parallel_line_has_no_preimage(options):
    assert Polyhedron.from_points([[0.1, 0.2]], lines=[[0.3, 0.7]], **options).preimage([[0.3], [0.7]]).is_empty


def test_the_kernel_refuses_a_vector_for_a_matrix(compiled):
    with pytest.raises(ValueError):
        compiled.has_close_facets(np.ones(3), np.ones(3), bytes(3), np.ones((1, 4)), 1e-9, (1,) * 6)
