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


UniformTerm = tuple[int, list[float], list[float], list[float]]
"""A light's rendering pass in MuJoCo, its ambient and its diffuse colour, and the direction of a directional light."""


class Lighting(NamedTuple):
    lights: list[dict[str, Any]]
    """The fields of each `ts.Light`."""
    ambient: list[float]
    specular_ratio: float
    """The strength of highlights relative to diffuse light. Tessera has it in the materials, not in each light."""
    uniform_terms: list[UniformTerm]

    def on_planes(self, normals: Array) -> Array:
        """Returns the light that is the same all over planes with these normals, as (passes, N, 3)."""
        passes = np.zeros((len(self.uniform_terms) + 1, len(normals), 3))
        for index, ambient, color, direction in self.uniform_terms:
            passes[index] += np.maximum(-(normals @ direction), 0)[:, None] * color + ambient
        return passes


def _cone(cutoff: float, exponent: float) -> dict[str, float]:
    at_cutoff = math.cos(math.radians(max(cutoff, 0.01)))
    outer = max(at_cutoff, 1 - _CONE_FIT / max(exponent, 1e-6))
    inner = 1 + (outer - 1) * 0.99 * at_cutoff ** max(exponent, 0)  # The edge is as hard as it is bright.
    return {"inner_angle": math.degrees(math.acos(inner)), "outer_angle": math.degrees(math.acos(outer))}


def _fields(model: mujoco.MjModel, light: mujoco.MjvLight, kind: int) -> dict[str, Any]:
    if kind == _DIRECTIONAL:
        return {"type": "directional", "shadows_start_at_position": True}
    attenuation = light.attenuation.tolist()
    if kind == _POINT and 0 <= light.id < model.nlight:  # MuJoCo copies it only for spot lights.
        attenuation = model.light_attenuation[light.id].tolist()
    fields = {"attenuation": attenuation if min(attenuation) >= 0 and any(attenuation) else [1, 0, 0]}
    if kind == _POINT or light.cutoff > 90:
        return fields | {"type": "point"}
    return fields | {"type": "spot"} | _cone(light.cutoff, light.exponent)


def lighting_of(model: mujoco.MjModel, scene: mujoco.MjvScene) -> Lighting:
    has_shadows = scene.flags[mujoco.mjtRndFlag.mjRND_SHADOW] and model.vis.quality.shadowsize > 0
    lights = []
    terms: list[UniformTerm] = []
    diffuse = specular = 0.0
    for light in scene.lights[: scene.nlight]:
        kind = int(light.type if hasattr(light, "type") else light.directional)
        position, direction = light.pos.tolist(), light.dir.tolist()
        if kind == _IMAGE or not math.isfinite(sum(position + direction)):  # A simulation may have diverged.
            continue
        ambient, color = ([max(channel, 0) for channel in term.tolist()] for term in (light.ambient, light.diffuse))
        casts_shadows = bool(has_shadows and light.castshadow)
        render_pass = len(terms) + 1 if casts_shadows else 0  # The lights without shadows share the first pass.
        terms.append((render_pass, ambient, color, direction if kind == _DIRECTIONAL else [0.0] * 3))
        diffuse, specular = diffuse + sum(color), specular + sum(light.specular.tolist())
        if any(color) and any(direction):  # The direction is 0 before the first `mj_forward`.
            # OpenGL's diffuse term lacks the 1 / pi of a BRDF.
            fields = {"color": color, "intensity": math.pi, "casts_shadows": casts_shadows}
            lights.append(fields | {"position": position, "direction": direction} | _fields(model, light, kind))
    ambient = [sum(term[1][i] for term in terms) if scene.nlight > 0 else _AMBIENT_WITHOUT_LIGHTS for i in range(3)]
    return Lighting(lights, ambient, max(specular, 0) / diffuse if diffuse > 0 else 0, terms)
