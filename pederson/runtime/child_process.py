"""Running a step that cannot be interrupted in a child process, which a time limit or Ctrl-C can end."""

import os
import pickle
import subprocess
import sys
from tempfile import TemporaryFile
from typing import Any

from pederson.runtime.budget import check_time

SECONDS_BETWEEN_CHECKS = 0.02


def ask_child(script: str, question: Any) -> Any:
    """The answer of a script of ours that reads one pickle and writes one. OSError if it cannot be had."""
    # In a frozen or an embedding program, sys.executable would start that program again.
    if getattr(sys, "frozen", False) or not os.path.basename(sys.executable or "").lower().startswith("python"):
        raise OSError("there is no interpreter to start")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    with TemporaryFile() as asked, TemporaryFile() as answered:
        pickle.dump(question, asked)
        asked.seek(0)
        command = [sys.executable, "-P", script]
        child = subprocess.Popen(command, stdin=asked, stdout=answered, stderr=subprocess.DEVNULL, env=environment)
        try:
            _wait_for(child)
        finally:
            child.kill()
            child.wait()
        answered.seek(0)
        try:
            return pickle.load(answered)
        except (EOFError, pickle.UnpicklingError):
            raise OSError(f"the child process ended with the status {child.returncode}, and no answer") from None


def _wait_for(child: subprocess.Popen[bytes]) -> None:
    while child.poll() is None:
        check_time()
        try:
            child.wait(SECONDS_BETWEEN_CHECKS)
        except subprocess.TimeoutExpired:
            continue
