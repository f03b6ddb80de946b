"""Makes the Parquet files here with pyarrow, so that the reader is tested on another writer's work."""

import datetime
import json
import struct
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq

LINE = struct.pack("<BII4d", 1, 2, 2, 4, 50, 4.01, 50)


def write(name, columns, encoding="WKB", **options):
    about = {"version": "1.1.0", "primary_column": "geometry", "columns": {"geometry": {"encoding": encoding, "geometry_types": []}}}
    pq.write_table(pa.table(columns).replace_schema_metadata({"geo": json.dumps(about)}), f"{name}.parquet", write_statistics=False, **options)


TYPES = {
    "flag": pa.array([True, None, False]),
    "i8": pa.array([-128, None, 127], pa.int8()),
    "u32": pa.array([2**32 - 1, 0, None], pa.uint32()),
    "u64": pa.array([2**64 - 1, 0, 1], pa.uint64()),
    "f16": pa.array([-0.5, None, 2], pa.float32()).cast(pa.float16()),
    "f32": pa.array([0.1, None, 1], pa.float32()),
    "f64": pa.array([float("inf"), -0.0, 1e300]),
    "geometry": pa.array([LINE, LINE, None]),
    "text": pa.array(["é\n", "", None]),
    "blob": pa.array([b"\xff\0", b"", None]),
    "id": pa.array([bytes(range(16)), None, None], pa.uuid()),
    "day": pa.array([datetime.date(1, 1, 1), datetime.date(2020, 2, 29), None]),
    "time": pa.array([1, None, 86399999], pa.time32("ms")),
    "when": pa.array([-1, 1700000000123456789, None], pa.timestamp("ns", "Europe/Paris")),
    "never": pa.array([2**63 - 1, 0, None], pa.timestamp("us")),
    "price": pa.array([Decimal("2.50"), Decimal("-0.01"), None], pa.decimal128(5, 2)),
    "class": pa.DictionaryArray.from_arrays(pa.array([2, 0, None], pa.int8()), ["minor", "unused", "major"], ordered=True),
    "lists": pa.array([[[1], [], None], [], None]),
    "struct": pa.array([{"z": 1, "a": [{"k": "x"}, None]}, {"z": None, "a": None}, None]),
    "map": pa.array([[(1, "a"), (2, None)], [], None], pa.map_(pa.int32(), pa.string())),
}
write("types", TYPES)
write("types-v2", TYPES, data_page_version="2.0", store_decimal_as_integer=True, use_dictionary=["class"],
      compression={"text": "zstd", "blob": "gzip", "geometry": "brotli", "when": "lz4"},
      column_encoding={"text": "DELTA_BYTE_ARRAY", "blob": "DELTA_LENGTH_BYTE_ARRAY", "u64": "DELTA_BINARY_PACKED", "f64": "BYTE_STREAM_SPLIT"})
write("spark", {"when": pa.array([-1], pa.timestamp("ns")), "geometry": [LINE]}, use_deprecated_int96_timestamps=True, store_schema=False)
write("geoarrow", {"geometry": [[[{"x": 1.0, "y": 2.0, "z": 3.0}, {"x": 4.0, "y": 5.0, "z": 6.0}], []], None, []]}, "multilinestring")
