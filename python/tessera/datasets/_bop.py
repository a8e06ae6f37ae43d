"""The format of the Benchmark for 6D Object Pose Estimation (BOP), with one folder for each scene."""

from __future__ import annotations

import itertools
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

import tessera as ts

from .._arrays import Array, integer, real, wrong
from ._bop_models import flattened, model_info, ply_file
from ._samples import Box, LabeledObject, Sample, is_pinhole
from ._writer import ImageFormat, Writer

if TYPE_CHECKING:
    from .._trimesh import TrimeshObject


def _box(box: Box) -> list[int]:
    """BOP's toolkit measures a box from the first pixel to the last."""
    return [box[0], box[1], box[2] - 1, box[3] - 1]


def _rigid_pose(item: LabeledObject) -> Array:
    if item.pose is None:
        raise ValueError(
            f"BOP needs the pose of a whole object, but label {item.label} belongs only to instances. "
            "Give the label to Scene.add"
        )
    rotation = item.pose[:3, :3]
    if not np.allclose(rotation @ rotation.T, np.eye(3), atol=1e-3) or np.linalg.det(rotation) < 0:
        raise ValueError(
            f"BOP needs rigid poses, but that of an object with label {item.label} scales or mirrors. "
            "Add the model to a Scene of its own with that scale, and use this scene as the model"
        )
    return item.pose


def _visibility(item: LabeledObject, depth: Array) -> dict[str, Any]:
    visible = int(item.visible_mask.sum())
    return {
        "bbox_obj": _box(item.full_box) if visible else [-1] * 4,
        "bbox_visib": _box(item.visible_box) if visible else [-1] * 4,
        "px_count_all": item.full_pixels,
        "px_count_valid": int(np.count_nonzero(depth[item.amodal_mask])),
        "px_count_visib": visible,
        "visib_fract": visible / max(item.full_pixels, visible, 1),
    }


class BopWriter(Writer):
    """Writes colour, depth, masks and poses. An object's label is its `obj_id`.

    The camera must be a pinhole without distortion, and the poses of labelled objects must be rigid.

    Args:
        folder: It is made if it does not exist. The frames that it already has are kept.
        split: The name of the folder that has the scenes.
        millimeters_per_unit: The length of a scene unit. The default is for scenes in metres.
        depth_scale: The millimetres in one step of a 16-bit depth image.
        frames_per_scene: Frame `i` is image `i % frames_per_scene` of scene `i // frames_per_scene`.
        image_format: "png" or "jpg", for the colour images.
    """

    def __init__(
        self,
        folder: str | os.PathLike[str],
        split: str = "train_pbr",
        *,
        millimeters_per_unit: float = 1000,
        depth_scale: float = 1,
        frames_per_scene: int = 1000,
        image_format: ImageFormat = "png",
    ) -> None:
        if not isinstance(split, str) or split in ("", "..") or Path(split).name != split:
            raise ValueError(wrong("split", "the name of a folder, such as 'test'", split))
        self._split = split
        self._unit = real(millimeters_per_unit, "millimeters_per_unit")
        self._depth_scale = real(depth_scale, "depth_scale")
        if not min(self._unit, self._depth_scale) > 0:
            raise ValueError(wrong("millimeters_per_unit and depth_scale", "positive", (self._unit, self._depth_scale)))
        self._frames_per_scene = integer(frames_per_scene, "frames_per_scene", 1)
        units = {"millimeters_per_unit": self._unit, "depth_scale": self._depth_scale}
        super().__init__(folder, f"bop-{split}", image_format, **units, frames_per_scene=self._frames_per_scene)

    def write_model(self, label: int, model: ts.Scene | ts.Mesh | TrimeshObject) -> None:
        """Stores the model of a label in `models`, in millimetres. Call it from one process."""
        label, scene = integer(label, "label", 1), ts.Scene()
        scene.add(model, pose=np.diag([self._unit] * 3 + [1]))
        vertices, faces = flattened(scene)
        self._save(self._folder / f"models/obj_{label:06d}.ply", ply_file(vertices, faces))
        path = self._folder / "models/models_info.json"
        known = self._load_json(path) if path.exists() else {}
        self._save_json(path, known | {str(label): model_info(vertices[:, :3])})

    def _pose(self, matrix: Array, name: str) -> dict[str, list[float]]:
        return {
            f"cam_R_{name}": matrix[:3, :3].ravel().tolist(),
            f"cam_t_{name}": (matrix[:3, 3] * self._unit).tolist(),
        }

    def _contents(self, index: int, sample: Sample) -> tuple[dict[str, Any], dict[Path, Array]]:
        if not is_pinhole(sample.camera):
            lens = f"is {sample.camera.projection} with distortion {sample.camera.distortion.tolist()}"
            raise ValueError(f"BOP needs a perspective camera without distortion, but the sample's {lens}")
        poses = [_rigid_pose(item) for item in sample.objects]
        scene, image = divmod(index, self._frames_per_scene)
        folder, name = self._folder / self._split / f"{scene:06d}", f"{image:06d}"
        depth = ts.to_16_bits(sample.depth, self._unit / self._depth_scale)
        images = {folder / f"rgb/{name}.{self._image_format}": sample.rgb, folder / f"depth/{name}.png": depth}
        for number, item in enumerate(sample.objects):
            images[folder / f"mask/{name}_{number:06d}.png"] = item.amodal_mask
            images[folder / f"mask_visib/{name}_{number:06d}.png"] = item.visible_mask

        size, extrinsics = (depth.shape[1], depth.shape[0]), sample.camera.extrinsics
        sensor = {"cam_K": sample.camera.intrinsics(size).ravel().tolist(), "depth_scale": self._depth_scale}
        return {
            "scene": scene,
            "image": image,
            "size": size,
            "scene_camera": sensor | self._pose(extrinsics, "w2c"),
            "scene_gt": [
                {**self._pose(extrinsics @ pose, "m2c"), "obj_id": item.label}
                for item, pose in zip(sample.objects, poses, strict=True)
            ],
            "scene_gt_info": [_visibility(item, depth) for item in sample.objects],
        }, images

    def finish(self) -> None:
        """Writes the JSON files of each scene, and `camera.json`, for all frames so far. Call it again after more."""
        first = None
        for scene, frames in itertools.groupby(self._frames(), lambda record: record["scene"]):
            records = list(frames)
            first = first or records[0]
            for name in ("scene_camera", "scene_gt", "scene_gt_info"):
                path = self._folder / self._split / f"{scene:06d}/{name}.json"
                self._save_json(path, {record["image"]: record[name] for record in records})
        if first is not None:
            (fx, _, cx, _, fy, cy, *_), (width, height) = first["scene_camera"]["cam_K"], first["size"]
            camera = {"fx": fx, "fy": fy, "cx": cx, "cy": cy, "width": width, "height": height}
            self._save_json(self._folder / "camera.json", camera | {"depth_scale": self._depth_scale})
