"""The same as ``pederson study pivot_rules``."""

from pederson.studies.bench.command import run
from pederson.studies.pivot_rules import *  # noqa: F403
from pederson.studies.pivot_rules import STUDY

if __name__ == "__main__":
    run(STUDY)
