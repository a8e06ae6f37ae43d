"""Meshes."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, frozen, integer, packed, real, rows, shaped, srgb_to_linear, to_bytes

Topology = Literal["triangles", "lines", "points"]
_CORNERS = {"triangles": 3, "lines": 2, "points": 1}


def _indices(faces: Array, vertex_count: int) -> Array:
    if faces.size > 0 and not 0 <= faces.min() <= faces.max() < vertex_count:
        raise ValueError(
            f"faces must hold indices from 0 to {vertex_count - 1}, but they are from {faces.min()} to {faces.max()}"
        )
    indices = faces.astype(np.int32, order="C")
    if faces.dtype.kind == "f" and not np.array_equal(indices, faces):
        raise ValueError("faces must hold whole numbers, but some have a fraction")
    return indices


def _linear_rgba(colors: ArrayLike | None, count: int) -> Array:
    if colors is None:
        return np.empty((0, 4), np.float32)
    given = shaped(colors, "colors", (count, 3), (count, 4))
    rgba = np.ones((count, 4), np.float32)
    if given.dtype.kind == "f":
        rgba[:, : given.shape[1]] = given
    else:
        rgba[:, : given.shape[1]] = to_bytes(given, "colors") / 255
        rgba[:, :3] = srgb_to_linear(rgba[:, :3])
    return rgba


class Mesh:
    """Triangles, lines or points. A mesh cannot be changed, and all objects that are made from it share its memory.

    The arrays may have any real dtype, and are copied.

    Args:
        vertices: (N, 3) positions.
        faces: (M, 3) indices of triangles, counter-clockwise from the front, or (M, 2) of lines. Without them, the
            mesh is a point cloud, unless `topology` says otherwise.
        normals: (N, 3). Without them, triangles are shaded flat, and lines and points are unlit.
        tangents: (N, 4), as in glTF.
        uv: (N, 2) texture coordinates, with v pointing down the image as in glTF. trimesh and OBJ files have 1 - v.
        uv1: (N, 2), a second set.
        colors: (N, 3) or (N, 4), which multiply the base colour. Integers are sRGB from 0 to 255. Floats are linear.
        smooth: If it is true, smooth normals are computed, and follow the vertices when they move. A number is a
            crease angle in degrees: edges that are sharper stay sharp.
        topology: What the vertices form, in their order, if there are no `faces`.
    """

    def __init__(
        self,
        vertices: ArrayLike,
        faces: ArrayLike | None = None,
        *,
        normals: ArrayLike | None = None,
        tangents: ArrayLike | None = None,
        uv: ArrayLike | None = None,
        uv1: ArrayLike | None = None,
        colors: ArrayLike | None = None,
        smooth: bool | float = False,
        topology: Topology | None = None,
    ) -> None:
        positions = packed(shaped(vertices, "vertices", ("N", 3)), np.float32)
        count = len(positions)
        attributes = [
            rows(normals, "normals", count, 3),
            rows(tangents, "tangents", count, 4),
            rows(uv, "uv", count, 2),
            rows(uv1, "uv1", count, 2),
            _linear_rgba(colors, count),
        ]
        indices = np.empty((0, 1), np.int32)
        if faces is not None:
            widths = [_CORNERS[topology]] if topology in _CORNERS else [3, 2]
            indices = _indices(shaped(faces, "faces", *(("M", width) for width in widths)), count)
            if len(indices) == 0:  # The library would take the vertices in order.
                positions, attributes = positions[:0], [attribute[:0] for attribute in attributes]
        kind = topology or list(_CORNERS)[3 - indices.shape[1]]
        self._native = _core.make_mesh(positions, indices, *attributes, kind)
        is_switch = type(smooth) in (bool, np.bool_)
        if not is_switch or smooth:
            crease_angle = 180 if is_switch else real(smooth, "smooth")
            self._native.smooth_normals(self._native.instances()[0], crease_angle)

    @staticmethod
    def _of(native: _core.Scene) -> Mesh:
        mesh = object.__new__(Mesh)
        mesh._native = native
        return mesh

    @staticmethod
    def box(x: float = 1, y: float = 1, z: float = 1) -> Mesh:
        """A box with these edge lengths. Like the other shapes, it is centred, and has normals and `uv`."""
        return Mesh._of(_core.box_mesh(real(x, "x"), real(y, "y"), real(z, "z")))

    @staticmethod
    def plane(x: float = 1, z: float = 1) -> Mesh:
        """A rectangle that faces +Y."""
        return Mesh._of(_core.plane_mesh(real(x, "x"), real(z, "z")))

    @staticmethod
    def sphere(radius: float = 1, segments: int = 32) -> Mesh:
        """A sphere with `segments` sides around the Y axis."""
        return Mesh._of(_core.sphere_mesh(real(radius, "radius"), integer(segments, "segments")))

    @staticmethod
    def cylinder(radius: float, height: float, segments: int = 32) -> Mesh:
        """A closed cylinder along the Y axis."""
        sizes = real(radius, "radius"), real(height, "height")
        return Mesh._of(_core.cylinder_mesh(*sizes, integer(segments, "segments")))

    @staticmethod
    def capsule(radius: float, height: float, segments: int = 32) -> Mesh:
        """A capsule along the Y axis. `height` is the distance between the centres of its hemispheres."""
        sizes = real(radius, "radius"), real(height, "height")
        return Mesh._of(_core.capsule_mesh(*sizes, integer(segments, "segments")))

    @cached_property
    def _arrays(self) -> dict[str, Any]:
        return arrays_of(self._native, self._native.instances()[0])

    @property
    def vertices(self) -> Array:
        """(N, 3) of `float32`. The copies of the vertices on a crease come after the original ones."""
        return frozen(self._arrays["vertices"])

    @property
    def faces(self) -> Array:
        """(M, 3), (M, 2) or (M, 1) of `int32`, for triangles, lines or points."""
        return frozen(self._arrays["faces"])

    @property
    def normals(self) -> Array | None:
        """(N, 3) of `float32`, or `None`."""
        return self._optional("normals")

    @property
    def tangents(self) -> Array | None:
        """(N, 4) of `float32`, or `None`."""
        return self._optional("tangents")

    @property
    def uv(self) -> Array | None:
        """(N, 2) of `float32`, or `None`."""
        return self._optional("uv")

    @property
    def uv1(self) -> Array | None:
        """(N, 2) of `float32`, or `None`."""
        return self._optional("uv1")

    @property
    def colors(self) -> Array | None:
        """(N, 4) of linear `float32`, or `None`."""
        return self._optional("colors")

    @property
    def topology(self) -> Topology:
        """The kind of primitive."""
        topology: Topology = self._arrays["topology"]
        return topology

    def _optional(self, name: str) -> Array | None:
        return None if self._arrays[name] is None else frozen(self._arrays[name])

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._native.serialize(),)

    def __repr__(self) -> str:
        counts = self._native.counts()
        kind = max(_CORNERS, key=counts.__getitem__)
        return f"<tessera.Mesh with {counts['vertices']} vertices and {counts[kind]} {kind}>"


def arrays_of(scene: _core.Scene, instance: _core.InstanceId) -> dict[str, Any]:
    """Returns a copy of an instance's mesh, as the arguments of `Mesh`."""
    arrays = _core.mesh_arrays(scene, instance)
    return arrays | {name: None for name in ("normals", "tangents", "uv", "uv1", "colors") if len(arrays[name]) == 0}


def _unpickle(data: bytes) -> Mesh:
    return Mesh._of(_core.Scene.deserialize(data))
