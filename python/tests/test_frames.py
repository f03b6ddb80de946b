import os
import signal
import tempfile
import threading
import time
import unittest
import warnings
from decimal import Decimal
from pathlib import Path
from unittest import mock

import geopandas
import pandas as pd
from pandas.testing import assert_frame_equal

import pyunlap
from pyunlap._command import arguments

from .support import frame, script

EAST, WEST = "0 0,500 0", "500 0,0 0"


def typed():
    roads = frame(
        EAST,
        "0 90,500 90",
        big=[2**53 + 1, 2],
        small=pd.array([1, 2], "uint8"),
        nullable=pd.array([None, 2], "Int32"),
        real=pd.array([0.5, None], "float32"),
        flag=[True, False],
        kind=pd.Categorical(["b", "a"], ["b", "a", "c"], ordered=True),
        text=pd.array(["é", None], "string"),
        seen=pd.to_datetime(["2020-01-01 10:00", None]).tz_localize("Europe/Oslo"),
        cost=[Decimal("2.50"), Decimal("1.00")],
        mixed=[[1, 2], "one"],
    )
    roads[7] = ["a", "b"]
    return roads.rename_geometry("shape")


class Frames(unittest.TestCase):
    def test_separate_keeps_the_index_the_columns_and_the_system(self):
        roads = typed().take([0, 0]).set_axis(["a", "a"])
        roads.attrs["credit"] = "us"
        before = roads.copy()
        lanes = pyunlap.separate(roads, gap=4, join="none")
        assert_frame_equal(lanes.drop(columns="shape"), roads.drop(columns="shape"))
        assert_frame_equal(roads, before)
        self.assertEqual((lanes.crs, lanes.geometry.name), (roads.crs, "shape"))
        self.assertEqual(sorted(lanes.bounds.miny.round(2)), [-2, 2])
        self.assertEqual((lanes.attrs["credit"], lanes.attrs["unlap"]["gap"]), ("us", 4))

    def test_pieces_and_filtered_rows_keep_their_index(self):
        roads = frame(EAST, "0 0,200 0", "0 9,5 9", n=[1, 2, 3]).set_axis(["a", "b", "c"])
        pieces = pyunlap.separate(roads, offsets=True, where=["n<3"])
        self.assertEqual(list(pieces.lane_count.items()), [("a", 2), ("a", 1), ("b", 2)])

    def test_merge_and_clean_keep_types(self):
        roads = typed()
        for result in (pyunlap.merge(roads), pyunlap.clean(roads)):
            assert_frame_equal(result[roads.columns], roads)
            self.assertEqual([list(s) for s in result.sources], [[0], [1]])

    def test_columns_that_parquet_cannot_hold_come_back(self):
        zones = [pd.Timestamp("2020", tz=zone) for zone in ("UTC", "Asia/Tokyo")]
        columns = {
            "band": pd.cut([1, 5], 2),
            "month": pd.period_range("2020", periods=2, freq="M"),
            "tags": [{"a": 1}, {"b": "x"}],
            "no_tags": [{}, {}],
            "ways": [[1, 2], (3,)],
            "alike": [1, "1"],
            "zones": pd.Series(zones, dtype=object),
            "seconds": pd.to_datetime(["2020", "2021"]).as_unit("s"),
            "number": pd.Categorical([3, None]),
            "arrow": pd.array([1, None], "int32[pyarrow]"),
            "maybe": [True, None],
        }
        roads = frame(EAST, "0 90,500 90", **columns)
        for job in (pyunlap.separate, pyunlap.merge):
            assert_frame_equal(job(roads)[roads.columns], roads)
        del columns["no_tags"]
        merged = pyunlap.merge(frame(EAST, "0 0,200 0", **columns), list="ways")
        self.assertEqual(list(merged[list(columns)].iloc[0].dropna()), [])
        self.assertEqual(merged.ways_list[0], [[1, 2], (3,)])

    def test_new_values_are_not_forced_into_the_old_columns(self):
        roads = frame(EAST, EAST, color="#111111", way=pd.Categorical(["yes", "-1"]))
        self.assertEqual(pyunlap.separate(roads, palette=True).color.nunique(), 2)
        self.assertEqual(list(pyunlap.clean(roads, oneway="way").way), ["no"])
        found = pyunlap.check(roads.rename(columns={"way": "kind"}), for_="overlaps")
        self.assertEqual(list(found.conflicts.kind), ["overlap"])

    def test_odd_names(self):
        roads = frame(EAST, WEST, n=[1, 1])
        twice = pd.MultiIndex.from_tuples([(1, 2), (1, 2)], names=["a", "a"])
        self.assertTrue(pyunlap.separate(roads.set_axis(twice)).index.equals(twice))
        self.assertEqual(len(pyunlap.separate(roads.assign(**{"a,b": 1}), lane_by=["a,b", "n"])), 1)
        with self.assertRaisesRegex(ValueError, "several columns are called 'n'"):
            pyunlap.merge(roads[["n", "n", "geometry"]])

    def test_the_shapes_of_a_route_become_one_at_a_scale(self):
        feed = frame(EAST, WEST, shape_id=["a", "b"], route_id="r", route="1")
        for more in ({}, {"where": "route=1"}):
            lanes = pyunlap.separate(feed, scale=5000, **more)
            self.assertEqual((list(lanes.route), list(lanes)), (["1"], list(feed)))
            self.assertEqual(lanes.attrs["unlap"]["disputed"], ["shape_id"])

    def test_files_as_input_and_beside_the_result(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        roads, path = frame(EAST, name=["a"]), folder / "more.parquet"
        roads.to_parquet(folder / "roads.parquet")
        graph = pyunlap.clean(folder / "roads.parquet", nodes=path)
        self.assertEqual((list(graph.name), graph.crs), (["a"], roads.crs))
        self.assertEqual(list(geopandas.read_parquet(path).degree), [1, 1])
        with self.assertWarns(pyunlap.UnlapWarning):
            pyunlap.match(roads, frame("0 90,500 90"), unmatched=path)
        self.assertEqual(list(geopandas.read_parquet(path)), list(roads))
        with self.assertRaisesRegex(TypeError, "nodes takes a path"):
            pyunlap.clean(roads, nodes=True)

    def test_systems(self):
        bare, roads = frame(EAST, crs=None), frame(EAST)
        self.assertIsNone(pyunlap.merge(bare).crs)
        self.assertEqual(pyunlap.merge(bare, crs="EPSG:25832").crs, roads.crs)
        with self.assertRaisesRegex(pyunlap.UnlapError, r"onto\.to_crs"):
            pyunlap.match(roads, roads.to_crs(4326))

    def test_a_disputed_integer_loses_no_digit_and_a_sum_no_range(self):
        roads = frame(EAST, "0 0,200 0", big=[2**53 + 1, 2], n=pd.array([200, 100], "uint8"))
        merged = pyunlap.merge(roads, sum="n")
        self.assertEqual((list(merged.big), list(merged.n)), ([pd.NA, 2**53 + 1], [300, 200]))

    def test_flags_may_name_levels_of_the_index(self):
        roads = frame(EAST, WEST, u=[1, 2], v=[2, 1]).set_index(["u", "v"])
        lanes = pyunlap.separate(roads, join_by=["u", "v"])
        self.assertEqual((list(lanes.index), list(lanes.columns)), ([(1, 2), (2, 1)], ["geometry"]))
        self.assertEqual(lanes.geometry.iloc[0].coords[0], lanes.geometry.iloc[1].coords[-1])

    def test_check_and_its_baseline(self):
        roads = frame(EAST, "90 90,90 2")
        found = pyunlap.check(roads, for_=["undershoots", "overshoots"])
        self.assertEqual((found.ok, bool(found), found.report["lines"]), (False, False, 2))
        [row] = found.conflicts.itertuples()
        self.assertEqual((row.kind, list(row.features), row.size), ("undershoot", [0, 1], 2))
        self.assertEqual((row.geometry.wkt, found.conflicts.crs), ("POINT (90 2)", roads.crs))
        again = pyunlap.check(roads[::-1], for_="undershoots", baseline=found)
        self.assertEqual((again.ok, len(again.conflicts)), (True, 0))

    def test_onto(self):
        base = frame(EAST, road=pd.Categorical(["A1"]))
        trips = frame("0 3,500 4", "500 -2,0 1", riders=[2, 3]).set_axis([8, 9])
        matched = pyunlap.match(trips, onto=base)
        self.assertEqual(dict(matched.geometry.to_wkt())[9], "LINESTRING (500 0, 0 0)")
        flow = pyunlap.merge(trips, onto=base, sum=["riders"])
        self.assertEqual((list(flow.riders), flow.road.dtype), ([5], base.road.dtype))

    def test_warnings_and_errors(self):
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            self.assertEqual(len(pyunlap.merge(frame(EAST).iloc[:0])), 0)
        self.assertEqual(
            [(w.category, w.filename) for w in said], [(pyunlap.UnlapWarning, __file__)]
        )
        self.assertIn("no lines", str(said[0].message))
        roads = frame("0 9,100 0,200 0,300 -9", "0 -9,100 0,200 0,300 9", name=["a", "b"])
        for flags, message in (
            ({"group_by": "nmae"}, 'did you mean "name"'),
            ({"gpa": 3}, r"^there is no flag --gpa; did you mean --gap\?$"),
            ({"strict": True}, "cannot be pulled apart"),
        ):
            with self.assertRaisesRegex(pyunlap.UnlapError, message):
                pyunlap.separate(roads, **flags)
        with (
            mock.patch.dict(os.environ, UNLAP="/no/such"),
            self.assertRaisesRegex(pyunlap.UnlapError, "UNLAP"),
        ):
            pyunlap.check(roads)

    def test_keywords_become_flags(self):
        flags = {
            "for_": "a",
            "snap": 0,
            "rings": True,
            "each": False,
            "sum": ["a,b", "-c"],
            "bbox": (-1, 0, 1, 2),
        }
        self.assertEqual(
            arguments(flags),
            ["--for=a", "--snap=0", "--rings=true", '--sum="a,b",-c', "--bbox=-1,0,1,2"],
        )

    @unittest.skipIf(os.name != "posix", "it needs a shell and signals")
    def test_ctrl_c_stops_the_command(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        slow = script(
            folder / "slow",
            f'echo $$ "$2" > {folder}/draft; mv {folder}/draft {folder}/pid; exec sleep 60',
        )

        def interrupt():
            while not (folder / "pid").exists():
                time.sleep(0.01)
            time.sleep(0.1)
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

        self.addCleanup(
            signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler)
        )
        threading.Thread(target=interrupt, daemon=True).start()
        with mock.patch.dict(os.environ, UNLAP=slow), self.assertRaises(KeyboardInterrupt):
            pyunlap.merge(frame(EAST))
        pid, source = (folder / "pid").read_text().split()
        self.assertRaises(ProcessLookupError, os.kill, int(pid), 0)
        self.assertFalse(Path(source).parent.exists())
