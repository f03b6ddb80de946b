"""The plugin keeps up with the command, and keeps what it has released."""

import os
import re
import subprocess
import unittest

from unlap.algorithms import ALGORITHMS

from .support import algorithm

# The commands and flags that no algorithm offers, each with its reason.
NO_ALGORITHM = {"help": "QGIS shows its own", "completion": "it is for a shell"}
NEVER = {
    "--quiet": "the log takes every message",
    "--to": "the name of a destination tells its format",
    "--out-layer": "a destination names its layer",
    "--verbatim": "QGIS writes the CSV files of layers",
    "--onto-layer": "the base is a layer already",
    "--rings": "it is given for a polygon layer",
}
ONLY_CONVERT = {
    "--crs": "a layer has its system",
    "--bbox": "a layer has a filter and a selection",
    "--where": "a layer has a filter and a selection",
    **dict.fromkeys(
        ["--from", "--layer", "--geometry", "--polyline", "--decimal-comma", "--encoding"],
        "QGIS or unlap:convert has read the file",
    ),
}

RELEASED = {
    "separate": "GAP SIDE LANE_BY OFFSETS MAX_SHIFT STRICT JOIN JOIN_BY LIKE OUTPUT CONFLICTS "
    "SEPARABLE CROSSINGS",
    "merge": "DIRECTED NODE_CROSSINGS SUM FIRST MEAN MIN MAX LIST OUTPUT OVERLAP_LENGTH",
    "check": "FOR JOIN JOIN_BY LIKE CONFLICTS ORDERS PASSED CONFLICT_COUNT",
}


def help_text(*words: str) -> str:
    return subprocess.check_output([os.environ["UNLAP"], *words, "--help"], text=True)


class Flags(unittest.TestCase):
    def test_each_flag_is_offered_or_left_out_for_a_reason(self) -> None:
        listing = help_text().partition("Available Commands:\n")[2].partition("\n\n")[0]
        operations = {line.split()[0] for line in listing.splitlines()} - set(NO_ALGORITHM)
        self.assertEqual(operations, {a.operation for a in ALGORITHMS})
        for operation in operations:
            with self.subTest(operation):
                flags = set(re.findall(r"^  (?:-\w,|   ) (--\S+)", help_text(operation), re.M))
                offered = {
                    kind.spelling(name)
                    for a in ALGORITHMS
                    if a.operation == operation
                    for name, kind in a().kinds().items()
                    if name != "INPUT"
                }
                left_out = NEVER if operation == "convert" else NEVER | ONLY_CONVERT
                self.assertEqual(
                    flags - offered - set(left_out),
                    set(),
                    "add these to parameters.py and algorithms.py, or give a reason in this file",
                )
                self.assertEqual(offered - flags, set(), "the command has no such flags")

    def test_every_option_has_help_and_a_default(self) -> None:
        for a in ALGORITHMS:
            found = algorithm(a.id_)
            self.assertTrue(found.shortHelpString())
            for parameter in found.parameterDefinitions():
                name = parameter.name()
                self.assertTrue(parameter.help(), name)
                if name not in ("INPUT", "OUTPUT") and (a.id_, name) != ("match", "ONTO"):
                    self.assertTrue(parameter.checkValueIsAcceptable(None), name)

    def test_released_names_stay(self) -> None:
        for name, released in RELEASED.items():
            found = algorithm(name)
            names = {p.name() for p in found.parameterDefinitions()}
            names |= {output.name() for output in found.outputDefinitions()}
            self.assertLessEqual({"INPUT", "SNAP", "GROUP_BY", "PLOT", *released.split()}, names)
