"""Runs the command on one cell, and keeps what is that cell's to write."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import shapely
from pyspark import Accumulator, AccumulatorParam
from pyspark.errors import PythonException

from .._command import UnlapError
from ._plan import CELL, DOT, FILE, OWNED, ROW, Layer

Warnings = dict[str, str]


class OneOfEach(AccumulatorParam[Warnings]):
    """Keeps a warning of each wording, whatever its numbers, so that a retry adds none."""

    def zero(self, value: Warnings) -> Warnings:
        return {}

    def addInPlace(self, value1: Warnings, value2: Warnings) -> Warnings:
        for wording, message in value2.items():
            value1[wording] = min(message, value1.get(wording, message))
        return value1


@dataclass(frozen=True)
class Job:
    """A command, as every cell runs it."""

    command: str
    layer: Layer
    flags: Mapping[str, object]
    schema: pa.Schema
    # sources is the column of feature numbers in the result, which become ids.
    sources: str
    warnings: Accumulator[Warnings]

    def run(self, rows: pa.Table) -> pa.Table:
        """Return the features of the result whose first source the cell owns."""
        rows = rows.rename_columns([name.replace(DOT, ".") for name in rows.column_names])
        order = (
            [FILE, ROW]
            if FILE in rows.column_names
            else [self.layer.source_id, self.layer.geometry]
        )
        rows = rows.sort_by([(name, "ascending") for name in order])
        rows = rows.drop_columns([name for name in (CELL, FILE, ROW) if name in rows.column_names])
        try:
            out = "conflicts" if self.command == "check" else "output"
            result, report = self.layer.run(self.command, rows, self.flags, out)
        except UnlapError as error:
            raise UnlapError(self._placed(str(error), rows)) from None
        for message in report["warnings"]:
            if "no lines" not in message:  # which is true only of the cell
                self.warnings.add(
                    {re.sub(r"[-\d][\d., ]*", "", message): self._placed(message, rows)}
                )
        return self._own(result, rows)

    def _own(self, result: pa.Table, rows: pa.Table) -> pa.Table:
        if len(result) == 0:
            return self.schema.empty_table()
        numbers = _column(result, self.sources, pa.list_(pa.int64()))
        made = numbers.is_valid().to_numpy(zero_copy_only=False)
        # What passes through has no sources, and still has its own OWNED.
        keep = _column(result, OWNED, pa.bool_()).fill_null(False).to_numpy(zero_copy_only=False)
        keep[made] = rows[OWNED].to_numpy()[pc.list_element(numbers.drop_null(), 0)]
        ids = rows[self.layer.source_id].combine_chunks().take(numbers.values)
        sources = pa.ListArray.from_arrays(numbers.offsets, ids, mask=pa.array(~made))
        columns = [
            sources if field.name == self.sources else _column(result, field.name, field.type)
            for field in self.schema
        ]
        return pa.table(columns, schema=self.schema).filter(keep)

    def _placed(self, message: str, rows: pa.Table) -> str:
        """Name the cell, and its features by their ids."""
        ids = rows[self.layer.source_id]

        def by_id(found: re.Match[str]) -> str:
            numbers = [int(n) for n in found[2].split(", ")]
            return (
                f"{found[1]} with {self.layer.source_id} {', '.join(map(str, ids.take(numbers)))}"
            )

        box = shapely.total_bounds(self.layer.shapes(rows.filter(rows[OWNED])))
        place = ",".join(f"{x:.7g}" for x in np.nan_to_num(box))
        return f"in the cell at {place}: " + re.sub(
            r"\b(features?) (\d+(?:, \d+)*)", by_id, message
        )


def _column(table: pa.Table, name: str, kind: pa.DataType) -> pa.Array:
    """Return a column in the type that all cells share. A file lacks one that no feature has."""
    if name not in table.column_names or table[name].null_count == len(table):
        return pa.nulls(len(table), kind)
    return table[name].combine_chunks().cast(kind)


def merged_schema(names: list[str], given: pa.Schema, flags: Mapping[str, Any]) -> pa.Schema:
    """Type the columns of a merged layer by rule, since each cell would by its values."""

    def asked(flag: str) -> list[str]:
        value = flags.get(flag) or []
        return value.split(",") if isinstance(value, str) else list(value)

    def total(name: str) -> pa.DataType:
        return pa.int64() if pa.types.is_integer(given.field(name).type) else pa.float64()

    ways = ("", "_forward", "_backward")
    types = {"count" + way: pa.int64() for way in ways}
    types |= {name + way: total(name) for name in asked("sum") for way in ways}
    types |= {name + way: pa.float64() for name in asked("share") for way in ways}
    types |= {f"{name}_{end}": total(name) for end in ("min", "max") for name in asked(end)}
    types |= {name + "_mean": pa.float64() for name in asked("mean")}
    types |= {name + "_list": pa.list_(given.field(name).type) for name in asked("list")}
    types |= {name: pa.string() for name in asked("oneway")}
    types["sources"] = pa.list_(given.field(flags["source_id"]).type)
    replaced = {*asked("sum"), *asked("share"), *asked("oneway")}

    def type_of(name: str) -> pa.DataType:
        if name in given.names and name not in replaced:
            return given.field(name).type
        # An added name gets underscores until the input does not have it.
        return next(types[name[i:]] for i in range(len(name)) if name[i:] in types)

    return pa.schema([(name, type_of(name)) for name in names])


@contextmanager
def unlap_errors() -> Iterator[None]:
    """Raise a worker's UnlapError as itself, without Spark's trace round it."""
    try:
        yield
    except PythonException as error:
        if found := re.search(r"UnlapError: (.*)", str(error)):
            raise UnlapError(found[1]) from None
        raise
