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
            ["--for=a", "--snap=0", "--rings", '--sum="a,b",-c', "--bbox=-1,0,1,2"],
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
