"""Carries features to the command and back, in GeoPackages."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeature,
    QgsFeatureIterator,
    QgsFeatureRequest,
    QgsFeatureSink,
    QgsFields,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsWkbTypes,
)

from .columns import Columns
from .command import stop_if_canceled


def each(features: QgsFeatureIterator) -> Iterator[QgsFeature]:
    while features.nextFeature(feature := QgsFeature()):
        yield feature


def watched(
    features: QgsFeatureIterator, count: int, feedback: QgsProcessingFeedback
) -> Iterator[QgsFeature]:
    for done, feature in enumerate(each(features)):
        stop_if_canceled(feedback)
        if done % 1000 == 0 and count > 0:
            feedback.setProgress(100 * done / count)
        yield feature


def save(
    source: QgsProcessingFeatureSource,
    path: Path,
    crs: QgsCoordinateReferenceSystem,
    context: QgsProcessingContext,
    feedback: QgsProcessingFeedback,
) -> None:
    """Write a source's features in a system, in their order, with curves made into segments."""
    transform = QgsCoordinateTransform(source.sourceCrs(), crs, context.transformContext())
    # QGIS calls a line of no length invalid, but unlap has a use for it.
    unchecked = Qgis.ProcessingFeatureSourceFlag.SkipGeometryValidityChecks

    def values(column: int) -> Iterator[object]:
        request = QgsFeatureRequest().setSubsetOfAttributes([column])
        return (feature[column] for feature in each(source.getFeatures(request, unchecked)))

    columns = Columns(source.fields(), values, QgsFields())
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    # A field must not be taken for the key, which unlap knows by such a name.
    key = "fid"
    while source.fields().lookupField(key) >= 0:
        key = "_" + key
    options.layerOptions = [f"FID={key}", "GEOMETRY_NAME=unlap_geometry", "SPATIAL_INDEX=NO"]
    writer = QgsVectorFileWriter.create(
        str(path),
        columns.fields,
        QgsWkbTypes.linearType(source.wkbType()),
        crs,
        context.transformContext(),
        options,
    )
    if writer is None or writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
        raise QgsProcessingException(f"Cannot write {path}: {writer and writer.errorMessage()}")
    features = source.getFeatures(QgsFeatureRequest(), unchecked)
    try:
        for feature in watched(features, source.featureCount(), feedback):
            geometry = feature.geometry()
            if QgsWkbTypes.isCurvedType(geometry.wkbType()):
                geometry.convertToStraightSegment()
            try:
                geometry.transform(transform)
            except QgsCsException as error:
                raise QgsProcessingException(
                    f"Feature {feature.id()} of {source.sourceName()} cannot be reprojected to "
                    f"{crs.userFriendlyIdentifier()}. Is the layer's coordinate system right?"
                ) from error
            if not writer.addFeature(columns.feature(feature, geometry)):
                raise QgsProcessingException(f"Feature {feature.id()}: {writer.errorMessage()}")
    finally:
        del writer  # closes the file


Shaping = Callable[[QgsGeometry], QgsGeometry]

# A stop's mark is a point or a line, and a layer of QGIS holds only one of these.
SHAPING: dict[str, Shaping] = {
    "STOPS": lambda mark: mark.interpolate(mark.length() / 2) if mark.length() else mark.centroid(),
    "STOP_BARS": lambda mark: mark if mark.length() else QgsGeometry(),
}


class Written:
    """A layer that the command wrote, without the GeoPackage's own key."""

    def __init__(self, path: Path, shape: str, sent: QgsFields, shaping: Shaping | None) -> None:
        """The shape is that of an empty layer. Features that shaping leaves none are left out."""
        self.layer, self.shaping = QgsVectorLayer(str(path), path.stem, "ogr"), shaping
        if not self.layer.isValid():
            raise QgsProcessingException(f"QGIS cannot read what unlap wrote to {path}.")
        keys = self.layer.primaryKeyAttributes()
        self.columns = Columns(self.layer.fields(), self.values, sent, without=keys)
        self.geometry_type = QgsWkbTypes.parseType(shape)
        if shaping is None:
            self.geometry_type = self.common_type(self.geometry_type)

    def values(self, column: int) -> Iterator[object]:
        request = QgsFeatureRequest().setSubsetOfAttributes([column])
        for feature in each(self.layer.getFeatures(request)):
            yield feature[column]

    def common_type(self, otherwise: Qgis.WkbType) -> Qgis.WkbType:
        """Return a type that holds every feature. A GeoPackage may mix single and multi."""
        features = each(self.layer.getFeatures(QgsFeatureRequest().setNoAttributes()))
        types = {f.geometry().wkbType() for f in features if f.hasGeometry()}
        common = min(types, default=otherwise)
        for holds, widen in (
            (QgsWkbTypes.isMultiType, QgsWkbTypes.multiType),
            (QgsWkbTypes.hasZ, QgsWkbTypes.addZ),
            (QgsWkbTypes.hasM, QgsWkbTypes.addM),
        ):
            if any(map(holds, types)):
                common = widen(common)
        return common

    def sink_flags(self) -> QgsFeatureSink.SinkFlags:
        """Ask for new keys if merging or cutting has left a field fid with repeats or nulls."""
        column = self.layer.fields().lookupField("fid")
        if column in self.columns.places:
            keys = {key for key in self.layer.uniqueValues(column) if isinstance(key, int)}
            if len(keys) < self.layer.featureCount():
                return QgsFeatureSink.SinkFlags(QgsFeatureSink.SinkFlag.RegeneratePrimaryKey)
        return QgsFeatureSink.SinkFlags()

    def copy(self, sink: QgsFeatureSink, feedback: QgsProcessingFeedback) -> None:
        multi = QgsWkbTypes.isMultiType(self.geometry_type)
        for read in watched(self.layer.getFeatures(), self.layer.featureCount(), feedback):
            geometry = read.geometry()
            if self.shaping and (geometry := self.shaping(geometry)).isNull():
                continue
            if multi:
                geometry.convertToMultiType()
            feature = self.columns.feature(read, geometry)
            if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                raise QgsProcessingException(f"Cannot write a feature: {sink.lastError()}")
