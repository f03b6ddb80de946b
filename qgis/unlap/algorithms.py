"""The algorithms, and the parameters of each. Their docstrings are the help that QGIS shows."""

from .base import Algorithm

TOTALS = "SHARE FIRST MEAN MIN MAX LIST BY_DIRECTION DIRECTED NODE_CROSSINGS SOURCE_ID"
ONTO = "ONTO REACH ONEWAY/base"
REPAIRS = "EXTEND TRIM MIN_COMPONENT WIDTH SPLIT_BY"
ROUTES = "SNAP WIDTH SIDE JOIN GROUP_BY MAX_STRANDS"


class Separate(Algorithm):
    """Draws lines that lie on top of each other as parallel lanes, with as few
    crossings as possible. Junctions and attributes are kept.

    For bus or cycle routes, set "What stays joined" to none.
    """

    id_, operation, title = "separate", "separate", "Separate overlapping lines"
    usual = "INPUT GAP SCALE JOIN LANE_BY SNAP WIDTH PALETTE"
    advanced = f"SIDE GROUP_BY OFFSETS MAX_SHIFT EACH STRICT JOIN_BY LIKE {ONTO} MAX_STRANDS"
    outputs = "OUTPUT/lanes CONFLICTS UNMATCHED PLOT REPORT"
    figures = "SEPARABLE CROSSINGS"


class Merge(Algorithm):
    """Writes each stretch once, as a routable network.

    Each line has count (the passes over it), sources (their features, numbered
    from 0) and the values that its sources agree on. With a base network, it
    writes the base's lines, with the count and totals of what was laid on them.
    """

    id_, operation, title = "merge", "merge", "Merge overlapping lines"
    usual = "INPUT SUM SNAP WIDTH ONTO"
    advanced = f"GROUP_BY ONEWAY {TOTALS} REACH ONTO_ONEWAY MAX_STRANDS"
    outputs = "OUTPUT/network UNMATCHED PLOT REPORT"
    figures = "OVERLAP_LENGTH"


class Check(Algorithm):
    """Says whether the lines can be pulled apart with no crossing, or finds a
    network's overlaps, undershoots, overshoots, islands and pseudo-nodes.

    A "no" is a result and not a failure: the conflicts show where and why. They
    number the features from 0.
    """

    id_, operation, title = "check", "check", "Check overlapping lines or a network"
    usual = "INPUT FOR WITHIN JOIN SNAP"
    advanced = f"BASELINE SOURCE_ID WIDTH GROUP_BY JOIN_BY LIKE {ONTO} MAX_STRANDS"
    outputs = "CONFLICTS/check ORDERS UNMATCHED PLOT REPORT"
    figures = "PASSED CONFLICT_COUNT"


class Clean(Algorithm):
    """Makes a graph to route on: one line from each junction or dead end to the
    next, with source, target, length, component and sources.

    Repairs are off until asked for. The log suggests those that the data needs.
    """

    id_, operation, title = "clean", "clean", "Clean a road network"
    usual = f"INPUT ONEWAY {REPAIRS}"
    advanced = f"SNAP GROUP_BY SUM {TOTALS} MAX_STRANDS"
    outputs = "OUTPUT/network NODES CHANGES PLOT REPORT"
    figures = "COMPONENTS DEAD_ENDS"


class Match(Algorithm):
    """Writes every feature, with its attributes, as a connected route along a base
    network. Sparse lines are routed between their points, and a part with no
    road in reach keeps its own course.

    For totals on each street, give "Merge overlapping lines" the base network.
    """

    id_, operation, title = "match", "match", "Match lines to a network"
    usual = "INPUT ONTO/match REACH ONEWAY/base"
    advanced = "SNAP/base"
    outputs = "OUTPUT/routes UNMATCHED PLOT REPORT"
    figures = "PLACED"


class Tiles(Algorithm):
    """Writes vector tiles for a web map, with lanes drawn for each zoom."""

    id_, operation, title = "tiles", "separate", "Make tiles of lanes"
    usual = "INPUT LANE_BY JOIN ZOOMS PALETTE"
    advanced = f"SNAP WIDTH SIDE GROUP_BY {ONTO} MAX_STRANDS"
    outputs = "OUTPUT/tiles STYLE REPORT"
    in_degrees = True


class RouteMap(Algorithm):
    """Draws a GTFS feed for paper: a lane for each route, and a mark for each station.

    The layers come styled in the routes' colours, true to the map scale.
    """

    id_, operation, title = "routemap", "separate", "Draw a route map from GTFS"
    usual = "INPUT/feed SCALE/feed WHERE BBOX PALETTE"
    advanced = f"GAP LANE_BY MAX_SHIFT {ROUTES} {ONTO} ENCODING"
    outputs = "OUTPUT/lanes STOPS STOP_BARS UNMATCHED PLOT/map REPORT"
    figures = "CROSSINGS"


class RouteTiles(Algorithm):
    """Writes a GTFS feed as vector tiles for a web map, with lanes and stops for each zoom."""

    id_, operation, title = "routetiles", "separate", "Make route tiles from GTFS"
    usual = "INPUT/feed ZOOMS WHERE BBOX PALETTE"
    advanced = f"LANE_BY {ROUTES} {ONTO} ENCODING"
    outputs = Tiles.outputs


class CleanOSM(Algorithm):
    """Makes a graph to route on from the roads of an OpenStreetMap extract, with
    their tags as fields. Give lists of tags with commas between them.
    """

    id_, operation, title = "cleanosm", "clean", "Clean roads from OpenStreetMap"
    usual = f"INPUT/osm WHERE BBOX {REPAIRS}"
    advanced = f"ONEWAY/osm {Clean.advanced}"
    outputs, figures = Clean.outputs, Clean.figures


class Convert(Algorithm):
    """Makes a layer of a file that QGIS does not open as lines: a GTFS feed, the
    roads or routes of OpenStreetMap, GeoParquet, or a table of encoded polylines.
    """

    id_, operation, title = "convert", "convert", "Convert a file"
    usual = "INPUT/file LAYER WHERE"
    advanced = "BBOX/file FROM CRS GEOMETRY POLYLINE DECIMAL_COMMA ENCODING"
    outputs = "OUTPUT/file"


ALGORITHMS = (Separate, Merge, Check, Clean, Match, Tiles, RouteMap, RouteTiles, CleanOSM, Convert)
