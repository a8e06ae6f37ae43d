"""The results of ray queries and annotation, and the stand-alone occlusion culling of boxes."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, as_numpy, packed, shaped
from ._camera import Camera
from ._frame import NamedArrays
from ._items import Instance, Object

Simd = Literal["scalar", "sse4", "neon", "avx2", "avx512"]


@dataclass(frozen=True)
class Hit:
    """The surface that a pixel shows."""

    instance: Instance
    triangle: int
    """Counted from 1."""
    distance: float
    """From the start of the ray, in scene units."""
    position: Array
    """(3,) in world space."""
    barycentric: tuple[float, float, float]


class Hits(NamedArrays):
    """The closest hits of rays. Each array starts with the shape of the rays, and is 0 for a miss."""

    distances: Array
    """`float32`, in scene units."""
    positions: Array
    """(..., 3) of `float64`."""
    normals: Array
    """(..., 3) of `float32`, on the side that the ray hits."""
    instance_ids: Array
    """`int32`"""
    triangle_ids: Array
    """`int32`, counted from 1."""
    labels: Array
    """`int32`"""
    base_color: Array
    """(..., 4) of linear `float32`."""
    barycentrics: Array
    """(..., 3) of `float32`."""


def ray_table(origins: ArrayLike, directions: ArrayLike, min_distance: ArrayLike, max_distance: ArrayLike) -> Array:
    """Broadcasts the parts of rays into an array with shape (..., 8)."""
    parts = {"origins": as_numpy(origins, "origins"), "directions": as_numpy(directions, "directions")}
    for name, part in parts.items():
        shaped(part, name, (*(["N"] * (part.ndim - 1)), 3))
    parts["min_distance"] = as_numpy(min_distance, "min_distance")[..., None]
    parts["max_distance"] = as_numpy(max_distance, "max_distance")[..., None]
    shapes = {name: part.shape[:-1] for name, part in parts.items()}
    try:
        table = np.empty((*np.broadcast_shapes(*shapes.values()), 8))
    except ValueError:
        raise ValueError(f"the numbers of rays must broadcast together, but are {shapes}") from None
    table[..., :3], table[..., 3:6], table[..., 6:7], table[..., 7:] = parts.values()
    return table


@dataclass(frozen=True)
class Annotation:
    """The pixels of one object in a frame. "Amodal" means those that it would cover if nothing hid it."""

    instances: list[Instance]
    object: Object | None
    label: int
    amodal_box: tuple[int, int, int, int]
    """(x, y, width, height) in pixels, within the frame."""
    visible_box: tuple[int, int, int, int]
    """The same. Its size is 0 if the object is hidden completely."""
    amodal_pixels: int
    visible_pixels: int
    _amodal_crop: Array = field(repr=False)
    _visible_crop: Array = field(repr=False)
    _size: tuple[int, int] = field(repr=False)

    @property
    def visible_fraction(self) -> float:
        """The fraction of the amodal pixels that nothing hides."""
        return self.visible_pixels / max(self.amodal_pixels, 1)

    @property
    def amodal_mask(self) -> Array:
        """(H, W) of `bool`."""
        return self._in_frame(self._amodal_crop)

    @property
    def visible_mask(self) -> Array:
        """(H, W) of `bool`."""
        return self._in_frame(self._visible_crop)

    def _in_frame(self, crop: Array) -> Array:
        x, y, width, height = self.amodal_box
        mask = np.zeros(self._size[::-1], bool)
        mask[y : y + height, x : x + width] = crop
        return mask


class OcclusionPredictor:
    """Occlusion culling of boxes by depth reprojection, for use with another renderer. It has `Renderer`'s options."""

    def __init__(self, threads: int = 0, *, simd: Simd | None = None) -> None:
        self._options = threads, simd
        self._native = _core.OcclusionPredictor.of(threads, simd)

    def visible(self, depth: ArrayLike, depth_camera: Camera, camera: Camera, boxes: ArrayLike) -> Array:
        """Predicts which boxes `camera` sees, as (N,) of `bool`. If the cameras are the same, it hides none wrongly.

        Args:
            depth: (H, W), as in `Frame.depth`.
            depth_camera: The camera that saw `depth`.
            camera: The camera to predict for.
            boxes: (N, 2, 3), the lowest and the highest corner of each box in world space.
        """
        image = packed(shaped(depth, "depth", ("H", "W")), np.float32)
        corners = packed(shaped(boxes, "boxes", ("N", 2, 3)), np.float64)
        return self._native.visible(image, depth_camera, camera, corners).view(bool)

    def __getstate__(self) -> tuple[Any, ...]:
        return self._options

    def __setstate__(self, options: tuple[Any, ...]) -> None:
        OcclusionPredictor.__init__(self, options[0], simd=options[1])
