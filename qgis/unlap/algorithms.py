"""The three algorithms. Their docstrings are the help that QGIS shows."""

from __future__ import annotations

from qgis.core import (
    Qgis,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFeatureSink,
)

from .base import Algorithm, Values, source
from .flags import Parameter, choice, described, distance, fields, file, switch

UNITS = "Metres for longitude and latitude, and otherwise the layer's units."


def lines() -> Parameter:
    return described(source("INPUT", "Lines"), "Polygons are read as their boundaries.")


def snapping() -> list[Parameter]:
    return [
        described(
            distance("SNAP", "Snapping distance"),
            f"Lines this close become one stretch; 0 is exact. By default 0.1. {UNITS}",
        ),
        described(
            fields("GROUP_BY", "Compare only lines with equal"),
            "A field such as layer keeps a viaduct apart from the road below.",
        ),
    ]


def joining() -> list[Parameter]:
    return [
        described(
            choice("JOIN", "What stays joined", "none", "ends", "all"),
            "none for routes and borders, ends (the default) for road networks, "
            "all for OpenStreetMap ways.",
        ),
        described(
            fields("JOIN_BY", "Join by node names"),
            "Two fields that name each line's first and last node. Only equal names are joined.",
            advanced=True,
        ),
        described(
            source("LIKE", "Arrange like", optional=True),
            "A crossing-free drawing of the same lines in the same order. "
            "Only arrangements that can be deformed into it count.",
            advanced=True,
        ),
    ]


def output(label: str) -> Parameter:
    return QgsProcessingParameterFeatureSink("OUTPUT", label, Qgis.ProcessingSourceType.VectorLine)


def extra_layer(name: str, label: str, by_default: bool = False) -> Parameter:
    return QgsProcessingParameterFeatureSink(name, label, optional=True, createByDefault=by_default)


def conflicts(by_default: bool) -> Parameter:
    return described(
        extra_layer("CONFLICTS", "Conflicts", by_default),
        "A feature for each place where lines cannot pass each other, with the reason.",
    )


def plot() -> Parameter:
    return described(
        file("PLOT", "Plot", "HTML files (*.html);;SVG files (*.svg)"),
        "The map before and after, with the conflicts marked.",
    )


class Separate(Algorithm):
    """Draws lines that lie on top of each other as parallel lanes, with as few
    crossings as possible. Junctions and attributes are kept.

    For bus or cycle routes, set "What stays joined" to none.
    """

    operation = "separate"
    title = "Separate overlapping lines"

    def initAlgorithm(self, configuration: Values | None = None) -> None:
        self.add(
            lines(),
            described(distance("GAP", "Gap between lanes"), f"By default 3. {UNITS}"),
            *snapping(),
            *joining(),
            described(
                choice("SIDE", "Driving side", "right", "left"),
                "The side that opposite directions keep to. By default right.",
            ),
            described(
                fields("LANE_BY", "One lane for each", multiple=False),
                "Features with an equal value, such as the shapes of one route, become one.",
            ),
            described(
                switch("OFFSETS", "Write lane numbers in place of lanes"),
                "Keeps to the centre line and adds lane_count and lane_pos, for a style to offset.",
            ),
            described(
                distance("MAX_SHIFT", "Greatest shift"),
                f"No point moves further. By default a gap for each line of a bundle. {UNITS}",
                advanced=True,
            ),
            described(
                switch("STRICT", "Write no lanes if any must cross"),
                "The conflicts are still written.",
                advanced=True,
            ),
            output("Lanes"),
            conflicts(by_default=False),
            plot(),
        )
        self.addOutput(QgsProcessingOutputBoolean("SEPARABLE", "No lines need cross"))
        self.addOutput(QgsProcessingOutputNumber("CROSSINGS", "Crossings in the lanes"))

    def figures(self, passed: bool, report: Values) -> Values:
        crossings = report.get("crossings") if passed else None
        return {"SEPARABLE": report["separable"], "CROSSINGS": crossings}


class Merge(Algorithm):
    """Writes each stretch once, as a routable network.

    Each line has count (the passes over it), sources (their features, numbered
    from 0) and the values that its sources agree on.
    """

    operation = "merge"
    title = "Merge overlapping lines"

    def initAlgorithm(self, configuration: Values | None = None) -> None:
        self.add(
            lines(),
            *snapping(),
            described(switch("DIRECTED", "Keep directions apart"), "One line for each direction."),
            described(
                switch("NODE_CROSSINGS", "Cut lines at bridges"),
                "Makes a junction where lines cross with no shared vertex.",
            ),
            described(fields("SUM", "Sum"), "Each field is replaced by its sum over the passes."),
            described(fields("FIRST", "First"), "Each field keeps its first value."),
            described(fields("MEAN", "Mean"), "Adds NAME_mean for each field."),
            described(fields("MIN", "Minimum"), "Adds NAME_min for each field."),
            described(fields("MAX", "Maximum"), "Adds NAME_max for each field."),
            described(fields("LIST", "List"), "Adds NAME_list, the distinct values of each field."),
            output("Network"),
            plot(),
        )
        self.addOutput(QgsProcessingOutputNumber("OVERLAP_LENGTH", "Length that overlapped"))

    def figures(self, passed: bool, report: Values) -> Values:
        return {"OVERLAP_LENGTH": report["overlap_length"]}


class Check(Algorithm):
    """Says whether the lines can be pulled apart with no crossing. The answer is exact.

    A "no" is a result and not a failure: the conflicts show where and why. They
    number the features from 0.
    """

    operation = "check"
    title = "Check overlapping lines"

    def initAlgorithm(self, configuration: Values | None = None) -> None:
        self.add(
            lines(),
            described(
                choice("FOR", "Check for", "crossings", "overlaps"),
                "Crossings that cannot be avoided (the default), or any overlaps.",
            ),
            *snapping(),
            *joining(),
            conflicts(by_default=True),
            described(
                extra_layer("ORDERS", "Orders"),
                'After a "yes", each stretch with its features from left to right.',
            ),
            plot(),
        )
        self.addOutput(QgsProcessingOutputBoolean("PASSED", "The check passed"))
        self.addOutput(QgsProcessingOutputNumber("CONFLICT_COUNT", "Number of conflicts"))

    def figures(self, passed: bool, report: Values) -> Values:
        return {"PASSED": passed, "CONFLICT_COUNT": len(report["conflicts"])}
