"""Makes a Processing algorithm of the names that a subclass lists."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    Qgis,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingMultiStepFeedback,
    QgsProcessingOutputBoolean,
    QgsProcessingOutputNumber,
    QgsProcessingUtils,
)

from . import command
from .flags import Fields, Kind, LayerIn, Text
from .parameters import PARAMETERS
from .run import Run, Values

# The outputs that are not files: their type, their label, and how a report gives them.
FIGURES: dict[str, tuple[Any, str, Any]] = {
    "PASSED": (QgsProcessingOutputBoolean, "The check passed", lambda r: r["passed"]),
    "SEPARABLE": (QgsProcessingOutputBoolean, "No lines need cross", lambda r: r["separable"]),
    "CONFLICT_COUNT": (QgsProcessingOutputNumber, "Conflicts", lambda r: len(r["conflicts"])),
    "CROSSINGS": (
        QgsProcessingOutputNumber,
        "Crossings in the lanes",
        lambda r: r["crossings"] if r["passed"] else None,
    ),
    "OVERLAP_LENGTH": (QgsProcessingOutputNumber, "Overlap", lambda r: r["overlap_length"]),
    "COMPONENTS": (QgsProcessingOutputNumber, "Components", lambda r: r["after"]["components"]),
    "DEAD_ENDS": (QgsProcessingOutputNumber, "Dead ends", lambda r: r["after"]["dead_ends"]),
    "PLACED": (QgsProcessingOutputNumber, "Share that found a road", lambda r: r["placed"]),
}


class Algorithm(QgsProcessingAlgorithm):
    """One use of one of the command's operations."""

    id_: ClassVar[str]
    operation: ClassVar[str]
    title: ClassVar[str]
    # These are keys of PARAMETERS and of FIGURES, with spaces between them.
    usual: ClassVar[str]
    advanced: ClassVar[str]
    outputs: ClassVar[str]
    figures: ClassVar[str] = ""
    in_degrees: ClassVar[bool] = False

    def name(self) -> str:
        return self.id_

    def displayName(self) -> str:
        return self.title

    def shortHelpString(self) -> str:
        paragraphs = (self.__doc__ or "").split("\n\n")
        return "\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)

    def tags(self) -> list[str]:
        return ["overlap", "lines", "routes", "network", "lanes", "offset", "duplicate", "topology"]

    def createInstance(self) -> Algorithm:
        return type(self)()

    def kinds(self) -> dict[str, Kind]:
        """Return the parameters by their names."""
        keys = f"{self.usual} {self.advanced} {self.outputs}".split()
        kinds = {key.partition("/")[0]: PARAMETERS[key] for key in keys}
        for name, kind in kinds.items():
            if isinstance(kind, Fields) and not isinstance(kinds[kind.of], LayerIn):
                kinds[name] = Text(kind.label, kind.help)  # QGIS cannot list a file's fields
        return kinds

    def initAlgorithm(self, configuration: Values | None = None) -> None:
        advanced = [key.partition("/")[0] for key in self.advanced.split()]
        for name, kind in self.kinds().items():
            parameter = kind.define(name)
            parameter.setHelp(kind.help)
            if name in advanced:
                parameter.setFlags(parameter.flags() | Qgis.ProcessingParameterFlag.Advanced)
            self.addParameter(parameter)
        for name in self.figures.split():
            output, label, _ = FIGURES[name]
            self.addOutput(output(name, label))

    def processAlgorithm(
        self,
        parameters: Values,
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> Values:
        steps = QgsProcessingMultiStepFeedback(3, feedback or QgsProcessingFeedback())
        folder = Path(tempfile.mkdtemp(dir=QgsProcessingUtils.tempFolder(context)))
        try:
            results, report = Run(self, parameters, context, steps, folder).results()
        except command.Canceled:
            return {}
        finally:
            shutil.rmtree(folder, ignore_errors=True)  # on Windows, QGIS may still hold a file
        return results | {name: FIGURES[name][2](report) for name in self.figures.split()}
