"""One run of an algorithm: save its layers, run the command, load what it wrote."""

from __future__ import annotations

import json
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsFields,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingMultiStepFeedback,
    QgsVariantUtils,
    QgsWkbTypes,
)

from . import command, layers, styles
from .flags import LayerIn, LayerOut, Parameter

if TYPE_CHECKING:
    from .base import Algorithm

Values = dict[Any, Any]

# This says nothing of the user's result, whose fields get their types back.
AS_TEXT = re.compile(r"warning: \S+\.scratch\.gpkg: the .* are written as (JSON )?text")


class Run:
    """Holds the values, and a folder for the files that the run exchanges."""

    def __init__(
        self,
        algorithm: Algorithm,
        values: Values,
        context: QgsProcessingContext,
        feedback: QgsProcessingMultiStepFeedback,
        folder: Path,
    ) -> None:
        self.algorithm, self.values, self.context = algorithm, values, context
        self.feedback, self.folder, self.kinds = feedback, folder, algorithm.kinds()
        self.lines = self.source("INPUT") if isinstance(self.kinds["INPUT"], LayerIn) else None
        # The system that the command works in. Feeds, OpenStreetMap and tiles have no other.
        self.crs = QgsCoordinateReferenceSystem("EPSG:4326")
        if self.lines is not None and not algorithm.in_degrees:
            self.crs = self.lines.sourceCrs()
        self.sent = QgsFields()
        self.sinks: dict[str, LayerOut] = {}
        self.files: Values = {}

    def source(self, name: str) -> QgsProcessingFeatureSource:
        source = self.algorithm.parameterAsSource(self.values, name, self.context)
        if source is None:
            raise QgsProcessingException(self.algorithm.invalidSourceError(self.values, name))
        return source

    def path(self, name: str) -> Path:
        return self.folder / f"{name.lstrip('-').upper()}.scratch.gpkg"

    def step(self, number: int, text: str) -> None:
        self.feedback.setCurrentStep(number)
        self.feedback.setProgressText(text)

    def results(self) -> tuple[Values, Values]:
        """Return the files and layers by their names, and the report, with "passed" added."""
        arguments = [command.find(), self.algorithm.operation]
        self.step(0, "Reading the lines")
        arguments += self.layer_arguments()
        for parameter in self.algorithm.parameterDefinitions():
            arguments += [word for word in self.arguments(parameter) if word not in arguments]
        path = Path(self.files.get("REPORT") or self.folder / "report.json")
        if "REPORT" in self.kinds and not self.files.get("REPORT"):
            arguments.append(f"--report={path}")

        self.step(1, "Running unlap")
        passed = command.run(arguments, self.folder / "log.txt", self.feedback, self.reword)
        report = json.loads(path.read_bytes()) if "REPORT" in self.kinds else {}

        self.step(2, "Loading the result")
        loaded = {name: self.load(name, kind) for name, kind in self.sinks.items()}
        if self.is_set("SCALE") and not self.is_on("OFFSETS"):
            scale = self.algorithm.parameterAsDouble(self.values, "SCALE", self.context)
            styles.on_loading(loaded, self.context, scale, report["gap"])
        return self.files | loaded, report | {"passed": passed}

    def is_set(self, name: str) -> bool:
        parameter = self.algorithm.parameterDefinition(name)
        if parameter is None:
            return False
        value = self.values.get(name)
        if QgsVariantUtils.isNull(value):
            value = parameter.defaultValue()
        return not (QgsVariantUtils.isNull(value) or value in ("", []))

    def is_on(self, name: str) -> bool:
        return bool(self.algorithm.parameterAsBoolean(self.values, name, self.context))

    def layer_arguments(self) -> list[str]:
        """Return what the input layer says of itself, which a user need not repeat."""
        if self.lines is None:
            return []
        arguments = []
        if self.lines.sourceCrs().isValid():
            arguments.append("--crs=lonlat" if self.crs.isGeographic() else "--crs=planar")
        elif self.algorithm.in_degrees:
            raise QgsProcessingException("The layer has no coordinate system. Assign it one.")
        if QgsWkbTypes.geometryType(self.lines.wkbType()) == Qgis.GeometryType.Polygon:
            arguments.append("--rings")
        return arguments

    def arguments(self, parameter: Parameter) -> list[str]:
        name, kind = parameter.name(), self.kinds[parameter.name()]
        if not self.is_set(name):
            return []
        prefix = "" if name == "INPUT" else kind.spelling(name) + "="
        return [prefix + text for text in kind.texts(self, parameter) if text]

    def send(self, name: str) -> Path:
        """Save a layer for the command, in the system that it works in."""
        source = self.source(name)
        own = source.sourceCrs()
        if own.isValid() and self.crs.isValid() and own != self.crs:
            self.feedback.pushInfo(f"{name} is reprojected to {self.crs.userFriendlyIdentifier()}.")
        layers.save(source, self.path(name), self.crs, self.context, self.feedback)
        self.sent.extend(source.fields())
        return self.path(name)

    def reword(self, line: str) -> str:
        """Call scratch files by their parameters, and say where the dialog has a flag."""
        line = line.replace(f"{self.folder}{os.sep}", "")
        if AS_TEXT.match(line):
            return ""
        line = line.replace(".scratch.gpkg", "")
        if line.startswith(("warning: ", "hint: ", "unlap: ")):
            named = re.findall(r"--[a-z-]+", line)
            for name, kind in self.kinds.items():
                if (flag := kind.spelling(name)) in named:
                    line += f' [{flag} is "{kind.label}"]'
        return line

    def load(self, name: str, kind: LayerOut) -> str | None:
        """Copy a layer that the command wrote to its sink. After a "no", some are not written."""
        path = self.path(kind.spelling(name))
        if not path.exists():
            return None
        sent = self.sent if name in ("OUTPUT", "UNMATCHED") else QgsFields()
        written = layers.Written(path, kind.shape, sent, layers.SHAPING.get(name))
        sink, destination = self.algorithm.parameterAsSink(
            self.values,
            name,
            self.context,
            written.columns.fields,
            written.geometry_type,
            self.crs,
            written.sink_flags(),
        )
        if sink is None:
            raise QgsProcessingException(self.algorithm.invalidSinkError(self.values, name))
        written.copy(sink, self.feedback)
        if hasattr(sink, "finalize"):  # since QGIS 3.42
            sink.finalize()
        elif not sink.flushBuffer():
            raise QgsProcessingException(f"Cannot write the features: {sink.lastError()}")
        return destination
