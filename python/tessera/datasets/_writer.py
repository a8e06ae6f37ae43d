"""The bookkeeping that lets a data set be written in parallel and be resumed."""

import json
import os
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import numpy as np

import tessera as ts

from .._arrays import Array, integer, shaped, to_bytes, wrong
from ._samples import Sample

ImageFormat = Literal["png", "jpg"]
_VERSION = 1  # This is the format of the records.


class Writer:
    """Each frame has a small record, which is written after its images. A frame without a record does not count."""

    def __init__(self, folder: str | os.PathLike[str], records: str, image_format: ImageFormat, **options: Any) -> None:
        """`options` are those that must be the same for all frames."""
        if image_format not in ("png", "jpg"):
            raise ValueError(wrong("image_format", '"png" or "jpg"', image_format))
        self._folder = Path(folder).absolute()  # A worker may have another working directory.
        self._records = self._folder / ".frames" / records
        self._image_format = image_format
        self._options = {"version": _VERSION, "image_format": image_format, **options}
        self._check_options()

    def _check_options(self) -> bool:
        """Returns whether the folder has stored its options, and raises if they differ."""
        path = self._records / "options"
        stored = self._load_json(path) if path.exists() else {}
        for name, value in stored.items():
            if self._options.get(name) != value:
                raise ValueError(
                    f"{self._folder} has frames with {name}={value!r}, but the writer has {self._options.get(name)!r}. "
                    "Use the same options, or another folder"
                )
        return bool(stored)

    def __contains__(self, index: int) -> bool:
        """True if the frame with this index has been written completely."""
        return self._record_path(index).exists()

    def write(self, index: int, sample: Sample) -> None:
        """Stores a frame, or replaces it. Frames may come in any order, and from several processes at once."""
        if not isinstance(sample, Sample):
            raise TypeError(wrong("sample", "the result of render_sample", sample))
        path = self._record_path(index)
        rgb = to_bytes(shaped(sample.rgb, "sample.rgb", ("H", "W", 3)), "sample.rgb")
        depth = shaped(sample.depth, "sample.depth", rgb.shape[:2]).astype(np.float32)
        record, images = self._contents(int(index), Sample(rgb, depth, sample.camera, sample.objects))
        if not self._check_options():
            self._save_json(self._records / "options", self._options)
        if path.exists():
            replaced = self._load_json(path)["files"]
            path.unlink()
            for file in (self._folder / name for name in replaced):
                if file.resolve().is_relative_to(self._folder.resolve()):
                    file.unlink(missing_ok=True)
        for file, image in images.items():
            self._save(file, ts.encode_image(image, file.suffix[1:]))
        self._save_json(path, record | {"files": [str(file.relative_to(self._folder)) for file in images]})

    def _contents(self, index: int, sample: Sample) -> tuple[dict[str, Any], dict[Path, Array]]:
        """Returns the record of a frame, and its images by their paths."""
        raise NotImplementedError

    def _record_path(self, index: int) -> Path:
        return self._records / f"{integer(index, 'index', 0)}.json"

    def _frames(self) -> Iterator[dict[str, Any]]:
        """Yields the records in the order of their indices."""
        for index in sorted(int(path.stem) for path in self._records.glob("*.json")):
            yield self._load_json(self._record_path(index))

    @staticmethod
    def _load_json(path: Path) -> Any:
        try:
            return json.loads(path.read_bytes())
        except ValueError as error:
            raise OSError(f"{path} is damaged, so delete it and write its contents again: {error}") from None

    def _save(self, path: Path, contents: bytes) -> None:
        """A process that is killed leaves at most a temporary file among the records, and never half of a file."""
        self._records.mkdir(parents=True, exist_ok=True)
        path.parent.mkdir(parents=True, exist_ok=True)
        temporary = self._records / f"{uuid.uuid4().hex}.tmp"
        try:
            temporary.write_bytes(contents)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)

    def _save_json(self, path: Path, value: object) -> None:
        self._save(path, json.dumps(value).encode())
