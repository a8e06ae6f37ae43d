"""Samplers."""

from dataclasses import dataclass
from typing import Any, ClassVar

from ._checks import Check, Checked, one_of, text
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

    def _arguments(self) -> dict[str, Any]:
        """Returns those of a `ts.Texture`."""
        wraps = {"wrap_u": _WRAPS[self.wrapS], "wrap_v": _WRAPS[self.wrapT]}
        minify, mip = _FILTERS[self.minFilter]
        return wraps | {"magnify": _FILTERS[self.magFilter][0], "minify": minify, "mip": mip}
