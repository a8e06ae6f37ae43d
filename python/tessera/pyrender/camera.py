"""Cameras. Each looks down the -Z axis of its node, with +Y up."""

import math
from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from .._arrays import Array, real
from ._checks import Check, Checked, between, optional, positive, text
from .constants import DEFAULT_Z_FAR, DEFAULT_Z_NEAR


class Camera(Checked, ABC):
    """The base class of cameras. A subclass may return any perspective or orthographic matrix."""

    _checks: ClassVar[dict[str, Check]] = {
        "name": text,
        "znear": between(0, math.inf),
        **dict.fromkeys(["zfar", "aspectRatio"], optional(positive)),
    }

    def __init__(
        self, znear: float = DEFAULT_Z_NEAR, zfar: float | None = DEFAULT_Z_FAR, name: str | None = None
    ) -> None:
        self.znear, self.zfar, self.name = znear, zfar, name
        if self.zfar is not None and self.zfar <= self.znear:
            raise ValueError(f"zfar must be greater than znear, which is {znear}, but is {zfar}")

    @abstractmethod
    def get_projection_matrix(self, width: Any = None, height: Any = None) -> Array:
        """Returns OpenGL's 4 x 4 projection matrix for a viewport of this size."""

    def _frustum(self, scale_x: float, scale_y: float, shift_x: float = 0, shift_y: float = 0) -> Array:
        ratio = 0 if self.zfar is None else self.znear / self.zfar
        depth_row = [0, 0, (ratio + 1) / (ratio - 1), 2 * self.znear / (ratio - 1)]
        return np.array([[scale_x, 0, shift_x, 0], [0, scale_y, shift_y, 0], depth_row, [0, 0, -1, 0]], float)


class PerspectiveCamera(Camera):
    """`yfov` is the vertical field of view in radians. By default, the aspect ratio is the viewport's."""

    _checks: ClassVar[dict[str, Check]] = Camera._checks | {"yfov": between(1e-9, math.pi)}

    def __init__(
        self,
        yfov: float,
        znear: float = DEFAULT_Z_NEAR,
        zfar: float | None = None,
        aspectRatio: float | None = None,
        name: str | None = None,
    ) -> None:
        super().__init__(znear, zfar, name)
        self.yfov, self.aspectRatio = yfov, aspectRatio

    def get_projection_matrix(self, width: Any = None, height: Any = None) -> Array:
        if self.aspectRatio is None and (width is None or height is None):
            raise ValueError("a camera without an aspectRatio needs the width and the height of the viewport")
        focal_length = 1 / math.tan(self.yfov / 2)
        return self._frustum(focal_length / (self.aspectRatio or width / height), focal_length)


class OrthographicCamera(Camera):
    """`ymag` is half of the view's height. The viewport's aspect ratio takes the place of `xmag`."""

    _checks: ClassVar[dict[str, Check]] = Camera._checks | dict.fromkeys(["xmag", "ymag", "zfar"], positive)
    zfar: float

    def __init__(
        self,
        xmag: float,
        ymag: float,
        znear: float = DEFAULT_Z_NEAR,
        zfar: float = DEFAULT_Z_FAR,
        name: str | None = None,
    ) -> None:
        super().__init__(znear, zfar, name)
        self.xmag, self.ymag = xmag, ymag

    def get_projection_matrix(self, width: Any = None, height: Any = None) -> Array:
        half_width = self.xmag if width is None or height is None else self.ymag * width / height
        half_depth = (self.zfar - self.znear) / 2
        matrix = np.diag([1 / half_width, 1 / self.ymag, -1 / half_depth, 1])
        matrix[2, 3] = -1 - self.znear / half_depth
        return matrix


class IntrinsicsCamera(Camera):
    """A pinhole camera, in pixels. The centre of the top left pixel is (0.5, 0.5), so add 0.5 to OpenCV's cx and cy."""

    _checks: ClassVar[dict[str, Check]] = Camera._checks | dict.fromkeys(["fx", "fy", "cx", "cy"], real)

    def __init__(
        self,
        fx: float,
        fy: float,
        cx: float,
        cy: float,
        znear: float = DEFAULT_Z_NEAR,
        zfar: float | None = DEFAULT_Z_FAR,
        name: str | None = None,
    ) -> None:
        super().__init__(znear, zfar, name)
        self.fx, self.fy, self.cx, self.cy = fx, fy, cx, cy

    def get_projection_matrix(self, width: Any = None, height: Any = None) -> Array:
        x, y = 2 / real(width, "width"), 2 / real(height, "height")
        return self._frustum(self.fx * x, self.fy * y, 1 - self.cx * x, self.cy * y - 1)
