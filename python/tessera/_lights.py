"""Lights and environment maps."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Direction, Vector, frozen, packed, shaped, srgb_to_linear, to_bytes
from ._materials import freeze_vectors


@dataclass(frozen=True, kw_only=True)
class LightSource:
    """What the three kinds of light have in common. `Scene.add` returns a `Light`, which can be changed."""

    _type: ClassVar[str] = ""
    color: Vector = (1, 1, 1)
    """Linear RGB."""
    intensity: float = 1
    """Lux for a directional light, and otherwise candela. A white surface that faces pi lux has a radiance of 1."""
    casts_shadows: bool = True
    name: str = ""

    def __post_init__(self) -> None:
        self._add_to(_core.Scene())  # This checks the values.
        freeze_vectors(self, "color", "position", "direction", "attenuation")

    def _add_to(self, scene: _core.Scene) -> _core.LightId:
        return scene.add_light(vars(self) | {"type": self._type})


@dataclass(frozen=True, kw_only=True)
class DirectionalLight(LightSource):
    """A light that is infinitely far away, like the sun."""

    _type = "directional"
    direction: Direction = (0, -1, 0)
    """The direction in which the light travels."""
    shadows_start_at_position: bool = False
    """If it is true, nothing behind the plane through `position` blocks the light, so it can be under a ceiling."""
    position: Vector = (0, 0, 0)
    angular_diameter: float = 0
    """The angle that the light spans in degrees, up to 90. Above 0, its shadows are soft. The sun's is 0.53."""


@dataclass(frozen=True, kw_only=True)
class PointLight(LightSource):
    """A light that shines from a point in all directions."""

    _type = "point"
    position: Vector = (0, 0, 0)
    range: float = math.inf
    """The distance at which the light has faded to zero."""
    attenuation: Vector = (0, 0, 1)
    """The constant, linear and quadratic terms of the falloff. The default is the inverse-square law."""
    radius: float = 0
    """Above 0, the light casts soft shadows, as a sphere of this radius does."""


@dataclass(frozen=True, kw_only=True)
class SpotLight(PointLight):
    """A point light within a cone."""

    _type = "spot"
    direction: Direction = (0, -1, 0)
    """The axis of the cone."""
    inner_angle: float = 0
    """Degrees from the axis at which the falloff starts."""
    outer_angle: float = 45
    """Degrees from the axis at which the light ends, at most 90."""


class Environment:
    """An environment map, for image-based lighting. Keep one for a sequence: its first frame prefilters it.

    Args:
        pixels: An equirectangular map with +Y at the top: (H, W, 3) or (H, W, 4). Floats are linear radiance, and
            integers are sRGB from 0 to 255.
        strength: A multiplier on the radiance.
        rotation: Degrees about the up direction, counter-clockwise from above.
    """

    __slots__ = ("_built_in", "_native", "rotation", "strength")

    def __init__(self, pixels: ArrayLike, *, strength: float = 1, rotation: float = 0) -> None:
        given = shaped(pixels, "pixels", ("H", "W", 3), ("H", "W", 4))[..., :3]
        rgba = np.ones((*given.shape[:2], 4), np.float32)
        rgba[..., :3] = (
            given if given.dtype.kind == "f" else srgb_to_linear(to_bytes(given, "pixels") / np.float32(255))
        )
        self._native = _core.Environment.of(packed(rgba, np.float32))
        self._built_in = ""
        self.strength, self.rotation = strength, rotation

    @staticmethod
    def _of(native: _core.Environment, strength: float = 1, rotation: float = 0, built_in: str = "") -> Environment:
        environment = object.__new__(Environment)
        environment._native, environment._built_in = native, built_in
        environment.strength, environment.rotation = strength, rotation
        return environment

    @staticmethod
    def studio(strength: float = 1, rotation: float = 0) -> Environment:
        """The built-in white studio, which lights a scene that has no lights."""
        return Environment._of(_core.Environment.studio(), strength, rotation, built_in="studio")

    @staticmethod
    def showroom(strength: float = 1, rotation: float = 0) -> Environment:
        """The built-in studio of `thumbnail`. It has more contrast, rim lights, and light from below."""
        return Environment._of(_core.Environment.showroom(), strength, rotation, built_in="showroom")

    @property
    def pixels(self) -> Array:
        """A copy of the map, without `strength` and `rotation`: (H, W, 4) of `float32`."""
        return frozen(self._native.pixels())

    def __copy__(self) -> Environment:
        return Environment._of(self._native, self.strength, self.rotation, self._built_in)

    def __reduce__(self) -> tuple[Any, ...]:
        state = None, {"strength": self.strength, "rotation": self.rotation}
        if self._built_in:
            return getattr(Environment, self._built_in), (), state
        return Environment, (self.pixels,), state
