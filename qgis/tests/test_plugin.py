"""Runs the algorithms in QGIS, with the real command. Start it with go test."""

from __future__ import annotations

import os
import tempfile
import threading
import time
import unittest
from pathlib import Path
from typing import Any
from unittest import mock

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)

import unlap
from unlap import command
from unlap.layers import each

APPLICATION = QgsApplication([], False)
PLUGIN = unlap.classFactory(None)

STREET = ["LineString (0 0, 100 0)", "LineString (100 0, 0 0)"]
SWAP = [
    "LineString (0 20, 20 0, 80 0, 100 -20)",
    "LineString (0 -20, 20 0, 80 0, 100 20)",
]


def setUpModule() -> None:
    APPLICATION.initQgis()
    ProcessingConfig.initialize()
    PLUGIN.initGui()


def tearDownModule() -> None:
    PLUGIN.unload()


def algorithm(name: str) -> QgsProcessingAlgorithm:
    registry = QgsApplication.processingRegistry()
    assert registry
    found = registry.createAlgorithmById(f"unlap:{name}")
    assert found
    return found


def layer(
    shapes: list[str], fields: str = "", *rows: list[Any], crs: str = "EPSG:32629"
) -> QgsVectorLayer:
    """Return a layer in memory. Fields are written as "name:type name:type"."""
    kind = shapes[0].split(" (")[0].replace(" ", "") if shapes else "LineString"
    columns = "".join(f"&field={field}" for field in fields.split())
    made = QgsVectorLayer(f"{kind}?crs={crs}{columns}", "lines", "memory")
    provider = made.dataProvider()
    assert provider
    for i, shape in enumerate(shapes):
        feature = QgsFeature(made.fields())
        feature.setGeometry(QgsGeometry.fromWkt(shape))
        if rows:
            feature.setAttributes(rows[i])
        assert provider.addFeature(feature)
    return made


def features(source: QgsVectorLayer) -> list[QgsFeature]:
    return list(each(source.getFeatures()))


def column(source: QgsVectorLayer, name: str) -> list[Any]:
    return [feature[name] for feature in features(source)]


def middle(feature: QgsFeature) -> float:
    """Return the y of the point halfway along a line."""
    geometry = feature.geometry()
    return geometry.interpolate(geometry.length() / 2).asPoint().y()


class Feedback(QgsProcessingFeedback):
    def __init__(self) -> None:
        super().__init__()
        self.warnings: list[str | None] = []

    def pushWarning(self, warning: str | None) -> None:
        self.warnings.append(warning)


class PluginTest(unittest.TestCase):
    def setUp(self) -> None:
        self.context, self.feedback = QgsProcessingContext(), Feedback()
        self.context.setProject(QgsProject.instance())
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def attempt(self, name: str, **values: Any) -> tuple[dict[str, Any], bool]:
        if name != "check":
            values.setdefault("OUTPUT", "memory:")
        results, ok = algorithm(name).run(values, self.context, self.feedback)
        return {str(key): value for key, value in results.items()}, bool(ok)

    def succeed(self, name: str, **values: Any) -> dict[str, Any]:
        results, ok = self.attempt(name, **values)
        self.assertTrue(ok, self.feedback.textLog())
        return results

    def refuse(self, message: str, name: str, **values: Any) -> None:
        self.assertFalse(self.attempt(name, **values)[1])
        self.assertIn(message, self.feedback.textLog())

    def result(self, results: dict[str, Any], name: str = "OUTPUT") -> QgsVectorLayer:
        found = QgsProcessingUtils.mapLayerFromString(results[name], self.context)
        assert isinstance(found, QgsVectorLayer)
        return found

    def test_every_option_has_help_and_a_default(self) -> None:
        for name in ("separate", "merge", "check"):
            found = algorithm(name)
            self.assertTrue(found.shortHelpString())
            for parameter in found.parameterDefinitions():
                if parameter.name() not in ("INPUT", "OUTPUT"):
                    self.assertTrue(parameter.help(), parameter.name())
                    self.assertTrue(parameter.checkValueIsAcceptable(None), parameter.name())

    def test_separate_keeps_fields_values_and_the_system(self) -> None:
        fields = "fid:long geom:string big:long share:double lit:boolean"
        rows = [[7, "Ōsaka; $(x)", 2**53 + 1, 0.1, True], [3, "", -1, 2.0, False]]
        lines = layer(STREET, fields, *rows)
        results = self.succeed("separate", INPUT=lines, GAP=4, JOIN="none")
        lanes = self.result(results)
        self.assertEqual([f.attributes() for f in features(lanes)], rows)
        self.assertEqual(lanes.fields().names(), lines.fields().names())
        self.assertEqual(lanes.crs(), lines.crs())
        east, west = map(middle, features(lanes))
        self.assertAlmostEqual(west - east, 4, delta=0.5)
        self.assertEqual((results["SEPARABLE"], results["CROSSINGS"]), (True, 0))

    def test_distances_are_metres_in_degrees(self) -> None:
        shapes = ["LineString (8 50, 8.01 50)", "LineString (8.01 50, 8 50)"]
        lines = layer(shapes, crs="EPSG:4258")
        lanes = self.result(self.succeed("separate", INPUT=lines, JOIN="none", SIDE="left"))
        east, west = map(middle, features(lanes))
        self.assertAlmostEqual((east - west) * 111_200, 3, delta=0.4)
        self.assertEqual(lanes.crs().authid(), "EPSG:4258")

    def test_only_selected_features_are_read(self) -> None:
        lines = layer([*STREET, STREET[0]], "name:string", ["a"], ["b"], ["c"])
        project = self.context.project()
        assert project
        project.addMapLayer(lines)
        lines.selectByExpression("name != 'b'")
        chosen = QgsProcessingFeatureSourceDefinition(lines.id(), selectedFeaturesOnly=True)
        lanes = self.result(self.succeed("separate", INPUT=chosen))
        self.assertEqual(sorted(column(lanes, "name")), ["a", "c"])

    def test_curves_heights_polygons_and_empty_layers(self) -> None:
        squares = [f"Polygon (({x} 0, 50 0, 50 50, {x} 50, {x} 0))" for x in (0, 100)]
        for shapes, length, height in (
            (["CircularString (0 0, 50 50, 100 0)"] * 2, 157.1, False),
            (["LineStringZ (0 0 1, 100 0 2)"] * 2, 100, True),
            (squares, 350, False),
            ([], 0, False),
        ):
            with self.subTest(shapes):
                merged = features(self.result(self.succeed("merge", INPUT=layer(shapes))))
                self.assertAlmostEqual(sum(f.geometry().length() for f in merged), length, 1)
                self.assertEqual(any("Z" in f.geometry().asWkt() for f in merged), height)

    def test_a_line_of_no_length_is_a_warning(self) -> None:
        results = self.succeed("separate", INPUT=layer([*STREET, "LineString (5 9, 5 9)"]))
        self.assertEqual(self.result(results).featureCount(), 3)
        self.assertIn("length", str(self.feedback.warnings))

    def test_lanes_by_route_and_offsets(self) -> None:
        shapes = [*SWAP, "LineString (20 0, 80 0)"]
        lines = layer(shapes, "route:string", ["1"], ["1"], ["2"])
        lanes = self.result(self.succeed("separate", INPUT=lines, LANE_BY="route"))
        self.assertEqual(column(lanes, "route"), ["1", "2"])
        pieces = self.result(self.succeed("separate", INPUT=lines, JOIN="none", OFFSETS=True))
        self.assertEqual(sorted(column(pieces, "lane_count")), [1] * 4 + [3] * 3)

    def test_merge_totals_into_a_geopackage(self) -> None:
        lines = layer(SWAP, "fid:long trips,daily:integer", [1, 5], [2, 12])
        path = str(self.folder / "a b.gpkg")
        fields = ["trips,daily"]
        network = self.result(self.succeed("merge", INPUT=lines, SUM=fields, OUTPUT=path))
        self.assertEqual(sorted(column(network, fields[0])), [5, 5, 12, 12, 17])

    def test_a_no_is_a_result(self) -> None:
        plot = self.folder / "plot.svg"
        results = self.succeed("check", INPUT=layer(SWAP), CONFLICTS="memory:", PLOT=str(plot))
        self.assertEqual((results["PASSED"], results["CONFLICT_COUNT"]), (False, 1))
        self.assertEqual(column(self.result(results, "CONFLICTS"), "kind"), ["swap"])
        self.assertIn("<svg", plot.read_text())

        results = self.succeed("separate", INPUT=layer(SWAP), STRICT=True)
        self.assertEqual((results["SEPARABLE"], results["OUTPUT"]), (False, None))

    def test_a_yes_has_orders_and_no_conflicts(self) -> None:
        lines = layer(STREET)
        results = self.succeed("check", INPUT=lines, CONFLICTS="memory:", ORDERS="memory:")
        self.assertTrue(results["PASSED"])
        self.assertEqual(self.result(results, "CONFLICTS").featureCount(), 0)
        self.assertEqual(self.result(results, "ORDERS").featureCount(), 1)
        self.assertFalse(self.succeed("check", INPUT=lines, FOR="overlaps")["PASSED"])

    def test_node_names_and_a_reference(self) -> None:
        ends = ["a", "b"], ["b", "a"]
        lines = layer(STREET, "u:string v:string", *ends)
        like = layer([STREET[0], "LineString (100 0, 50 -9, 0 0)"], "u:string v:string", *ends)
        lanes = self.result(self.succeed("separate", INPUT=lines, JOIN_BY=["u", "v"], LIKE=like))
        east, west = map(middle, features(lanes))
        self.assertGreater(east, west)

    def test_the_commands_error_is_shown(self) -> None:
        self.refuse("many", "merge", INPUT=layer(STREET, "n:string", ["1"], ["many"]), SUM=["n"])

    def test_the_command_is_found_or_explained(self) -> None:
        real = Path(os.environ["UNLAP"])
        with mock.patch.dict(os.environ, UNLAP="", PATH=str(self.folder)):
            self.refuse("go install", "check", INPUT=layer(STREET))
            ProcessingConfig.setSettingValue(command.SETTING, str(real))
            self.assertEqual(command.find(), str(real))
            ProcessingConfig.setSettingValue(command.SETTING, "")
        with mock.patch.dict(os.environ, UNLAP="", PATH=str(real.parent)):
            self.assertEqual(command.find(), str(real))
        with mock.patch.dict(os.environ, UNLAP=str(self.folder / "gone")):
            self.refuse("gone is not a program", "check", INPUT=layer(STREET))

    def test_cancelling_ends_the_command(self) -> None:
        slow, started = self.folder / "slow", self.folder / "pid"
        slow.write_text(
            f"#!/bin/sh\necho $$ >{started}.new\nmv {started}.new {started}\nexec sleep 600"
        )
        slow.chmod(0o755)

        def cancel() -> None:
            while not started.exists():
                time.sleep(0.01)
            self.feedback.cancel()

        threading.Thread(target=cancel, daemon=True).start()
        with mock.patch.dict(os.environ, UNLAP=str(slow)):
            self.assertEqual(self.attempt("separate", INPUT=layer(STREET))[0], {})
        with self.assertRaises(ProcessLookupError):
            os.kill(int(started.read_text()), 0)
