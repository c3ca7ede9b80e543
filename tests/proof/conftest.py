import pytest

from pederson import native


@pytest.fixture
def bounds(kernel):
    """Each build of the compiled proof."""
    if kernel == "numpy":
        pytest.skip("the bounds are compiled code")
    return native.compiled
