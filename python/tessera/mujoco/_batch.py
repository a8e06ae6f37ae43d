"""The renderer for many worlds."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import mujoco
import numpy as np

import tessera as ts

from .._arrays import Array, wrong
from .._frame import NamedArrays
from ._base import OUTPUTS, RendererBase, write_segmentation
from ._cameras import CameraChoice, camera_of, chosen_camera
from ._mirror import Look


class Observations(NamedArrays):
    """The images of a batch. Each array starts with the axes (worlds, cameras, H, W)."""

    rgb: Array
    """(..., 3) of `uint8`."""
    depth: Array
    """`float32`: the distance along the view axis. The background has the far clip distance."""
    segmentation: Array
    """(..., 2) of `int32`: the object's id and its `mjtObj`. The background has -1 in both."""


class _View(NamedTuple):
    camera: ts.Camera
    scenes: list[ts.Scene]
    passes: list[tuple[set[str], ts.Settings]]
    """The outputs and the settings for each scene."""
    look: Look


class BatchRenderer(RendererBase):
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
        self._scene.flags[mujoco.mjtRndFlag.mjRND_SHADOW] = bool(shadows)

    def render(
        self,
        datas: Sequence[mujoco.MjData],
        outputs: Iterable[str] = ("rgb",),
        *,
        scene_option: mujoco.MjvOption | None = None,
        on_scene: Callable[[mujoco.MjvScene, int], object] | None = None,
    ) -> Observations:
        """Renders each camera in each world.

        Args:
            datas: The worlds. One that belongs to a copy of the model has that copy's colours, sizes and lights.
            outputs: Some of "rgb", "depth" and "segmentation".
            scene_option: What is shown, as for `Renderer.update_scene`.
            on_scene: It is called for each view with the filled scene and the index of the world, and may add geoms.
        """
        names = [outputs] if isinstance(outputs, str) else list(outputs)
        if not names or not set(names) <= set(OUTPUTS):
            raise ValueError(wrong("outputs", f"some of {tuple(OUTPUTS)}", outputs))
        if not isinstance(datas, Iterable):
            raise TypeError(wrong("datas", "a sequence of mujoco.MjData", datas))
        worlds, cameras = list(datas), [chosen_camera(self._model, camera) for camera in self._cameras]
        wanted = {"labels" if name == "segmentation" else name for name in names}
        views = []
        for index, data in enumerate(worlds):
            self._check(data)
            for camera in cameras:
                self._update(data.model, data, camera, scene_option)
                if on_scene is not None:
                    on_scene(self._scene, index)
                views.append(self._view(data.model, wanted))

        shape = len(views), self.height, self.width
        images: dict[str, Array] = {name: np.empty(shape + OUTPUTS[name][0], OUTPUTS[name][1]) for name in names}
        targets = {name: images[name] if name in images else np.empty(shape, np.int32) for name in wanted}
        self._draw(views, targets)
        if "depth" in images:
            self._fill_background(images["depth"])
        if "segmentation" in images:
            for labels, view, out in zip(targets["labels"], views, images["segmentation"], strict=True):
                write_segmentation(labels, view.look, out)
        leading = len(worlds), len(cameras)
        return Observations({name: image.reshape(leading + image.shape[1:]) for name, image in images.items()})

    def _view(self, model: mujoco.MjModel, wanted: set[str]) -> _View:
        """Copies the scene, and copies it again if transparent geoms must be opaque for the data outputs."""
        mirror, for_data = self._mirror, "rgb" not in wanted
        look = mirror.update(model, for_data=for_data)
        scenes, passes = [mirror.scene.copy()], [(wanted, self._settings(for_data=for_data))]
        if wanted != {"rgb"} and not look.serves_data:
            look = mirror.update(model, for_data=True)
            scenes.append(mirror.scene.copy())
            passes = [({"rgb"}, passes[0][1]), (wanted - {"rgb"}, self._settings(for_data=True))]
        return _View(camera_of(self._scene, *self._size), scenes, passes, look)

    def _draw(self, views: list[_View], targets: dict[str, Array]) -> None:
        """Renders consecutive views with equal settings in one call. Ambient light and transparency can differ."""
        start = 0
        for passes, group in itertools.groupby(views, operator.attrgetter("passes")):
            cameras, scenes, _, _ = zip(*group, strict=True)
            for (names, settings), pass_scenes in zip(passes, zip(*scenes, strict=True), strict=True):
                out = {name: targets[name][start : start + len(cameras)] for name in names}
                self._renderer.render_batch(pass_scenes, cameras, out=out, **settings)
            start += len(cameras)
