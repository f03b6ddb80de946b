"""Registers the algorithms and the setting with Processing."""

from __future__ import annotations

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsApplication, QgsProcessingProvider

from .algorithms import ALGORITHMS
from .command import SETTING


class Provider(QgsProcessingProvider):
    """The toolbox's group "unlap"."""

    def id(self) -> str:
        return "unlap"

    def name(self) -> str:
        return "unlap"

    def load(self) -> bool:
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        ProcessingConfig.addSetting(
            Setting(self.name(), SETTING, "Path of the unlap command", "", valuetype=Setting.FILE)
        )
        ProcessingConfig.readSettings()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.removeSetting(SETTING)

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())


class Plugin:
    """The desktop calls initGui, and qgis_process calls initProcessing."""

    def __init__(self) -> None:
        self.provider: Provider | None = None

    def initProcessing(self) -> None:
        if self.provider is None and (registry := QgsApplication.processingRegistry()):
            self.provider = Provider()
            registry.addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self.provider is not None and (registry := QgsApplication.processingRegistry()):
            registry.removeProvider(self.provider)
            self.provider = None
