"""Shows the geoms of an `MjvScene` as one structured array, since the bindings have only an object for each."""

import ctypes
from functools import cache
from typing import Any

import mujoco
import numpy as np

from .._arrays import Array

_SCALARS = {
    **dict.fromkeys(["type", "dataid", "objtype", "objid", "matid", "texid", "texuniform"], np.int32),
    **dict.fromkeys(["texcoord", "segid"], np.int32),
    **dict.fromkeys(["emission", "specular", "shininess"], np.float32),
}
_ARRAYS = ["size", "rgba", "texrepeat", "pos", "mat"]


def _memory(address: int, size: int) -> Array:
    return np.asarray(memoryview((ctypes.c_ubyte * size).from_address(address)))


@cache
def _layout() -> tuple[np.dtype[Any], int]:
    """Returns the dtype of `mjvGeom`, and the offset of its field `size`.

    The struct differs between versions, so this finds each number by writing it and looking at what has changed.
    """
    scene = mujoco.MjvScene(mujoco.MjModel.from_xml_string("<mujoco/>"), 3)
    first, geom, _ = scene.geoms
    start, stride = first.size.ctypes.data, geom.size.ctypes.data - first.size.ctypes.data
    memory = _memory(start, 2 * stride)  # It holds all of the second geom.
    fields: dict[str, tuple[Any, int]] = {}
    for name, dtype in _SCALARS.items():
        if hasattr(geom, name):
            memory[:] = 0
            setattr(geom, name, 1)
            fields[name] = dtype, int(memory.nonzero()[0][0]) // 4 * 4
    for name in _ARRAYS:
        if hasattr(geom, name):
            array = getattr(geom, name)
            fields[name] = (array.dtype, array.shape), array.ctypes.data - start
    base = fields["type"][1]  # It is the first field.
    formats, offsets = zip(*((dtype, offset - base) for dtype, offset in fields.values()), strict=True)
    return np.dtype({"names": list(fields), "formats": formats, "offsets": offsets, "itemsize": stride}), stride - base


class GeomArray:
    """A view of a scene's geom buffer, so it also has the geoms that a program adds."""

    def __init__(self, scene: mujoco.MjvScene) -> None:
        dtype, size_offset = _layout()
        self._scene = scene
        memory = np.empty(0, np.uint8)
        if scene.maxgeom > 0:
            memory = _memory(scene.geoms[0].size.ctypes.data - size_offset, scene.maxgeom * dtype.itemsize)
        self._records = memory.view(dtype)
        # MuJoCo leaves the buffer uninitialized, and `mjv_initGeom` sets neither the object nor `segid`.
        memory[scene.ngeom * dtype.itemsize :] = 0
        self._records["objid"][scene.ngeom :] = -1
        self._words = memory.view(np.uint32).reshape(-1, dtype.itemsize // 4)
        fields = [field for name, field in (dtype.fields or {}).items() if name not in ("pos", "mat")]
        self._look_columns = np.concatenate([f[1] // 4 + np.arange(f[0].itemsize // 4) for f in fields])

    def read(self) -> tuple[Array, bytes]:
        """Returns the geoms in use, and bytes that change when anything but a pose does."""
        count = self._scene.ngeom
        if not 0 <= count <= len(self._records):
            raise ValueError(f"scene.ngeom must be from 0 to max_geom, which is {len(self._records)}, but is {count}")
        return self._records[:count], self._words[:count].take(self._look_columns, axis=1).tobytes()
