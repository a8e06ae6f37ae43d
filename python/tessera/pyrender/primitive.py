"""Primitives, which are the parts of a mesh."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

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
            vars(self)["_revision"] = object()  # A renderer converts the arrays again when this changes.

    @property
    def bounds(self) -> Array:
        bounds = bounds_of([self.positions])
        return bounds if self.poses is None else bounds_of(posed_corners(bounds, pose) for pose in self.poses)

    @property
    def is_transparent(self) -> bool:
        """True if the material or a vertex colour lets something show through."""
        return self.material.is_transparent or (self.color_0 is not None and bool((self.color_0[:, 3] < 1).any()))
