"""Passes GeoDataFrames to the command and back, as GeoParquet."""

import json
from collections import Counter
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

import geopandas
import pandas
import pyarrow as pa
import pyarrow.parquet as pq
from geopandas import GeoDataFrame

from ._columns import Column, series

# ROW is a column by which a written feature tells the row that it came from.
ROW = "pyunlap_row"


class Sent:
    """A frame that was written to a file, and what it takes to give a result its types."""

    def __init__(self, frame: GeoDataFrame, path: Path, number_rows: bool = False) -> None:
        if not isinstance(frame, GeoDataFrame) or frame.active_geometry_name is None:
            raise TypeError(
                f"give a GeoDataFrame with a geometry column, or a path, not {type(frame)}"
            )
        names = Counter(map(str, frame.columns))
        if twice := [name for name, count in names.items() if count > 1]:
            raise ValueError(f"several columns are called {twice[0]!r}; rename or drop them")
        self.frame = frame
        # Flags may name the levels of an index, such as the u and v of OSMnx.
        names.update(map(str, frame.index.names))
        levels = {
            label: pandas.Series(frame.index.get_level_values(i))
            for i, label in enumerate(frame.index.names)
            if label is not None and names[str(label)] == 1
        }
        self.columns = {
            str(label): Column(label, values) for label, values in [*levels.items(), *frame.items()]
        }
        arrays = {name: column.array for name, column in self.columns.items()}
        if number_rows:
            arrays[ROW] = pa.array(pandas.RangeIndex(len(frame)))
        name, crs = str(frame.active_geometry_name), frame.crs and frame.crs.to_json_dict()
        table = pa.table(arrays).replace_schema_metadata(geo_metadata(name, crs))
        pq.write_table(table, path, compression="none", write_statistics=False)

    def rows(self, table: pa.Table) -> Any:
        """Return the row that each feature is or is a piece of, or None if some join several."""
        if ROW in table.column_names:
            return None if table[ROW].null_count else table[ROW].to_numpy()
        return pandas.RangeIndex(len(table)).to_numpy() if len(table) == len(self.frame) else None


def receive(path: Path, sent: Sequence[Sent], same_rows: bool, typed: bool) -> GeoDataFrame:
    """Read a result, in the system of the first frame that was sent.

    If typed, its columns are those of the frames. With same_rows, so is its index.
    """
    table, geometry = read_table(path)
    frame = sent[0].frame if sent else None
    crs = describe(pq.read_schema(path))[1].get("crs", "OGC:CRS84")
    label: Hashable = "geometry"
    if frame is not None:
        crs, label = frame.crs or crs, frame.active_geometry_name
    columns = {name: c for s in reversed(sent) for name, c in s.columns.items()} if typed else {}

    rows = sent[0].rows(table) if sent and same_rows else None
    found = {}
    for name in table.column_names:
        column = columns.get(name)
        if name in (geometry, ROW):
            continue
        if column is None:
            listed = columns.get(name.removesuffix("_list"))
            found[name] = listed.lists(table[name]) if listed else series(table[name])
        elif rows is None or not column.is_unchanged(table[name], rows):
            found[column.label] = column.restore(table[name])
    if frame is None or rows is None:
        result = pandas.DataFrame(found, index=pandas.RangeIndex(len(table)))
    else:
        result = frame.take(rows)
        for key, values in found.items():
            result[key] = values.array
    result[label] = geopandas.array.from_wkb(table[geometry].to_numpy(), crs=crs)
    return GeoDataFrame(result, geometry=label)


def geo_metadata(geometry: str, crs: object) -> dict[str, str]:
    """Return what makes a table with a column of WKB GeoParquet. crs is PROJJSON or None."""
    column = {"encoding": "WKB", "geometry_types": [], "crs": crs}
    about = {"version": "1.1.0", "primary_column": geometry, "columns": {geometry: column}}
    return {"geo": json.dumps(about)}


def describe(schema: pa.Schema) -> tuple[str, dict[str, Any], list[str]]:
    """Return the name and the description of a file's geometry, and the columns that cover it."""
    about = json.loads(schema.metadata[b"geo"])
    column = about["columns"][about["primary_column"]]
    covering = {path[0] for path in column.get("covering", {}).get("bbox", {}).values()}
    return about["primary_column"], column, list(covering)


def read_table(path: Path) -> tuple[pa.Table, str]:
    """Return what the command wrote, less its boxes, and the name of its geometry."""
    with pq.ParquetFile(path) as file:
        geometry, _, covering = describe(file.schema_arrow)
        return file.read([n for n in file.schema_arrow.names if n not in covering]), geometry
