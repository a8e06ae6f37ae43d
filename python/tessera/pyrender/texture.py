"""Textures and samplers."""

from __future__ import annotations

import copy
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .. import _materials as native
from .._arrays import Array, encoded_as_srgb, image_bytes
from ._checks import Check, Checked, instance_of, one_of, optional, text
from .constants import GLTF

_WRAPS: dict[int, Any] = {GLTF.REPEAT: "repeat", GLTF.CLAMP_TO_EDGE: "clamp", GLTF.MIRRORED_REPEAT: "mirror"}
# These are the filters within a mip level and between levels.
_FILTERS: dict[int | None, Any] = {
    None: ("linear", "linear"),
    GLTF.NEAREST: ("nearest", "none"),
    GLTF.LINEAR: ("linear", "none"),
    GLTF.NEAREST_MIPMAP_NEAREST: ("nearest", "nearest"),
    GLTF.LINEAR_MIPMAP_NEAREST: ("linear", "nearest"),
    GLTF.NEAREST_MIPMAP_LINEAR: ("nearest", "linear"),
    GLTF.LINEAR_MIPMAP_LINEAR: ("linear", "linear"),
}


@dataclass(eq=False)
class Sampler(Checked):
    """The filters and wrap modes of a texture, as values of `GLTF`. By default, filtering is trilinear."""

    _checks: ClassVar[dict[str, Check]] = {
        "name": text,
        **dict.fromkeys(["magFilter", "minFilter"], one_of(*_FILTERS)),
        **dict.fromkeys(["wrapS", "wrapT"], one_of(*_WRAPS)),
    }
    name: str | None = None
    magFilter: int | None = None
    minFilter: int | None = None
    wrapS: int = GLTF.REPEAT
    wrapT: int = GLTF.REPEAT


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
        has_alpha = self._source is not None and self._source.shape[2:] == (4,)
        self._min_alpha = self._source[..., 3].min(initial=255) / 255 if has_alpha else 1  # type: ignore[index]
        self._conversions: dict[tuple[Any, ...], native.Texture] = {}

    def is_transparent(self, cutoff: float = 1.0) -> bool:
        """True if the alpha of some pixel is less than `cutoff`."""
        return bool(self._min_alpha < cutoff)

    def __deepcopy__(self, memo: object) -> Texture:
        result = copy.copy(self)  # The copies share the pixels and their conversions until `source` is assigned.
        result.sampler = copy.copy(self.sampler)
        return result

    def _converted(self, *, undecoded: bool = False) -> native.Texture | None:
        """If `undecoded` is true, a colour map yields the stored values, without the decoding of sRGB."""
        sampler, pixels = self.sampler, self._source
        key = undecoded, sampler.magFilter, sampler.minFilter, sampler.wrapS, sampler.wrapT
        if pixels is not None and key not in self._conversions:
            if pixels.shape[2:] == (2,):  # These are roughness and metallic, which belong in green and blue.
                pixels = pixels[..., [0, 0, 1]]
            self._conversions[key] = native.Texture(
                encoded_as_srgb(pixels) if undecoded else pixels,
                wrap_u=_WRAPS[sampler.wrapS],
                wrap_v=_WRAPS[sampler.wrapT],
                magnify=_FILTERS[sampler.magFilter][0],
                minify=_FILTERS[sampler.minFilter][0],
                mip=_FILTERS[sampler.minFilter][1],
            )
        return self._conversions.get(key)
