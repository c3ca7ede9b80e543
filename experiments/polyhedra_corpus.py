"""Run a corpus of vertices, hulls and projections through the command line, and compare with its expected.json.

    python -m experiments.polyhedra_corpus FOLDER [--only TEXT]

Each answer must have the expected counts and be proven, and its certificate must pass ``pederson verify``.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any


def timed_command(*words: object) -> tuple[float, subprocess.CompletedProcess[str]]:
    start = time.perf_counter()
    run = subprocess.run([sys.executable, "-m", "pederson", *map(str, words)], capture_output=True, text=True)
    return time.perf_counter() - start, run


def check(path: Path, question: str, expected: dict[str, Any], certificate: Path) -> tuple[float, float, list[str]]:
    """The seconds that the answer and its check took, and what is wrong."""
    keep = ["--keep", ",".join(str(j + 1) for j in expected["keep"])] if "keep" in expected else []
    seconds, run = timed_command(question, path, *keep, "--json", "--certificate", certificate)
    if run.returncode:
        return seconds, 0, [f"exit status {run.returncode}: {run.stderr.strip()}"]
    answer = json.loads(run.stdout)
    faults = [] if answer["proven"] else ["not proven"]
    for field, wanted in expected.items():
        found = answer["points" if field == "vertices" else field]
        if (found if field in ("keep", "dimension") else len(found)) != wanted:
            faults.append(f"wrong {field}")
    checking, verdict = timed_command("verify", path, certificate)
    if verdict.returncode:
        faults.append((verdict.stdout + verdict.stderr).strip())
    return seconds, checking, faults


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
                seconds, checking, faults = check(arguments.folder / name, question, expected, Path(scratch, "c.json"))
                verdict = "; ".join(faults) or "ok"
                print(f"{name:28} {question:8} {seconds:6.2f} s, verified in {checking:6.2f} s  {verdict}", flush=True)
                passed, failed = passed + (not faults), failed + bool(faults)
    print(f"corpus: {passed} passed, {failed} failed")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main())
