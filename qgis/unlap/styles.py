"""Styles the layers of a route map when QGIS loads them, true to the map's scale."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import (
    Qgis,
    QgsLineSymbol,
    QgsMapLayer,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProperty,
    QgsSimpleLineSymbolLayer,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsSymbolLayer,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsUnitTypes,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

# Widths, in gaps. A little of the ground shows between lanes, and a stop covers its lane.
LANE, STOP, STOP_INSIDE = 0.8, 1.3, 0.9
INK = "#222222"
LABEL_POINTS = 7


def stroke(color: str, width: float) -> QgsSymbolLayer:
    made = QgsSimpleLineSymbolLayer.create(
        {"color": color, "width": str(width), "capstyle": "round", "joinstyle": "round"}
    )
    assert made
    return made


def lanes(layer: QgsVectorLayer, gap: float) -> QgsSymbol:
    line = stroke("#555555", LANE * gap)
    if layer.fields().lookupField("color") >= 0:
        line.setDataDefinedProperty(
            QgsSymbolLayer.Property.StrokeColor, QgsProperty.fromField("color")
        )
    return QgsLineSymbol([line])


def bars(_layer: QgsVectorLayer, gap: float) -> QgsSymbol:
    return QgsLineSymbol([stroke(INK, STOP * gap), stroke("white", STOP_INSIDE * gap)])


def stops(layer: QgsVectorLayer, gap: float) -> QgsSymbol:
    halo, text, labels = QgsTextBufferSettings(), QgsTextFormat(), QgsPalLayerSettings()
    halo.setEnabled(True)
    halo.setSize(0.5)
    text.setBuffer(halo)
    text.setSize(LABEL_POINTS)
    labels.setFormat(text)
    labels.fieldName, labels.dist = "name", STOP * gap
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)
    dot = QgsMarkerSymbol.createSimple(
        {
            "color": "white",
            "size": str((STOP + STOP_INSIDE) / 2 * gap),
            "outline_color": INK,
            "outline_width": str((STOP - STOP_INSIDE) / 2 * gap),
        }
    )
    assert dot
    return dot


class Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(
        self, symbol: Callable[[QgsVectorLayer, float], QgsSymbol], scale: float, gap: float
    ) -> None:
        super().__init__()
        self.symbol, self.scale, self.gap = symbol, scale, gap

    def postProcessLayer(
        self,
        layer: QgsMapLayer | None,
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback | None,
    ) -> None:
        if isinstance(layer, QgsVectorLayer) and layer.geometryType() != Qgis.GeometryType.Polygon:
            units = (
                Qgis.DistanceUnit.Meters if layer.crs().isGeographic() else layer.crs().mapUnits()
            )
            size = QgsUnitTypes.fromUnitToUnitFactor(units, Qgis.DistanceUnit.Millimeters)
            renderer = QgsSingleSymbolRenderer(self.symbol(layer, self.gap * size / self.scale))
            renderer.setReferenceScale(self.scale)
            layer.setRenderer(renderer)


# QGIS does not keep a post-processor's Python half alive.
STYLERS: list[Styler] = []


def on_loading(
    destinations: dict[str, Any], context: QgsProcessingContext, scale: float, gap: float
) -> None:
    """Have those layers styled that the user asked to load. The gap is on the ground."""
    from_below = ("OUTPUT", lanes), ("STOPS", stops), ("STOP_BARS", bars)
    for order, (name, symbol) in enumerate(from_below):
        if destinations.get(name) and context.willLoadLayerOnCompletion(destinations[name]):
            STYLERS.append(Styler(symbol, scale, gap))
            details = context.layerToLoadOnCompletionDetails(destinations[name])
            details.setPostProcessor(STYLERS[-1])
            details.layerSortKey = order
