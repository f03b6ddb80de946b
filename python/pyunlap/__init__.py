"""Pull overlapping map lines apart, merge them or clean them.

Each function starts the unlap command on a GeoDataFrame or a file, with its flags as keywords:
gap=3, sum=["trips"], rings=True, for_="overlaps", onto=roads. Features are numbered by their
position in the frame. Warnings are UnlapWarning, and a failure is UnlapError.
"""

import json
import os
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from geopandas import GeoDataFrame

from . import _command
from ._command import Report, UnlapError, UnlapWarning
from ._frames import ROW, Sent, receive

__all__ = [
    "CheckResult",
    "UnlapError",
    "UnlapWarning",
    "check",
    "clean",
    "match",
    "merge",
    "separate",
]

_Lines: TypeAlias = GeoDataFrame | str | os.PathLike[str]

# The keywords of the layers that are written beside the result.
_LAYERS = ("nodes", "changes", "stops", "unmatched", "conflicts", "orders")
# With these, a result has not one feature for each row.
_OTHER_ROWS = ("offsets", "where", "bbox")


@dataclass(frozen=True)
class CheckResult:
    """What check found. It is true when ok is."""

    ok: bool
    report: Report
    conflicts: GeoDataFrame

    def __bool__(self) -> bool:
        return self.ok


def check(frame: _Lines, **flags: object) -> CheckResult:
    """Say whether the lines can be pulled apart with no crossing, or look for the faults for_."""
    ok, report, conflicts = _call("check", frame, flags, "conflicts")
    return CheckResult(ok, report, conflicts)


def separate(frame: _Lines, **flags: object) -> GeoDataFrame:
    """Draw the lines as lanes. Rows keep their index, unless lane_by makes one of several."""
    return _result("separate", frame, flags, same_rows=not flags.get("lane_by"))


def merge(frame: _Lines, **flags: object) -> GeoDataFrame:
    """Return each stretch once, with its count, its sources and their totals."""
    return _result("merge", frame, flags)


def clean(frame: _Lines, **flags: object) -> GeoDataFrame:
    """Return a graph to route on: a line from each junction or dead end to the next."""
    return _result("clean", frame, flags)


def match(frame: _Lines, onto: _Lines, **flags: object) -> GeoDataFrame:
    """Lay the lines on a network that does not move. Rows keep their index."""
    return _result("match", frame, {**flags, "onto": onto}, same_rows=True)


def _result(
    command: str, frame: _Lines, flags: dict[str, object], same_rows: bool = False
) -> GeoDataFrame:
    ok, report, result = _call(command, frame, flags, "output", same_rows)
    if not ok:
        raise UnlapError("the lines cannot be pulled apart as asked; check() says where and why")
    # pandas copies attrs at every step, so the one long list stays out.
    figures = {k: v for k, v in report.items() if k != "conflicts"}
    result.attrs = {**getattr(frame, "attrs", {}), "unlap": figures}
    return result


def _call(
    command: str,
    frame: _Lines,
    flags: dict[str, object],
    wanted: str,
    same_rows: bool = False,
) -> tuple[bool, Report, GeoDataFrame]:
    """Run a command, and read the layer that it writes for the flag wanted, if it does."""
    _refuse_mistakes(command, frame, flags, wanted)
    with tempfile.TemporaryDirectory(prefix="pyunlap-") as scratch:
        folder = Path(scratch)
        source, out = folder / "input.parquet", folder / "result.parquet"
        sent: list[Sent] = []
        if isinstance(frame, str | os.PathLike):
            source, same_rows = Path(frame).absolute(), False
        else:
            numbered = same_rows and any(flags.get(name) is not None for name in _OTHER_ROWS)
            sent.append(Sent(frame, source, number_rows=numbered))
        flags = {**flags, wanted: out}
        for keyword, value in flags.items():
            if isinstance(value, GeoDataFrame):
                path = flags[keyword] = folder / f"{keyword}.parquet"
                aside = Sent(value, path)
                if (command, keyword) == ("merge", "onto"):  # whose result has the base's columns
                    sent.insert(0, aside)
            elif isinstance(value, CheckResult | dict):
                path = flags[keyword] = folder / f"{keyword}.json"
                path.write_text(json.dumps(getattr(value, "report", value)))
        ok, report = _command.run(command, source, flags, folder)
        if ROW in report.get("disputed", ()):
            report["disputed"].remove(ROW)
        for message in report["warnings"]:
            warnings.warn(message, UnlapWarning, stacklevel=3 if command == "check" else 4)
        if not out.exists():
            return ok, report, None
        return ok, report, receive(out, sent, same_rows, typed=command != "check")


def _refuse_mistakes(command: str, frame: _Lines, flags: dict[str, object], wanted: str) -> None:
    """Raise where the command could only speak of files that the caller never saw."""
    if flags.get(wanted) is not None or flags.get("to"):
        raise TypeError(f"{command}() returns its {wanted}; save that with to_file or to_parquet")
    for keyword, value in flags.items():
        if value is True and keyword in _LAYERS:
            raise TypeError(f'{keyword} takes a path, such as "{keyword}.parquet"')
        if value is True and keyword in ("plot", "report"):
            raise TypeError(f"{keyword} takes a path")
        if keyword in ("onto", "like") and not isinstance(
            value, GeoDataFrame | str | os.PathLike | None
        ):
            raise TypeError(f"{keyword} takes a GeoDataFrame or a path, not {type(value)}")
        systems = [layer.crs for layer in (value, frame) if isinstance(layer, GeoDataFrame)]
        if len(systems) == 2 and all(systems) and not systems[0].equals(systems[1], True):
            raise UnlapError(
                f"{keyword} is in {systems[0].name}, and the lines are in {systems[1].name}; "
                f"reproject first, with {keyword}.to_crs(frame.crs)"
            )
