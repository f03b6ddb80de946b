"""Cleaning, checking and matching."""

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsProject

from .support import STREET, Case, column, features, layer, middle

# A street with an undershoot and an overshoot, and an island.
FAULTY = [
    "LineString (0 0, 300 0)",
    "LineString (100 90, 100 2)",
    "LineString (200 90, 200 -3)",
    "LineString (0 500, 20 500)",
]
NAMES = [["main"], ["short"], ["long"], ["island"]]

ROUNDABOUT = """<osm version="0.6">
<node id="1" lon="8" lat="50"/><node id="2" lon="8.001" lat="50"/>
<node id="3" lon="8.001" lat="50.001"/><node id="4" lon="7.99" lat="50"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="1"/>
<tag k="highway" v="primary"/><tag k="junction" v="roundabout"/></way>
<way id="2"><nd ref="4"/><nd ref="1"/><tag k="highway" v="primary"/></way>
</osm>"""


class Networks(Case):
    def test_clean_repairs_and_tells(self) -> None:
        roads = layer(FAULTY, "name:string", *NAMES)
        results = self.succeed("clean", INPUT=roads)
        self.assertEqual(results["COMPONENTS"], 4)
        self.assertIn('[--extend is "Extend undershoots by"]', self.feedback.textLog())
        self.assertNotIn("scratch", self.feedback.textLog().partition("report.json")[2])

        repairs = {"EXTEND": 5, "TRIM": 5, "MIN_COMPONENT": 50, "SOURCE_ID": "name"}
        results = self.succeed("clean", INPUT=roads, NODES="memory:", CHANGES="memory:", **repairs)
        self.assertEqual((results["COMPONENTS"], results["DEAD_ENDS"]), (1, 4))
        graph, nodes, changes = (self.result(results, n) for n in ("OUTPUT", "NODES", "CHANGES"))
        self.assertEqual(sorted(column(graph, "length")), [90, 90, 100, 100, 100])
        self.assertEqual(column(graph, "sources")[0], '["main"]')
        self.assertEqual(sorted(column(nodes, "degree")), [1, 1, 1, 1, 3, 3])
        edits = {f["kind"]: f.geometry().length() for f in features(changes)}
        self.assertEqual(edits, {"extended": 2, "trimmed": 3, "dropped": 20})
        self.assertEqual([x.crs() for x in (graph, nodes, changes)], [roads.crs()] * 3)

    def test_width_makes_a_two_way_street_of_two_carriageways(self) -> None:
        shapes = ["LineString (0 0, 50 -6, 450 -6, 500 0)", "LineString (500 0, 450 6, 50 6, 0 0)"]
        roads = layer(shapes, "oneway:boolean", [True], [True])
        results = self.succeed("clean", INPUT=roads, WIDTH=25, ONEWAY="oneway")
        [street] = features(self.result(results))
        self.assertAlmostEqual(middle(street), 0, delta=1)
        self.assertEqual(street["oneway"], "no")

    def test_clean_reads_openstreetmap(self) -> None:
        path = self.folder / "town.osm"
        path.write_text(ROUNDABOUT)
        graph = self.result(self.succeed("cleanosm", INPUT=str(path), LIST="highway,osm_id"))
        self.assertEqual(column(graph, "oneway"), ["yes", "no"])
        self.assertEqual(column(graph, "osm_id_list"), ["[1]", "[2]"])
        self.assertEqual(graph.crs().authid(), "EPSG:4326")

    def test_check_for_faults_with_a_baseline(self) -> None:
        report, faults = str(self.folder / "old.json"), ["undershoots", "overshoots"]
        old = self.succeed("check", INPUT=layer(FAULTY[:2]), FOR=faults, REPORT=report)
        self.assertEqual((old["CONFLICT_COUNT"], old["REPORT"]), (1, report))
        values = {"INPUT": layer(FAULTY, "name:string", *NAMES), "BASELINE": report}
        new = self.succeed("check", FOR=faults, SOURCE_ID="name", CONFLICTS="memory:", **values)
        [found] = features(self.result(new, "CONFLICTS"))
        self.assertEqual((found["kind"], found["ids"]), ("overshoot", '["main","long"]'))
        self.assertTrue(self.succeed("check", FOR=",".join(faults), WITHIN=2.5, **values)["PASSED"])
        self.refuse("overshots", "check", FOR=["overshots"], **values)

    def test_match_to_a_base_in_another_system(self) -> None:
        shapes = ["LineString (500000 4000003, 500300 4000004)", "LineString (0 0, 100 0)"]
        tracks = layer(shapes, "rider:string", ["near"], ["far"])
        road = layer(["LineString (500000 4000000, 500300 4000000)"])
        to = QgsCoordinateReferenceSystem("EPSG:4326")
        shape = features(road)[0].geometry()
        shape.transform(QgsCoordinateTransform(road.crs(), to, QgsProject.instance()))
        base = layer([shape.asWkt()], crs=to.authid())
        results = self.succeed("match", INPUT=tracks, ONTO=base, UNMATCHED="memory:")
        routes = self.result(results)
        self.assertAlmostEqual(middle(features(routes)[0]), 4000000, places=3)
        self.assertEqual((column(routes, "rider"), routes.crs()), (["near", "far"], tracks.crs()))
        self.assertEqual(column(self.result(results, "UNMATCHED"), "rider"), ["far"])
        self.assertAlmostEqual(results["PLACED"], 0.75, places=2)
        self.assertIn("ONTO is reprojected to EPSG:32629", self.feedback.textLog())

    def test_merge_onto_a_one_way_base(self) -> None:
        sides = ["LineString (0 0, 300 0)", "LineString (300 10, 0 10)"]
        base = layer(sides, "way:string", ["yes"], ["yes"])
        trips = layer(["LineString (300 2, 0 2)"], "riders:integer", [7])
        for oneway, counts in (None, [1, 0]), ("way", [0, 1]):
            results = self.succeed("merge", INPUT=trips, ONTO=base, ONTO_ONEWAY=oneway)
            self.assertEqual(column(self.result(results), "count"), counts)

    def test_a_missing_base_is_an_error(self) -> None:
        self.refuse("gone.gpkg", "merge", INPUT=layer(STREET), ONTO=str(self.folder / "gone.gpkg"))
