"""Materials."""

from dataclasses import dataclass
from typing import Any, ClassVar

from ._checks import Check, Checked, between, color, one_of, optional, text
from .texture import Texture


def _texture(channels: str) -> Check:
    return optional(
        lambda value, _: value if isinstance(value, Texture) else Texture(source=value, source_channels=channels)
    )


@dataclass(eq=False, repr=False)
class Material(Checked):
    """The base class of materials. The fields are glTF's. A texture may be given as an array or a PIL image."""

    _checks: ClassVar[dict[str, Check]] = {
        "name": text,
        "normalTexture": _texture("RGB"),
        "occlusionTexture": _texture("R"),
        "emissiveTexture": _texture("RGB"),
        "emissiveFactor": optional(color(3), 0.0),
        "alphaMode": optional(one_of("OPAQUE", "MASK", "BLEND"), "OPAQUE"),
        "alphaCutoff": optional(between(0, 1), 0.5),
    }
    name: str | None = None
    normalTexture: Any = None
    occlusionTexture: Any = None
    emissiveTexture: Any = None
    emissiveFactor: Any = None
    alphaMode: Any = None
    alphaCutoff: Any = None
    doubleSided: bool = False
    smooth: bool = True
    wireframe: bool = False

    @property
    def textures(self) -> set[Texture]:
        """The textures that are set."""
        return {value for value in vars(self).values() if isinstance(value, Texture)}


@dataclass(eq=False, repr=False)
class MetallicRoughnessMaterial(Material):
    """glTF's metallic-roughness material. As in glTF, it is a rough white metal by default."""

    _checks: ClassVar[dict[str, Check]] = Material._checks | {
        "baseColorFactor": optional(color(4), 1.0),
        "baseColorTexture": _texture("RGBA"),
        "metallicFactor": optional(between(0, 1), 1),
        "roughnessFactor": optional(between(0, 1), 1),
        "metallicRoughnessTexture": _texture("GB"),
    }
    baseColorFactor: Any = None
    baseColorTexture: Any = None
    metallicFactor: float = 1.0
    roughnessFactor: float = 1.0
    metallicRoughnessTexture: Any = None

    @property
    def is_transparent(self) -> bool:
        """True if `alphaMode` and the alpha of the base colour let something show through."""
        cutoff = {"OPAQUE": 0, "MASK": self.alphaCutoff, "BLEND": 1}[self.alphaMode]
        texture = self.baseColorTexture
        return bool(self.baseColorFactor[3] < cutoff or (texture is not None and texture.is_transparent(cutoff)))


class SpecularGlossinessMaterial(Material):
    """A material that pyrender cannot draw either. Making one raises `NotImplementedError`."""

    def __init__(self, *arguments: object, **keywords: object) -> None:
        raise NotImplementedError("tessera.pyrender has no SpecularGlossinessMaterial: use MetallicRoughnessMaterial")
