"""The compiled exact arithmetic, elimination and their checks, against plain fractions."""

import random
from fractions import Fraction as F

import numpy as np
import oracle
import pytest

from pederson import System, reduce
from pederson.data.packing import pack_vector, split_vectors, unpack_vectors
from pederson.proof.kernel_rows import rows_of
from pederson.runtime.budget import Budget

PRIME = 2**61 - 1


def awkward_number(rng):
    """Runs of ones and zeros, which make carries and borrows travel."""
    bits = rng.choice([1, 2, 52, 53, 63, 64, 65, 127, 128, 129, 500])
    mantissa = rng.choice([2**bits - 1, 2**bits + 1, 2**bits, rng.getrandbits(bits), 0])
    return rng.choice([1, -1]) * mantissa * F(2) ** rng.choice([0, 0, 1, -1, 63, -64, 200, -1200])


def test_packing_keeps_a_vector_up_to_a_positive_factor():
    rng = random.Random(0)
    for _ in range(200):
        vectors = [[awkward_number(rng) / rng.choice([1, 3, 10]) for _ in range(4)] for _ in range(3)]
        packed = [pack_vector(vector) for vector in vectors]
        assert split_vectors(b"".join(packed)) == packed
        for vector, whole in zip(vectors, unpack_vectors(b"".join(packed), 4), strict=True):
            factors = {F(w) / v for v, w in zip(vector, whole, strict=True) if v or w}
            assert len(factors) <= 1 and all(factor > 0 for factor in factors)


def test_sums_of_products_are_exact_to_the_last_bit(bounds):
    rng, tiny = random.Random(1), F(1, 2**3000)
    for _ in range(400):
        count = rng.randint(1, 6)
        entries, weights = (
            [awkward_number(rng) for _ in range(count)],
            [abs(awkward_number(rng)) or 1 for _ in range(count)],
        )
        total = oracle.dot(entries, weights)
        for error in (0, tiny, -tiny):
            # The coefficients cancel by the last row, so the constants decide.
            table = [*([1, entry] for entry in entries), [1, error - total], [-1, 0]]
            rows = bounds.exact_rows(b"".join(map(pack_vector, table)), count + 2, 1)
            assert rows.cancel(range(count + 2), pack_vector([*weights, 1, sum(weights) + 1])) == (error == 0)


@pytest.mark.parametrize("spoil", [lambda p: p[:-8], lambda p: p + bytes(8), lambda p: p[:8] + b"\x09" + p[9:]])
def test_bytes_that_are_not_vectors_are_refused(bounds, spoil):
    with pytest.raises(ValueError, match="not vectors"):
        bounds.exact_rows(spoil(pack_vector([1, 2, 3])), 1, 2)


def random_rows(rng, m, n):
    number = rng.choice([lambda: rng.randint(-2, 2), lambda: rng.gauss(0, 1), lambda: awkward_number(rng)])
    rows = [[F(number()) * (rng.random() < 0.7) for _ in range(n + 1)] for _ in range(m)]
    rows.append([a + 3 * b for a, b in zip(rows[0], rows[-1], strict=True)])
    return System([row[:-1] for row in rows], [row[-1] for row in rows])


def test_elimination_gives_a_frame_of_just_the_independent_rows(bounds):
    rng = random.Random(2)
    for _ in range(150):
        n = rng.randint(1, 6)
        system = random_rows(rng, rng.randint(1, n + 1), n)
        table, rows = oracle.rows_of(system), rows_of(system)
        basis, frame = bounds.eliminate_exactly(rows, range(len(table)), Budget())
        chosen = sorted(row for row in basis if row is not None)
        normals = [line[:-1] for line in table]
        assert chosen == [i for i in range(len(table)) if oracle.rank(normals[: i + 1]) > oracle.rank(normals[:i])]
        vectors = [list(map(F, vector)) for vector in unpack_vectors(frame, n + 1)]
        assert oracle.rank(vectors) == len(vectors) == n + 1 - len(chosen) and vectors[-1][-1] > 0
        assert not any(oracle.dot(table[row], vector) for row in chosen for vector in vectors)
        assert rows.restricted(chosen, frame, len(vectors) - 1, Budget()) is not None


PLANE = System([[1, 1, 1], [2, 2, 2], [1, 0, 0], [0, 1, 0]], [-1, -2, 0, 0])
TRUE_FRAME = [[1, -1, 0, 0], [1, 0, -1, 0], [1, 0, 0, 1]]


@pytest.mark.parametrize(
    ("equalities", "frame"),
    [
        ([0], [[1, -1, 0, 0], [2, -2, 0, 0], [1, 0, 0, 1]]),  # dependent directions
        ([0], [[1, -1, 0, 0], [1, 0, -1 + F(1, 2**90), 0], [1, 0, 0, 1]]),  # a direction off the plane
        ([0], [[1, -1, 0, 0], [1, 0, -1, 0], [1, 0, F(1, 2**2000), 1]]),  # the origin off it
        ([0], [[1, -1, 0, 0], [1, 0, -1, 0], [-1, 0, 0, -1]]),  # the origin negated, which would turn every row
        ([0], [[1, -1, 0, 0], [0, 1, 0, 1], [1, 0, 0, 1]]),  # a point for a direction
        ([0], [[1, -1, 0, 0], [1, 0, 0, 1]]),  # a direction missing
        ([0, 1], [[1, -1, 0, 0], [1, 0, 0, 1]]),  # and a dependent row to make up the count
        ([0, 0], [[1, -1, 0, 0], [1, 0, 0, 1]]),
        ([2], TRUE_FRAME),
    ],
)
def test_a_false_frame_is_refused(bounds, equalities, frame):
    def restricted(rows, vectors):
        return rows_of(PLANE).restricted(rows, b"".join(map(pack_vector, vectors)), len(vectors) - 1, Budget())

    assert restricted([0], TRUE_FRAME)[0].constant_rows() == {0: 0, 1: 0}
    assert restricted(equalities, frame) is None


def test_rows_that_are_dependent_only_modulo_the_prime_still_get_their_answer(bounds):
    system = System([[1, 1, 0], [1, 1 + PRIME, 0], [0, 0, 1], [1, 0, 1]], [0, 0, 0, 1], [0, 1])
    reduction = reduce(system)
    oracle.check_reduction(system, reduction)
    assert reduction.proven


def test_only_positive_weights_show_equalities(bounds):
    rows = rows_of(System(np.array([[1.0], [-1], [1], [-1]]), np.array([0.0, 0, 0, 5e-324])))
    assert rows.cancel([0, 1], pack_vector([3, 3]))
    for chosen, weights in [([0, 2], [1, -1]), ([0, 1, 2], [1, 1, 0]), ([0, 3], [1, 1]), ([0, 1], [1, 2])]:
        assert not rows.cancel(chosen, pack_vector(weights))
