"""Route maps and tiles, and files that are no layers."""

import csv
import json
import shutil

from qgis.core import QgsProcessingOutputLayerDefinition, QgsVectorLayer

from .support import SAMPLES, STREET, Case, column, features, layer

FEED = SAMPLES / "gtfs" / "routes.txt"
with FEED.open(encoding="utf-8") as table:
    ROUTES = [route["route_short_name"] for route in csv.DictReader(table)]


class Maps(Case):
    def test_a_route_map_has_styled_lanes_and_every_stop(self) -> None:
        names = "OUTPUT", "STOPS", "STOP_BARS"
        load = QgsProcessingOutputLayerDefinition("memory:", self.context.project())
        plot = self.folder / "map.svg"
        results = self.succeed(
            "routemap", INPUT=str(FEED), PLOT=str(plot), **dict.fromkeys(names, load)
        )
        lanes, stops, bars = (self.result(results, name) for name in names)
        self.assertCountEqual(column(lanes, "route"), ROUTES)
        self.assertEqual({x.crs().authid() for x in (lanes, stops, bars)}, {"EPSG:4326"})
        served = {name for f in features(stops) for name in f["routes"]}
        self.assertEqual(served, set(ROUTES))
        self.assertTrue(0 < bars.featureCount() < stops.featureCount())
        places = {f["name"]: f.geometry() for f in features(stops)}
        for bar in features(bars):
            self.assertAlmostEqual(bar.geometry().distance(places[bar["name"]]), 0)
        self.assertIn("<svg", plot.read_text())

        for name in names:
            styler = self.context.layerToLoadOnCompletionDetails(results[name]).postProcessor()
            assert styler
            styler.postProcessLayer(self.result(results, name), self.context, self.feedback)
        renderer = lanes.renderer()
        assert renderer
        self.assertEqual(renderer.referenceScale(), 25000)
        self.assertTrue(stops.labelsEnabled())

    def test_a_zipped_feed_is_filtered(self) -> None:
        feed = shutil.make_archive(str(self.folder / "feed"), "zip", FEED.parent)
        where = "route=1,2,3\nroute!=2\n"
        results = self.succeed("routemap", INPUT=feed, SCALE=5000, WHERE=where)
        self.assertEqual(column(self.result(results), "route"), ["1", "3"])
        for south, count in (5990000, len(ROUTES)), (5000000, 0):
            box = f"-390000,-370000,{south},{south + 10000} [EPSG:3857]"
            results = self.succeed("routemap", INPUT=feed, BBOX=box)
            self.assertEqual(self.result(results).featureCount(), count)

    def test_tiles_of_a_feed_and_of_a_projected_layer(self) -> None:
        for name, lines in ("routetiles", str(FEED)), ("tiles", layer(STREET)):
            tiles, style = self.folder / f"{name}.pmtiles", self.folder / f"{name}.json"
            results = self.succeed(
                name, INPUT=lines, ZOOMS="14-15", OUTPUT=str(tiles), STYLE=str(style)
            )
            self.assertEqual(results, {"OUTPUT": str(tiles), "STYLE": str(style)})
            header = tiles.read_bytes()
            self.assertEqual((header[:7], header[100], header[101]), (b"PMTiles", 14, 15))
            self.assertIn(tiles.name, str(json.loads(style.read_text())["sources"]))

    def test_convert(self) -> None:
        table, path = self.folder / "trips.csv", str(self.folder / "trips.gpkg")
        table.write_text("name,shape\na,_p~iF~ps|U_ulLnnqC\n")
        self.refuse("[--polyline is", "convert", INPUT=str(table), OUTPUT=path)
        results = self.succeed("convert", INPUT=str(table), POLYLINE="5", OUTPUT=path)
        [trip] = features(QgsVectorLayer(results["OUTPUT"]))
        self.assertEqual(trip["name"], "a")
        self.assertEqual(trip.geometry().asWkt(2), "LineString (-120.2 38.5, -120.95 40.7)")
