"""Finds and runs the unlap command."""

import csv
import io
import json
import os
import re
import shutil
import subprocess
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

Report = dict[str, Any]

# The command removes its unfinished files within a second of being told to stop.
GRACE_SECONDS = 5


class UnlapError(Exception):
    """The command has failed, with this message."""


class UnlapWarning(UserWarning):
    """The command has changed, left out or assumed something."""


def find() -> str:
    """Return the command's path: from UNLAP, else the one in the wheel, else PATH."""
    if name := os.environ.get("UNLAP"):
        if path := shutil.which(name):
            return path
        raise UnlapError(
            f"{name} is not a program; correct or clear the environment variable UNLAP"
        )
    if path := shutil.which("unlap", path=Path(__file__).parent / "bin") or shutil.which("unlap"):
        return path
    raise UnlapError(
        "the unlap command was not found; install a wheel of pyunlap, which has it inside, "
        "or put it on PATH, or give its path in the environment variable UNLAP"
    )


def arguments(flags: Mapping[str, object]) -> list[str]:
    """Spell keywords as flags: for_=["a", "b"] is --for=a,b, and False adds none."""
    words = []
    for keyword, value in flags.items():
        flag = "--" + keyword.rstrip("_").replace("_", "-")
        if value is True:
            words.append(f"{flag}=true")  # bare, one that is no switch would take the next word
        elif value is None or value is False:
            continue
        elif isinstance(value, str) or not isinstance(value, Iterable):
            words.append(f"{flag}={value}")
        elif flag == "--where":  # its own commas mean "or"
            words += [f"{flag}={condition}" for condition in value]
        elif flag == "--lane-by":  # it takes no quotes
            words.append(f"{flag}={','.join(map(str, value))}")
        elif items := list(map(str, value)):
            row = io.StringIO()
            csv.writer(row, lineterminator="").writerow(items)
            words.append(f"{flag}={row.getvalue()}")
    return words


def run(
    command: str, source: Path, flags: Mapping[str, object], scratch: Path
) -> tuple[bool, Report]:
    """Run a command on a file. Return False for a "no", and the report."""
    report = Path(str(flags.get("report") or scratch / "report.json")).absolute()
    words = [find(), command, str(source), *arguments({**flags, "report": report, "quiet": True})]
    try:
        process = subprocess.Popen(
            words, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
        )
    except OSError as error:
        raise UnlapError(f"{words[0]} cannot be started: {error}") from error
    with process:
        try:
            said = process.communicate()[1].decode(errors="replace")
        except BaseException:  # A notebook's interrupt does not reach the command.
            _stop(process)
            raise

    def tidy(message: str) -> str:
        return re.sub(rf"{re.escape(f'{scratch}{os.sep}')}(\w+)\.\w+", r"\1", message)

    if process.returncode not in (0, 1):
        message = re.split(r"(?m)^unlap: ", tidy(said), maxsplit=1)[-1]  # warnings may come first
        message = message.partition("\nRun 'unlap")[0].strip()
        raise UnlapError(message or f"unlap ended with status {process.returncode}")
    figures: Report = json.loads(report.read_bytes())
    for kind in ("warnings", "hints"):
        figures[kind] = [tidy(message) for message in figures[kind]]
    return process.returncode == 0, figures


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    try:
        process.wait(GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        process.kill()
