"""COCO's format for object detection and instance segmentation."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import Array, integer, wrong
from ._samples import Sample
from ._writer import ImageFormat, Writer


def _run_length_encoding(mask: Array) -> dict[str, Any]:
    """Returns COCO's compressed RLE. Runs go down the columns, and start with one of zeros."""
    pixels = mask.ravel(order="F")
    runs = np.diff(np.flatnonzero(np.diff(pixels, prepend=False)), prepend=0, append=pixels.size)
    runs[3:] -= runs[1:-2].copy()
    characters = bytearray()
    for value in runs.tolist():
        # A signed number is stored in groups of 5 bits. The sixth bit of a character says that more follow.
        while not -16 <= value < 16:
            characters.append(ord("0") + 32 + value % 32)
            value >>= 5
        characters.append(ord("0") + value % 32)
    return {"size": list(mask.shape), "counts": characters.decode()}


class CocoWriter(Writer):
    """Writes `images/000000.jpg` and so on, and `annotations.json` with the visible box and mask of each object.

    Args:
        folder: It is made if it does not exist. The frames that it already has are kept.
        categories: The name of each label.
        image_format: "jpg" or "png".
    """

    def __init__(
        self, folder: str | os.PathLike[str], categories: Mapping[int, str], *, image_format: ImageFormat = "jpg"
    ) -> None:
        super().__init__(folder, "coco", image_format)
        if not isinstance(categories, Mapping):
            raise TypeError(wrong("categories", "a dictionary, such as {1: 'can'}", categories))
        self._categories = {integer(key, "a key of categories", 1): str(name) for key, name in categories.items()}

    def _contents(self, index: int, sample: Sample) -> tuple[dict[str, Any], dict[Path, Array]]:
        if unknown := {item.label for item in sample.objects} - set(self._categories):
            raise ValueError(f"categories must name each label, but lacks {sorted(unknown)}")
        name = f"{index:06d}.{self._image_format}"
        image = {"id": index, "file_name": name, "width": sample.rgb.shape[1], "height": sample.rgb.shape[0]}
        annotations = [
            {
                "image_id": index,
                "category_id": item.label,
                "bbox": item.visible_box,
                "area": int(item.visible_mask.sum()),
                "segmentation": _run_length_encoding(item.visible_mask),
                "iscrowd": 0,
            }
            for item in sample.objects
            if item.visible_mask.any()
        ]
        return {"image": image, "annotations": annotations}, {self._folder / "images" / name: sample.rgb}

    def finish(self) -> None:
        """Writes `annotations.json` for all frames so far. Call it again after adding more."""
        records = list(self._frames())
        if not records and (self._folder / "annotations.json").exists():
            raise OSError(f"{self._records} has no frames, so annotations.json is left as it is")
        annotations = (annotation for record in records for annotation in record["annotations"])
        contents = {
            "info": {"description": "Rendered with Tessera"},
            "licenses": [],
            "categories": [{"id": key, "name": name, "supercategory": ""} for key, name in self._categories.items()],
            "images": [record["image"] for record in records],
            "annotations": [{"id": number, **annotation} for number, annotation in enumerate(annotations, 1)],
        }
        self._save_json(self._folder / "annotations.json", contents)
