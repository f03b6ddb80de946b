"""Reads and writes GeoParquet with Spark, which knows Parquet but not its "geo" key."""

import json
import shutil
import uuid
from collections.abc import Iterable, Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.dataset
import pyarrow.parquet as pq
import pyproj
from pyspark import TaskContext
from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.pandas.types import to_arrow_schema

from .._command import UnlapError
from .._frames import describe, geo_metadata
from ._plan import undotted
from ._run import unlap_errors

# The geometry column of a frame has its PROJJSON, as text, under this key of its metadata.
CRS_KEY = "pyunlap.crs"
LONLAT = pyproj.CRS("OGC:CRS84").to_json_dict()

# What to do about a word in Spark's reason for refusing a file.
ADVICE = {
    "NANOS": "; write its times in microseconds, with to_parquet(coerce_timestamps='us')",
    "COLUMN_ALREADY_EXISTS": "; for names that differ in case, set spark.sql.caseSensitive",
}


def read(spark: SparkSession, path: str | Path) -> DataFrame:
    """Read a GeoParquet file, or a folder of them, with its geometry as WKB."""
    try:
        parts = pyarrow.dataset.dataset(str(path)).get_fragments()
        found = [(part.path, *_geometry(part.physical_schema)) for part in parts]
        first, name, crs, _ = found[0]
    except FileNotFoundError:
        raise UnlapError(f"{path}: no such file") from None
    except (pa.ArrowException, LookupError, TypeError):
        raise UnlapError(f"{path} is not GeoParquet with WKB; unlap convert writes that") from None
    for part, other_name, other_crs, _ in found:
        if other_name != name or not _same_system(crs, other_crs):
            raise UnlapError(f"{part} and {first} differ in their geometry's column or system")
    try:
        # Unasked, Spark takes the columns of one part for those of all.
        frame = spark.read.option("mergeSchema", True).parquet(str(path))
    except AnalysisException as error:
        advice = next((text for sign, text in ADVICE.items() if sign in str(error)), "")
        raise UnlapError(f"Spark cannot read {path}: {error}{advice}") from None
    return with_crs(frame.drop(*{box for part in found for box in part[3]}), name, crs)


def _geometry(schema: pa.Schema) -> tuple[str, object, list[str]]:
    """Return the name of a part's column of WKB, its PROJJSON, and the columns that cover it."""
    name, column, covering = describe(schema)
    if column["encoding"] != "WKB":
        raise TypeError(column["encoding"])
    return name, column.get("crs", LONLAT), covering


def _same_system(a: object, b: object) -> bool:
    return a == b or bool(a and b and pyproj.CRS(a).equals(b, ignore_axis_order=True))


def with_crs(frame: DataFrame, geometry: str, crs: object) -> DataFrame:
    return frame.withMetadata(geometry, {CRS_KEY: json.dumps(crs)})


def geometry_of(frame: DataFrame) -> tuple[str, object]:
    """Return the column that read marked, or else "geometry", and its PROJJSON if it is known."""
    for field in frame.schema:
        if CRS_KEY in field.metadata:
            return field.name, json.loads(field.metadata[CRS_KEY])
    if dict(frame.dtypes).get("geometry") != "binary":
        raise UnlapError('the frame needs a binary column "geometry" that holds WKB')
    return "geometry", None


def check_new(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UnlapError(f"{folder} exists; remove it, or name another folder")
    if not folder.parent.is_dir():
        raise UnlapError(f"cannot write {folder}: there is no folder {folder.parent}")


def write(frame: DataFrame, folder: str | Path) -> int:
    """Write a new folder of GeoParquet parts, whole or not at all. Return the number of rows.

    The workers must all see the folder at the same path.
    """
    folder = Path(folder).absolute()
    check_new(folder)
    schema = to_arrow_schema(frame.schema)
    schema = pa.schema([f.remove_metadata() for f in schema], geo_metadata(*geometry_of(frame)))
    draft = folder.with_name(f".{folder.name}-{uuid.uuid4().hex}")

    def write_part(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        task = TaskContext.get()
        assert task is not None
        # Each attempt has a file of its own, and only one that Spark hears of counts.
        name, rows = f"{task.partitionId():06}-{task.taskAttemptId()}", 0
        with pq.ParquetWriter(draft / "attempts" / name, schema, compression="zstd") as writer:
            for batch in batches:
                writer.write_batch(batch.rename_columns(schema.names).cast(schema))
                rows += len(batch)
        yield pa.record_batch({"name": [name], "rows": [rows]})

    (draft / "attempts").mkdir(parents=True)
    try:
        with unlap_errors():
            parts = undotted(frame).mapInArrow(write_part, "name string, rows long").collect()
        (whole := draft / "whole").mkdir()
        for i, name in enumerate(sorted(part.name for part in parts if part.rows)):
            (draft / "attempts" / name).rename(whole / f"part-{i:05}.parquet")
        if not any(whole.iterdir()):
            pq.write_table(schema.empty_table(), whole / "part-00000.parquet")
        whole.replace(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return sum(part.rows for part in parts)
