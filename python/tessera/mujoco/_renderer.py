"""The replacement for `mujoco.Renderer`."""

from __future__ import annotations

from typing import Any

import mujoco
import numpy as np

from .._arrays import Array, target, wrong
from ._base import OUTPUTS, RendererBase, write_segmentation
from ._cameras import CameraChoice, camera_of, chosen_camera


class Renderer(RendererBase):
    """Renders one view at a time, with the interface of `mujoco.Renderer`.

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
        self._check(data)
        self._update(self._model, data, chosen_camera(self._model, camera), scene_option)

    def render(self, *, out: Any = None) -> Array:
        """Renders `scene`, and returns one of the arrays that `Observations` describes, without the leading axes."""
        channels, dtype = OUTPUTS[self._output]
        shape = self.height, self.width, *channels
        given = None if out is None else target(out, "out")
        if given is not None and given.shape != shape:
            raise ValueError(wrong("out", f"an array with shape {shape}", given))
        fits = given is not None and given.dtype == dtype and given.flags.c_contiguous
        image: Array = given if given is not None and fits else np.empty(shape, dtype)

        for_data = self._output != "rgb"
        mirror, camera = self._mirror, camera_of(self._scene, *self._size)
        look, settings = mirror.update(self._model, for_data=for_data), self._settings(for_data=for_data)
        if self._output == "segmentation":
            labels = self._renderer.render(mirror.scene, camera, outputs="labels", **settings).labels
            write_segmentation(labels, look, image)
        else:
            self._renderer.render(mirror.scene, camera, out={self._output: image}, **settings)
        if self._output == "depth":
            self._fill_background(image)
        if given is not None and not fits:
            given[...] = image
        return image if given is None else given
