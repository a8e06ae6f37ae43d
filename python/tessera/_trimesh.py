"""Reads the objects of trimesh, without importing it."""

from collections.abc import Iterator
from typing import Any, Protocol

import numpy as np

from ._arrays import Array
from ._errors import issue
from ._materials import Material, Texture
from ._mesh import Mesh


class TrimeshObject(Protocol):
    """A `Trimesh`, `PointCloud` or `Scene` of trimesh."""

    def apply_transform(self, matrix: Any, /) -> Any: ...


def is_trimesh(value: object, *class_names: str) -> bool:
    """True for an instance of one of these classes of trimesh. By default, they are those that can be read."""
    names = class_names or ("Trimesh", "PointCloud", "Scene")
    return any(kind.__name__ in names and kind.__module__.startswith("trimesh.") for kind in type(value).__mro__)


def roughness_of_exponent(exponent: float) -> float:
    """Returns the roughness whose GGX lobe is as wide as a Blinn-Phong lobe with this exponent."""
    return float((2 / (max(exponent, 0) + 2)) ** 0.25)


def parts_of(value: Any) -> Iterator[tuple[str, Array, Mesh, Material]]:
    """Yields the name, the pose, the mesh and the material of each instance."""
    reader = _Reader()
    if not is_trimesh(value, "Scene"):
        yield from (("", np.eye(4), *part) for part in reader.parts(value))
        return
    geometries = {name: reader.parts(geometry) for name, geometry in value.geometry.items()}
    for node in value.graph.nodes_geometry:
        pose, name = value.graph[node]
        yield from ((str(node), pose, *part) for part in geometries.get(name, []))


class _Reader:
    """Converts geometries. Those that share an image get the same texture."""

    def __init__(self) -> None:
        self._textures: dict[int, Texture] = {}

    def parts(self, geometry: Any) -> list[tuple[Mesh, Material]]:
        plain = Material(double_sided=True)  # These meshes have no reliable winding, like those of OBJ and PLY files.
        if is_trimesh(geometry, "PointCloud"):
            colors = geometry.colors
            return [(Mesh(geometry.vertices, colors=colors if np.ndim(colors) == 2 and len(colors) else None), plain)]
        if not is_trimesh(geometry, "Trimesh"):
            issue([f"trimesh's {type(geometry).__name__} is left out, since it is no mesh or point cloud"])
            return []
        vertices, faces, visual = geometry.vertices, geometry.faces, geometry.visual
        # trimesh has the normals of a file in its cache. Otherwise it would make them up by smoothing every edge.
        normals = geometry.vertex_normals if "vertex_normals" in geometry._cache else None
        if visual.kind == "face":
            corners = faces.ravel()
            colors = np.repeat(visual.face_colors, 3, axis=0)
            normals = None if normals is None else normals[corners]
            return [(Mesh(vertices[corners], normals=normals, colors=colors, topology="triangles"), plain)]
        if visual.kind != "texture":
            colors = visual.vertex_colors if visual.kind == "vertex" else None
            return [(Mesh(vertices, faces, normals=normals, colors=colors), plain)]

        uv = None if visual.uv is None else np.asarray(visual.uv)[:, :2] * (1, -1) + (0, 1)
        colors = visual.vertex_attributes.data.get("color")
        if colors is not None and colors.dtype.kind != "f":  # These come from glTF, where they are linear.
            colors = colors / np.iinfo(colors.dtype).max
        groups = [(faces, visual.material)]
        if is_trimesh(visual.material, "MultiMaterial"):
            choice = np.zeros(len(faces)) if visual.face_materials is None else np.asarray(visual.face_materials)
            groups = [(faces[choice == i], material) for i, material in enumerate(visual.material.materials)]
        return [
            (Mesh(vertices, group, normals=normals, uv=uv, colors=colors), self._material(material))
            for group, material in groups
        ]

    def _texture(self, image: Any) -> Texture | None:
        if image is not None and id(image) not in self._textures:
            self._textures[id(image)] = Texture(image)
        return self._textures.get(id(image))

    def _material(self, source: Any) -> Material:
        if is_trimesh(source, "PBRMaterial"):
            return self._pbr_material(source)
        is_unset = source.image is not None and tuple(source.diffuse) == (102, 102, 102, 255)  # trimesh's default
        color = np.ones(4) if is_unset else np.asarray(source.diffuse) / 255
        return Material(
            base_color=color[:3],
            alpha=color[3],
            alpha_mode="blend" if color[3] < 1 else "opaque",
            roughness=roughness_of_exponent(source.glossiness),
            base_color_map=self._texture(source.image),
            double_sided=True,
            name=source.name or "",
        )

    def _pbr_material(self, source: Any) -> Material:
        def given(value: Any, gltf_default: Any) -> Any:
            return gltf_default if value is None else value

        color = np.asarray(given(source.baseColorFactor, [255] * 4)) / 255
        return Material(
            base_color=color[:3],
            alpha=color[3],
            metallic=given(source.metallicFactor, 1),
            roughness=given(source.roughnessFactor, 1),
            emissive=given(source.emissiveFactor, (0, 0, 0)),
            base_color_map=self._texture(source.baseColorTexture),
            metallic_roughness_map=self._texture(source.metallicRoughnessTexture),
            normal_map=self._texture(source.normalTexture),
            occlusion_map=self._texture(source.occlusionTexture),
            emissive_map=self._texture(source.emissiveTexture),
            alpha_mode=given(source.alphaMode, "opaque").lower(),
            alpha_cutoff=given(source.alphaCutoff, 0.5),
            double_sided=bool(source.doubleSided),
            name=source.name or "",
        )
