"""Run every file of a corpus through the command line, and compare the answers with its expected.json.

    python -m experiments.corpus FOLDER [--only TEXT]

Each answer must be exactly the expected one, proven, and in time, and its certificate must pass
``pederson verify``. Where an optimum is expected, float precision must come within 1e-6 of it.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from typing import Any

SECONDS_ALLOWED = 30


def pederson(*words: object) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "pederson", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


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


def check(path: Path, question: str, expected: dict[str, Any], certificate: Path) -> tuple[float, list[str]]:
    """The seconds that the answer and its certificate took, and what is wrong with them."""
    start = time.perf_counter()
    run = pederson(question, path, "--json", "--certificate", certificate, "--time-limit", SECONDS_ALLOWED)
    seconds = time.perf_counter() - start
    if run.returncode:
        return seconds, [f"exit status {run.returncode}: {run.stderr.strip()}"]
    faults = differences(json.loads(run.stdout), expected)
    if seconds > SECONDS_ALLOWED:
        faults.append("too slow")
    if (verdict := pederson("verify", path, certificate)).returncode:
        faults.append((verdict.stdout + verdict.stderr).strip())
    if expected["status"] == "optimal":
        value = json.loads(pederson(question, path, "--json", "--precision", "float").stdout or "{}").get("value")
        if value is None or not is_near(value, expected.get("value") or expected["approximate"], 1e-6):
            faults.append(f"float precision gives {value}")
    return seconds, faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="holds expected.json and the files that it names")
    parser.add_argument("--only", default="", metavar="TEXT", help="only the files with this in their names")
    arguments = parser.parse_args()
    if not (listing := arguments.folder / "expected.json").is_file():
        parser.error(f"{listing} does not exist")
    passed = failed = 0
    with tempfile.TemporaryDirectory() as scratch:
        for name, questions in json.loads(listing.read_text()).items():
            for question, expected in questions.items() if arguments.only in name else []:
                seconds, faults = check(arguments.folder / name, question, expected, Path(scratch, "proof.json"))
                print(f"{name:28} {question:6} {seconds:6.2f} s  {'; '.join(faults) or 'ok'}", flush=True)
                passed, failed = passed + (not faults), failed + bool(faults)
    print(f"corpus: {passed} passed, {failed} failed")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main())
