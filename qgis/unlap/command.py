"""Finds and runs the unlap command."""

import os
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException, QgsProcessingFeedback

SETTING = "UNLAP_COMMAND"
WHERE = "Settings > Options > Processing > Providers > unlap"


class Canceled(Exception):
    """The user has stopped the algorithm."""


def stop_if_canceled(feedback: QgsProcessingFeedback) -> None:
    if feedback.isCanceled():
        raise Canceled


def find() -> str:
    """Return the command's path: from UNLAP, else the setting, else PATH."""
    for origin, name in (
        ("the environment variable UNLAP", os.environ.get("UNLAP")),
        (WHERE, ProcessingConfig.getSetting(SETTING)),
    ):
        if name:
            if path := shutil.which(name):
                return path
            raise QgsProcessingException(f"{name} is not a program. Correct or clear {origin}.")
    if path := shutil.which("unlap"):
        return path
    raise QgsProcessingException(
        "The unlap command was not found. Unpack it from a release archive, or build it with "
        '"go install ./cmd/unlap" in a copy of the source. Then put it on PATH, or give its '
        f"path in {WHERE} or in the environment variable UNLAP."
    )


def run(
    arguments: list[str], log: Path, feedback: QgsProcessingFeedback, reword: Callable[[str], str]
) -> bool:
    """Run the command and pass on its messages as they come. Return False if it answers "no"."""
    feedback.pushCommandInfo(subprocess.list2cmdline(arguments))
    failure: list[str] = []

    def relay(text: bytes) -> None:
        for line in filter(None, map(reword, text.decode(errors="replace").splitlines())):
            if failure or line.startswith("unlap: "):
                failure.append(line.removeprefix("unlap: "))
            elif line.startswith("warning: "):
                feedback.pushWarning(line.removeprefix("warning: "))
            else:
                feedback.pushInfo(line)

    # A file, unlike a pipe, cannot fill up, and can be read without waiting on any system.
    with log.open("wb") as writing, log.open("rb") as reading:
        try:
            process = subprocess.Popen(
                arguments,
                stdin=subprocess.DEVNULL,
                stdout=writing,
                stderr=writing,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise QgsProcessingException(f"{arguments[0]} cannot be started: {error}") from error
        unfinished = b""
        try:
            while not ended(process, 0.1):
                stop_if_canceled(feedback)
                lines, _, unfinished = (unfinished + reading.read()).rpartition(b"\n")
                relay(lines)
        finally:
            process.terminate()  # lets it remove its unfinished files; nothing if it has ended
            if not ended(process, 5):
                process.kill()
                process.wait()
        relay(unfinished + reading.read())

    if process.returncode not in (0, 1):
        message = "\n".join(failure).partition("\nRun 'unlap")[0]
        raise QgsProcessingException(message or f"unlap ended with status {process.returncode}.")
    return process.returncode == 0


def ended(process: subprocess.Popen[bytes], seconds: float) -> bool:
    try:
        process.wait(seconds)
    except subprocess.TimeoutExpired:
        return False
    return True
