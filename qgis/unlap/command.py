"""Finds and runs the unlap command."""

import os
import shutil
import subprocess
import tempfile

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


def run(arguments: list[str], feedback: QgsProcessingFeedback) -> bool:
    """Run the command and pass on its messages. Return False if it answers "no"."""
    feedback.pushCommandInfo(subprocess.list2cmdline(arguments))
    # A file, unlike a pipe, cannot fill up while this thread waits.
    with tempfile.TemporaryFile() as log:
        try:
            process = subprocess.Popen(
                arguments,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise QgsProcessingException(f"{arguments[0]} cannot be started: {error}") from error
        try:
            while not ended(process, 0.1):
                stop_if_canceled(feedback)
        finally:
            process.terminate()  # lets it remove its unfinished files; nothing if it has ended
            if not ended(process, 5):
                process.kill()
                process.wait()
        log.seek(0)
        messages = log.read().decode(errors="replace").strip()

    if process.returncode not in (0, 1):
        raise QgsProcessingException(messages or f"unlap ended with status {process.returncode}.")
    for line in messages.splitlines():
        if line.startswith("warning: "):
            feedback.pushWarning(line.removeprefix("warning: "))
        else:
            feedback.pushInfo(line)
    return process.returncode == 0


def ended(process: subprocess.Popen[bytes], seconds: float) -> bool:
    try:
        process.wait(seconds)
    except subprocess.TimeoutExpired:
        return False
    return True
