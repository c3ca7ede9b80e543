import numpy as np
import pytest

from pederson.textbook import StandardForm


@pytest.fixture(params=["exact", "float", 30])
def precision(request):
    return request.param


@pytest.fixture(params=["tableau", "revised"])
def options(request, precision):
    """Each form of the tableau in each arithmetic."""
    return {"form": request.param, "precision": precision}


@pytest.fixture
def same(precision):
    """Equality of numbers or arrays, which is exact in exact arithmetic."""

    def compare(found, expected):
        error = np.max(abs(np.array(found, dtype=object) - np.array(expected, dtype=object)), initial=0)
        return error == 0 if precision == "exact" else error < 1e-9

    return compare


@pytest.fixture
def three_variables():
    A = np.hstack([[[1, 2, 2], [2, 1, 2], [2, 2, 1]], np.eye(3)])
    return StandardForm(A, [20, 20, 20], [-10, -12, -12, 0, 0, 0])


@pytest.fixture
def dependent():
    """The third row is the sum of the first two."""
    return StandardForm([[1, 2, 3, 0], [-1, 2, 6, 0], [0, 4, 9, 0], [0, 0, 3, 1]], [3, 2, 5, 1], [1, 1, 1, 0])
