"""``Reduction.distance``, against the distances of the set's own vertices in plain fractions."""

import json
import pickle
from collections import Counter
from fractions import Fraction as F
from itertools import combinations

import numpy as np
import oracle
import pytest

from experiments import unbounded_models
from experiments.benchmark import applied_workloads as applied
from pederson import System, reduce, write
from pederson.cli import main
from pederson.proof.provable import answer_of
from pederson.proof.reductions.distance import proven_distance

NOISE = F(1, 10**9)


def solved(equations):
    """The solution of square equations, each with its constant last, or None if they are dependent."""
    table = [list(row) for row in equations]
    for j in range(len(table)):
        pivot = next((row for row in table[j:] if row[j]), None)
        if pivot is None:
            return None
        table.insert(j, table.pop(table.index(pivot, j)))
        table = [
            r if k == j else [a - r[j] / pivot[j] * b for a, b in zip(r, pivot, strict=True)]
            for k, r in enumerate(table)
        ]
    return [-row[-1] / row[j] for j, row in enumerate(table)]


def is_in(rows, x):
    return all(oracle.dot(row, [*x, 1]) >= 0 for row in rows)


def corners(rows, n):
    return {tuple(x) for some in combinations(rows, n) if (x := solved(some)) is not None and is_in(rows, x)}


def is_within(rows, x, squared):
    """The nearest point of a set is the projection onto some of its planes."""
    for count in range(len(x) + 1):
        for some in combinations(rows, count):
            gram = [[*(oracle.dot(a[:-1], b[:-1]) for b in some), oracle.dot(a, [*x, 1])] for a in some]
            if (weights := solved(gram)) is not None:
                move = [sum(w * row[j] for w, row in zip(weights, some, strict=True)) for j in range(len(x))]
                if oracle.dot(move, move) <= squared and is_in(rows, [a + b for a, b in zip(x, move, strict=True)]):
                    return True
    return False


def check_distance(system, found):
    """An unbounded set is cut by a box, whose corners lie further out than the answer's own."""
    n, rows = system.shape[1], oracle.inequalities(system)
    least = oracle.lowest([*([*row[:-1], 1, row[-1]] for row in rows), [0] * n + [1, 0]], [0] * n + [1, 0])
    loosened, kept = [[*row[:-1], row[-1] + least] for row in rows], oracle.inequalities(found.system)
    box = [[F(sign * (j == k)) for j in range(n)] + [F(10**4)] for k in range(n) for sign in (1, -1)]
    points = corners(loosened + box, n)
    is_relative = found.tilt or any(max(map(abs, x)) == 10**4 for x in points)
    for x in points:
        reach = found.distance * (1 + F(np.linalg.norm(np.array(x, float))) if is_relative else 1)
        assert is_within(kept, x, reach**2)
    assert found.distance <= 1000 * max(found.noise, found.tilt) and found.proven and found.verify()


def thin_set(seed):
    """A turned slab or wedge in a box, of about the noise's thickness, or less than none."""
    rng = np.random.default_rng(seed)
    n, size = int(rng.integers(2, 4)), 1e-9 * rng.choice([1e-7, 1e-2, 0.3])
    A, b = np.vstack([np.eye(n), -np.eye(n)]), np.r_[0, np.ones(n - 1), 0, 10 ** rng.uniform(-2, 1, n - 1)]
    A[n, 1:], b[n] = size * rng.uniform(-0.3, 0.3, n - 1) * rng.integers(2), size * rng.uniform(-1, 1)
    A[1, 0] = rng.choice([0, 1, 30])
    rows = rng.permutation(2 * n)[: 2 * n - (seed % 4 == 0)]
    return System(A[rows] @ np.linalg.qr(rng.standard_normal((n, n)))[0], b[rows])


def test_it_is_true_of_thin_sets(kernel):
    tally = Counter()
    for seed in range(60 if kernel == "widest" else 12):
        system = thin_set(seed)
        found = pickle.loads(pickle.dumps(reduce(system, noise=NOISE)))
        tally[found.status, bool(found.distance)] += 1
        if found.status == "feasible":
            check_distance(system, found)
    assert tally["feasible", True] > 0.6 * tally.total() and tally["limit", False] < 0.1 * tally.total()


def test_it_is_true_with_a_tilt():
    models = (unbounded_models.computed(seed) for seed in range(250) if seed // 4 % 2)
    systems = [System(*rows) for rows in models if rows[0].shape[1] == 3 and len(rows[1]) < 10]
    assert len(systems) > 3
    for system in systems:
        found = reduce(system, noise=NOISE, tilt=NOISE)
        check_distance(system, found)
        assert found.distance < 1e-12


@pytest.mark.parametrize("rows", [applied.paired(6, 2), applied.overdetermined(7, 3, 9)])
def test_it_is_of_the_size_of_the_misses(rows):
    found = reduce(System(*rows), noise=NOISE)
    assert found.dimension == 4 and found.distance < 1e-14 and found.verify()


def test_it_is_zero_where_nothing_moves():
    segment = System([[1, 1], [-1, -1], [1, 0], [0, 1]], [-1, 1, 0, 0])
    cell = System(*applied.lattice_cell(3, 1))
    results = [reduce(segment), reduce(segment, noise=NOISE), reduce(cell, noise=NOISE), reduce(cell, tolerance=0.1)]
    assert [found.distance for found in results] == [0] * 4 and all(found.verify() for found in results)
    assert reduce(segment, "float").distance is None and reduce(System([[0]], [-1]), noise=NOISE).distance is None


@pytest.mark.parametrize("length", [1, 1000])
def test_a_wedge_does_not_shrink_to_its_tip(length):
    wedge = System([[0, 1], [1e-10 / length, -1], [-1, 0]], [0, 0, length])
    found = reduce(wedge, noise=NOISE)
    check_distance(wedge, found)
    assert found.dimension == 2 and "were not made equalities" in pickle.loads(pickle.dumps(found)).message


def test_short_rows_do_not_flatten_a_thick_set():
    slab = System([[1e-7, 0], [-1e-7, 0], [0, 1], [0, -1]], [0, 1e-10, 1, 1])
    found = reduce(slab, noise=NOISE)
    assert (found.dimension, found.distance) == (2, 0) and "were not made equalities" in found.message


@pytest.mark.parametrize("tilt", [0, 1e-20])
def test_a_long_slab_is_flattened(tilt):
    found = reduce(System([[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1]], [0, 1e-10, 0, 1e6, 5]), noise=NOISE, tilt=tilt)
    assert found.dimension == 1 and 1e-10 <= found.distance < 1e-8


def test_the_message_tells_of_a_set_that_was_cut_down_before():
    needle = System([[0, 1], [-1e-8, -1], [1, 0], [-1, 0]], [0, 0, 0, 1])
    found = reduce(needle, noise=NOISE)
    assert found.dimension == 0 and "loosened by a thousandth of the noise, reach 0.0002" in found.message
    assert "but" not in reduce(System(*applied.paired(6, 2)), noise=NOISE).message


def test_verify_refuses_a_distance_that_is_too_small():
    found = reduce(System([[1, 0], [-1, 0], [0, 1], [0, -1]], [0, 1e-10, 1, 1]), noise=NOISE)
    assert found.verify()
    found.distance = F(9, 10**11)
    assert not found.verify()


def test_false_grounds_show_no_smaller_distance():
    answer = answer_of(reduce(System([[1, 0], [-1, 0], [1, 1], [0, -1]], [0, 1e-10, 1, 1]), noise=NOISE))
    proof, grounds = answer.partition, answer.evidence.tight_grounds(answer.partition)
    frame = grounds.frame
    frames = [
        frame._replace(**{name: getattr(frame, name) * factor})
        for name in ("inverse", "box_weights")
        for factor in (0, -1, 0.6, np.nan)
    ]
    frames += [
        None,
        frame._replace(centre=np.array([0, 5.0])),
        frame._replace(box_weights=None, ray=np.array([0, 1.0])),
    ]
    false = [grounds._replace(frame=other) for other in frames]
    false += [grounds._replace(weights={0: weights}) for weights in ({}, {0: -1}, {1: F(1, 2)})]
    for exactly in (False, True):
        bounds = [proven_distance(proof, other, exactly) for other in false]
        assert None in bounds and all(bound is None or bound >= 1e-10 * 2**0.5 for bound in bounds)


def test_a_pickle_from_before_it_has_none():
    found = reduce(System(*applied.paired(6, 2)), noise=NOISE)
    version, state = found.__getstate__()
    del state["answer"]["distance"], state["answer"]["evidence"]["grounds"]
    old = type(found).__new__(type(found))
    old.__setstate__((version, state))
    assert old.distance is None and old.proven and old.verify() and old.message == found.message


def test_the_command_shows_it(tmp_path, capsys):
    write(System([[1, 0], [-1, 0], [0, 1], [0, -1]], [0, "1e-10", 1, 1]), tmp_path / "slab.ine")
    arguments = ["reduce", str(tmp_path / "slab.ine"), "--noise", "1e-9"]
    assert main(arguments) == 0 and "distance    1.1e-10" in capsys.readouterr().out
    assert main([*arguments, "--json"]) == 0 and F(json.loads(capsys.readouterr().out)["distance"]) == F("1.1e-10")
