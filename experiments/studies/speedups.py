"""The same as ``pederson study speedups``."""

from pederson.studies.bench.command import run
from pederson.studies.speedups import *  # noqa: F403
from pederson.studies.speedups import STUDY

if __name__ == "__main__":
    run(STUDY)
