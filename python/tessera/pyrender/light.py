"""Lights. Each shines from the origin of its node, down its -Z axis."""

import math
from typing import Any, ClassVar

from .._arrays import real
from . import _checks as checks


class Light(checks.Checked):
    """The base class of lights. The colour is white by default, and the intensity is 1."""

    _checks: ClassVar[dict[str, checks.Check]] = {
        "name": checks.text,
        "color": checks.optional(checks.color(3), 1.0),
        "intensity": checks.optional(real, 1),
        "range": checks.optional(checks.positive),
        **dict.fromkeys(["innerConeAngle", "outerConeAngle"], checks.between(0, math.pi / 2 + 1e-9)),
    }

    def __init__(self, color: Any = None, intensity: Any = None, name: str | None = None) -> None:
        self.color, self.intensity, self.name = color, intensity, name


class DirectionalLight(Light):
    """A light that is infinitely far away. Its intensity is in lux."""


class PointLight(Light):
    """A light that shines in all directions. Its intensity is in candela. As in pyrender, `range` has no effect."""

    def __init__(
        self, color: Any = None, intensity: Any = None, range: float | None = None, name: str | None = None
    ) -> None:
        super().__init__(color, intensity, name)
        self.range = range


class SpotLight(Light):
    """A point light that fades between two angles from its axis, which are in radians."""

    def __init__(
        self,
        color: Any = None,
        intensity: Any = None,
        range: float | None = None,
        innerConeAngle: float = 0.0,
        outerConeAngle: float = math.pi / 4,
        name: str | None = None,
    ) -> None:
        super().__init__(color, intensity, name)
        self.range, self.outerConeAngle = range, outerConeAngle
        self.innerConeAngle = checks.between(0, self.outerConeAngle)(innerConeAngle, "innerConeAngle")
