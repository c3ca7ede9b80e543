"""The same as ``pederson study redundancy``."""

from pederson.studies.bench.command import run
from pederson.studies.redundancy import *  # noqa: F403
from pederson.studies.redundancy import STUDY

if __name__ == "__main__":
    run(STUDY)
