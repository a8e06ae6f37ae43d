"""A frame with its ground truth."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

import tessera as ts

from .._arrays import Array, wrong

if TYPE_CHECKING:
    from typing_extensions import Unpack

Box = tuple[int, int, int, int]


@dataclass(frozen=True)
class LabeledObject:
    """The ground truth of one object. Boxes are (x, y, width, height) in pixels."""

    label: int
    pose: Array
    """The 4 x 4 model-to-world matrix."""
    visible_mask: Array
    """(H, W) of `bool`."""
    amodal_mask: Array
    """(H, W) of `bool`: the pixels that it would cover if nothing hid it."""
    visible_box: Box
    full_box: Box
    """The box of the whole silhouette. For a pinhole camera, it may reach one image size beyond each border."""
    full_pixels: int
    """The area of that silhouette."""


@dataclass(frozen=True)
class Sample:
    """What a writer stores for one frame. The images may be edited first, for example to add noise."""

    rgb: Array
    """(H, W, 3) of `uint8`."""
    depth: Array
    """(H, W) of `float32`, in scene units."""
    camera: ts.Camera
    objects: list[LabeledObject]


def is_pinhole(camera: ts.Camera) -> bool:
    return camera.projection == "perspective" and not camera.distortion.any()


def _beyond_the_frame(
    renderer: ts.Renderer, scene: ts.Scene, camera: ts.Camera, size: tuple[int, int], cut_off: list[ts.Annotation]
) -> dict[int, tuple[Box, int]]:
    """Returns the box and the area of each annotation on a canvas three times as large, by its first instance."""
    if not cut_off or not is_pinhole(camera):
        return {}
    alone, kept = scene.copy(), {instance.id for annotation in cut_off for instance in annotation.instances}
    for instance in alone.instances:
        instance.visible = instance.id in kept
    width, height = size
    intrinsics = camera.intrinsics(size) + np.array([[0, 0, width], [0, 0, height], [0, 0, 0]])
    wide = ts.Camera.opencv(intrinsics, camera.extrinsics, near=camera.near, far=camera.far)
    return {
        seen.instances[0].id: ((x - width, y - height, across, down), seen.amodal_pixels)
        for seen in renderer.annotate(alone, wide, size=(3 * width, 3 * height))
        for x, y, across, down in [seen.amodal_box]
    }


def render_sample(renderer: ts.Renderer, scene: ts.Scene, camera: ts.Camera, **settings: Unpack[ts.Settings]) -> Sample:
    """Renders a frame, with ground truth for each object that has a label above 0 and would be seen if nothing hid it.

    An object's label is its `obj_id` in BOP and its `category_id` in COCO.
    """
    if settings.get("region") is not None:
        raise ValueError(wrong("region", "None for a sample", settings["region"]))
    frame = renderer.render(scene, camera, outputs=("rgb", "depth"), **settings)
    height, width = frame.depth.shape
    annotations = [seen for seen in renderer.annotate(scene, camera, **settings) if seen.label > 0]

    def touches_border(x: int, y: int, across: int, down: int) -> bool:
        return x == 0 or y == 0 or x + across == width or y + down == height

    cut_off = [seen for seen in annotations if touches_border(*seen.amodal_box)]
    full = _beyond_the_frame(renderer, scene, camera, (width, height), cut_off)
    objects = [
        LabeledObject(
            seen.label,
            (seen.object or seen.instances[0]).pose,
            seen.visible_mask,
            seen.amodal_mask,
            seen.visible_box,
            *full.get(seen.instances[0].id, (seen.amodal_box, seen.amodal_pixels)),
        )
        for seen in annotations
    ]
    return Sample(frame.rgb, frame.depth, camera.copy(), objects)
