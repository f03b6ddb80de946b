"""merge and check on Spark, for networks that do not fit in one machine's memory.

A frame has its geometry as WKB, as read() gives it. It is cut into cells with a margin, and the
unlap command runs once for each. clean and separate need the whole graph, so they are not here.
"""

from typing import Any

from pyspark.sql import DataFrame

from ._files import read, write
from ._jobs import plan

__all__ = ["check", "merge", "read", "write"]


def merge(frame: DataFrame, source_id: str, cell: float | None = None, **flags: Any) -> DataFrame:
    """Return each stretch once, with the source_id of its sources.

    cell is the side of a cell, in the units of the coordinates. By default cells are chosen so
    that each holds about as much. The result is computed at once, and persisted.
    """
    return plan("merge", frame, cell, {**flags, "source_id": source_id}).computed()


def check(frame: DataFrame, source_id: str, cell: float | None = None, **flags: Any) -> DataFrame:
    """Return the conflicts of the faults for_: overlaps, undershoots or overshoots."""
    return plan("check", frame, cell, {**flags, "source_id": source_id}).computed()
