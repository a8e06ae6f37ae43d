"""The renderer."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np

import tessera as ts

from .. import _core
from .._arrays import Array, as_numpy, integer, real, shaped
from ._checks import Check, Checked, instance_of, positive
from ._conversions import Conversions
from ._mirror import Mirror, Shading
from .constants import RenderFlags
from .node import Node
from .scene import Scene


class _View(NamedTuple):
    camera: ts.Camera
    poses: dict[Node, Array]
    unit: float = 1
    """The factor by which `poses` has scaled the world."""


def _view_of(scene: Scene, width: int, height: int) -> _View:
    node = scene.main_camera_node
    if node is None or node.camera is None:
        raise ValueError("the scene has no camera: add one with scene.add(camera, pose=pose)")
    poses = scene._poses()
    projection = shaped(node.camera.get_projection_matrix(width, height), "the projection", (4, 4)).astype(float)
    view = np.linalg.inv(poses[node])
    if projection[3, 3] != 0 and projection[2, 2] < 0:
        # An orthographic volume may start behind the eye, which then moves back to its near plane.
        near = min((projection[2, 3] + projection[3, 3]) / projection[2, 2], 0)
        view[2, 3] += near
        projection[:, 3] -= near * projection[:, 2]
    try:
        return _View(ts.Camera.opengl(projection, view), poses)
    except ValueError:  # If the camera's node scales or mirrors, the world moves instead. Other errors come again.
        unit = abs(np.linalg.det(view)) ** (1 / 3)
        return _View(ts.Camera.opengl(projection, np.eye(4)), {key: view @ pose for key, pose in poses.items()}, unit)


def _whole(value: Any, name: str) -> int:
    return integer(int(real(value, name)), name, 1)


class OffscreenRenderer(Checked):
    """Renders scenes to arrays. It needs no display or context, and works in any thread and after `fork`."""

    _checks: ClassVar[dict[str, Check]] = {"viewport_width": _whole, "viewport_height": _whole, "point_size": positive}

    def __init__(self, viewport_width: int, viewport_height: int, point_size: float = 1.0) -> None:
        self.viewport_width, self.viewport_height, self.point_size = viewport_width, viewport_height, point_size
        self._renderer = ts.Renderer()
        self._conversions = Conversions()
        self._mirrors: dict[Shading, Mirror] = {}

    def render(
        self, scene: Scene, flags: int = RenderFlags.NONE, seg_node_map: Mapping[Node, Any] | None = None
    ) -> Any:
        """Returns colour and depth, or depth alone with `DEPTH_ONLY`.

        Colour is (H, W, 3) of `uint8`, or (H, W, 4) with `RGBA`. Depth is (H, W) of `float32`, and 0 where there is no
        surface. With `SEG`, only the nodes of `seg_node_map` are drawn, each in the colour that it maps to.
        """
        if flags & (RenderFlags.VERTEX_NORMALS | RenderFlags.FACE_NORMALS):
            raise NotImplementedError("tessera.pyrender does not support the flags VERTEX_NORMALS and FACE_NORMALS")
        view = _view_of(instance_of(Scene)(scene, "scene"), self.viewport_width, self.viewport_height)
        if flags & RenderFlags.SEG:
            color, depth = self._segmentation(view, flags, seg_node_map or {})
            return depth if flags & RenderFlags.DEPTH_ONLY else (color, depth)
        if flags & RenderFlags.DEPTH_ONLY:
            return self._data(view, flags, "depth").depth
        return self._color_and_depth(scene, view, flags)

    def delete(self) -> None:
        """Frees the renderer's memory."""
        self._mirrors.clear()
        self._renderer.release_memory()

    def __reduce__(self) -> tuple[Any, ...]:
        return OffscreenRenderer, (self.viewport_width, self.viewport_height, self.point_size)

    def _mirror(self, shading: Shading, view: _View, flags: int) -> Mirror:
        if shading not in self._mirrors:
            self._mirrors[shading] = Mirror(shading, self._conversions)
        self._mirrors[shading].update_meshes(view.poses, view.camera.pose[:3, 3], flags)
        return self._mirrors[shading]

    def _draw(self, mirror: Mirror, view: _View, outputs: tuple[str, ...], **settings: Any) -> ts.Frame:
        size = self.viewport_width, self.viewport_height
        return self._renderer.render(
            mirror.scene, view.camera, outputs=outputs, size=size, point_size=self.point_size, **settings
        )

    def _data(self, view: _View, flags: int, *outputs: str) -> ts.Frame:
        return self._draw(self._mirror("none", view, flags), view, outputs)

    def _segmentation(self, view: _View, flags: int, colors: Mapping[Node, Any]) -> tuple[Array, Array]:
        poses = {node: pose for node, pose in view.poses.items() if node in colors}
        palette = np.zeros((len(poses) + 1, 4 if flags & RenderFlags.RGBA else 3), np.uint8)
        palette[:, 3:] = 255
        for label, node in enumerate(poses, 1):
            palette[label, :3] = as_numpy(colors[node], "a colour of seg_node_map").ravel()[:3].round().clip(0, 255)
        frame = self._data(view._replace(poses=poses), flags, "labels", "depth")
        return palette.take(frame.labels, axis=0), frame.depth

    def _color_and_depth(self, scene: Scene, view: _View, flags: int) -> tuple[Array, Array]:
        settings: ts.Settings
        if flags & RenderFlags.FLAT:
            mirror = self._mirror("flat", view, flags)
            settings = {"ambient": (1, 1, 1), "tone_map": "raw"}
        else:
            mirror = self._mirror("lit", view, flags)
            mirror.update_lights(view.poses, flags, view.unit)
            settings = {"ambient": scene.ambient_light.tolist(), "tone_map": "gamma22"}
            settings |= mirror.lights.shadow_settings

        # Tessera's alpha is straight, whereas OpenGL mixes all four channels with the background at a silhouette.
        background = [round(min(max(channel, 0), 1) * 255) for channel in scene.bg_color.tolist()]
        color = "rgba" if flags & RenderFlags.RGBA else "rgb"
        is_translucent = color == "rgba" and background[3] < 255
        settings |= {"environment": "none", "background": "transparent" if is_translucent else background[:3]}
        frame = self._draw(mirror, view, (color,) if mirror.is_blended else (color, "depth"), **settings)
        if is_translucent:
            _core.mix_with_background(frame.rgba, background)
        return frame[color], (self._data(view, flags, "depth") if mirror.is_blended else frame).depth
