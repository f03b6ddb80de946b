"""python -m pyunlap.spark: merge or check GeoParquet on Spark, with the exit statuses of unlap."""

import argparse
import os
import sys
import traceback
from pathlib import Path
from typing import Any

from pyspark.sql import SparkSession

from .._command import UnlapError
from ._files import check_new, read, write
from ._jobs import WHOLE_GRAPH, plan

LISTS = ("sum", "share", "first", "mean", "min", "max", "list", "group-by", "for")
VALUES = ("snap", "crs", "oneway", "within", "join", "bbox", "max-strands")
SWITCHES = ("directed", "node-crossings", "by-direction", "decimal-comma", "rings")


def parser() -> argparse.ArgumentParser:
    words = argparse.ArgumentParser(
        prog="python -m pyunlap.spark",
        description="Run merge, or check --for overlaps,undershoots,overshoots, on Spark.",
        allow_abbrev=False,
    )
    words.add_argument("command", metavar="merge|check")
    words.add_argument("input", metavar="IN", help="a GeoParquet file, or a folder of them")
    words.add_argument(
        "-o",
        "--output",
        metavar="FOLDER",
        type=Path,
        required=True,
        help="a new folder for the lines, or the conflicts",
    )
    words.add_argument(
        "--source-id", metavar="P", required=True, help="the property that names a feature"
    )
    words.add_argument(
        "--cell",
        metavar="SIZE",
        type=float,
        help="the side of a cell, in the coordinates' units (default: cells of even load)",
    )
    words.add_argument(
        "--master",
        metavar="URL",
        help="Spark's master (default: that of spark-submit, or this machine)",
    )
    words.add_argument("-q", "--quiet", action="store_true", help="print only warnings and errors")
    flags = words.add_argument_group("as in unlap merge and unlap check")
    for name in LISTS:
        dest = "for_" if name == "for" else None
        flags.add_argument(
            f"--{name}",
            metavar="P,...",
            dest=dest,
            action="extend",
            type=lambda text: text.split(","),
        )
    for name in VALUES:
        flags.add_argument(f"--{name}")
    for name in SWITCHES:
        flags.add_argument(f"--{name}", action="store_true")
    flags.add_argument("--where", action="append")
    for name in ("width", "onto"):  # to be refused with the reason
        flags.add_argument(f"--{name}", help=argparse.SUPPRESS)
    return words


def start(master: str | None) -> SparkSession:
    builder = SparkSession.builder.appName("unlap").config("spark.ui.showConsoleProgress", False)
    builder = builder.config("spark.sql.caseSensitive", True)  # OpenStreetMap has fixme and FIXME
    if master:
        builder = builder.master(master)
    # A job on this machine alone has no reason to listen on a network.
    if (master or "").startswith("local") or (
        not master and "PYSPARK_GATEWAY_PORT" not in os.environ
    ):
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        builder = builder.config("spark.ui.enabled", False)
    spark = builder.getOrCreate()
    spark.sparkContext.setLogLevel("OFF")  # A failure reaches us as an exception.
    return spark


def run(flags: dict[str, Any]) -> int:
    command, source, folder, cell, master, quiet = (
        flags.pop(name) for name in ("command", "input", "output", "cell", "master", "quiet")
    )
    if command not in ("merge", "check"):
        raise UnlapError(f"{command} {WHOLE_GRAPH}; the commands here are merge and check")
    check_new(folder.absolute())
    with start(master) as spark:
        job = plan(command, read(spark, source), cell, flags)
        rows = write(job.frame, folder)
        said = [f"warning: {message}" for message in sorted(job.warnings.value.values())]
    if not quiet:
        said.insert(
            0, f"Wrote {rows:,} {'conflicts' if command == 'check' else 'features'} to {folder}."
        )
    for line in said:
        print(line, file=sys.stderr)
    return int(command == "check" and rows > 0)


def main() -> int:
    flags = vars(parser().parse_args())
    try:
        return run(flags)
    except KeyboardInterrupt:
        print("unlap: interrupted; nothing was written", file=sys.stderr)
    except UnlapError as error:
        print(f"unlap: {error}", file=sys.stderr)
    except Exception:  # Python's own status for this, 1, would read as a "no".
        traceback.print_exc()
    return 2


if __name__ == "__main__":
    sys.exit(main())
