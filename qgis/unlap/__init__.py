"""A QGIS Processing provider that runs the unlap command."""

from .provider import Plugin


def classFactory(_iface: object) -> Plugin:
    """Return the plugin. QGIS calls this by name."""
    return Plugin()
