"""The same as ``pederson study hilbert_digits``."""

from pederson.studies.bench.command import run
from pederson.studies.hilbert_digits import *  # noqa: F403
from pederson.studies.hilbert_digits import STUDY

if __name__ == "__main__":
    run(STUDY)
