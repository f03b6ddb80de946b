import os
import sys
import tempfile
import unittest
from collections import Counter
from pathlib import Path
from unittest import mock

import geopandas
import numpy as np
import pyarrow.parquet as pq
import shapely

import pyunlap
import pyunlap.spark
from pyunlap.spark.__main__ import main, start

from .support import frame, script, unlap

# The workers start this in place of the command. While the file "kill" is there, it removes it and
# kills the executor that it runs under.
WRAPPER = """
if [ -n "$SPARK_EXECUTOR_DIRS" ] && rm {folder}/kill 2>/dev/null; then
  pid=$PPID
  until grep -q CoarseGrainedExecutorBackend /proc/$pid/cmdline; do
    pid=$(sed -n 's/^PPid:\\s*//p' /proc/$pid/status)
    [ "$pid" -gt 1 ] || exit 3
  done
  kill -9 $pid
fi
exec {command} "$@"
"""


def trips(seed):
    """Walks on a grid of streets, some across the whole town, and a point. Ids are not in order."""
    rng = np.random.default_rng(seed)
    steps = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
    walks = [
        rng.integers(0, 30, 2) + steps[rng.integers(0, 4, 8)].cumsum(axis=0) for _ in range(200)
    ]
    walks += [np.array([(-5, k), (40, k)]) for k in (3, 17)]
    walks += [np.array([(k + 0.5, 3.5), (k + 0.5, 3.02 - k % 2 * 0.05)]) for k in range(20)]
    shapes = [
        *(shapely.LineString(walk * 100 + 500_000) for walk in walks),
        shapely.Point(5e5, 5e5),
    ]
    columns = {
        "id": [f"t{i}" for i in rng.permutation(len(shapes))],
        "riders": rng.integers(1, 9, len(shapes), "int16"),
        "count": "x",
    }
    return geopandas.GeoDataFrame(columns, geometry=shapes, crs="EPSG:25832")


def rows(table, *names):
    return Counter(repr([row[name] for name in names]) for row in table.to_pylist())


class Spark(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        wrapper = WRAPPER.format(folder=cls.folder, command=os.environ["UNLAP"])
        cls.enterClassContext(
            mock.patch.dict(
                os.environ,
                UNLAP=script(cls.folder / "unlap", wrapper),
                SPARK_LOCAL_IP="127.0.0.1",
                SPARK_WORKER_DIR=str(cls.folder / "work"),
            )
        )
        cls.trips, cls.source = trips(1), cls.folder / "trips.parquet"
        cls.trips.to_parquet(cls.source)
        cls.spark = start("local-cluster[2,1,2048]")
        cls.addClassCleanup(cls.spark.stop)

    def command(self, *words):
        """Run the command line in the session that is already up. Return its status and words."""
        with (
            mock.patch.object(sys, "argv", ["", *map(str, words)]),
            mock.patch.object(type(self.spark), "stop"),
            mock.patch("sys.stderr") as stderr,
        ):
            return main(), "".join(call.args[0] for call in stderr.write.call_args_list)

    def one_process(self, *flags):
        unlap("merge", self.source, "--source-id", "id", *flags, "-o", self.folder / "one.parquet")
        return pq.read_table(self.folder / "one.parquet")

    @unittest.skipUnless(sys.platform == "linux", "it finds the executor through /proc")
    def test_cells_give_the_lines_of_one_process_although_a_worker_is_killed(self):
        (self.folder / "kill").touch()
        flags, out = ["--sum", "riders", "--mean", "riders", "--list", "id"], self.folder / "many"
        status, said = self.command(
            "merge", self.source, "-o", out, "--source-id", "id", "--cell", 900, *flags
        )
        self.assertEqual((status, (self.folder / "kill").exists()), (0, False), said)
        names = "geometry", "id", "count", "_count", "sources", "riders", "riders_mean", "id_list"
        self.assertEqual(rows(pq.read_table(out), *names), rows(self.one_process(*flags), *names))
        self.assertEqual(geopandas.read_parquet(out).crs, self.trips.crs)

    def test_cells_are_chosen_from_a_sample(self):
        merged = pyunlap.spark.merge(
            pyunlap.spark.read(self.spark, self.source), "id", directed=True
        )
        names = "geometry", "_count", "sources"
        self.assertEqual(
            rows(merged.toArrow(), *names), rows(self.one_process("--directed"), *names)
        )

    def test_check_finds_what_one_process_does(self):
        faults, out = "overlaps,undershoots,overshoots", self.folder / "faults"
        status, said = self.command(
            "check", self.source, "-o", out, "--source-id", "id", "--cell", 700, "--for", faults
        )
        self.assertEqual(status, 1, said)
        want = pyunlap.check(self.trips, for_=faults).report["conflicts"]
        got = geopandas.read_parquet(out)
        self.assertEqual(len({c["kind"] for c in want}), 3)
        self.assertEqual(
            sorted(
                (c.kind, list(c.features), [c.geometry.x, c.geometry.y], c.size)
                for c in got.itertuples()
            ),
            sorted((c["kind"], c["ids"], c["at"], c["size"]) for c in want),
        )

    def test_a_failed_cell_names_its_place_and_leaves_nothing(self):
        (folder := self.folder / "failure").mkdir()
        self.trips.assign(n=["many", *["1"] * (len(self.trips) - 1)]).to_parquet(
            folder / "in.parquet"
        )
        status, said = self.command(
            "merge", folder / "in.parquet", "-o", folder / "out", "--source-id", "id", "--sum", "n"
        )
        self.assertEqual((status, [path.name for path in folder.iterdir()]), (2, ["in.parquet"]))
        self.assertRegex(
            said,
            rf"unlap: in the cell at [\d,]+: --sum n: feature with id {self.trips.id[0]} has",
        )

    def test_parts_keep_their_own_columns_whatever_their_names(self):
        (parts := self.folder / "parts").mkdir()
        other = frame("0 90,500 90", id=[2], **{"ref.old": "x", "fixme": "y", "FIXME": "z"})
        frame("0 0,500 0", id=[1]).to_parquet(parts / "a.parquet")
        other.to_parquet(parts / "b.parquet")
        words = "merge", parts, "--source-id", "id", "-o"
        status, said = self.command(*words, self.folder / "joined")
        self.assertEqual(status, 0, said)
        self.assertEqual(
            rows(pq.read_table(self.folder / "joined"), "id", "ref.old", "fixme", "FIXME"),
            {"[1, None, None, None]": 1, "[2, 'x', 'y', 'z']": 1},
        )
        for part, message in (
            (other.to_crs(4326), "differ in their geometry's column or system"),
            (other.assign(seen=np.datetime64(1, "ns")), "microseconds"),
        ):
            part.to_parquet(parts / "b.parquet")
            status, said = self.command(*words, self.folder / "no")
            self.assertEqual(status, 2)
            self.assertRegex(said, f"^unlap: .*{message}")

    def test_refusals(self):
        for words, message in (
            (["clean"], "clean needs the whole graph"),
            (["merge", "--width", 20], "--width needs the whole graph"),
            (["check", "--for", "islands"], "--for islands needs the whole graph"),
            (["merge", "--sum", "ridres"], 'did you mean "riders"'),
            (["merge", "-o", self.folder], "exists"),
        ):
            status, said = self.command(
                words[0], self.source, "-o", self.folder / "no", "--source-id", "id", *words[1:]
            )
            self.assertEqual(status, 2)
            self.assertIn(message, said)
