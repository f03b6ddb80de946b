"""Plans merge and check as Spark jobs, which run when their result is used."""

import warnings
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
from pyspark import Accumulator
from pyspark.sql import DataFrame
from pyspark.sql.pandas.types import from_arrow_schema, to_arrow_schema

from .._command import UnlapError, UnlapWarning
from . import _plan
from ._files import geometry_of, with_crs
from ._plan import CELL, Layer
from ._run import Job, OneOfEach, Warnings, merged_schema, unlap_errors

# A point moves up to two snaps, towards another that does too, and may draw in a third.
MARGIN_SNAPS = 8
# A dead end looks this many times --within along the network.
MARGIN_REACHES = 4
DEFAULT_WITHIN = 5

WHOLE_GRAPH = "needs the whole graph, so it cannot be cut into cells; run it in one process"
ONE_PROCESS = (
    "width",
    "onto",
    "like",
    "baseline",
    "orders",
    "plot",
    "report",
    "conflicts",
    "output",
)
LOCAL_FAULTS = ("overlaps", "undershoots", "overshoots")


@dataclass(frozen=True)
class Planned:
    """A result that is yet to be computed."""

    frame: DataFrame
    warnings: Accumulator[Warnings]

    def computed(self) -> DataFrame:
        """Run the job now, so that it fails and warns here, and keep its result."""
        with unlap_errors():
            self.frame.persist().count()
        for message in sorted(self.warnings.value.values()):
            warnings.warn(message, UnlapWarning, stacklevel=3)
        return self.frame


def plan(command: str, frame: DataFrame, cell: float | None, flags: dict[str, Any]) -> Planned:
    """Check the flags, survey the frame, and return the job."""
    _refuse_global(command, flags)
    layer = Layer(*geometry_of(frame), flags["source_id"])
    given = to_arrow_schema(frame.schema)
    # A trial finds a bad flag before any work, and names the result's columns.
    names = _trial(command, layer, given, flags)
    seen = _plan.survey(frame, layer)
    if command == "merge":
        schema = merged_schema(names, given, flags)
        sources = next(n for n in names if n.lstrip("_") == "sources" and n not in given.names)
    else:
        ids, sources = pa.list_(given.field(layer.source_id).type), "features"
        columns = {"kind": pa.string(), sources: ids, "reason": pa.string(), "size": pa.float64()}
        schema = pa.schema({**columns, layer.geometry: pa.binary()})
    fixed = _plan.fixed_flags(seen, layer, {**flags, "source_id": None})
    margin = MARGIN_SNAPS * fixed["snap"]
    if command == "check":
        margin += MARGIN_REACHES * float(flags.get("within") or DEFAULT_WITHIN)
    context = frame.sparkSession.sparkContext
    cells = _plan.cut(seen, cell, context.defaultParallelism)
    tiles = _plan.tiles_for(seen, cells, margin, fixed["crs"] == "lonlat")
    job = Job(command, layer, fixed, schema, sources, context.accumulator({}, OneOfEach()))
    rows = _plan.distribute(_plan.undotted(_plan.in_file_order(frame)), layer, cells, tiles)
    rows = rows.repartition(_plan.tasks(seen, context.defaultParallelism), CELL)
    result = rows.groupBy(CELL).applyInArrow(
        lambda table: job.run(table), from_arrow_schema(schema)
    )
    return Planned(with_crs(result, layer.geometry, layer.crs), job.warnings)


def _refuse_global(command: str, flags: dict[str, Any]) -> None:
    for name in ONE_PROCESS:
        if flags.get(name):
            raise UnlapError(f"--{name} {WHOLE_GRAPH}")
    if command == "check":
        asked = flags.get("for_") or "crossings"
        for fault in asked.split(",") if isinstance(asked, str) else asked:
            if fault not in LOCAL_FAULTS:
                raise UnlapError(
                    f"--for {fault} {WHOLE_GRAPH}, or ask for {','.join(LOCAL_FAULTS)}"
                )


def _trial(command: str, layer: Layer, given: pa.Schema, flags: dict[str, Any]) -> list[str]:
    # The command lets a layer with no features lack any property, so this has one, of nulls.
    row = pa.table([pa.nulls(1, field.type) for field in given], names=given.names)
    out = "conflicts" if command == "check" else "output"
    return list(layer.run(command, row, flags, out)[0].column_names)
