"""Primitives, which are the parts of a mesh."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from .. import _mesh as native
from .._arrays import Array, as_numpy, packed, shaped, wrong
from ._bounds import Bounded, bounds_of, posed_corners
from ._checks import Check, Checked, instance_of, one_of, optional, with_channels
from .constants import GLTF
from .material import MetallicRoughnessMaterial


def _floats(*widths: int) -> Check:
    shapes = [("N", width) for width in widths]
    return lambda value, name: packed(shaped(value, name, *shapes)[:, : widths[0]], np.float32)


def _poses(value: Any, name: str) -> Array:
    return shaped(value, name, ("N", 4, 4), (4, 4)).reshape(-1, 4, 4).astype(np.float32)


def _faces(indices: Array, mode: int) -> Array:
    """Returns the points, lines or triangles that OpenGL assembles from a list of indices."""
    if mode == GLTF.LINE_LOOP:
        return np.stack([indices, np.roll(indices, -1)], axis=1)
    if mode == GLTF.LINE_STRIP:
        return np.stack([indices[:-1], indices[1:]], axis=1)
    if mode == GLTF.TRIANGLE_FAN:
        return np.stack(np.broadcast_arrays(indices[:1], indices[1:-1], indices[2:]), axis=1)
    if mode == GLTF.TRIANGLE_STRIP:
        triangles = np.stack([indices[:-2], indices[1:-1], indices[2:]], axis=1)
        triangles[1::2] = triangles[1::2, [1, 0, 2]]
        return triangles
    corners = {GLTF.POINTS: 1, GLTF.LINES: 2, GLTF.TRIANGLES: 3}[mode]
    return indices[: len(indices) - len(indices) % corners].reshape(-1, corners)


def _edges(triangles: Array) -> Array:
    return np.unique(np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1), axis=0)


@dataclass(eq=False, repr=False)
class Primitive(Checked, Bounded):
    """Vertices with one material. The fields are glTF's, except that v points up the texture.

    `poses`, with shape (N, 4, 4), draws N instances. To change an array, assign to it. As in pyrender, `joints_0`,
    `weights_0`, `targets` and `texcoord_1` have no effect.
    """

    _checks: ClassVar[dict[str, Check]] = {
        "positions": _floats(3),
        "normals": optional(_floats(3)),
        "tangents": optional(_floats(4)),
        **dict.fromkeys(["texcoord_0", "texcoord_1"], optional(_floats(2, 3, 4))),
        "indices": optional(as_numpy),
        "material": lambda value, name: instance_of(MetallicRoughnessMaterial)(
            value or MetallicRoughnessMaterial(), name
        ),
        "mode": optional(one_of(*range(7)), GLTF.TRIANGLES),
        "poses": optional(_poses),
    }
    positions: Any
    normals: Any = None
    tangents: Any = None
    texcoord_0: Any = None
    texcoord_1: Any = None
    color_0: Any = None
    joints_0: Any = None
    weights_0: Any = None
    indices: Any = None
    material: Any = None
    mode: Any = None
    targets: Any = None
    poses: Any = None

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "color_0" and value is not None:
            colors = with_channels(shaped(value, name, ("N", "C"), ("C",)), 4)
            value = colors if colors.ndim == 2 else np.tile(colors, (len(self.positions), 1))
        is_attribute = name in ("normals", "tangents", "texcoord_0", "texcoord_1", "color_0")
        if is_attribute and value is not None and len(value) != len(self.positions):
            raise ValueError(wrong(name, f"an array with one row for each of {len(self.positions)} positions", value))
        super().__setattr__(name, value)
        if name not in ("material", "poses"):
            for cached in ("_solid", "_wireframe", "_has_vertex_alpha"):
                vars(self).pop(cached, None)

    @property
    def bounds(self) -> Array:
        bounds = bounds_of([self.positions])
        return bounds if self.poses is None else bounds_of(posed_corners(bounds, pose) for pose in self.poses)

    @property
    def is_transparent(self) -> bool:
        """True if the material or a vertex colour lets something show through."""
        return self.material.is_transparent or self._has_vertex_alpha

    @cached_property
    def _has_vertex_alpha(self) -> bool:
        return self.color_0 is not None and bool((self.color_0[:, 3] < 1).any())

    @cached_property
    def _solid(self) -> native.Mesh:
        return self._converted(wireframe=False)

    @cached_property
    def _wireframe(self) -> native.Mesh:
        return self._converted(wireframe=True)

    def _converted(self, *, wireframe: bool) -> native.Mesh:
        faces = _faces(np.arange(len(self.positions)) if self.indices is None else self.indices.ravel(), self.mode)
        if wireframe and faces.shape[1] == 3:
            faces = _edges(faces)
        return native.Mesh(
            self.positions,
            faces,
            # The renderer turns missing normals to the eye, for which the mesh must have some.
            normals=np.ones_like(self.positions) if self.normals is None else self.normals,
            tangents=self.tangents,
            uv=None if self.texcoord_0 is None else self.texcoord_0 * (1, -1) + (0, 1),
            colors=self.color_0,
            topology="points" if self.mode == GLTF.POINTS else None,
        )
