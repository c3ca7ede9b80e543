"""The same as ``pederson study random_sets``."""

from pederson.studies.bench.command import run
from pederson.studies.random_sets import *  # noqa: F403
from pederson.studies.random_sets import STUDY

if __name__ == "__main__":
    run(STUDY)
