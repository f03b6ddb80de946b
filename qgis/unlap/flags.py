"""The kinds of parameter: how Processing shows each, and how the command is told its value.

One that is left unset adds no flag, so the command's own default applies.
"""

from __future__ import annotations

import csv
import io
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import (
    Qgis,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameters,
    QgsProcessingParameterScale,
    QgsProcessingParameterString,
    QgsProcessingParameterVectorDestination,
)

if TYPE_CHECKING:
    from .run import Run

Parameter = QgsProcessingParameterDefinition


def row(items: list[str]) -> list[str]:
    """Spell a list as the command reads it: as a CSV row, so that a name may hold a comma."""
    text = io.StringIO()
    csv.writer(text).writerow(items)
    return [text.getvalue().removesuffix("\r\n")]


@dataclass
class Kind:
    label: str
    help: str

    def spelling(self, name: str) -> str:
        return getattr(self, "flag", "") or "--" + name.lower().replace("_", "-")

    def define(self, name: str) -> Parameter:
        raise NotImplementedError

    def texts(self, run: Run, parameter: Parameter) -> list[str]:
        """Return the flag's value for each time that it is given."""
        return [QgsProcessingParameters.parameterAsString(parameter, run.values, run.context)]


class Switch(Kind):
    def define(self, name: str) -> Parameter:
        return QgsProcessingParameterBoolean(name, self.label, defaultValue=False)

    def texts(self, run: Run, parameter: Parameter) -> list[str]:
        on = QgsProcessingParameters.parameterAsBoolean(parameter, run.values, run.context)
        return ["true"] if on else []


class Number(Kind):
    def define(self, name: str) -> Parameter:
        return QgsProcessingParameterNumber(name, self.label, optional=True, minValue=1)

    def texts(self, run: Run, parameter: Parameter) -> list[str]:
        number = QgsProcessingParameters.parameterAsDouble(parameter, run.values, run.context)
        return [repr(number).removesuffix(".0")]


class Distance(Number):
    def define(self, name: str) -> Parameter:
        # Not a distance parameter, which would offer degrees where unlap takes metres.
        double = Qgis.ProcessingNumberParameterType.Double
        return QgsProcessingParameterNumber(name, self.label, double, optional=True, minValue=0)


@dataclass
class Scale(Number):
    default: int | None = None

    def define(self, name: str) -> Parameter:
        return QgsProcessingParameterScale(name, self.label, self.default, not self.default)


@dataclass
class Text(Kind):
    default: str | None = None
    repeated: bool = False

    def define(self, name: str) -> Parameter:
        return QgsProcessingParameterString(name, self.label, self.default, self.repeated, True)

    def texts(self, run: Run, parameter: Parameter) -> list[str]:
        return [line.strip() for line in super().texts(run, parameter)[0].splitlines()]


@dataclass
class Choice(Kind):
    options: tuple[str, ...]
    multiple: bool = False

    def define(self, name: str) -> Parameter:
        return QgsProcessingParameterEnum(
            name, self.label, self.options, self.multiple, optional=True, usesStaticStrings=True
        )

    def texts(self, run: Run, parameter: Parameter) -> list[str]:
        # parameterAsEnumStrings would answer a misspelt option with the default.
        chosen = run.values[parameter.name()]
        return row(chosen) if isinstance(chosen, list) else super().texts(run, parameter)


@dataclass
class Fields(Kind):
    of: str = "INPUT"
    multiple: bool = True
    flag: str = ""

    def define(self, name: str) -> Parameter:
        return QgsProcessingParameterField(
            name, self.label, None, self.of, allowMultiple=self.multiple, optional=True
        )

    def texts(self, run: Run, parameter: Parameter) -> list[str]:
        if not self.multiple:
            return super().texts(run, parameter)
        return row(QgsProcessingParameters.parameterAsStrings(parameter, run.values, run.context))


class LaneFields(Fields):
    def texts(self, run: Run, parameter: Parameter) -> list[str]:
        # This flag takes no quotes: the command tells the commas apart by the layer's fields.
        names = QgsProcessingParameters.parameterAsStrings(parameter, run.values, run.context)
        return [",".join(names)]


class Extent(Kind):
    def define(self, name: str) -> Parameter:
        return QgsProcessingParameterExtent(name, self.label, optional=True)

    def texts(self, run: Run, parameter: Parameter) -> list[str]:
        box = QgsProcessingParameters.parameterAsExtent(parameter, run.values, run.context, run.crs)
        return [f"{box.xMinimum()},{box.yMinimum()},{box.xMaximum()},{box.yMaximum()}"]


@dataclass
class FileIn(Kind):
    formats: str
    required: bool = False

    def define(self, name: str) -> Parameter:
        return QgsProcessingParameterFile(
            name, self.label, optional=not self.required, fileFilter=self.formats
        )

    def texts(self, run: Run, parameter: Parameter) -> list[str]:
        path = Path(QgsProcessingParameters.parameterAsFile(parameter, run.values, run.context))
        # A dialog picks a file or a folder, never either.
        in_feed = path.suffix == ".txt" and path.with_name("trips.txt").exists()
        return [str((path.parent if in_feed else path).absolute())]


@dataclass
class FileOut(Kind):
    formats: str
    required: bool = False

    def define(self, name: str) -> Parameter:
        return QgsProcessingParameterFileDestination(
            name, self.label, self.formats, None, not self.required, self.required
        )

    def texts(self, run: Run, parameter: Parameter) -> list[str]:
        path = QgsProcessingParameters.parameterAsFileOutput(parameter, run.values, run.context)
        run.files[parameter.name()] = path
        return [path]


class LayerFile(Kind):
    """A layer that the command writes in its place, where a LayerOut is copied."""

    def define(self, name: str) -> Parameter:
        return QgsProcessingParameterVectorDestination(name, self.label)

    def texts(self, run: Run, parameter: Parameter) -> list[str]:
        path = QgsProcessingParameters.parameterAsOutputLayer(parameter, run.values, run.context)
        run.files[parameter.name()] = path
        return [path]


@dataclass
class LayerIn(Kind):
    required: bool = False

    def define(self, name: str) -> Parameter:
        shapes = [Qgis.ProcessingSourceType.VectorLine, Qgis.ProcessingSourceType.VectorPolygon]
        return QgsProcessingParameterFeatureSource(
            name, self.label, shapes, optional=not self.required
        )

    def texts(self, run: Run, parameter: Parameter) -> list[str]:
        return [str(run.send(parameter.name()))]


@dataclass
class LayerOut(Kind):
    shape: str = "LineString"
    required: bool = False
    by_default: bool = False
    flag: str = ""

    def define(self, name: str) -> Parameter:
        types = Qgis.ProcessingSourceType
        return QgsProcessingParameterFeatureSink(
            name,
            self.label,
            types.VectorPoint if self.shape == "Point" else types.VectorLine,
            optional=not self.required,
            createByDefault=self.required or self.by_default,
        )

    def texts(self, run: Run, parameter: Parameter) -> list[str]:
        run.sinks[parameter.name()] = self
        return [str(run.path(self.spelling(parameter.name())))]
