"""Gives fields the types that a file cannot tell."""

from __future__ import annotations

import json
from collections.abc import Callable, Container, Iterable
from typing import Any

from qgis.core import QgsFeature, QgsField, QgsFields, QgsGeometry, QgsVariantUtils
from qgis.PyQt.QtCore import QMetaType

Type = QMetaType.Type

# The type of a list's field and of its items, for the items that it may hold.
LISTS = (
    ({str}, Type.QStringList, Type.QString),
    ({int}, Type.QVariantList, Type.LongLong),
    ({int, float}, Type.QVariantList, Type.Double),
)


class Columns:
    """Some fields of a layer, in types that hold all their values."""

    def __init__(
        self,
        fields: QgsFields,
        values: Callable[[int], Iterable[Any]],
        sent: QgsFields,
        without: Container[int] = (),
    ) -> None:
        """Values are read only for JSON. Times that became text get the types that were sent."""
        self.places = [i for i in range(fields.count()) if i not in without]
        self.fields = QgsFields()
        self.converted: list[tuple[int, Callable[[Any], Any]]] = []
        for i in self.places:
            field, before = fields.at(i), sent.indexOf(fields.at(i).name())
            if field.typeName() == "JSON":
                field = holding(
                    field.name(), [v for v in values(i) if not QgsVariantUtils.isNull(v)]
                )
                if field.type() == Type.QString:
                    self.converted.append((i, as_text))
            elif field.typeName() == "String" and before >= 0 and sent.at(before).isDateOrTime():
                field = sent.at(before)
                self.converted.append((i, field.convertCompatible))
            self.fields.append(field)

    def feature(self, read: QgsFeature, geometry: QgsGeometry) -> QgsFeature:
        feature, values = QgsFeature(self.fields), read.attributes()
        for i, convert in self.converted:
            values[i] = None if QgsVariantUtils.isNull(values[i]) else convert(values[i])
        feature.setAttributes([values[i] for i in self.places])
        feature.setGeometry(geometry)
        return feature


def holding(name: str, values: list[Any]) -> QgsField:
    """Return a field for JSON values. QGIS guesses a type, and refuses those that differ."""
    if all(isinstance(value, dict) for value in values):
        return QgsField(name, Type.QVariantMap)
    if all(isinstance(value, list) for value in values):
        items = {type(item) for value in values for item in value}
        for allowed, kind, item_kind in LISTS:
            if items <= allowed:
                return QgsField(name, kind, subType=item_kind)
    return QgsField(name, Type.QString)


def as_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    return json.dumps(value, ensure_ascii=False, default=lambda _null: None)
