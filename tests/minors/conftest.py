import random
from fractions import Fraction

import pytest

from pederson.minors import canonical_system


@pytest.fixture(params=["exact", "float", 30])
def precision(request):
    return request.param


@pytest.fixture
def rational_system():
    """A seeded system in canonical form, with ``rows`` non-basic rows and no zero entry."""

    def build(rows, n, seed):
        draw = random.Random(seed)

        def entry():
            return Fraction(draw.choice([-1, 1]) * draw.randint(1, 999), draw.randint(100, 999))

        return canonical_system([[entry() for _ in range(n + 1)] for _ in range(rows)])

    return build
