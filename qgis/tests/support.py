"""Runs the algorithms in QGIS, with the real command. Start the tests with go test."""

from __future__ import annotations

import atexit
import os
import tempfile
import unittest
from pathlib import Path
from typing import Any

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)

import unlap
from unlap.layers import each

APPLICATION = QgsApplication([], False)
APPLICATION.initQgis()
ProcessingConfig.initialize()
PLUGIN = unlap.classFactory(None)
PLUGIN.initGui()
atexit.register(PLUGIN.unload)

SAMPLES = Path(os.environ["UNLAP_SAMPLES"])

STREET = ["LineString (0 0, 100 0)", "LineString (100 0, 0 0)"]
SWAP = [
    "LineString (0 20, 20 0, 80 0, 100 -20)",
    "LineString (0 -20, 20 0, 80 0, 100 20)",
]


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
        self.cancel_at_warning = False

    def pushWarning(self, warning: str | None) -> None:
        self.warnings.append(warning)
        if self.cancel_at_warning:
            self.cancel()


class Case(unittest.TestCase):
    def setUp(self) -> None:
        self.context, self.feedback = QgsProcessingContext(), Feedback()
        self.context.setProject(QgsProject.instance())
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def attempt(self, name: str, **values: Any) -> tuple[dict[str, Any], bool]:
        if name not in ("check", "tiles", "routetiles"):
            values.setdefault("OUTPUT", "memory:")
        results, ok = algorithm(name).run(values, self.context, self.feedback)
        return {str(key): value for key, value in results.items()}, bool(ok)

    def succeed(self, name: str, **values: Any) -> dict[str, Any]:
        results, ok = self.attempt(name, **values)
        self.assertTrue(ok, self.feedback.textLog())
        # A dialog and qgis_process ask this first, but run does not.
        values.setdefault("OUTPUT", "memory:")
        self.assertTrue(*algorithm(name).checkParameterValues(values, self.context))
        return results

    def refuse(self, message: str, name: str, **values: Any) -> None:
        self.assertFalse(self.attempt(name, **values)[1])
        self.assertIn(message, self.feedback.textLog())

    def result(self, results: dict[str, Any], name: str = "OUTPUT") -> QgsVectorLayer:
        found = QgsProcessingUtils.mapLayerFromString(results[name], self.context)
        assert isinstance(found, QgsVectorLayer)
        return found
