"""Keeps a scene of Tessera equal to a scene graph, and changes only what differs from the previous frame."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

import tessera as ts

from .._arrays import Array
from .._light_list import LightList
from ._conversions import Conversions, Converted
from .constants import RenderFlags
from .light import DirectionalLight, Light, PointLight, SpotLight
from .material import MetallicRoughnessMaterial
from .node import Node
from .primitive import Primitive

Shading = Literal["lit", "flat", "none"]
"""With "none", which is for depth and segmentation, blended surfaces are opaque."""

_MIN_ROUGHNESS = 0.04  # pyrender's shader clamps to it.
_LIGHT_GAIN = 0.96  # pyrender takes a dielectric's reflectance from its diffuse colour twice.


def _is_wireframe(primitive: Primitive, flags: int) -> bool:
    if flags & RenderFlags.ALL_WIREFRAME:
        return True
    return not flags & RenderFlags.ALL_SOLID and primitive.material.wireframe != bool(
        flags & RenderFlags.FLIP_WIREFRAME
    )


def _material_fields(
    source: MetallicRoughnessMaterial, shading: Shading, has_vertex_alpha: bool, conversions: Conversions
) -> dict[str, Any]:
    """Returns most arguments of a `ts.Material`. They are read for each frame, since a colour may change in place."""
    alpha_mode = source.alphaMode.lower()
    if shading == "none" and alpha_mode != "mask":
        return {"alpha_mode": "opaque"}

    *base_color, alpha = (max(channel, 0) for channel in source.baseColorFactor.tolist())
    fields = {"base_color": base_color, "alpha": min(alpha, 1), "alpha_cutoff": source.alphaCutoff}
    maps = {"base_color_map": source.baseColorTexture}
    if shading == "lit":
        fields |= {
            "metallic": source.metallicFactor,
            "roughness": max(source.roughnessFactor, _MIN_ROUGHNESS),
            "emissive": [channel**2 for channel in source.emissiveFactor.tolist()],  # pyrender applies it twice.
            "multiple_scattering": False,
        }
        maps |= {
            "metallic_roughness_map": source.metallicRoughnessTexture,
            "normal_map": source.normalTexture,
            "occlusion_map": source.occlusionTexture,
            "emissive_map": source.emissiveTexture,
        }
    for name, texture in maps.items():
        if texture is not None and texture.source is not None:
            fields[name] = conversions.texture(texture, undecoded=shading == "flat")
    has_alpha = alpha < 1 or has_vertex_alpha or ("base_color_map" in fields and fields["base_color_map"].has_alpha)
    return fields | {"alpha_mode": "opaque" if alpha_mode == "blend" and not has_alpha else alpha_mode}


def _light_fields(light: Light, pose: Array, flags: int, unit: float) -> dict[str, Any]:
    """Returns the fields of a `ts.Light`. `unit` is the length that 1 in the scene graph has."""
    direction = {"direction": (-pose[:3, 2]).tolist()}
    fields: dict[str, Any] = {"color": light.color.tolist(), "intensity": light.intensity * _LIGHT_GAIN}
    position = {"position": pose[:3, 3].tolist(), "intensity": fields["intensity"] * unit**2}
    if isinstance(light, DirectionalLight):
        fields |= direction | {"type": "directional"}
    elif isinstance(light, PointLight):
        fields |= position | {"type": "point"}
    elif isinstance(light, SpotLight):
        outer = min(max(math.degrees(light.outerConeAngle), 1e-3), 90)
        inner = min(math.degrees(light.innerConeAngle), outer * 0.999)
        fields |= position | direction | {"type": "spot", "inner_angle": inner, "outer_angle": outer}
    else:
        raise TypeError(f"a light must be a DirectionalLight, a PointLight or a SpotLight, but is {light!r}")
    return fields | {"casts_shadows": bool(flags & getattr(RenderFlags, f"SHADOWS_{fields['type'].upper()}"))}


@dataclass
class _Drawn:
    """One primitive of one node, with the state that its objects have."""

    mesh: Converted[ts.Mesh]
    objects: list[ts.Object]
    look: tuple[dict[str, Any], int] | None = None
    placement: tuple[bytes, bytes | bool] | None = None


class Mirror:
    """A `ts.Scene` that follows whichever nodes it is given."""

    def __init__(self, shading: Shading, conversions: Conversions) -> None:
        self.scene = ts.Scene()
        self.lights = LightList(self.scene)
        self.is_blended = False
        self._shading, self._conversions = shading, conversions
        self._drawn: dict[tuple[Node, int], _Drawn] = {}

    def update_meshes(self, poses: dict[Node, Array], eye: Array, flags: int) -> None:
        """The label of a node's objects is the node's place in `poses`, counted from 1."""
        wanted = {
            (node, index): (primitive, pose, label)
            for label, (node, pose) in enumerate(poses.items(), 1)
            if node.mesh is not None and node.mesh.is_visible
            for index, primitive in enumerate(node.mesh.primitives)
        }
        for key in [key for key in self._drawn if key not in wanted]:
            self._remove(key)
        self.is_blended = False
        for key, (primitive, pose, label) in wanted.items():
            matrices = [pose] if primitive.poses is None else pose @ primitive.poses
            drawn = self._with_mesh(key, primitive, len(matrices), flags)
            fields = _material_fields(primitive.material, self._shading, drawn.mesh.has_alpha, self._conversions)
            fields["double_sided"] = bool(primitive.material.doubleSided or flags & RenderFlags.SKIP_CULL_FACES)
            self._set_look(drawn, fields, label)
            self._set_poses(drawn, primitive, np.asarray(matrices), eye)

    def update_lights(self, poses: dict[Node, Array], flags: int, unit: float) -> None:
        self.lights.update([_light_fields(node.light, pose, flags, unit) for node, pose in poses.items() if node.light])

    def _remove(self, key: tuple[Node, int]) -> None:
        for item in self._drawn.pop(key).objects:
            self.scene.remove(item)

    def _with_mesh(self, key: tuple[Node, int], primitive: Primitive, count: int, flags: int) -> _Drawn:
        mesh = self._conversions.mesh(primitive, wireframe=_is_wireframe(primitive, flags))
        if key in self._drawn and (self._drawn[key].mesh is not mesh or len(self._drawn[key].objects) != count):
            self._remove(key)
        if key not in self._drawn:
            self._drawn[key] = _Drawn(mesh, [self.scene.add(mesh.value) for _ in range(count)])
        return self._drawn[key]

    def _set_look(self, drawn: _Drawn, fields: dict[str, Any], label: int) -> None:
        self.is_blended |= fields["alpha_mode"] == "blend"
        if drawn.look != (fields, label):
            material = ts.Material(**{name: getattr(value, "value", value) for name, value in fields.items()})
            for item in drawn.objects:
                item.material, item.label = material, label
            drawn.look = fields, label

    def _set_poses(self, drawn: _Drawn, primitive: Primitive, poses: Array, eye: Array) -> None:
        faces_the_eye = primitive.normals is None and self._shading != "none"  # That is how pyrender lights it.
        placement = poses.tobytes(), faces_the_eye and eye.tobytes()
        if drawn.placement != placement:
            for item, pose in zip(drawn.objects, poses, strict=True):
                item.pose = pose
                if faces_the_eye and drawn.mesh.value.faces.size > 0:
                    positions = drawn.mesh.value.vertices
                    to_eye = eye - pose[:3, 3] - positions @ pose[:3, :3].T
                    item.instances[0].set_vertices(positions, normals=to_eye @ pose[:3, :3])
            drawn.placement = placement
