"""Converts OpenGL's fixed-function lights."""

import math
from typing import Any, NamedTuple

import mujoco
import numpy as np

from .._arrays import Array

_SPOT, _DIRECTIONAL, _POINT, _IMAGE = range(4)  # These are the values of mjtLightType, which MuJoCo 3.3.0 lacks.
_AMBIENT_WITHOUT_LIGHTS = 0.3

# Tessera's cone is the best fit to cos(angle) ** exponent if it ends where 1 - cos(angle) is this over the exponent.
_CONE_FIT = 2.7


class Lighting(NamedTuple):
    lights: list[dict[str, Any]]
    """The fields of each `ts.Light`."""
    ambient: list[float]
    specular_ratio: float
    """The strength of highlights relative to diffuse light. Tessera has it in the materials, not in each light."""

    def on_planes(self, normals: Array) -> Array:
        """Returns the (N, 3) light that is the same all over planes with these normals."""
        total = np.tile(self.ambient, (len(normals), 1))
        for light in self.lights:
            if light["type"] == "directional":
                total += np.outer(np.maximum(-(normals @ light["direction"]), 0), light["color"])
        return total


def _cone(cutoff: float, exponent: float) -> dict[str, float]:
    at_cutoff = math.cos(math.radians(min(max(cutoff, 0.01), 90)))
    outer = max(at_cutoff, 1 - _CONE_FIT / max(exponent, 1e-6))
    inner = 1 + (outer - 1) * 0.99 * at_cutoff ** max(exponent, 0)  # The edge is as hard as it is bright.
    return {"inner_angle": math.degrees(math.acos(inner)), "outer_angle": math.degrees(math.acos(outer))}


def lighting_of(scene: mujoco.MjvScene) -> Lighting:
    lights = []
    ambient = [0.0 if scene.nlight > 0 else _AMBIENT_WITHOUT_LIGHTS] * 3
    diffuse = specular = 0.0
    for light in scene.lights[: scene.nlight]:
        kind = int(light.type if hasattr(light, "type") else light.directional)
        if kind == _IMAGE:
            continue
        color = [max(channel, 0) for channel in light.diffuse.tolist()]
        ambient = [total + max(own, 0) for total, own in zip(ambient, light.ambient.tolist(), strict=True)]
        diffuse, specular = diffuse + sum(color), specular + sum(light.specular.tolist())
        direction = light.dir.tolist()
        if not any(color) or not any(direction):  # The direction is 0 before the first `mj_forward`.
            continue
        # OpenGL's diffuse term lacks the 1 / pi of a BRDF.
        fields = {"color": color, "intensity": math.pi, "casts_shadows": bool(light.castshadow)}
        if kind != _POINT:
            fields["direction"] = direction
        if kind != _DIRECTIONAL:
            fields |= {"position": light.pos.tolist(), "attenuation": light.attenuation.tolist()}
        if kind == _SPOT:
            fields |= _cone(light.cutoff, light.exponent)
        lights.append(fields | {"type": ("spot", "directional", "point")[kind]})
    return Lighting(lights, ambient, max(specular, 0) / diffuse if diffuse > 0 else 0)
