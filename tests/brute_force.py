"""Vertices and facets from every subset of the rows, in fractions, sharing no code with pederson."""

import random
from fractions import Fraction
from itertools import combinations

import numpy as np

from pederson import System


def dot(a, b):
    return sum(x * y for x, y in zip(a, b, strict=True))


def echelon(rows, length):
    """The reduced rows, by their leading columns."""
    reduced = {}
    for row in rows:
        row = [Fraction(entry) for entry in row]
        for j, earlier in reduced.items():
            row = [a - row[j] * b for a, b in zip(row, earlier, strict=True)]
        if (lead := next((j for j in range(length) if row[j]), None)) is not None:
            row = [entry / row[lead] for entry in row]
            reduced = {j: [a - r[lead] * b for a, b in zip(r, row, strict=True)] for j, r in reduced.items()}
            reduced[lead] = row
    return reduced


def null_space(rows, length):
    reduced = echelon(rows, length)
    free = [j for j in range(length) if j not in reduced]
    return [[-reduced[k][j] if k in reduced else Fraction(k == j) for k in range(length)] for j in free]


def cone(rows, equalities, length):
    """The lines, and each extreme ray as the set of rows that are zero on it."""
    lines, planes = null_space(rows, length), [rows[i] for i in equalities]
    needed = length - 1 - len(echelon(lines + planes, length))
    rays = {}
    for chosen in combinations(rows, needed) if needed >= 0 else ():
        if len(found := null_space([*lines, *planes, *chosen], length)) == 1:
            for ray in (found[0], [-entry for entry in found[0]]):
                if all(dot(row, ray) >= 0 for row in rows):
                    rays[zeros(rows, ray)] = ray
    return lines, rays


def zeros(rows, vector):
    return frozenset(i for i, row in enumerate(rows) if dot(row, vector) == 0)


def are_joined(first, second, rows, line_count):
    """By the rank of the rows that two rays share."""
    return len(null_space([rows[i] for i in first & second], len(rows[0]))) == line_count + 2


def table(system):
    return [[*map(Fraction, a), Fraction(b)] for a, b in zip(system.A.tolist(), system.b.tolist(), strict=True)]


def random_system(seed):
    """Small, and of every kind: empty, flat, unbounded, with lines, degenerate, rounded, and with long numbers."""
    rng = random.Random(seed)
    n, m = rng.randint(1, 4), rng.randint(0, 7)
    rows = [[Fraction(rng.randint(-2, 2)) for _ in range(n)] + [Fraction(rng.randint(-1, 4))] for _ in range(m)]
    for _ in range(rng.choice([0, 0, 1, 2]) if rows else 0):
        first, second = rng.choice(rows), rng.choice(rows)
        weights = rng.choice([(1, 0), (2, 0), (-1, 0), (1, 1), (-1, -1)])
        rows.append([weights[0] * a + weights[1] * b for a, b in zip(first, second, strict=True)])
    rng.shuffle(rows)
    kind = rng.choice(["whole", "whole", "floats", "long", "wide"])
    entries = np.array(rows, dtype=object).reshape(len(rows), n + 1)
    if kind == "floats":
        entries = entries.astype(float) @ (np.eye(n + 1) + np.triu(np.full((n + 1, n + 1), 0.1)))
    elif kind != "whole":
        scales = [
            Fraction(10**20 + rng.randint(1, 9), 7)
            if kind == "long"
            else Fraction(10) ** rng.choice([-350, -30, 0, 30, 350])
            for _ in range(n + 1)
        ]
        entries = entries * np.array(scales, dtype=object)
    equalities = [i for i in range(len(rows)) if rng.random() < 0.08]
    return System(entries[:, :-1], entries[:, -1], equalities)


def rotation(n, seed=0):
    return np.linalg.qr(np.random.default_rng(seed).standard_normal((n, n)))[0]
