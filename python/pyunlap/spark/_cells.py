"""Cuts the plane into cells, and finds the cells whose runs need each feature.

A feature belongs to the cell of its first vertex. It is also sent to each cell that owns a feature
in one of its tiles: small squares, so that a long line widens the margin only along its course.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Shapes = NDArray[np.object_]

FULL_TURN = 360
# Two numbers share a key, with 32 bits each.
HALF = 1 << 31


def _key(column: Floats | Ints, row: Floats | Ints) -> Ints:
    return (column.astype(np.int64) << 32) + row.astype(np.int64) + HALF


def first_vertices(shapes: Shapes) -> Floats:
    """Return one for each shape. That of an empty shape is the origin."""
    xy, shape = shapely.get_coordinates(shapes, return_index=True)
    first = np.zeros((len(shapes), 2))
    first[shape[::-1]] = xy[::-1]
    return first


@dataclass(frozen=True)
class Grid:
    """Square cells."""

    size: float

    def cell(self, xy: Floats) -> Ints:
        return _key(np.floor(xy[:, 0] / self.size), np.floor(xy[:, 1] / self.size))


@dataclass(frozen=True)
class Strips:
    """Upright strips, each cut into cells."""

    # cuts are between the strips, and rows between the cells of each.
    cuts: Floats
    rows: list[Floats]
    # size is the shorter side of a small cell.
    size: float

    @staticmethod
    def balanced(xy: Floats, weights: Floats, count: int) -> "Strips":
        """Return about so many cells, which share the weight of some points evenly."""
        strips = math.ceil(math.sqrt(count))
        cuts = _quantiles(xy[:, 0], weights, strips)
        strip = np.searchsorted(cuts, xy[:, 0])
        inside = [strip == i for i in range(len(cuts) + 1)]
        rows = [_quantiles(xy[i, 1], weights[i], math.ceil(count / strips)) for i in inside]
        cells = Strips(cuts, rows, 0).cell(xy)
        sides = [np.ptp(xy[cells == cell], axis=0).min() for cell in np.unique(cells)]
        return Strips(cuts, rows, float(np.quantile(sides, 0.25)))

    def cell(self, xy: Floats) -> Ints:
        strip, row = np.searchsorted(self.cuts, xy[:, 0]), np.zeros(len(xy), np.int64)
        for i in np.unique(strip):
            row[strip == i] = np.searchsorted(self.rows[i], xy[strip == i, 1])
        return _key(strip, row)


def _quantiles(values: Floats, weights: Floats, parts: int) -> Floats:
    if len(values) == 0:
        return values
    order = np.argsort(values)
    total = np.cumsum(weights[order])
    return np.unique(values[order][np.searchsorted(total, total[-1] * np.arange(1, parts) / parts)])


@dataclass(frozen=True)
class Tiles:
    """Squares at least four margins wide. In degrees, a whole number go round the Earth."""

    size: float
    margin: float
    lonlat: bool

    @staticmethod
    def about(size: float, margin: float, lonlat: bool) -> "Tiles":
        size = max(size, 4 * margin)
        return Tiles(FULL_TURN / max(1, FULL_TURN // size) if lonlat else size, margin, lonlat)

    def near(self, shapes: Shapes) -> tuple[Ints, Ints]:
        """Return each shape's number with each tile that is within the margin of it, once."""
        shape, start, step = self._segments(shapes)
        # A piece of half a tile, with its margin, meets no tile but those of its corners.
        pieces = np.ceil(np.abs(step).max(axis=1, initial=0) / (self.size / 2)).clip(1).astype(int)
        segment = np.repeat(np.arange(len(pieces)), pieces)
        step = step[segment] / pieces[segment, None]
        start = start[segment] + step * _counting(pieces)[:, None]
        low = np.floor((np.minimum(start, start + step) - self.margin) / self.size)
        high = np.floor((np.maximum(start, start + step) + self.margin) / self.size)
        if self.lonlat:
            low[:, 0] %= round(FULL_TURN / self.size)
            high[:, 0] %= round(FULL_TURN / self.size)
        wide = (low != high).any(axis=1)
        a, b = low[wide], high[wide]
        corners = [_key(low[:, 0], low[:, 1])] + [
            _key(x[:, 0], y[:, 1]) for x, y in ((a, b), (b, a), (b, b))
        ]
        shape = shape[segment]
        return distinct(np.concatenate([shape, *[shape[wide]] * 3]), np.concatenate(corners))

    def _segments(self, shapes: Shapes) -> tuple[Ints, Floats, Floats]:
        """Return the shape, start and step of each segment. A last vertex has a step of 0."""
        shape = np.arange(len(shapes))
        # Parts may be far apart, so no step leads from one to the next.
        while (shapely.get_type_id(shapes) > shapely.GeometryType.POLYGON).any():
            shapes, whole = shapely.get_parts(shapes, return_index=True)
            shape = shape[whole]
        xy, part = shapely.get_coordinates(shapes, return_index=True)
        step = np.zeros_like(xy)
        step[:-1] = np.diff(xy, axis=0) * (part[1:] == part[:-1])[:, None]
        if self.lonlat:
            step[:, 0] -= FULL_TURN * np.round(step[:, 0] / FULL_TURN)
        return shape[part], xy, step


def _counting(counts: Ints) -> Ints:
    """Count from 0 up to each number in turn."""
    steps: Ints = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    return steps


def distinct(a: Ints, b: Ints) -> tuple[Ints, Ints]:
    """Return pairs in order, each once."""
    order = np.lexsort((b, a))
    a, b = a[order], b[order]
    new = np.ones(len(a), bool)
    new[1:] = (a[1:] != a[:-1]) | (b[1:] != b[:-1])
    return a[new], b[new]


@dataclass(frozen=True)
class Needs:
    """Each tile, ascending, with each cell that owns a feature in it."""

    tile: Ints
    cell: Ints

    def cells(self, shape: Ints, tile: Ints, owner: Ints) -> tuple[Ints, Ints]:
        """Return each shape with each cell that it goes to, given its tiles and its owner."""
        first = np.searchsorted(self.tile, tile)
        count = np.searchsorted(self.tile, tile, side="right") - first
        cell = self.cell[np.repeat(first, count) + _counting(count)]
        shapes = np.concatenate([np.repeat(shape, count), np.arange(len(owner))])
        return distinct(shapes, np.concatenate([cell, owner]))
