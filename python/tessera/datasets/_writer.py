"""The bookkeeping that lets a data set be written in parallel and be resumed."""

import json
import os
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import tessera as ts

from .._arrays import Array, integer, wrong
from ._samples import Sample

ImageFormat = Literal["png", "jpg"]


class Writer:
    """Each frame has a small record, which is written after its images. A frame without a record does not count."""

    def __init__(self, folder: str | os.PathLike[str], records: str, image_format: ImageFormat) -> None:
        if image_format not in ("png", "jpg"):
            raise ValueError(wrong("image_format", '"png" or "jpg"', image_format))
        self._folder = Path(folder).absolute()  # A worker may have another working directory.
        self._records = self._folder / ".frames" / records
        self._image_format = image_format

    def __contains__(self, index: int) -> bool:
        """True if the frame with this index has been written completely."""
        return self._record_path(index).exists()

    def write(self, index: int, sample: Sample) -> None:
        """Stores a frame, or replaces it. Frames may come in any order, and from several processes at once."""
        if not isinstance(sample, Sample):
            raise TypeError(wrong("sample", "the result of render_sample", sample))
        path = self._record_path(index)
        record, images = self._contents(int(index), sample)
        path.unlink(missing_ok=True)
        for name, image in images.items():
            self._save(name, ts.encode_image(image, name.suffix[1:]))
        self._save_json(path, record)

    def _contents(self, index: int, sample: Sample) -> tuple[dict[str, Any], dict[Path, Array]]:
        """Returns the record of a frame, and its images by their paths."""
        raise NotImplementedError

    def _record_path(self, index: int) -> Path:
        return self._records / f"{integer(index, 'index', 0)}.json"

    def _frames(self) -> Iterator[tuple[int, dict[str, Any]]]:
        for index in sorted(int(path.stem) for path in self._records.glob("*.json")):
            yield index, self._load_json(self._record_path(index))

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
