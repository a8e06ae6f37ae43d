"""The two renderers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import mujoco
import numpy as np

import tessera as ts

from .._arrays import Array, integer, real, target, wrong
from .._frame import NamedArrays
from ._cameras import CameraChoice, camera_of, chosen_camera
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
_OUTPUTS: dict[str, tuple[tuple[int, ...], type]] = {
    "rgb": ((3,), np.uint8),
    "depth": ((), np.float32),
    "segmentation": ((2,), np.int32),
}


def _write_segmentation(labels: Array, look: Look, out: Array) -> None:
    look.segments.take(labels, out=out.view(np.int64)[..., 0], mode="clip")


class _Base:
    """What the two renderers share."""

    def __init__(self, model: mujoco.MjModel, height: int, width: int, max_geom: int, threads: int, lod: float) -> None:
        if not isinstance(model, mujoco.MjModel):
            raise TypeError(wrong("model", "a mujoco.MjModel", model))
        self._model, self._lod = model, real(lod, "lod")
        self._size = integer(width, "width", 1), integer(height, "height", 1)
        self._renderer = ts.Renderer(threads)
        self._open(integer(max_geom, "max_geom", 0))

    def _open(self, max_geom: int) -> None:
        self._scene = mujoco.MjvScene(self._model, max_geom)
        self._default_option = mujoco.MjvOption()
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
        return vars(self) | {"_open_mirror": None, "_default_option": None, "_scene": scene}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        max_geom, flags = state["_scene"]
        self._open(max_geom)
        self._scene.flags[:] = flags

    @property
    def _mirror(self) -> Mirror:
        if self._open_mirror is None:
            raise RuntimeError("render cannot be called after close.")
        return self._open_mirror

    @cached_property
    def _skybox(self) -> ts.Environment | None:
        return skybox(self._model, self.height)

    def _update(self, data: mujoco.MjData, camera: mujoco.MjvCamera, option: mujoco.MjvOption | None) -> None:
        if not isinstance(data, mujoco.MjData):
            raise TypeError(wrong("data", "a mujoco.MjData", data))
        if data.model is not self._model and data.nbuffer != self._buffer_size:
            raise ValueError("data must belong to the renderer's model, but it has the sizes of another")
        # Infinite planes are centred on the scene's camera, which would otherwise be that of the previous view.
        mujoco.mjv_updateCamera(self._model, data, camera, self._scene)
        everything = mujoco.mjtCatBit.mjCAT_ALL.value
        mujoco.mjv_updateScene(self._model, data, option or self._default_option, None, camera, everything, self._scene)

    @cached_property
    def _buffer_size(self) -> int:
        return int(mujoco.MjData(self._model).nbuffer)

    def _settings(self, *, for_data: bool) -> ts.Settings:
        """Call it after the mirror's `update`."""
        if self._scene.stereo or self._scene.enabletransform:
            raise NotImplementedError("tessera.mujoco does not support scene.stereo and scene.enabletransform")
        settings: ts.Settings = {"size": self._size, "lod": self._lod, "line_width": self._model.vis.global_.linewidth}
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
        if flags[_FLAGS.mjRND_SHADOW] and self._mirror.lights.has_shadows:
            settings |= {"mode": "hybrid", "reflections": False, "environment_rays": 0}
        return settings

    def _fill_background(self, depth: Array) -> None:
        np.putmask(depth, depth == 0, self._model.vis.map.zfar * self._model.stat.extent)


class Renderer(_Base):
    """It has the interface of `mujoco.Renderer`. The size is not limited by the model's offscreen buffer.

    Args:
        max_geom: The most geoms that `scene` can hold.
        font_scale: It has no effect, since labels are not drawn.
        threads: The most threads to use. With 0, all that the process may use.
        lod: The greatest error of simplified meshes, in pixels. The default, 0, is exact.
    """

    def __init__(
        self,
        model: mujoco.MjModel,
        height: int = 240,
        width: int = 320,
        max_geom: int = 10000,
        font_scale: object = None,
        *,
        threads: int = 0,
        lod: float = 0,
    ) -> None:
        super().__init__(model, height, width, max_geom, threads, lod)
        self._output = "rgb"

    def enable_depth_rendering(self) -> None:
        """Makes `render` return depth."""
        self._output = "depth"

    def disable_depth_rendering(self) -> None:
        """Makes `render` return colour, if it returned depth."""
        self._output = "rgb" if self._output == "depth" else self._output

    def enable_segmentation_rendering(self) -> None:
        """Makes `render` return segmentation."""
        self._output = "segmentation"

    def disable_segmentation_rendering(self) -> None:
        """Makes `render` return colour, if it returned segmentation."""
        self._output = "rgb" if self._output == "segmentation" else self._output

    def update_scene(
        self, data: mujoco.MjData, camera: CameraChoice = -1, scene_option: mujoco.MjvOption | None = None
    ) -> None:
        """Fills `scene` from a state. `camera` is a name, an index, an `MjvCamera`, or -1 for the free camera."""
        self._update(data, chosen_camera(self._model, camera), scene_option)

    def render(self, *, out: Any = None) -> Array:
        """Renders `scene`, and returns one of the arrays that `Observations` describes, without the leading axes."""
        channels, dtype = _OUTPUTS[self._output]
        shape = self.height, self.width, *channels
        given = None if out is None else target(out, "out")
        if given is not None and given.shape != shape:
            raise ValueError(wrong("out", f"an array with shape {shape}", given))
        fits = given is not None and given.dtype == dtype and given.flags.c_contiguous
        image: Array = given if given is not None and fits else np.empty(shape, dtype)

        for_data = self._output != "rgb"
        mirror, camera = self._mirror, camera_of(self._scene, *self._size)
        look, settings = mirror.update(for_data=for_data), self._settings(for_data=for_data)
        if self._output == "segmentation":
            labels = self._renderer.render(mirror.scene, camera, outputs="labels", **settings).labels
            _write_segmentation(labels, look, image)
        else:
            self._renderer.render(mirror.scene, camera, out={self._output: image}, **settings)
        if self._output == "depth":
            self._fill_background(image)
        if given is not None and not fits:
            given[...] = image
        return image if given is None else given


class Observations(NamedArrays):
    """The images of a batch. Each array starts with the axes (worlds, cameras, H, W)."""

    rgb: Array
    """(..., 3) of `uint8`."""
    depth: Array
    """`float32`: the distance along the view axis. The background has the far clip distance."""
    segmentation: Array
    """(..., 2) of `int32`: the object's id and its `mjtObj`. The background has -1 in both."""


class BatchRenderer(_Base):
    """Renders several cameras of many worlds in one call. The images equal those of `Renderer`.

    Args:
        cameras: Each is a name, an index, an `MjvCamera`, or -1 for the free camera.
        shadows: It sets the flag `mjRND_SHADOW` of `scene`. Rendering is faster without shadows.
        lod: The greatest error of simplified meshes, in pixels. The default, 0, is exact.
        max_geom: The most geoms that one view can have.
        threads: The most threads to use. With 0, all that the process may use.
    """

    def __init__(
        self,
        model: mujoco.MjModel,
        height: int = 240,
        width: int = 320,
        cameras: Iterable[CameraChoice] | CameraChoice = (-1,),
        shadows: bool = True,
        lod: float = 0,
        *,
        max_geom: int = 10000,
        threads: int = 0,
    ) -> None:
        super().__init__(model, height, width, max_geom, threads, lod)
        choices = cameras if isinstance(cameras, Iterable) and not isinstance(cameras, str) else [cameras]
        self._cameras = list(choices)
        for camera in self._cameras:
            chosen_camera(model, camera)  # This reports a wrong name at once.
        self._scene.flags[_FLAGS.mjRND_SHADOW] = bool(shadows)

    def render(
        self,
        datas: Sequence[mujoco.MjData],
        outputs: Iterable[str] = ("rgb",),
        *,
        scene_option: mujoco.MjvOption | None = None,
    ) -> Observations:
        """Renders each camera in each of `datas`. `outputs` has some of "rgb", "depth" and "segmentation"."""
        names = [outputs] if isinstance(outputs, str) else list(outputs)
        if not names or not set(names) <= set(_OUTPUTS):
            raise ValueError(wrong("outputs", f"some of {tuple(_OUTPUTS)}", outputs))
        if not isinstance(datas, Iterable):
            raise TypeError(wrong("datas", "a sequence of mujoco.MjData", datas))
        worlds, has_color, has_data = list(datas), "rgb" in names, set(names) != {"rgb"}

        # Each view gets a copy of the scene, and a second one if transparent geoms must be opaque for its data.
        mirror, cameras, scenes, data_scenes, looks = self._mirror, [], [], [], []
        chosen = [chosen_camera(self._model, camera) for camera in self._cameras]
        for data in worlds:
            for camera in chosen:
                self._update(data, camera, scene_option)
                cameras.append(camera_of(self._scene, *self._size))
                look = mirror.update(for_data=not has_color)
                scenes.append(mirror.scene.copy())
                needs_another = has_data and not look.serves_data
                looks.append(mirror.update(for_data=True) if needs_another else look)
                data_scenes.append(mirror.scene.copy() if needs_another else scenes[-1])

        wanted = {"labels" if name == "segmentation" else name for name in names}
        passes = [(scenes, wanted)] if data_scenes == scenes else [(scenes, {"rgb"}), (data_scenes, wanted - {"rgb"})]
        images: dict[str, Array] = {}
        for views, group in passes:
            settings = self._settings(for_data="rgb" not in group)
            images |= dict(self._renderer.render_batch(views, cameras, outputs=group, **settings))
        if "depth" in images:
            self._fill_background(images["depth"])
        if "labels" in images:
            images["segmentation"] = np.empty((*images["labels"].shape, 2), np.int32)
            for labels, look, out in zip(images["labels"], looks, images["segmentation"], strict=True):
                _write_segmentation(labels, look, out)
        leading = len(worlds), len(self._cameras)
        return Observations({name: images[name].reshape(leading + images[name].shape[1:]) for name in names})
