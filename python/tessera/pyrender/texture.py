"""Textures."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np

from .._arrays import Array, image_bytes
from ._checks import Check, Checked, instance_of, one_of, optional, text
from .sampler import Sampler


def _select_channels(pixels: Array, channels: str) -> Array:
    pixels = np.atleast_3d(pixels)
    if pixels.shape[2] == 2 and len(channels) == 2:
        return pixels
    rgba = np.full((*pixels.shape[:2], 4), 255, np.uint8)
    rgba[..., :3] = pixels[..., :3] if pixels.shape[2] > 2 else pixels[..., :1]
    if pixels.shape[2] % 2 == 0:
        rgba[..., 3] = pixels[..., -1]
    first = "RGBA".index(channels[0])
    return rgba[..., 0] if channels == "R" else rgba[..., first : first + len(channels)]


class Texture(Checked):
    """An array or a PIL image, with a `Sampler`. `source_channels` is "R", "RG", "GB", "RGB" or "RGBA".

    To change the pixels, assign to `source`. The last four arguments describe OpenGL's storage, and have no effect.
    """

    _checks: ClassVar[dict[str, Check]] = {
        "name": text,
        "sampler": lambda value, name: instance_of(Sampler)(value or Sampler(), name),
        "source_channels": optional(one_of("R", "RG", "GB", "RGB", "RGBA")),
    }

    def __init__(
        self,
        name: str | None = None,
        sampler: Any = None,
        source: Any = None,
        source_channels: str | None = None,
        width: int | None = None,
        height: int | None = None,
        tex_type: Any = None,
        data_format: Any = None,
    ) -> None:
        self.name, self.sampler, self.source_channels = name, sampler, source_channels
        self.width, self.height, self.tex_type, self.data_format = width, height, tex_type, data_format
        self.source = source

    @property
    def source(self) -> Array | None:
        """The pixels, as `uint8` with the top row first."""
        return self._source

    @source.setter
    def source(self, value: Any) -> None:
        pixels = None if value is None else image_bytes(value, "source")
        self._source = None if pixels is None else _select_channels(pixels, self.source_channels or "RGBA")
        self._revision = object()  # A renderer converts the pixels again when this changes.

    def is_transparent(self, cutoff: float = 1.0) -> bool:
        """True if the alpha of some pixel is less than `cutoff`."""
        pixels = self._source
        return pixels is not None and pixels.shape[2:] == (4,) and bool((pixels[..., 3] < cutoff * 255).any())
