"""Writes epsg.jsonl.zst from the copy of the EPSG registry in PROJ. It needs GDAL's Python bindings and pyarrow."""

import json
from typing import Any

import pyarrow
from osgeo import gdal, osr

# These say where a system is used, not what it is, and would double the size.
UNNEEDED = {"$schema", "scope", "area", "bbox", "usages", "remarks"}
KINDS = {osr.OSR_CRS_TYPE_GEOGRAPHIC_2D, osr.OSR_CRS_TYPE_GEOGRAPHIC_3D, osr.OSR_CRS_TYPE_PROJECTED, osr.OSR_CRS_TYPE_COMPOUND}


def trimmed(members: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in members.items() if key not in UNNEEDED}


def line(code: int) -> str:
    system = osr.SpatialReference()
    system.ImportFromEPSG(code)
    return json.dumps(json.loads(system.ExportToPROJJSON(), object_hook=trimmed), separators=(",", ":"), ensure_ascii=False) + "\n"


if __name__ == "__main__":
    osr.UseExceptions()
    gdal.SetConfigOption("OSR_USE_NON_DEPRECATED", "NO")
    codes = sorted({int(info.code) for info in osr.GetCRSInfoListFromDatabase("EPSG") if info.type in KINDS})
    with open("epsg.jsonl.zst", "wb") as file:
        file.write(pyarrow.Codec("zstd", 19).compress("".join(map(line, codes)).encode()))
