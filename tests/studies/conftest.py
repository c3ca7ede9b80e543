import csv
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


class Bench:
    """Runs studies as a user does, with their results in a folder of the test's."""

    def __init__(self, out):
        self.out = out

    def start(self, name, *options):
        command = [
            sys.executable,
            "-m",
            f"experiments.studies.{name}",
            "--quick",
            "--out",
            self.out,
            *options,
        ]
        return subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)

    def run(self, name, *options, status=0):
        process = self.start(name, *options)
        output, errors = process.communicate(timeout=120)
        assert process.returncode == status, errors
        return output, errors

    def path(self, name, suffix="csv"):
        return self.out / f"{name}-quick.{suffix}"

    def rows(self, name):
        return list(csv.DictReader(self.path(name).read_text().splitlines()))


@pytest.fixture(scope="session")
def new_bench(tmp_path_factory):
    return lambda: Bench(tmp_path_factory.mktemp("results"))


@pytest.fixture
def bench(new_bench):
    return new_bench()
