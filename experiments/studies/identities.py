"""The same as ``pederson study identities``."""

from pederson.studies.bench.command import run
from pederson.studies.identities import *  # noqa: F403
from pederson.studies.identities import STUDY

if __name__ == "__main__":
    run(STUDY)
