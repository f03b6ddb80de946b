import os
import subprocess

import geopandas
import shapely


def frame(*lines, crs="EPSG:25832", **columns):
    shapes = [shapely.from_wkt(line if "(" in line else f"LINESTRING({line})") for line in lines]
    return geopandas.GeoDataFrame(columns, geometry=shapes, crs=crs)


def unlap(*words):
    subprocess.run([os.environ["UNLAP"], *map(str, words), "-q"], check=True, capture_output=True)


def script(path, text):
    path.write_text("#!/bin/sh\n" + text)
    path.chmod(0o755)
    return str(path)
