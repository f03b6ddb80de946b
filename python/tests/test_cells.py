import unittest

import numpy as np
import shapely

from pyunlap.spark._cells import Grid, Needs, Strips, Tiles, distinct, first_vertices


def sent(shapes, cells, tiles):
    owner = cells.cell(first_vertices(shapes))
    shape, tile = tiles.near(shapes)
    needs = Needs(*distinct(tile, owner[shape]))
    return owner, set(zip(*needs.cells(shape, tile, owner), strict=True))


class Cells(unittest.TestCase):
    def test_a_cell_gets_all_that_is_within_the_margin_of_its_own(self):
        rng = np.random.default_rng(1)
        steps = rng.normal(0, 1, (300, 4, 2)) * rng.choice([3, 100], (300, 1, 1), p=[0.95, 0.05])
        lines = shapely.linestrings(rng.uniform(-200, 200, (300, 1, 2)) + steps.cumsum(axis=1))
        others = [shapely.MultiLineString(list(lines[:2])), None, shapely.LineString()]
        shapes = np.array([*lines, *others])
        owner, pairs = sent(shapes, Grid(80), Tiles.about(5, 1, lonlat=False))
        near = np.argwhere(shapely.dwithin(shapes[:, None], shapes, 1))
        self.assertLessEqual({(a, owner[b]) for a, b in near} | set(enumerate(owner)), pairs)
        self.assertLess(len(pairs), 3 * len(shapes))

    def test_tiles_meet_at_longitude_180(self):
        shapes = shapely.from_wkt(
            [
                "LINESTRING(179 0,180 0)",
                "LINESTRING(-180 0,-179 0)",
                "LINESTRING(179 5,-179 5)",
                "LINESTRING(0 5,1 5)",
            ]
        )
        owner, pairs = sent(shapes, Grid(1), Tiles.about(0.07, 1e-5, lonlat=True))
        self.assertEqual(pairs - set(enumerate(owner)), {(0, owner[1]), (1, owner[0])})

    def test_strips_share_a_city_and_its_country_evenly(self):
        rng = np.random.default_rng(2)
        xy = np.concatenate([rng.normal(0, 1, (9000, 2)), rng.normal(0, 500, (1000, 2))])
        _, counts = np.unique(
            Strips.balanced(xy, np.ones(len(xy)), 16).cell(xy), return_counts=True
        )
        self.assertEqual(len(counts), 16)
        self.assertLess(counts.max(), 1.05 * counts.min())
