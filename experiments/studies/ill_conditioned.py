"""The same as ``pederson study ill_conditioned``."""

from pederson.studies.bench.command import run
from pederson.studies.ill_conditioned import *  # noqa: F403
from pederson.studies.ill_conditioned import STUDY

if __name__ == "__main__":
    run(STUDY)
