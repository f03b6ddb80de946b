"""Layers, values and messages, on their way to the command and back."""

from __future__ import annotations

import json
import os
import threading
import time
from pathlib import Path
from unittest import mock

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import (
    QgsProcessingFeatureSourceDefinition,
)
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, QTime

from unlap import command

from .support import STREET, SWAP, Case, column, features, layer, middle


class Plugin(Case):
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

    def test_types_that_a_geopackage_lacks_come_back(self) -> None:
        fields = "day:date hour:time local:datetime blob:binary names:string[] tags:map"
        moment = QDateTime(QDate(2020, 1, 2), QTime(3, 4, 5, 600))
        row = [moment.date(), moment.time(), moment, QByteArray(b"\0\xff"), ["a,b"], {"k": 1}]
        lines = layer([STREET[0], "LineString (0 9, 100 9)"], fields, row, [None] * 6)
        for name, more in ("separate", {}), ("clean", {}), ("match", {"ONTO": layer(STREET)}):
            with self.subTest(name):
                result = self.result(self.succeed(name, INPUT=lines, **more))
                full, empty = (f.attributes()[:6] for f in features(result))
                self.assertEqual(full, row)
                self.assertFalse(any(empty))
                types = [[f.type() for f in x.fields().toList()[:6]] for x in (result, lines)]
                self.assertEqual(*types)
        self.assertEqual(self.feedback.warnings, [])

    def test_a_field_of_mixed_values_becomes_text(self) -> None:
        ways = [[1, 2], {"k": 1}, ["a", 3], None]
        shapes = [{"type": "LineString", "coordinates": [[8, y], [8.01, y]]} for y in range(4)]
        rows = [
            {"type": "Feature", "properties": {"way": way}, "geometry": shape}
            for way, shape in zip(ways, shapes)
        ]
        path = self.folder / "ways.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", "features": rows}))
        found = column(self.result(self.succeed("clean", INPUT=str(path))), "way")
        self.assertEqual([json.loads(text) for text in found[:3]], ways[:3])
        self.assertFalse(found[3])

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

    def test_lanes_by_several_fields(self) -> None:
        rows = ["1", "bus"], ["1", "tram"], ["1", "bus"]
        lines = layer([STREET[0]] * 3, "no,name:string mode:string", *rows)
        for by, count in (["no,name", "mode"], 2), ("no,name", 1):
            lanes = self.result(self.succeed("separate", INPUT=lines, LANE_BY=by))
            self.assertEqual(lanes.featureCount(), count)

    def test_each_makes_a_polygon_valid(self) -> None:
        spike = layer(["Polygon ((0 0, 40 0, 40 20, 70 20, 40 20, 40 40, 0 40, 0 0))"])
        [mended] = features(self.result(self.succeed("separate", INPUT=spike, EACH=True)))
        self.assertTrue(mended.geometry().isGeosValid())
        self.assertGreater(mended.geometry().area(), 1600)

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

    def test_a_message_is_shown_while_the_command_runs(self) -> None:
        slow = self.folder / "slow"
        slow.write_text("#!/bin/sh\necho 'warning: try --snap 2' >&2\nexec sleep 600")
        slow.chmod(0o755)
        self.feedback.cancel_at_warning = True
        with mock.patch.dict(os.environ, UNLAP=str(slow)):
            self.assertEqual(self.attempt("clean", INPUT=layer(STREET))[0], {})
        self.assertEqual(self.feedback.warnings, ['try --snap 2 [--snap is "Snapping distance"]'])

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
