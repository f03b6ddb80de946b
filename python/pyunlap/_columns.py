"""Turns a column of pandas into one of Arrow, and what the command makes of it back again."""

from collections.abc import Hashable
from contextlib import suppress
from typing import Any

import geopandas
import numpy
import pandas
import pyarrow as pa

NULLABLE = {
    pa.bool_(): pandas.BooleanDtype(),
    **{
        pa.type_for_alias(name.lower()): pandas.api.types.pandas_dtype(name)
        for name in (f"{sign}Int{bits}" for sign in ("", "U") for bits in (8, 16, 32, 64))
    },
}

# Columns of these objects survive Arrow. Lists, dicts and times in several zones would not.
PLAIN_OBJECTS = {
    *("empty", "string", "bytes", "boolean", "date", "time"),
    *("integer", "floating", "mixed-integer-float", "decimal"),
}


class Column:
    """A column that is sent. One that Parquet cannot hold travels as text, and comes back whole."""

    def __init__(self, label: Hashable, values: pandas.Series) -> None:
        if isinstance(values.dtype, pandas.SparseDtype):
            values = values.sparse.to_dense()
        self.label, self.values = label, values
        # For a column that travels as text, this has a row for each text.
        self.row_of: dict[str, int] | None = None
        array = _plain_array(values)
        self.array = self._spell() if array is None else array

    def _spell(self) -> pa.Array:
        self.row_of, objects = {}, list(self.values)
        texts: list[str | None] = []
        for row, (value, missing) in enumerate(zip(objects, self.values.isna(), strict=True)):
            if missing:
                texts.append(None)
                continue
            text = str(value.tolist() if isinstance(value, numpy.ndarray) else value)
            text = text.encode(errors="backslashreplace").decode()
            while type(objects[self.row_of.setdefault(text, row)]) is not type(value):
                text += " "  # 1 is not "1"
            texts.append(text)
        return pa.array(texts, pa.string())

    def is_unchanged(self, array: pa.ChunkedArray, rows: Any) -> bool:
        """Say whether a result has the values of some rows, as all but a palette's colours do."""
        with suppress(pa.ArrowException):
            return bool(array.equals(pa.chunked_array(self.array.take(rows).cast(array.type))))
        return False

    def restore(self, array: pa.ChunkedArray) -> pandas.Series:
        """Give a result the column's type, unless its values are new ones that do not fit."""
        before = self.values.dtype
        if before == "geometry" and array.type == self.array.type:
            return geopandas.GeoSeries.from_wkb(array, crs=self.values.array.crs)
        values = series(array)
        # A total has a type of its own.
        if _stored(array.type) != _stored(self.array.type):
            return values
        if self.row_of is not None:
            rows = [-1 if text is None else self.row_of.get(text) for text in array.to_pylist()]
            if None in rows:
                return values
            taken = self.values.array.take(rows, allow_fill=True)
            return pandas.Series(taken, dtype=taken.dtype)
        if isinstance(before, pandas.CategoricalDtype):
            new = pandas.Index(values.dropna().unique()).difference(before.categories)
            return values.astype(self.values.cat.add_categories(new).dtype if len(new) else before)
        if before == numpy.dtype(object):
            return pandas.Series(array.to_pylist(), dtype=object)
        if array.null_count and array.type in NULLABLE and isinstance(before, numpy.dtype):
            return values  # NumPy's integers cannot be null
        return values.astype(before)

    def lists(self, array: pa.ChunkedArray) -> pandas.Series:
        """Return a result's lists of the column's values."""
        if self.row_of is None:
            return series(array)
        objects = list(self.values)
        value = {text: objects[row] for text, row in self.row_of.items()}
        lists = [texts and [value.get(t, t) for t in texts] for texts in array.to_pylist()]
        return pandas.Series(lists, dtype=object)


def series(array: pa.ChunkedArray) -> pandas.Series:
    """Return a column in which nulls cost integers no digits."""
    return array.to_pandas(types_mapper=NULLABLE.get if array.null_count else None)


def _plain_array(values: pandas.Series) -> pa.Array | None:
    """Return the values, if Parquet would give them back as they are."""
    if values.dtype == "geometry":
        return pa.array(geopandas.GeoSeries(values).to_wkb(flavor="iso"), pa.binary())
    if values.dtype == object and pandas.api.types.infer_dtype(values) not in PLAIN_OBJECTS:
        return None
    try:
        array = pa.array(values, from_pandas=True)
    except (pa.ArrowException, OverflowError, UnicodeError):
        return None
    return None if isinstance(_stored(array.type), pa.BaseExtensionType) else array


def _stored(kind: pa.DataType) -> pa.DataType:
    """Return the type that Parquet stores for one of Arrow's."""
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    if pa.types.is_timestamp(kind) and kind.unit == "s":
        return pa.timestamp("ms", kind.tz)
    return pa.string() if pa.types.is_large_string(kind) else kind
