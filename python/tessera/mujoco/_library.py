"""Makes each mesh and each kind of material once, when a geom first needs it."""

from collections.abc import Callable
from functools import partial

import mujoco
import numpy as np

import tessera as ts

from .. import _core
from .._arrays import Array
from . import _assets, _shapes, _textures
from ._pieces import Mapping, Pieces, Shape, Texturing, among
from ._triangles import POSITION, UV, projected_uv, unwelded_mesh, welded_mesh

Key = tuple[float, ...]


def _indices(columns: list[Array], made: dict[Key, int], make: Callable[..., int]) -> Array:
    """Returns an index for each row of `columns`. It calls `make` with each row that is new."""
    rows = np.column_stack(columns).astype(np.float64) + 0
    _, first, inverse = np.unique(rows.view(f"V{8 * rows.shape[1]}").ravel(), return_index=True, return_inverse=True)
    keys = list(map(tuple, rows[first].tolist()))
    made.update((key, make(*key)) for key in keys if key not in made)
    return np.array([made[key] for key in keys], np.int32)[inverse]


class Library:
    """The meshes and styles of an instance table. A style is a material without the colours of its geoms."""

    def __init__(self, model: mujoco.MjModel, table: _core.InstanceTable) -> None:
        self._model, self._table = model, table
        self._round = _shapes.RoundShapes(model)
        self._meshes: dict[Key, int] = {}
        self._styles: dict[Key, int] = {}
        self._textures: dict[int, ts.Texture] = {}
        self.brightness = np.ones(model.ntex + 1, np.float32)
        """The mean of each texture that is in use. The last entry is for no texture."""

    def __len__(self) -> int:
        return len(self._meshes) + len(self._styles)

    def meshes(self, pieces: Pieces, texturing: Texturing) -> Array:
        geoms, shapes = pieces.geoms, pieces.shapes
        variant = np.where(pieces.is_asset, geoms["dataid"], 0.0)
        variant[pieces.deforming] = np.arange(len(pieces.deforming))
        discs = geoms["size"][shapes == Shape.DISC]
        variant[shapes == Shape.DISC] = (discs[:, 1] / np.maximum(discs[:, 0], 1e-30)).clip(0, 1).round(3)
        cube_map = np.where(texturing.mapping == Mapping.CUBE, texturing.texture, -1)
        columns = [shapes, variant, texturing.mapping, cube_map, texturing.stretch]
        return _indices(columns, self._meshes, lambda *key: self._table.add_mesh(self._mesh(*key)._native))

    def styles(self, pieces: Pieces, texturing: Texturing, is_blended: Array, culls: bool) -> Array:
        is_two_sided = among(pieces.shapes, Shape.PLANE, Shape.TRIANGLE, Shape.DISC) | (not culls)
        switches = [is_blended, is_two_sided, pieces.geoms["emission"] > 0]
        columns = [*switches, texturing.texture, texturing.scale, texturing.offset]
        return _indices(columns, self._styles, lambda *key: self._table.add_style(self._style(*key)))

    def deform(self, mesh: int, scene: mujoco.MjvScene, geom: np.void) -> None:
        """Gives the mesh of a flex or a skin the shape that it has in `scene`."""
        if geom["type"] == Shape.SKIN:
            triangles = _assets.skin(self._model, scene, geom["objid"])
        else:
            triangles = _assets.flex(scene, geom, self._round)
        self._table.replace_mesh(mesh, unwelded_mesh(triangles)._native)

    def _mesh(self, shape: float, variant: float, mapping: float, cube_map: float, *stretch: float) -> ts.Mesh:
        if shape == Shape.LINE:
            return _shapes.line()
        if shape == Shape.LINEBOX:
            return _shapes.box_edges()
        makers: dict[Shape, Callable[[], Array]] = {
            Shape.PLANE: _shapes.plane,
            Shape.BOX: _shapes.box,
            Shape.TRIANGLE: _shapes.triangle,
            **dict.fromkeys([Shape.SPHERE, Shape.ELLIPSOID], self._round.sphere),
            Shape.CAPSULE: self._round.tube,
            Shape.TOP_CAP: self._round.top_cap,
            Shape.BOTTOM_CAP: self._round.bottom_cap,
            Shape.CYLINDER: self._round.cylinder,
            Shape.DISC: partial(self._round.disc, hole=variant),
            Shape.ARROW: self._round.arrow,
            Shape.ARROW1: partial(self._round.arrow, head=1),
            Shape.ARROW2: self._round.double_arrow,
            Shape.HFIELD: partial(_assets.height_field, self._model, int(variant)),
            **dict.fromkeys([Shape.MESH, Shape.SDF], partial(_assets.mesh, self._model, int(variant))),
            **dict.fromkeys([Shape.FLEX, Shape.SKIN], _shapes.triangle),  # `deform` replaces it.
        }
        triangles = makers[Shape(int(shape))]()
        if mapping == Mapping.PROJECTED:
            triangles[..., UV] = projected_uv(triangles[..., POSITION])
        elif mapping == Mapping.CUBE:
            triangles = _textures.cube_mapped(triangles, np.array(stretch), self._model, int(cube_map))
        return welded_mesh(triangles)

    def _style(self, is_blended: float, is_two_sided: float, emits: float, texture: float, *uv: float) -> ts.Material:
        index = int(texture)
        if index >= 0 and index not in self._textures:
            self._textures[index], self.brightness[index] = _textures.texture(self._model, index)
        color_map = ts.Map(self._textures[index], scale=uv[:2], offset=uv[2:]) if index >= 0 else None
        return ts.Material(
            base_color_map=color_map,
            emissive_map=color_map if emits else None,
            alpha_mode="blend" if is_blended else "opaque",
            double_sided=bool(is_two_sided),
            ior=0,  # This turns off the Fresnel effect, which Phong shading lacks.
            multiple_scattering=False,
        )
