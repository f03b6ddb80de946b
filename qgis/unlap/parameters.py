"""Every parameter, once. Its name is its flag's, in capitals.

What follows a slash tells apart the meanings that one flag has in different algorithms.
"""

from .flags import (
    Choice,
    Distance,
    Extent,
    Fields,
    FileIn,
    FileOut,
    Kind,
    LaneFields,
    LayerFile,
    LayerIn,
    LayerOut,
    Number,
    Scale,
    Switch,
    Text,
)

UNITS = "Metres for longitude and latitude, and otherwise the layer's units."
FAULTS = ("crossings", "overlaps", "undershoots", "overshoots", "islands", "pseudo-nodes")
ONEWAY = "yes, true, 1 or FT is along the line; -1, reverse or TF against it; else both ways."
JSON = "JSON files (*.json)"

INPUTS = {
    "INPUT": LayerIn("Lines", "Polygons are read as their boundaries.", required=True),
    "INPUT/feed": FileIn(
        "GTFS feed",
        "Its zip file, or any file of an unpacked feed.",
        "GTFS feeds (*.zip *.txt)",
        required=True,
    ),
    "INPUT/osm": FileIn(
        "OpenStreetMap extract",
        "Its ways with a highway tag are read.",
        "OpenStreetMap files (*.pbf *.osm)",
        required=True,
    ),
    "INPUT/file": FileIn(
        "File", "GTFS, OpenStreetMap, GeoParquet, GPX, CSV and more.", "", required=True
    ),
    "LAYER": Text("Layer", "Of a file with several. OSM has roads, ways and routes; GTFS stops."),
    "WHERE": Text(
        "Only features where",
        "A condition on each line, such as mode=tram,metro or trips>=10. All must hold.",
        repeated=True,
    ),
    "BBOX": Extent("Only features that meet", "They are kept whole."),
    "BBOX/file": Text("Only features that meet", "W,S,E,N in the file's coordinates."),
    "FROM": Text("Format", "Such as csv or gtfs, where the file's name does not tell."),
    "CRS": Text("Coordinate system", "Such as EPSG:25832, to label a file that has none."),
    "GEOMETRY": Text("Geometry column", "Of a CSV or Parquet file."),
    "POLYLINE": Choice("Decimals of encoded polylines", "In a CSV file.", ("5", "6")),
    "DECIMAL_COMMA": Switch("A comma is the decimal mark", "A dot then groups thousands."),
    "ENCODING": Text("Character set", "Such as shift_jis. By default UTF-8."),
}

OVERLAPS = {
    "SNAP": Distance(
        "Snapping distance",
        f"Lines this close become one stretch; 0 is exact. By default 0.1. {UNITS}",
    ),
    "SNAP/base": Distance(
        "Snapping distance",
        f"A dead end of the base this close to another line joins it. By default 0.1. {UNITS}",
    ),
    "WIDTH": Distance(
        "Width of roads",
        f"Makes one centre line of a divided road, and one junction of a roundabout. {UNITS}",
    ),
    "GROUP_BY": Fields(
        "Compare only lines with equal",
        "A field such as layer keeps a viaduct apart from the road below.",
    ),
    "MAX_STRANDS": Number("Most strands", "A larger drawing is refused. By default 50 million."),
    "JOIN": Choice(
        "What stays joined",
        "none for routes and borders, ends for road networks, all for OpenStreetMap ways. "
        "By default ends, but none for a feed or with one lane for each value.",
        ("none", "ends", "all"),
    ),
    "JOIN_BY": Fields(
        "Join by node names",
        "Two fields that name each line's first and last node. Only equal names are joined.",
    ),
    "LIKE": LayerIn(
        "Arrange like",
        "A crossing-free drawing of the same lines in the same order. "
        "Only arrangements that can be deformed into it count.",
    ),
}

BASE = {
    "ONTO": LayerIn("Base network", "The lines are first laid on it. It does not move."),
    "ONTO/match": LayerIn("Base network", "It does not move.", required=True),
    "REACH": Distance("Reach", f"How far a point may lie from its road. By default 25. {UNITS}"),
    "ONEWAY/base": Fields("One-way field of the base", ONEWAY, of="ONTO", multiple=False),
    # A field's list comes from one layer, and merge takes this flag for either.
    "ONTO_ONEWAY": Fields(
        "One-way field of the base", ONEWAY, of="ONTO", multiple=False, flag="--oneway"
    ),
    "UNMATCHED": LayerOut("Unmatched parts", "What found no road of the base."),
}

LANES = {
    "GAP": Distance("Gap between lanes", f"By default 3, or 1 mm at a map scale. {UNITS}"),
    "SIDE": Choice(
        "Driving side",
        "The side that opposite directions keep to. By default right.",
        ("right", "left"),
    ),
    "LANE_BY": LaneFields(
        "One lane for each", "Features with equal values, such as a route's shapes, become one."
    ),
    "OFFSETS": Switch(
        "Write lane numbers in place of lanes",
        "Keeps to the centre line and adds lane_count and lane_pos, for a style to offset.",
    ),
    "MAX_SHIFT": Distance(
        "Greatest shift",
        f"No point moves further. By default a gap for each line of a bundle. {UNITS}",
    ),
    "EACH": Switch("Treat every feature alone", "Makes polygons that touch themselves valid."),
    "STRICT": Switch("Write no lanes if any must cross", "The conflicts are still written."),
    "SCALE": Scale("Map scale", "Draws for paper at this scale, with curves and lanes 1 mm apart."),
    "SCALE/feed": Scale("Map scale", "Lanes are 1 mm apart on paper at this scale.", 25000),
    "PALETTE": Switch("Choose new colours", "Sets the field color, so that neighbours differ."),
    "ZOOMS": Text("Zooms", "A range such as 10-16. By default it suits the data."),
    "OUTPUT/lanes": LayerOut("Lanes", "The features, in lanes.", required=True),
    "STOPS": LayerOut(
        "Stops",
        "A point for each station, with name, routes and stop_ids.",
        "Point",
        by_default=True,
    ),
    "STOP_BARS": LayerOut(
        "Stop bars",
        "A line across the lanes, for each station at which several call.",
        by_default=True,
        flag="--stops",
    ),
    "OUTPUT/tiles": FileOut(
        "Tiles", "Lanes for each zoom.", "PMTiles files (*.pmtiles)", required=True
    ),
    "STYLE": FileOut("MapLibre style", "Shows the tiles with casing, stops and labels.", JSON),
}

NETWORK = {
    "ONEWAY": Fields("One-way field", ONEWAY, multiple=False),
    "ONEWAY/osm": Text("One-way tag", "Roundabouts and motorways need no tag.", "oneway"),
    "EXTEND": Distance("Extend undershoots by", f"Runs a dead end on to a line this near. {UNITS}"),
    "TRIM": Distance("Trim overshoots by", f"Cuts back a dead end by up to this. {UNITS}"),
    "MIN_COMPONENT": Distance("Drop islands shorter than", f"The longest one stays. {UNITS}"),
    "SPLIT_BY": Fields(
        "Cut lines at a change of", "Other fields take the value that covers most of a line."
    ),
    "DIRECTED": Switch("Keep directions apart", "One line for each direction."),
    "NODE_CROSSINGS": Switch(
        "Cut lines at bridges", "Makes a junction where lines cross with no shared vertex."
    ),
    "SOURCE_ID": Fields(
        "Name features by", "Its values are listed in sources, or in ids.", multiple=False
    ),
    "SUM": Fields("Sum", "Each field is replaced by its sum over the passes."),
    "SHARE": Fields("Share", "Each field, such as a travel time, is divided by length."),
    "FIRST": Fields("First", "Each field keeps its first value."),
    "MEAN": Fields("Mean", "Adds NAME_mean for each field."),
    "MIN": Fields("Minimum", "Adds NAME_min for each field."),
    "MAX": Fields("Maximum", "Adds NAME_max for each field."),
    "LIST": Fields("List", "Adds NAME_list, the distinct values of each field."),
    "BY_DIRECTION": Switch(
        "Total each direction", "Adds NAME_forward and NAME_backward for count, sums and shares."
    ),
    "OUTPUT/network": LayerOut("Network", "Each stretch once.", required=True),
    "NODES": LayerOut("Nodes", "Junctions and dead ends, with node and degree.", "Point"),
    "CHANGES": LayerOut("Changes", "A line for each edit, with its kind and size."),
}

CHECKS = {
    "FOR": Choice(
        "Check for", "By default, crossings that cannot be avoided.", FAULTS, multiple=True
    ),
    "WITHIN": Distance(
        "Undershoots and overshoots within", f"The most by which they miss. By default 5. {UNITS}"
    ),
    "BASELINE": FileIn("Baseline", "An earlier report. What it has is left out.", JSON),
    "CONFLICTS": LayerOut("Conflicts", "Where lines cannot pass each other, and why.", "Point"),
    "CONFLICTS/check": LayerOut(
        "Conflicts", "A point for each fault, with the reason.", "Point", by_default=True
    ),
    "ORDERS": LayerOut("Orders", 'After a "yes", each stretch with its lines from left to right.'),
}

OUTPUTS = {
    "OUTPUT/routes": LayerOut("Routes", "The features, along the base.", required=True),
    "OUTPUT/file": LayerFile("Converted", "unlap writes it, in the format that its name tells."),
    "PLOT": FileOut(
        "Plot",
        "The map before and after. With a map scale, an SVG file is the finished map.",
        "HTML files (*.html);;SVG files (*.svg)",
    ),
    "PLOT/map": FileOut(
        "Finished map",
        "With names of stops, a legend and a scale bar.",
        "SVG files (*.svg);;HTML files (*.html)",
    ),
    "REPORT": FileOut("Report", "The figures of the run. One of a check can be a baseline.", JSON),
}

PARAMETERS: dict[str, Kind] = {
    **INPUTS,
    **OVERLAPS,
    **BASE,
    **LANES,
    **NETWORK,
    **CHECKS,
    **OUTPUTS,
}
