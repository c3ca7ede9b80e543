"""The same as ``pederson study hilbert_errors``."""

from pederson.studies.bench.command import run
from pederson.studies.hilbert_errors import *  # noqa: F403
from pederson.studies.hilbert_errors import STUDY

if __name__ == "__main__":
    run(STUDY)
