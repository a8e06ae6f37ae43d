"""Keeps a scene of Tessera equal to an `MjvScene`."""

from typing import Any, NamedTuple

import mujoco
import numpy as np

import tessera as ts

from .. import _core
from .._arrays import Array, srgb_to_linear
from .._light_list import LightList
from ._geoms import GeomArray
from ._library import Library
from ._lights import Lighting, lighting_of
from ._pieces import Pieces, Shape, among, texturing_of

_OPAQUE_ALPHA = 0.995  # These two are MuJoCo's.
_ALPHA_FROM_BEHIND = 0.3
_MAX_SPECULAR = 0.2  # More would darken the diffuse colour visibly, since Tessera conserves energy.
_MAX_SPARE_ASSETS = 256  # Beyond this, the meshes and styles that random sizes have left behind are freed.
_KEPT_LOOKS = 8  # The cameras of a batch may differ in what they see, and each has a look for colour and for data.


class Look(NamedTuple):
    """The meshes and materials of a scene's instances: all that stays the same while they move."""

    pieces: Pieces
    meshes: Array
    styles: Array
    columns: dict[str, Array]
    textured_planes: Array
    segments: Array
    """The id and the type of the object for each label, packed into one `int64`."""
    serves_data: bool
    """True if this look gives the right depth and segmentation, in which transparent geoms count as opaque."""


def _material_columns(pieces: Pieces, alpha: Array, specular_scale: Array) -> dict[str, Array]:
    geoms = pieces.geoms
    color = geoms["rgba"][:, :3].clip(0, 100)
    is_line = among(pieces.shapes, Shape.LINE, Shape.LINEBOX)[:, None]  # Lines are unlit, so Tessera encodes them.
    # GGX with this squared width and this reflectance has the width and the peak of the Blinn-Phong highlight.
    width = 2 / (128 * geoms["shininess"].clip(0, 1) + 2)
    columns = {
        "base_color": np.where(is_line, srgb_to_linear(color), color),
        "alpha": alpha,
        "emissive": color * geoms["emission"][:, None].clip(0),
        "roughness": width**0.25,
        "specular": (4 * width * geoms["specular"] * specular_scale).clip(0, _MAX_SPECULAR),
    }
    return {name: np.nan_to_num(values).astype(np.float32, order="C") for name, values in columns.items()}


def _saturated(look: Look, geoms: Array, lighting: Lighting) -> dict[str, Array]:
    """OpenGL clamps the lit colour of each pass before it applies a texture. This imitates that on planes."""
    planes = look.textured_planes
    if len(planes) == 0:
        return look.columns
    light = lighting.on_planes(geoms["mat"][look.pieces.indices[planes]].reshape(-1, 9)[:, 2::3])
    colors = look.columns["base_color"].copy()
    lit = colors[planes] * light
    if not lit.max() > 1:
        return look.columns
    colors[planes] *= np.nan_to_num(np.minimum(lit, 1).sum(axis=0) / np.maximum(lit.sum(axis=0), 1e-9))
    return look.columns | {"base_color": colors}


class Mirror:
    """A `ts.Scene` that follows an `MjvScene`. Each `update` changes it, so a batch keeps a copy for each view."""

    def __init__(self, model: mujoco.MjModel, source: mujoco.MjvScene) -> None:
        self._model, self.source = model, source
        self._geoms = GeomArray(source)
        self._start()

    def _start(self) -> None:
        self.scene = ts.Scene()
        self._table = _core.InstanceTable(self.scene._native)
        self._library = Library(self._model, self._table)
        self.lights = LightList(self.scene)
        self._looks: dict[tuple[Any, ...], Look] = {}
        self._applied: dict[str, Array] | None = None
        self.lighting = Lighting([], [0.0] * 3, 0.0, [])

    def update(self, model: mujoco.MjModel, *, for_data: bool) -> Look:
        """Follows the source, for a colour image or else for depth and segmentation.

        `model` has filled the source. It may be a variant of the mirror's model, which supplies the assets.
        """
        if len(self._library) > _MAX_SPARE_ASSETS + 2 * self.source.ngeom + self._model.nmesh:
            self._start()
        geoms, appearance = self._geoms.read()
        is_behind = np.zeros(len(geoms), bool)
        if not for_data:
            self.lighting = lighting_of(model, self.source)
            self.lights.update(self.lighting.lights)
            eye = sum(camera.pos for camera in self.source.camera) / 2
            heights = np.einsum("ij,ij->i", eye - geoms["pos"], geoms["mat"].reshape(-1, 9)[:, 2::3])
            is_behind = (heights < 0) & (geoms["type"] == Shape.PLANE.value)

        look = self._cached_look(model, geoms, appearance, is_behind, for_data)
        columns = look.columns if for_data else _saturated(look, geoms, self.lighting)
        if columns is not self._applied:
            self._applied = None  # The next call may fail halfway.
            self._table.set_looks(look.meshes, look.styles, columns)
            self._applied = columns
        for piece in look.pieces.deforming:
            self._library.deform(int(look.meshes[piece]), self.source, look.pieces.geoms[piece])
        self._table.set_poses(look.pieces.poses(geoms))
        return look

    def _cached_look(
        self, model: mujoco.MjModel, geoms: Array, appearance: bytes, is_behind: Array, for_data: bool
    ) -> Look:
        culls = bool(self.source.flags[mujoco.mjtRndFlag.mjRND_CULL_FACE])
        materials = model.mat_texid.tobytes(), model.mat_texrepeat.tobytes(), model.mat_texuniform.tobytes()
        key = appearance, materials, is_behind.tobytes(), culls, self.lighting.specular_ratio
        if for_data and key in self._looks and self._looks[key].serves_data:
            return self._looks[key]
        full_key = (*key, "data") if for_data else key
        if full_key not in self._looks:
            if len(self._looks) == _KEPT_LOOKS:
                del self._looks[next(iter(self._looks))]
            self._looks[full_key] = self._look(model, geoms, is_behind, culls, for_data)
        return self._looks[full_key]

    def _look(self, model: mujoco.MjModel, geoms: Array, is_behind: Array, culls: bool, for_data: bool) -> Look:
        has_segment = geoms["segid"] >= 0
        pieces = Pieces(model, geoms, has_segment | (not for_data))
        texturing = texturing_of(model, pieces)
        alpha = pieces.geoms["rgba"][:, 3].clip(0, 1) * np.where(is_behind[pieces.indices], _ALPHA_FROM_BEHIND, 1)
        is_blended = (alpha < _OPAQUE_ALPHA) & (not for_data)
        meshes = self._library.meshes(pieces, texturing)
        styles = self._library.styles(pieces, texturing, is_blended, culls)
        # In OpenGL, a texture darkens the highlights too.
        specular_scale = self.lighting.specular_ratio * self._library.brightness[texturing.texture]
        columns = _material_columns(pieces, alpha, specular_scale)
        segments = np.full((len(meshes) + 1, 2), -1, np.int32)
        segments[1:, 0], segments[1:, 1] = pieces.geoms["objid"], pieces.geoms["objtype"]
        serves_data = for_data or bool(has_segment.all() and not is_blended.any())
        textured_planes = np.flatnonzero((pieces.shapes == Shape.PLANE) & (texturing.texture >= 0))
        return Look(pieces, meshes, styles, columns, textured_planes, segments.view(np.int64).ravel(), serves_data)
