"""Processing parameters that stand for the command's flags.

A parameter has its flag's name, in capitals. One that is left unset adds no
flag, so the command's own default applies.
"""

import csv
import io
from typing import Any

from qgis.core import (
    Qgis,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsVariantUtils,
)

Parameter = QgsProcessingParameterDefinition


def described(parameter: Parameter, text: str, advanced: bool = False) -> Parameter:
    parameter.setHelp(text)
    if advanced:
        parameter.setFlags(parameter.flags() | Qgis.ProcessingParameterFlag.Advanced)
    return parameter


def distance(name: str, label: str) -> Parameter:
    # Not a distance parameter, which would offer degrees where unlap takes metres.
    return QgsProcessingParameterNumber(
        name, label, Qgis.ProcessingNumberParameterType.Double, optional=True, minValue=0
    )


def choice(name: str, label: str, *options: str) -> Parameter:
    return QgsProcessingParameterEnum(name, label, options, optional=True, usesStaticStrings=True)


def switch(name: str, label: str) -> Parameter:
    return QgsProcessingParameterBoolean(name, label, defaultValue=False)


def fields(name: str, label: str, multiple: bool = True) -> Parameter:
    return QgsProcessingParameterField(
        name, label, parentLayerParameterName="INPUT", allowMultiple=multiple, optional=True
    )


def file(name: str, label: str, kinds: str) -> Parameter:
    return QgsProcessingParameterFileDestination(
        name, label, kinds, optional=True, createByDefault=False
    )


def flag(name: str) -> str:
    return "--" + name.lower().replace("_", "-")


def arguments(
    algorithm: QgsProcessingAlgorithm,
    parameter: Parameter,
    values: dict[Any, Any],
    context: QgsProcessingContext,
) -> list[str]:
    """Return the flag for one of the parameters made above, or nothing."""
    name = parameter.name()
    if QgsVariantUtils.isNull(values.get(name)) or values[name] == "":
        return []
    if isinstance(parameter, QgsProcessingParameterBoolean):
        return [flag(name)] if algorithm.parameterAsBoolean(values, name, context) else []
    if isinstance(parameter, QgsProcessingParameterNumber):
        text = repr(algorithm.parameterAsDouble(values, name, context))
    elif isinstance(parameter, QgsProcessingParameterField) and parameter.allowMultiple():
        row = io.StringIO()  # the command reads a list as a CSV row, so a name may hold a comma
        csv.writer(row).writerow(algorithm.parameterAsStrings(values, name, context))
        text = row.getvalue().removesuffix("\r\n")
    elif isinstance(parameter, QgsProcessingParameterFileDestination):
        text = algorithm.parameterAsFileOutput(values, name, context)
    else:
        text = algorithm.parameterAsString(values, name, context)
    return [f"{flag(name)}={text}"] if text else []
