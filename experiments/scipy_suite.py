"""Run scipy's own tests of ``linprog``, from the installed scipy, on ``pederson.linprog``.

    python -m experiments.scipy_suite [--scipy] [pytest's options]

These are the tests that scipy runs for its dual simplex method: the common ones and those of HiGHS,
with the few that belong to no method.
``--scipy`` leaves scipy's function in place, to count what it passes itself.
"""

import argparse
import importlib.util
import os
import sys
import tempfile

import pytest
import scipy.optimize

import pederson

MODULE = "scipy.optimize.tests.test_linprog"
CLASS = "TestLinprogHiGHSSimplexDual"


class Selection:
    def pytest_collection_modifyitems(self, items: list[pytest.Function]) -> None:
        items[:] = [item for item in items if item.cls is None or item.cls.__name__ == CLASS]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--scipy", action="store_true", help="test scipy's own linprog")
    arguments, pytest_options = parser.parse_known_args()
    if (tests := importlib.util.find_spec(MODULE)) is None:
        parser.error("this scipy was installed without its tests")
    if not arguments.scipy:
        scipy.optimize.linprog = pederson.linprog  # The tests import it from there.
    with tempfile.TemporaryDirectory() as scratch:
        unconfigured = ["-c", os.devnull, "--rootdir", scratch]  # This project's settings are not for scipy's tests.
        return pytest.main([str(tests.origin), *unconfigured, "-q", "--tb=no", *pytest_options], [Selection()])


if __name__ == "__main__":
    sys.exit(main())
