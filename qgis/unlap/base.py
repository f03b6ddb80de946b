"""What the algorithms share: save the input, run the command, load its layers."""

from __future__ import annotations

import json
import shutil
import tempfile
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    Qgis,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsProcessingMultiStepFeedback,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFileDestination,
    QgsProcessingUtils,
    QgsWkbTypes,
)

from . import command, flags, layers

Values = dict[Any, Any]


def source(name: str, label: str, optional: bool = False) -> flags.Parameter:
    kinds = [Qgis.ProcessingSourceType.VectorLine, Qgis.ProcessingSourceType.VectorPolygon]
    return QgsProcessingParameterFeatureSource(name, label, kinds, optional=optional)


class Algorithm(QgsProcessingAlgorithm):
    """One of the command's operations. Each layer and option maps to a flag by its name."""

    operation: ClassVar[str]
    title: ClassVar[str]

    def name(self) -> str:
        return self.operation

    def displayName(self) -> str:
        return self.title

    def shortHelpString(self) -> str:
        paragraphs = (self.__doc__ or "").split("\n\n")
        return "\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)

    def tags(self) -> list[str]:
        return ["overlap", "lines", "routes", "network", "lanes", "offset", "duplicate"]

    def createInstance(self) -> Algorithm:
        return type(self)()

    def add(self, *parameters: flags.Parameter) -> None:
        for parameter in parameters:
            self.addParameter(parameter)

    def figures(self, passed: bool, report: Values) -> Values:
        """Return the outputs that are not files."""
        raise NotImplementedError

    def processAlgorithm(
        self,
        parameters: Values,
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> Values:
        steps = QgsProcessingMultiStepFeedback(3, feedback or QgsProcessingFeedback())
        folder = Path(tempfile.mkdtemp(dir=QgsProcessingUtils.tempFolder(context)))
        try:
            return Run(self, parameters, context, steps, folder).results()
        except command.Canceled:
            return {}
        finally:
            shutil.rmtree(folder, ignore_errors=True)  # on Windows, QGIS may still hold a file


class Run:
    """One run of an algorithm, with a folder for the files that it exchanges."""

    def __init__(
        self,
        algorithm: Algorithm,
        values: Values,
        context: QgsProcessingContext,
        feedback: QgsProcessingMultiStepFeedback,
        folder: Path,
    ) -> None:
        self.algorithm, self.values, self.context = algorithm, values, context
        self.feedback, self.folder = feedback, folder
        lines = self.source("INPUT")
        if lines is None:
            raise QgsProcessingException(algorithm.invalidSourceError(values, "INPUT"))
        self.lines: QgsProcessingFeatureSource = lines
        self.sinks: list[str] = []
        self.files: Values = {}

    def source(self, name: str) -> QgsProcessingFeatureSource | None:
        return self.algorithm.parameterAsSource(self.values, name, self.context)

    def path(self, name: str) -> Path:
        return self.folder / f"{name.lower()}.gpkg"

    def step(self, number: int, text: str) -> None:
        self.feedback.setCurrentStep(number)
        self.feedback.setProgressText(text)

    def results(self) -> Values:
        report = self.folder / "report.json"
        arguments = [command.find(), self.algorithm.operation, f"--report={report}"]
        self.step(0, "Reading the lines")
        arguments += self.layer_arguments()
        for parameter in self.algorithm.parameterDefinitions():
            arguments += self.arguments(parameter)

        self.step(1, "Running unlap")
        passed = command.run(arguments, self.feedback)

        self.step(2, "Loading the result")
        loaded = {name: self.load(name) for name in self.sinks}
        figures = self.algorithm.figures(passed, json.loads(report.read_bytes()))
        return self.files | loaded | figures

    def layer_arguments(self) -> list[str]:
        """Return what the input layer says of itself, which a user need not repeat."""
        crs, arguments = self.lines.sourceCrs(), []
        if crs.isValid():
            arguments.append("--crs=lonlat" if crs.isGeographic() else "--crs=planar")
        if QgsWkbTypes.geometryType(self.lines.wkbType()) == Qgis.GeometryType.Polygon:
            arguments.append("--rings")
        return arguments

    def arguments(self, parameter: flags.Parameter) -> list[str]:
        name = parameter.name()
        path = self.path(name)
        if isinstance(parameter, QgsProcessingParameterFeatureSource):
            if (features := self.source(name)) is None:
                return []
            layers.save(features, path, self.feedback)
            return [str(path) if name == "INPUT" else f"{flags.flag(name)}={path}"]
        if isinstance(parameter, QgsProcessingParameterFeatureSink):
            if not self.values.get(name):
                return []
            self.sinks.append(name)
            return [f"{flags.flag(name)}={path}"]
        arguments = flags.arguments(self.algorithm, parameter, self.values, self.context)
        if arguments and isinstance(parameter, QgsProcessingParameterFileDestination):
            self.files[name] = arguments[0].partition("=")[2]
        return arguments

    def load(self, name: str) -> str | None:
        """Copy a layer that the command wrote to its sink. After a "no", some are not written."""
        if not self.path(name).exists():
            return None
        written = layers.Written(self.path(name))
        kind = written.geometry_type(
            Qgis.WkbType.Point if name == "CONFLICTS" else Qgis.WkbType.LineString
        )
        sink, destination = self.algorithm.parameterAsSink(
            self.values,
            name,
            self.context,
            written.fields,
            kind,
            self.lines.sourceCrs(),
            written.sink_flags(),
        )
        if sink is None:
            raise QgsProcessingException(self.algorithm.invalidSinkError(self.values, name))
        written.copy(sink, QgsWkbTypes.isMultiType(kind), self.feedback)
        if hasattr(sink, "finalize"):  # since QGIS 3.42
            sink.finalize()
        elif not sink.flushBuffer():
            raise QgsProcessingException(f"Cannot write the features: {sink.lastError()}")
        return destination
