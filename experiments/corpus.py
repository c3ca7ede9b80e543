"""Run every file of a corpus through the command line, and compare the answers with its expected.json.

    python -m experiments.corpus FOLDER [--only TEXT]

Each answer must be exactly the expected one, proven, and in time, and its certificate must pass
``pederson verify``. Where an optimum is expected, float precision must come within 1e-6 of it.
In place of a question, ``warn`` or ``refuse`` gives a word that reading the file must put on standard error.
For ``vertices``, ``hull`` and ``project`` the counts are compared.
The folder's ``awkward`` and ``polyhedra`` are run too.
"""

import argparse
import io
import json
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from pederson import cli

SECONDS_ALLOWED = 30


class Run(NamedTuple):
    returncode: int
    stdout: str
    stderr: str


def pederson(*words: object) -> Run:
    """In this process, since starting Python would take longer than most answers."""
    with redirect_stdout(io.StringIO()) as stdout, redirect_stderr(io.StringIO()) as stderr:
        status = cli.main(list(map(str, words)))
    if status == cli.INTERRUPTED:
        raise KeyboardInterrupt
    return Run(status, stdout.getvalue(), stderr.getvalue())


def differences(answer: dict[str, Any], expected: dict[str, Any]) -> list[str]:
    faults = [] if answer["proven"] else ["not proven"]
    for field, wanted in expected.items():
        if field == "approximate":
            right = answer["value"] is not None and is_near(answer["value"], wanted, 1e-9)
        else:
            right = wanted == (len(answer["facets"]) if field == "facets" else answer[field])
        if not right:
            faults.append(f"wrong {field}")
    return faults


def is_near(value: str | float, wanted: str | float, share: float) -> bool:
    return abs(Fraction(value) - Fraction(wanted)) <= share * (abs(Fraction(wanted)) or 1)


def reading_faults(path: Path, is_refused: bool, word: str) -> list[str]:
    run = pederson("convert", path, "-")
    faults = [] if run.returncode == (cli.BAD_INPUT if is_refused else 0) else [f"exit status {run.returncode}"]
    return faults if word in run.stderr.replace(str(path), "") else [*faults, f"no word of {word!r}"]


def answer_faults(path: Path, question: str, expected: dict[str, Any], certificate: Path) -> list[str]:
    start = time.perf_counter()
    run = pederson(question, path, "--json", "--certificate", certificate, "--time-limit", SECONDS_ALLOWED)
    seconds = time.perf_counter() - start
    if run.returncode:
        return [f"exit status {run.returncode}: {run.stderr.strip()}"]
    faults = differences(json.loads(run.stdout), expected)
    if seconds > SECONDS_ALLOWED:
        faults.append("too slow")
    faults += certificate_faults(path, certificate)
    if expected["status"] == "optimal":
        value = json.loads(pederson(question, path, "--json", "--precision", "float").stdout or "{}").get("value")
        if value is None or not is_near(value, expected.get("value") or expected["approximate"], 1e-6):
            faults.append(f"float precision gives {value}")
    return faults


def polyhedron_faults(path: Path, question: str, expected: dict[str, Any], certificate: Path) -> list[str]:
    keep = ["--keep", ",".join(str(j + 1) for j in expected["keep"])] if "keep" in expected else []
    run = pederson(question, path, *keep, "--json", "--certificate", certificate)
    if run.returncode:
        return [f"exit status {run.returncode}: {run.stderr.strip()}"]
    answer = json.loads(run.stdout)
    faults = [] if answer["proven"] else ["not proven"]
    for field, wanted in expected.items():
        found = answer["points" if field == "vertices" else field]
        if (found if field in ("keep", "dimension") else len(found)) != wanted:
            faults.append(f"wrong {field}")
    return faults + certificate_faults(path, certificate)


def certificate_faults(path: Path, certificate: Path) -> list[str]:
    verdict = pederson("verify", path, certificate)
    return [(verdict.stdout + verdict.stderr).strip()] if verdict.returncode else []


def cases(folder: Path) -> Iterator[tuple[Path, str, Any]]:
    for listing in (folder / part / "expected.json" for part in (".", "awkward", "polyhedra")):
        for name, questions in json.loads(listing.read_text()).items() if listing.is_file() else []:
            yield from ((listing.parent / name, *question) for question in questions.items())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="holds expected.json and the files that it names")
    parser.add_argument("--only", default="", metavar="TEXT", help="only the files with this in their names")
    arguments = parser.parse_args()
    if not (listing := arguments.folder / "expected.json").is_file():
        parser.error(f"{listing} does not exist")
    passed = failed = 0
    with tempfile.TemporaryDirectory() as scratch:
        for path, question, expected in cases(arguments.folder):
            name, start = str(path.relative_to(arguments.folder)), time.perf_counter()
            if arguments.only not in name:
                continue
            if question in ("warn", "refuse"):
                faults = reading_faults(path, question == "refuse", expected)
            elif question in ("vertices", "hull", "project"):
                faults = polyhedron_faults(path, question, expected, Path(scratch, "proof.json"))
            else:
                faults = answer_faults(path, question, expected, Path(scratch, "proof.json"))
            seconds = time.perf_counter() - start
            print(f"{name:34} {question:8} {seconds:6.2f} s  {'; '.join(faults) or 'ok'}", flush=True)
            passed, failed = passed + (not faults), failed + bool(faults)
    print(f"corpus: {passed} passed, {failed} failed")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main())
