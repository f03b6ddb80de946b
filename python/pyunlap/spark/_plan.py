"""Surveys a frame, fixes what all cells must agree on, and sends each feature to its cells."""

import json
import math
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import shapely
from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame
from pyspark.sql.types import BooleanType, LongType, StructField, StructType

from .. import _command
from .._command import Report, UnlapError
from .._frames import geo_metadata, read_table
from ._cells import Floats, Grid, Needs, Shapes, Strips, Tiles, distinct, first_vertices

# Columns that are added on the way.
CELL, OWNED, FILE, ROW = "pyunlap_cell", "pyunlap_owned", "pyunlap_file", "pyunlap_row"
# PySpark takes a dot in a column's name for a path into a struct, so this stands in on the way.
DOT = "\N{ONE DOT LEADER}"

# A cell of so many vertices takes the command about 300 MB.
CELL_VERTICES = 1_000_000
# So many features show where the vertices are.
SAMPLE = 100_000
# Tiles are this many to the side of a cell, so a margin adds about an eighth to it.
TILES_ACROSS = 32
# The driver holds the tiles, so they grow if the lines would cross more than this.
MOST_TILES = 4_000_000
METRES_PER_DEGREE = 111_195
HIGHEST_LATITUDE = 89


@dataclass(frozen=True)
class Layer:
    """What a worker must know to write a frame's rows as a file."""

    geometry: str
    # crs is PROJJSON, or None if it is unknown.
    crs: object
    source_id: str

    def run(
        self, command: str, table: pa.Table, flags: Mapping[str, object], out: str
    ) -> tuple[pa.Table, Report]:
        """Run a command on a table. Return the layer of the flag out, and the report."""
        with tempfile.TemporaryDirectory(prefix="pyunlap-") as scratch:
            source, result = Path(scratch, "input.parquet"), Path(scratch, "result.parquet")
            table = table.replace_schema_metadata(geo_metadata(self.geometry, self.crs))
            pq.write_table(table, source, compression="none")
            _, report = _command.run(command, source, {**flags, out: result}, Path(scratch))
            table, geometry = read_table(result)
        return table.rename_columns({geometry: self.geometry}), report

    def shapes(self, batch: pa.RecordBatch | pa.Table) -> Shapes:
        shapes: Shapes = shapely.from_wkb(batch[self.geometry].to_numpy(zero_copy_only=False))
        return shapes


@dataclass(frozen=True)
class Survey:
    """A frame's box and length, and the first vertices of a sample with what each stands for."""

    bounds: Floats
    length: float
    xy: Floats
    vertices: Floats


def survey(frame: DataFrame, layer: Layer) -> Survey:
    stride = max(1, frame.count() // SAMPLE)

    def look(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for batch in batches:
            shapes = layer.shapes(batch)
            shapes = shapes[shapely.get_num_coordinates(shapes) > 0]
            if len(shapes):
                vertices = shapely.get_num_coordinates(shapes)
                seen = {
                    "bounds": shapely.total_bounds(shapes).tolist(),
                    "length": float(shapely.length(shapes).sum()),
                    "xy": first_vertices(shapes[::stride]).tolist(),
                    "vertices": np.add.reduceat(vertices, range(0, len(shapes), stride)).tolist(),
                }
                yield pa.record_batch({"seen": [json.dumps(seen)]})

    rows = frame.select(frame[f"`{layer.geometry}`"]).mapInArrow(look, "seen string").collect()
    empty = {"bounds": [0] * 4, "length": 0, "xy": [[0, 0]], "vertices": [1]}
    seen: list[dict[str, Any]] = [json.loads(row.seen) for row in rows] or [empty]
    boxes = np.array([batch["bounds"] for batch in seen], float)
    return Survey(
        np.concatenate([boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)]),
        sum(batch["length"] for batch in seen),
        np.concatenate([batch["xy"] for batch in seen]).astype(float),
        np.concatenate([batch["vertices"] for batch in seen]).astype(float),
    )


def fixed_flags(seen: Survey, layer: Layer, flags: Mapping[str, object]) -> dict[str, Any]:
    """Add the units and the snap, whose defaults depend on the extent of the whole."""
    low, high = seen.bounds[:2], seen.bounds[2:]
    diagonal = shapely.LineString([low, (low + high) / 2, high])
    asked = {name: flags.get(name) for name in ("crs", "snap")}
    _, report = layer.run("merge", pa.table({layer.geometry: [diagonal.wkb]}), asked, "output")
    return {**flags, "crs": report["crs"], "snap": report["snap"]}


def cut(seen: Survey, size: float | None, cores: int) -> Grid | Strips:
    """Return cells of a size or, with none, cells that each hold about as much."""
    if size is None:
        count = max(cores, math.ceil(seen.vertices.sum() / CELL_VERTICES))
        return Strips.balanced(seen.xy, seen.vertices, count)
    if not 0 < size < math.inf or np.abs(seen.bounds).max() / size >= 1 << 30:
        raise UnlapError(f"--cell is {size}, but must be a size in the units of the coordinates")
    return Grid(size)


def tiles_for(seen: Survey, cells: Grid | Strips, margin: float, lonlat: bool) -> Tiles:
    """Return tiles for a margin in metres, or in the file's units."""
    if lonlat:
        latitude = min(np.abs(seen.bounds[1::2]).max(), HIGHEST_LATITUDE)
        margin /= METRES_PER_DEGREE * math.cos(math.radians(latitude))
    # The last keeps the numbers of tiles within their keys, and their size above zero.
    least = max(seen.length / MOST_TILES, max(np.abs(seen.bounds).max(), 1) / (1 << 28))
    return Tiles.about(max(cells.size / TILES_ACROSS, least), margin, lonlat)


def in_file_order(frame: DataFrame) -> DataFrame:
    """Add each row's file and its place in that, if the frame comes straight from Parquet."""
    if not frame.inputFiles() or FILE in frame.columns:
        return frame
    try:
        about = frame.metadataColumn("_metadata")
        return frame.withColumns({FILE: about["file_path"], ROW: about["row_index"]})
    except AnalysisException:
        return frame


def undotted(frame: DataFrame) -> DataFrame:
    return frame.toDF(*(name.replace(".", DOT) for name in frame.columns))


def tasks(seen: Survey, cores: int) -> int:
    """Return how many share the cells. Spark would take 200, for a town or a continent."""
    return 2 * max(cores, math.ceil(seen.vertices.sum() / CELL_VERTICES))


def distribute(frame: DataFrame, layer: Layer, cells: Grid | Strips, tiles: Tiles) -> DataFrame:
    """Return a row for each feature and each cell that needs it, with CELL and OWNED."""

    def claim(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for shapes in map(layer.shapes, batches):
            shape, tile = tiles.near(shapes)
            tile, cell = distinct(tile, cells.cell(first_vertices(shapes))[shape])
            yield pa.record_batch({"tile": tile, "cell": cell})

    claims = frame.select(frame[f"`{layer.geometry}`"]).mapInArrow(claim, "tile long, cell long")
    table = claims.distinct().toArrow()
    needs = Needs(*distinct(table["tile"].to_numpy(), table["cell"].to_numpy()))
    shared = frame.sparkSession.sparkContext.broadcast(needs)

    def send(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for batch in batches:
            shapes = layer.shapes(batch)
            owner = cells.cell(first_vertices(shapes))
            shape, cell = shared.value.cells(*tiles.near(shapes), owner)
            rows = batch.take(shape).append_column(CELL, pa.array(cell))
            yield rows.append_column(OWNED, pa.array(owner[shape] == cell))

    added = [StructField(CELL, LongType()), StructField(OWNED, BooleanType())]
    return frame.mapInArrow(send, StructType(frame.schema.fields + added))
