"""The same as ``pederson study six_constraints``."""

from pederson.studies.bench.command import run
from pederson.studies.six_constraints import *  # noqa: F403
from pederson.studies.six_constraints import STUDY

if __name__ == "__main__":
    run(STUDY)
