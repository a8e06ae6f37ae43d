"""What the two renderers share."""

from __future__ import annotations

import operator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import mujoco
import numpy as np

import tessera as ts

from .._arrays import Array, integer, real, wrong
from ._mirror import Look, Mirror
from ._textures import skybox

if TYPE_CHECKING:
    from typing_extensions import Self

_FLAGS = mujoco.mjtRndFlag
_UNSUPPORTED_FLAGS = {
    flag.value: name
    for name, flag in _FLAGS.__members__.items()
    if name in ("mjRND_WIREFRAME", "mjRND_ADDITIVE", "mjRND_SEGMENT", "mjRND_DEPTH")
}
OUTPUTS: dict[str, tuple[tuple[int, ...], type]] = {
    "rgb": ((3,), np.uint8),
    "depth": ((), np.float32),
    "segmentation": ((2,), np.int32),
}


# Models in which these counts agree can share a scene and its assets.
_sizes_of = operator.attrgetter(
    *("nq", "nv", "nu", "nbody", "njnt", "ngeom", "nsite", "ncam", "nlight", "ntendon", "nwrap", "neq", "nsensordata"),
    *("nmesh", "nmeshface", "nhfield", "ntex", "nmat"),
    *("nskin", "nskinvert", "nflex", "nflexvert", "nflexedge", "nflexelem"),
)


def write_segmentation(labels: Array, look: Look, out: Array) -> None:
    look.segments.take(labels, out=out.view(np.int64)[..., 0], mode="clip")


class RendererBase:
    """An abstract scene of MuJoCo, its mirror, and the settings that give MuJoCo's look."""

    def __init__(self, model: mujoco.MjModel, height: int, width: int, max_geom: int, threads: int, lod: float) -> None:
        if not isinstance(model, mujoco.MjModel):
            raise TypeError(wrong("model", "a mujoco.MjModel", model))
        self._model, self._lod = model, real(lod, "lod")
        self._size = integer(width, "width", 1), integer(height, "height", 1)
        self._renderer = ts.Renderer(threads)
        self._open(integer(max_geom, "max_geom", 0))

    def _open(self, max_geom: int) -> None:
        self._scene = mujoco.MjvScene(self._model, max_geom)
        self._scene_option = mujoco.MjvOption()
        self._open_mirror: Mirror | None = Mirror(self._model, self._scene)

    @property
    def model(self) -> mujoco.MjModel:
        """The model. Its meshes, height fields and textures are read once, and all else for each image."""
        return self._model

    @property
    def scene(self) -> mujoco.MjvScene:
        """MuJoCo's abstract scene, with the rendering `flags`."""
        return self._scene

    @property
    def width(self) -> int:
        """In pixels."""
        return self._size[0]

    @property
    def height(self) -> int:
        """In pixels."""
        return self._size[1]

    def close(self) -> None:
        """Frees the renderer's memory. It cannot render afterwards."""
        self._open_mirror = None
        self._renderer.release_memory()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __getstate__(self) -> dict[str, Any]:
        """A pickle has the flags of `scene`, but not its geoms."""
        scene = self._scene.maxgeom, self._scene.flags.copy()
        return vars(self) | {"_open_mirror": None, "_scene_option": None, "_scene": scene}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        max_geom, flags = state["_scene"]
        self._open(max_geom)
        self._scene.flags[:] = flags

    @property
    def _mirror(self) -> Mirror:
        if self._open_mirror is None:
            raise RuntimeError("render cannot be called after close.")
        if self._open_mirror.source is not self._scene:  # Some programs replace it, for room for more geoms.
            self._open_mirror = Mirror(self._model, self._scene)
        return self._open_mirror

    @cached_property
    def _skybox(self) -> ts.Environment | None:
        return skybox(self._model, self.height)

    def _check(self, data: mujoco.MjData) -> None:
        if not isinstance(data, mujoco.MjData):
            raise TypeError(wrong("data", "a mujoco.MjData", data))
        if data.model is not self._model and _sizes_of(data.model) != _sizes_of(self._model):
            raise ValueError(
                "data must belong to the renderer's model or to a copy of it, but its model has other sizes"
            )

    def _update(
        self, model: mujoco.MjModel, data: mujoco.MjData, camera: mujoco.MjvCamera, option: mujoco.MjvOption | None
    ) -> None:
        # Infinite planes are centred on the scene's camera, which would otherwise be that of the previous view.
        mujoco.mjv_updateCamera(model, data, camera, self._scene)
        everything = mujoco.mjtCatBit.mjCAT_ALL.value
        mujoco.mjv_updateScene(model, data, option or self._scene_option, None, camera, everything, self._scene)

    def _settings(self, *, for_data: bool) -> ts.Settings:
        """Returns the settings for the scene as the mirror's last `update` left it."""
        if self._scene.stereo or self._scene.enabletransform:
            raise NotImplementedError("tessera.mujoco does not support scene.stereo and scene.enabletransform")
        settings: ts.Settings = {"size": self._size, "lod": self._lod}
        settings["line_width"] = max(self._model.vis.global_.linewidth, 1)
        if for_data:
            return settings
        flags = self._scene.flags.tolist()
        if unsupported := [name for index, name in _UNSUPPORTED_FLAGS.items() if flags[index]]:
            raise NotImplementedError(f"tessera.mujoco does not support the flag {unsupported[0]}")
        settings |= {"tone_map": "raw", "environment": "none", "background": (0, 0, 0)}
        settings["ambient"] = self._mirror.lighting.ambient
        settings["msaa"] = 4 if self._model.vis.quality.offsamples > 1 else 1
        if flags[_FLAGS.mjRND_SKYBOX] and self._skybox is not None:
            settings |= {"background": "environment", "skybox": self._skybox, "up": "z"}
        return settings | self._mirror.lights.shadow_settings

    def _fill_background(self, depth: Array) -> None:
        np.putmask(depth, depth == 0, self._model.vis.map.zfar * self._model.stat.extent)
