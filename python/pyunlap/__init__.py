"""Pull overlapping map lines apart, merge them or clean them.

Each function starts the unlap command on a GeoDataFrame, and takes its flags as keywords:
gap=3, sum=["trips"], rings=True, for_="overlaps", onto=roads. Features are numbered by their
position in the frame. Warnings are UnlapWarning, and a failure is UnlapError.
"""

import json
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path

from geopandas import GeoDataFrame

from . import _command
from ._command import Report, UnlapError, UnlapWarning
from ._frames import Sent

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


@dataclass(frozen=True)
class CheckResult:
    """What check found. It is true when ok is."""

    ok: bool
    report: Report
    conflicts: GeoDataFrame

    def __bool__(self) -> bool:
        return self.ok


def check(frame: GeoDataFrame, **flags: object) -> CheckResult:
    """Say whether the lines can be pulled apart with no crossing, or look for the faults for_."""
    ok, report, conflicts = _call("check", frame, flags, "conflicts")
    return CheckResult(ok, report, conflicts)


def separate(frame: GeoDataFrame, **flags: object) -> GeoDataFrame:
    """Draw the lines as lanes. Rows keep their index, unless lane_by makes one of several."""
    return _result("separate", frame, flags, same_rows=not flags.get("lane_by"))


def merge(frame: GeoDataFrame, **flags: object) -> GeoDataFrame:
    """Return each stretch once, with its count, its sources and their totals."""
    return _result("merge", frame, flags)


def clean(frame: GeoDataFrame, **flags: object) -> GeoDataFrame:
    """Return a graph to route on: a line from each junction or dead end to the next."""
    return _result("clean", frame, flags)


def match(frame: GeoDataFrame, onto: GeoDataFrame | str | Path, **flags: object) -> GeoDataFrame:
    """Lay the lines on a network that does not move. Rows keep their index."""
    return _result("match", frame, {**flags, "onto": onto}, same_rows=True)


def _result(
    command: str, frame: GeoDataFrame, flags: dict[str, object], same_rows: bool = False
) -> GeoDataFrame:
    ok, report, result = _call(command, frame, flags, "output", same_rows)
    if not ok:
        raise UnlapError("the lines cannot be pulled apart as asked; check() says where and why")
    # pandas copies attrs at every step, so the one long list stays out.
    result.attrs = {**frame.attrs, "unlap": {k: v for k, v in report.items() if k != "conflicts"}}
    return result


def _call(
    command: str,
    frame: GeoDataFrame,
    flags: dict[str, object],
    wanted: str,
    same_rows: bool = False,
) -> tuple[bool, Report, GeoDataFrame]:
    """Run a command, and read the layer that it writes for the flag wanted, if it does."""
    if flags.get(wanted) is not None:
        raise TypeError(f"{command}() returns its {wanted}; save that with to_file or to_parquet")
    with tempfile.TemporaryDirectory(prefix="pyunlap-") as scratch:
        folder = Path(scratch)
        source, out = folder / "input.parquet", folder / "result.parquet"
        sent = Sent(frame, source, number_rows=same_rows)
        flags = {**flags, wanted: out}
        for keyword, value in flags.items():
            if isinstance(value, GeoDataFrame):
                path = flags[keyword] = folder / f"{keyword}.parquet"
                aside = Sent(value, path)
                if (command, keyword) == ("merge", "onto"):  # whose result has the base's columns
                    sent = aside
            elif isinstance(value, CheckResult | dict):
                path = flags[keyword] = folder / f"{keyword}.json"
                path.write_text(json.dumps(getattr(value, "report", value)))
        ok, report = _command.run(command, source, flags)
        for message in report["warnings"]:
            warnings.warn(message, UnlapWarning, stacklevel=3 if command == "check" else 4)
        return ok, report, sent.receive(out) if out.exists() else None
