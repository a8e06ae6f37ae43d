"""Turns geoms into pieces, each of which is one instance of a mesh. A capsule is three, and other geoms are one."""

import enum
from typing import NamedTuple

import mujoco
import numpy as np

from .._arrays import Array

# From this version on, built-in shapes have texture coordinates. Before it, 2D textures are projected along Z.
_HAS_SHAPE_UV = tuple(map(int, mujoco.mj_versionString().split(".")[:2])) >= (3, 12)
_INFINITE_PLANE = 1.05  # This is its half size over the far clip distance.


class Shape(enum.IntEnum):
    """The values of `mjtGeom`, and two of our own."""

    PLANE, HFIELD, SPHERE, CAPSULE, ELLIPSOID, CYLINDER, BOX, MESH, SDF = range(9)
    ARROW, ARROW1, ARROW2, LINE, LINEBOX, FLEX, SKIN, LABEL, TRIANGLE, DISC = range(100, 110)
    TOP_CAP, BOTTOM_CAP = -1, -2


class Mapping(enum.IntEnum):
    """Where texture coordinates come from."""

    OWN, PROJECTED, CUBE = range(3)


def among(shapes: Array, *choices: Shape) -> Array:
    return np.asarray((shapes[:, None] == np.array(choices)).any(axis=1))


class Pieces:
    """The pieces of a list of geoms. Each array has one row for each piece."""

    def __init__(self, model: mujoco.MjModel, geoms: Array, is_shown: Array) -> None:
        kinds = geoms["type"]
        is_drawn = is_shown & among(kinds, *Shape) & (kinds >= 0) & (kinds != Shape.LABEL)
        is_asset = among(kinds, Shape.HFIELD, Shape.MESH, Shape.SDF)
        is_drawn &= ~is_asset | (geoms["dataid"] >= 0)
        drawn, capsules = np.flatnonzero(is_drawn), np.flatnonzero(is_drawn & (kinds == Shape.CAPSULE))
        self.indices = np.concatenate([drawn, capsules, capsules])
        self.geoms = geoms[self.indices]
        self.shapes = np.concatenate([kinds[drawn], np.repeat([Shape.TOP_CAP, Shape.BOTTOM_CAP], len(capsules))])
        self.is_asset = is_asset[self.indices]
        """True for the shapes that the model stores, which have their real size and not a unit size."""
        self.deforming = np.flatnonzero(among(self.shapes, Shape.FLEX, Shape.SKIN))

        size = self.geoms["size"]
        self.scale = size.copy()
        self.scale[self.is_asset] = 1
        self.scale[among(self.shapes, Shape.PLANE, Shape.TRIANGLE, Shape.DISC), 2] = 1
        self.scale[self.shapes == Shape.LINE, :2] = 1
        self.scale[self.shapes == Shape.DISC, 1] = size[self.shapes == Shape.DISC, 0]
        self.is_infinite = (self.shapes == Shape.PLANE)[:, None] & (size[:, :2] <= 0)
        self.scale[:, :2][self.is_infinite] = _INFINITE_PLANE * model.vis.map.zfar * model.stat.extent

        caps = slice(len(drawn), None)
        self.scale[caps, 2] = size[caps, :2].mean(axis=1)
        self._lift = np.zeros((len(size), 1), np.float32)
        self._lift[caps, 0] = (size[caps, 2] - self.scale[caps, 2]) * np.repeat([1, -1], len(capsules))

    def poses(self, geoms: Array) -> Array:
        """Returns (N, 3, 4) for geoms that differ from those of the constructor only in their poses."""
        rotations = geoms["mat"][self.indices].reshape(-1, 3, 3)
        poses = np.empty((len(rotations), 3, 4), np.float32)
        poses[..., :3] = rotations * self.scale[:, None]
        poses[..., 3] = geoms["pos"][self.indices] + rotations[..., 2] * self._lift
        if len(self.deforming) > 0:  # Their vertices are in world space.
            poses[self.deforming] = np.eye(3, 4)
        return poses


class Texturing(NamedTuple):
    """How each piece is textured."""

    texture: Array
    """An index, or -1."""
    mapping: Array
    stretch: Array
    """(N, 3) factors on the directions into a cube map."""
    scale: Array
    """(N, 2) factors on the coordinates in a 2D texture."""
    offset: Array


def _lookup(table: Array, indices: Array, default: float) -> Array:
    """Returns `default` for an index that is out of range."""
    padded = np.concatenate([table, np.full((1, *table.shape[1:]), default, table.dtype)])
    return padded[np.where((indices >= 0) & (indices < len(table)), indices, -1)]


def texturing_of(model: mujoco.MjModel, pieces: Pieces) -> Texturing:
    geoms, shapes = pieces.geoms, pieces.shapes
    texture = _lookup(model.mat_texid[:, mujoco.mjtTextureRole.mjTEXROLE_RGB], geoms["matid"], -1)
    is_uniform = _lookup(model.mat_texuniform, geoms["matid"], 0) != 0
    repeat = _lookup(model.mat_texrepeat, geoms["matid"], 1)
    if "texid" in (geoms.dtype.names or ()):
        own = (geoms["texid"] >= 0) & (geoms["matid"] >= 0)
        texture[own], is_uniform[own], repeat[own] = (geoms[name][own] for name in ("texid", "texuniform", "texrepeat"))
    kind = _lookup(model.tex_type, texture, -1)
    is_deforming = among(shapes, Shape.FLEX, Shape.SKIN)
    texture[(kind < 0) | among(shapes, Shape.LINE, Shape.LINEBOX)] = -1

    is_cube = (texture >= 0) & (kind != mujoco.mjtTexture.mjTEXTURE_2D.value) & ~is_deforming
    has_uv = ~is_cube & ((geoms["texcoord"] != 0) | is_deforming | (texture < 0))
    if _HAS_SHAPE_UV:
        has_uv |= ~is_cube & ~pieces.is_asset
    mapping = np.where(has_uv, Mapping.OWN, np.where(is_cube, Mapping.CUBE, Mapping.PROJECTED))

    size = np.where(geoms["size"] > 0, geoms["size"], 1)
    units = np.where((is_uniform & ~is_deforming)[:, None], size, 1)
    stretch = np.where(is_cube[:, None], units / units.max(axis=1, keepdims=True, initial=0), 1).round(3)
    scale = np.where(repeat > 0, repeat, 1) * units[:, :2]
    scale[is_cube | (texture < 0) | (has_uv & (not _HAS_SHAPE_UV))] = 1
    # A projected texture repeats over the size of its geom, and has the middle of a tile at the origin.
    is_projected = (mapping == Mapping.PROJECTED)[:, None]
    scale /= np.where(is_projected & pieces.is_asset[:, None], size[:, :2], 1)
    is_endless = pieces.is_infinite & (~is_cube & (texture >= 0))[:, None]
    scale *= np.where(is_endless, pieces.scale[:, :2], 1)
    offset = np.where(is_projected | is_endless, -(scale + 1) / 2, -0.5 * is_endless.any(axis=1, keepdims=True))
    return Texturing(texture, mapping, stretch, scale, offset)
