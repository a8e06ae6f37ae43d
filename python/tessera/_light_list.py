"""Keeps the lights of a scene equal to those of another library."""

from typing import Any

from . import _core
from ._scene import Scene
from ._settings import Settings


class LightList:
    """The lights of a scene. An update changes only those that differ from the previous list."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene._native
        self._lights: list[tuple[_core.LightId, dict[str, Any]]] = []

    def update(self, lights: list[dict[str, Any]]) -> None:
        """Each dictionary has fields of `Light`. Two with the same type must have the same keys."""
        if [fields["type"] for fields in lights] != [fields["type"] for _, fields in self._lights]:
            while self._lights:  # This order keeps that of the lights, and so the rounding of their sum.
                self._scene.remove(self._lights.pop()[0])
            for fields in lights:
                self._lights.append((self._scene.add_light(fields), fields))
        for index, fields in enumerate(lights):
            light, previous = self._lights[index]
            if fields != previous:
                self._scene.update(light, fields)
                self._lights[index] = light, fields

    @property
    def shadow_settings(self) -> Settings:
        """The settings that trace the shadows of these lights and nothing else, if any light casts them."""
        if any(fields["casts_shadows"] for _, fields in self._lights):
            return {"mode": "hybrid", "reflections": False, "environment_rays": 0}
        return {}
