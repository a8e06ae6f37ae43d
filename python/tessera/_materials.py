"""Textures and materials."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Vector, as_numpy, frozen, image_bytes

Wrap = Literal["repeat", "mirror", "clamp"]
Filter = Literal["nearest", "linear"]


class Texture:
    """An image with its sampler state. It cannot be changed. The map that uses it decides whether it is sRGB or linear.

    Args:
        pixels: An array or a PIL image, with the top row first: (H, W), or (H, W, C) with up to four channels. Values
            are integers from 0 to 255, or floats from 0 to 1.
        wrap_u: What lies outside 0 to 1 along u.
        wrap_v: The same along v.
        magnify: The filter where a texel is larger than a pixel.
        minify: The filter within a mip level.
        mip: The filter between mip levels. With "none", only the full-size level is read.
    """

    __slots__ = ("_native",)

    def __init__(
        self,
        pixels: ArrayLike,
        *,
        wrap_u: Wrap = "repeat",
        wrap_v: Wrap = "repeat",
        magnify: Filter = "linear",
        minify: Filter = "linear",
        mip: Literal["none", "nearest", "linear"] = "linear",
    ) -> None:
        sampler = {"wrap_u": wrap_u, "wrap_v": wrap_v, "magnify": magnify, "minify": minify, "mip": mip}
        self._native = _core.Texture.of(image_bytes(pixels, "pixels"), sampler)

    @property
    def pixels(self) -> Array:
        """A copy of the texels: (H, W, 4) of `uint8`."""
        return frozen(self._native.read()[0])

    @property
    def sampler(self) -> dict[str, str]:
        """The wrap modes and the filters, by the names of the constructor's arguments."""
        return self._native.read()[1]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Texture):
            return False
        if self._native.is_same(other._native):
            return True
        (pixels, sampler), (other_pixels, other_sampler) = self._native.read(), other._native.read()
        return sampler == other_sampler and np.array_equal(pixels, other_pixels)

    def __hash__(self) -> int:
        return hash(Texture)

    def __deepcopy__(self, memo: object) -> Texture:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        pixels, sampler = self._native.read()
        return partial(Texture, **sampler), (pixels,)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Map:
    """A texture with a choice of coordinates. They are scaled, then rotated and then offset, as in glTF."""

    texture: Texture
    uv_set: int = 0
    """0 for the mesh's `uv`, or 1 for its `uv1`."""
    offset: Vector = (0, 0)
    rotation: float = 0
    """In degrees."""
    scale: Vector = (1, 1)


@dataclass(frozen=True, kw_only=True, repr=False)
class Material:
    """glTF's metallic-roughness material. It cannot be changed: assign the result of `replace` instead.

    Colours are linear RGB. Factors are from 0 to 1 unless stated otherwise, and each map multiplies its factor.
    """

    base_color: Vector = (1, 1, 1)
    alpha: float = 1
    """It has an effect only if `alpha_mode` is "blend" or "mask"."""
    metallic: float = 0
    roughness: float = 0.5
    emissive: Vector = (0, 0, 0)
    """Emitted radiance, with no upper limit."""
    normal_scale: float = 1
    occlusion_strength: float = 1
    ior: float = 1.5
    """The index of refraction."""
    transmission: float = 0
    thickness: float = 0
    """In the mesh's units. With 0, glass is thin-walled and does not refract."""
    attenuation_color: Vector = (1, 1, 1)
    """The transmittance of glass over `attenuation_distance`, which is in scene units."""
    attenuation_distance: float = math.inf
    specular: float = 1
    specular_color: Vector = (1, 1, 1)
    clearcoat: float = 0
    clearcoat_roughness: float = 0
    clearcoat_normal_scale: float = 1
    sheen_color: Vector = (0, 0, 0)
    sheen_roughness: float = 0
    anisotropy: float = 0
    anisotropy_rotation: float = 0
    """In degrees from the tangent."""
    iridescence: float = 0
    iridescence_ior: float = 1.3
    iridescence_thickness_min: float = 100
    """In nanometres."""
    iridescence_thickness_max: float = 400
    dispersion: float = 0
    """For glass with a thickness: 20 divided by its Abbe number. Crown glass has 0.33."""
    diffuse_transmission: float = 0
    """The fraction of the diffuse light that leaves on the far side, as in a leaf."""
    diffuse_transmission_color: Vector = (1, 1, 1)

    base_color_map: Texture | Map | None = None
    """sRGB colour, and linear alpha."""
    metallic_roughness_map: Texture | Map | None = None
    """Roughness in green, and metallic in blue."""
    normal_map: Texture | Map | None = None
    """In tangent space, with green pointing up."""
    occlusion_map: Texture | Map | None = None
    emissive_map: Texture | Map | None = None
    transmission_map: Texture | Map | None = None
    thickness_map: Texture | Map | None = None
    specular_map: Texture | Map | None = None
    specular_color_map: Texture | Map | None = None
    clearcoat_map: Texture | Map | None = None
    clearcoat_roughness_map: Texture | Map | None = None
    clearcoat_normal_map: Texture | Map | None = None
    sheen_color_map: Texture | Map | None = None
    sheen_roughness_map: Texture | Map | None = None
    anisotropy_map: Texture | Map | None = None
    iridescence_map: Texture | Map | None = None
    iridescence_thickness_map: Texture | Map | None = None
    diffuse_transmission_map: Texture | Map | None = None
    diffuse_transmission_color_map: Texture | Map | None = None

    alpha_mode: Literal["opaque", "mask", "blend"] = "opaque"
    alpha_cutoff: float = 0.5
    double_sided: bool = False
    """If it is false, back faces are not drawn."""
    unlit: bool = False
    """If it is true, the base colour is shown without lighting, exposure or tone mapping."""
    name: str = ""
    multiple_scattering: bool = True
    """If it is false, rough metals are darker, as in many OpenGL renderers."""
    uses_vertex_colors: bool = True
    """If it is false, a mesh's vertex colours multiply only alpha."""

    def __post_init__(self) -> None:
        _core.check_material(self)
        freeze_vectors(
            self,
            "base_color",
            "emissive",
            "attenuation_color",
            "specular_color",
            "sheen_color",
            "diffuse_transmission_color",
        )

    def replace(self, **changes: Any) -> Material:
        """Returns a material with some fields changed."""
        return replace(self, **changes)

    def __repr__(self) -> str:
        values = ((field, getattr(self, field.name)) for field in fields(self))
        return f"Material({', '.join(f'{field.name}={value!r}' for field, value in values if value != field.default)})"


def freeze_vectors(record: object, *names: str) -> None:
    """Turns the lists and arrays of a frozen dataclass into tuples, which can be compared and cannot change."""
    state = vars(record)
    for name in names:
        if name in state and not isinstance(state[name], tuple | str):
            state[name] = tuple(as_numpy(state[name], name).tolist())


def material_from(state: dict[str, Any]) -> Material:
    """Returns the material that the extension has described."""
    for name, value in state.items():
        if name.endswith("_map"):
            texture = object.__new__(Texture)
            texture._native = value[0]
            placed = Map(texture, *value[1:])
            state[name] = texture if placed == Map(texture) else placed
    return Material(**state)
