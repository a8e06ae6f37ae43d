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
    pose: Array | None
    """The 4 x 4 model-to-world matrix. It is `None` if the label is that of some parts, and not of a whole object."""
    visible_mask: Array
    """(H, W) of `bool`."""
    amodal_mask: Array
    """(H, W) of `bool`: the pixels that it would cover if nothing hid it."""
    visible_box: Box
    full_box: Box
    """The box of the whole silhouette. For a pinhole camera, it may reach one image size beyond each border."""
    full_pixels: int
    """The area of that silhouette."""


@dataclass
class Sample:
    """What a writer stores for one frame. The images may be replaced first, for example to add noise."""

    rgb: Array
    """(H, W, 3) of `uint8`."""
    depth: Array
    """(H, W) of `float32`, in scene units."""
    camera: ts.Camera
    objects: list[LabeledObject]


def is_pinhole(camera: ts.Camera) -> bool:
    return camera.projection == "perspective" and not camera.distortion.any()


def _numbered(scene: ts.Scene) -> tuple[ts.Scene, list[tuple[int, Array | None]]]:
    """Returns a copy whose labels number the labelled objects from 1, and the original label and the pose of each."""
    copy = scene.copy()
    numbers: dict[tuple[object, int], int] = {}
    originals: list[tuple[int, Array | None]] = []
    for instance in copy.instances:
        if (label := instance.label) == 0:
            continue
        owner = instance.object
        if (owner or instance, label) not in numbers:
            originals.append((label, owner.pose if owner is not None and owner.label == label else None))
        instance.label = numbers.setdefault((owner or instance, label), len(originals))
        material = instance.material
        # A mask would lack a surface that is more than half transparent.
        if material.alpha_mode == "blend" and material.alpha > 0:
            instance.material = material.replace(alpha=1)
    return copy, originals


def _whole_silhouettes(
    renderer: ts.Renderer, scene: ts.Scene, camera: ts.Camera, size: tuple[int, int], settings: ts.Settings
) -> dict[int, tuple[Box, int]]:
    """Returns the box and the area of each label on a canvas that is three times as wide and as high."""
    alone, (width, height) = scene.copy(), size
    for instance in alone.instances:
        instance.visible = instance.visible and instance.label > 0
    intrinsics = camera.intrinsics(size) + np.array([[0, 0, width], [0, 0, height], [0, 0, 0]])
    wide = ts.Camera.opencv(intrinsics, camera.extrinsics, near=camera.near, far=camera.far)
    wide_settings = settings.copy()
    wide_settings["size"] = 3 * width, 3 * height
    return {
        seen.label: ((x - width, y - height, across, down), seen.amodal_pixels)
        for seen in renderer.annotate(alone, wide, grouping="label", **wide_settings)
        for x, y, across, down in [seen.amodal_box]
    }


def render_sample(renderer: ts.Renderer, scene: ts.Scene, camera: ts.Camera, **settings: Unpack[ts.Settings]) -> Sample:
    """Renders a frame, with ground truth for each object that has a label above 0 and would be seen if nothing hid it.

    An object's label is its `obj_id` in BOP and its `category_id` in COCO. If the parts of an object have different
    labels, those with each label count as one object.
    """
    if settings.get("region") is not None:
        raise ValueError(wrong("region", "None for a sample", settings["region"]))
    frame = renderer.render(scene, camera, outputs=("rgb", "depth"), **settings)
    height, width = frame.depth.shape
    numbered, originals = _numbered(scene)
    whole = _whole_silhouettes(renderer, numbered, camera, (width, height), settings) if is_pinhole(camera) else {}
    objects = [
        LabeledObject(
            *originals[seen.label - 1],
            seen.visible_mask,
            seen.amodal_mask,
            seen.visible_box,
            *whole.get(seen.label, (seen.amodal_box, seen.amodal_pixels)),
        )
        for seen in renderer.annotate(numbered, camera, grouping="label", **settings)
        if seen.label > 0
    ]
    return Sample(frame.rgb, frame.depth, camera.copy(), objects)
