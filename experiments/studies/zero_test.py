"""The same as ``pederson study zero_test``."""

from pederson.studies.bench.command import run
from pederson.studies.zero_test import *  # noqa: F403
from pederson.studies.zero_test import STUDY

if __name__ == "__main__":
    run(STUDY)
