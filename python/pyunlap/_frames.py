"""Passes GeoDataFrames to the command and back, as GeoParquet."""

import json
from pathlib import Path
from typing import Any

import geopandas
import pandas
import pyarrow as pa
import pyarrow.parquet as pq
from geopandas import GeoDataFrame

# ROW is a column by which a written feature tells the row that it came from.
ROW = "pyunlap_row"

NULLABLE = {
    pa.bool_(): pandas.BooleanDtype(),
    **{
        pa.type_for_alias(name.lower()): pandas.api.types.pandas_dtype(name)
        for name in (f"{sign}Int{bits}" for sign in ("", "U") for bits in (8, 16, 32, 64))
    },
}


class Sent:
    """A frame that was written to a file, and what it takes to give a result its types."""

    def __init__(self, frame: GeoDataFrame, path: Path, number_rows: bool = False) -> None:
        if not isinstance(frame, GeoDataFrame) or frame.active_geometry_name is None:
            raise TypeError(f"give a GeoDataFrame with a geometry column, not {type(frame)}")
        self.frame = frame
        # Flags may name the levels of an index, such as the u and v of OSMnx.
        levels = [name for name in frame.index.names if name is not None and name not in frame]
        self.columns = frame.reset_index(levels) if levels else frame
        self.labels = {str(label): label for label in self.columns.columns}
        self.types: dict[str, pa.DataType] = {}
        self.spelled: dict[str, dict[str, Any]] = {}
        arrays = {name: self._array(name) for name in self.labels}
        if number_rows:
            arrays[ROW] = pa.array(pandas.RangeIndex(len(frame)))
        name, crs = str(frame.active_geometry_name), frame.crs and frame.crs.to_json_dict()
        table = pa.table(arrays).replace_schema_metadata(geo_metadata(name, crs))
        pq.write_table(table, path, compression="none", write_statistics=False)

    def _array(self, name: str) -> pa.Array:
        column = self.columns[self.labels[name]]
        if column.dtype == "geometry":
            return pa.array(geopandas.GeoSeries(column).to_wkb(flavor="iso"), pa.binary())
        try:
            array = pa.array(column, from_pandas=True)
        except (pa.ArrowException, OverflowError):
            # A column of mixed values, as OSMnx makes, travels as text.
            texts = column.map(str, na_action="ignore")
            self.spelled[name] = dict(zip(texts, column, strict=True))
            array = pa.array(texts, pa.string(), from_pandas=True)
        self.types[name] = array.type
        return array

    def receive(self, path: Path) -> GeoDataFrame:
        """Read a result, with the frame's system and types, and its index if rows were numbered."""
        table, geometry = read_table(path)
        shapes = geopandas.array.from_wkb(table[geometry].to_numpy(), crs=self.frame.crs)
        names = [name for name in table.column_names if name not in (geometry, ROW)]
        if ROW in table.column_names:
            result = self.frame.take(table[ROW].to_numpy())
            names = [name for name in names if name not in self.labels]
        else:
            result = pandas.DataFrame(index=pandas.RangeIndex(len(table)))
        for name in names:
            result[self.labels.get(name, name)] = self._series(name, table[name]).array
        result[self.frame.active_geometry_name] = shapes
        return GeoDataFrame(result, geometry=self.frame.active_geometry_name)

    def _series(self, name: str, array: pa.ChunkedArray) -> pandas.Series:
        before = self.columns[self.labels[name]].dtype if name in self.labels else None
        if before == "geometry":
            return geopandas.GeoSeries.from_wkb(array, crs=self.columns[self.labels[name]].crs)
        values = array.to_pandas(types_mapper=NULLABLE.get if array.null_count else None)
        if name in self.spelled:
            return values.astype(object).map(lambda text: self.spelled[name].get(text, text))
        # A total has a type of its own, and NumPy's integers cannot be null.
        sent = self.types.get(name)
        if sent is None or _plain(sent) != _plain(array.type):
            return values
        if (
            array.null_count
            and array.type in NULLABLE
            and not isinstance(before, pandas.CategoricalDtype)
        ):
            return values
        return values.astype(before)


def _plain(kind: pa.DataType) -> pa.DataType:
    """Return the type that Parquet stores for one of Arrow's."""
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    return pa.string() if pa.types.is_large_string(kind) else kind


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
