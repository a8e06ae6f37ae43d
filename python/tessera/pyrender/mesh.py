"""Meshes."""

from __future__ import annotations

import copy
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .._arrays import Array, wrong
from .._trimesh import is_trimesh, roughness_of_exponent
from ._bounds import Bounded, bounds_of
from ._checks import Check, Checked, text
from .constants import GLTF
from .material import Material, MetallicRoughnessMaterial
from .primitive import Primitive


@dataclass(eq=False, repr=False)
class Mesh(Checked, Bounded):
    """A list of primitives. As in pyrender, `weights` has no effect."""

    _checks: ClassVar[dict[str, Check]] = {"name": text}
    primitives: list[Primitive]
    name: str | None = None
    weights: Any = None
    is_visible: bool = True

    @property
    def bounds(self) -> Array:
        return bounds_of(primitive.bounds for primitive in self.primitives)

    @property
    def is_transparent(self) -> bool:
        """True if some primitive is."""
        return any(primitive.is_transparent for primitive in self.primitives)

    @staticmethod
    def from_points(
        points: Any, colors: Any = None, normals: Any = None, is_visible: bool = True, poses: Any = None
    ) -> Mesh:
        """Returns a point cloud. `points` and `normals` are (N, 3), and `colors` is (N, 3), (N, 4) or one colour."""
        return Mesh([Primitive(points, normals, color_0=colors, mode=GLTF.POINTS, poses=poses)], is_visible=is_visible)

    @staticmethod
    def from_trimesh(
        mesh: Any,
        material: Material | None = None,
        is_visible: bool = True,
        poses: Any = None,
        wireframe: bool = False,
        smooth: bool = True,
    ) -> Mesh:
        """Returns a mesh with one primitive for a `trimesh.Trimesh`, or for each in a list.

        A copy of `material` replaces the source's own material and colours. If `smooth` is false, faces are flat.
        """
        primitives = []
        for source in mesh if isinstance(mesh, list | tuple | set | np.ndarray) else [mesh]:
            if not is_trimesh(source, "Trimesh"):
                raise TypeError(wrong("mesh", "a trimesh.Trimesh or a list of them", source))
            chosen: Any = _material_of(source.visual) if material is None else copy.deepcopy(material)
            chosen.wireframe = wireframe
            arrays = _arrays_of(source, smooth=smooth, with_colors=material is None)
            primitives.append(Primitive(**arrays, material=chosen, poses=poses))
        return Mesh(primitives, is_visible=is_visible)


def _arrays_of(source: Any, *, smooth: bool, with_colors: bool) -> dict[str, Array]:
    visual, kind = source.visual, source.visual.kind
    arrays = {"positions": np.asarray(source.vertices)}
    if kind == "vertex" and with_colors:
        arrays["color_0"] = visual.vertex_colors
    if kind == "texture" and visual.uv is not None:
        arrays["texcoord_0"] = visual.uv
    has_face_colors = kind == "face" and with_colors
    if smooth:
        if has_face_colors:
            raise ValueError("a mesh with face colours cannot be smooth: pass smooth=False")
        return arrays | {"normals": source.vertex_normals, "indices": np.array(source.faces)}
    arrays = {name: values[source.faces.ravel()] for name, values in arrays.items()}
    per_face = {"normals": source.face_normals} | ({"color_0": visual.face_colors} if has_face_colors else {})
    return arrays | {name: np.repeat(values, 3, axis=0) for name, values in per_face.items()}


def _material_of(visual: Any) -> MetallicRoughnessMaterial:
    """Returns the material that pyrender chooses for the visuals of trimesh."""
    source: Any = visual.material if visual.kind == "texture" else None
    if isinstance(source, MetallicRoughnessMaterial):
        return source
    if is_trimesh(source, "PBRMaterial"):
        names = [name for name in MetallicRoughnessMaterial._checks if name.endswith(("Texture", "Factor"))]
        return MetallicRoughnessMaterial(
            **{name: getattr(source, name) for name in names},
            alphaMode="MASK" if source.alphaMode == "MASK" else "BLEND",
            alphaCutoff=source.alphaCutoff,
            doubleSided=bool(source.doubleSided),
        )
    if is_trimesh(source, "SimpleMaterial"):
        roughness = roughness_of_exponent(float(np.ravel(source.kwargs.get("Ns", 1))[0]))
        return MetallicRoughnessMaterial(
            alphaMode="BLEND", baseColorFactor=source.diffuse, baseColorTexture=source.image, roughnessFactor=roughness
        )
    grey = 1.0 if visual.kind in ("vertex", "face") else 0.3
    return MetallicRoughnessMaterial(
        alphaMode="BLEND", baseColorFactor=[grey] * 3, metallicFactor=0.2, roughnessFactor=0.8
    )
