"""Cameras."""

from __future__ import annotations

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Direction, Vector, as_numpy, frozen, packed, real, shaped, wrong

Projection = Literal["perspective", "orthographic", "fisheye", "equirectangular"]


def look_at(eye: Vector, target: Vector, up: Direction = "y") -> Array:
    """Returns the 4 x 4 camera-to-world pose of a camera at `eye` that looks at `target`, down its own -Z."""
    return _core.look_at(eye, target, up)


def _matrix(value: ArrayLike, name: str) -> Array:
    return shaped(value, name, (4, 4))


def _extrinsics(value: ArrayLike) -> Array:
    matrix = shaped(value, "extrinsics", (4, 4), (3, 4))
    return matrix if len(matrix) == 4 else np.vstack([matrix, (0, 0, 0, 1)])


def _lens(
    intrinsics: ArrayLike, distortion: ArrayLike | None, places: list[int], counts: tuple[int, ...]
) -> list[float]:
    """Returns fx, fy, cx, cy and eight coefficients. `places` says where each coefficient goes."""
    k = shaped(intrinsics, "intrinsics", (3, 3))
    if k[0, 1] != 0 or k[1, 0] != 0 or k[2].tolist() != [0, 0, 1]:
        raise ValueError(wrong("intrinsics", "[[fx, 0, cx], [0, fy, cy], [0, 0, 1]], without skew", k.tolist()))
    given = np.zeros(4) if distortion is None else as_numpy(distortion, "distortion").ravel()
    if len(given) < min(counts) or given[max(counts) :].any():
        raise ValueError(wrong("distortion", f"{' or '.join(map(str, counts))} coefficients", given.tolist()))
    coefficients = np.zeros(8)
    coefficients[places[: len(given)]] = given[: len(places)]
    return [float(number) for number in (k[0, 0], k[1, 1], k[0, 2], k[1, 2], *coefficients)]


class Camera:
    """A pose and a projection. Make one with a static method, such as `perspective` or `opencv`.

    Lengths are in scene units and angles in degrees. `near` and `far` are the clip planes, which are optional.
    """

    __slots__ = ("_native", "name")
    _native: _core.Camera
    name: str
    """The name that the camera has in a scene."""

    def __init__(self) -> None:
        raise TypeError("make a camera with Camera.perspective, Camera.opencv or another static method")

    @staticmethod
    def _of(native: _core.Camera, near: float | None = None, far: float | None = None, name: str = "") -> Camera:
        camera = object.__new__(Camera)
        camera._native, camera.name = native, name
        if near is not None or far is not None:
            native.set_clip(near, far)
        return camera

    @staticmethod
    def perspective(pose: ArrayLike, fov: float = 45, *, near: float | None = None, far: float | None = None) -> Camera:
        """`pose` is a rigid 4 x 4 camera-to-world matrix, as from `look_at`. `fov` is the vertical field of view."""
        return Camera._of(_core.Camera.perspective(_matrix(pose, "pose"), real(fov, "fov")), near, far)

    @staticmethod
    def orthographic(pose: ArrayLike, height: float, *, near: float | None = None, far: float | None = None) -> Camera:
        """`height` is the vertical extent of the view."""
        return Camera._of(_core.Camera.orthographic(_matrix(pose, "pose"), real(height, "height")), near, far)

    @staticmethod
    def opencv(
        intrinsics: ArrayLike,
        extrinsics: ArrayLike,
        distortion: ArrayLike | None = None,
        *,
        near: float | None = None,
        far: float | None = None,
    ) -> Camera:
        """A calibrated camera. Render at the size that it was calibrated for.

        Args:
            intrinsics: The 3 x 3 matrix K, in pixels, with the centre of the top left pixel at (0, 0).
            extrinsics: The 4 x 4 or 3 x 4 world-to-camera matrix, with x right, y down and z forward.
            distortion: OpenCV's `distCoeffs`: k1, k2, p1, p2, and optionally k3, or k3 to k6.
        """
        lens = _lens(intrinsics, distortion, list(range(8)), (4, 5, 8))
        return Camera._of(_core.Camera.opencv(lens, _extrinsics(extrinsics)), near, far)

    @staticmethod
    def fisheye(
        intrinsics: ArrayLike,
        extrinsics: ArrayLike,
        distortion: ArrayLike | None = None,
        *,
        near: float | None = None,
        far: float | None = None,
    ) -> Camera:
        """Like `opencv`, for the model of `cv2.fisheye`, with k1 to k4. Its depth is the distance from the eye."""
        lens = _lens(intrinsics, distortion, [0, 1, 4, 5], (4,))
        return Camera._of(_core.Camera.fisheye(lens, _extrinsics(extrinsics)), near, far)

    @staticmethod
    def equirectangular(pose: ArrayLike, *, near: float | None = None, far: float | None = None) -> Camera:
        """A panorama of 360 by 180 degrees. Its depth is the distance from the eye."""
        return Camera._of(_core.Camera.equirectangular(_matrix(pose, "pose")), near, far)

    @staticmethod
    def opengl(projection: ArrayLike, view: ArrayLike) -> Camera:
        """`projection` is OpenGL's 4 x 4 matrix, with the clip planes, and `view` is the world-to-camera matrix."""
        return Camera._of(_core.Camera.opengl(_matrix(projection, "projection"), _matrix(view, "view")))

    @staticmethod
    def framing(
        bounds: ArrayLike | None,
        *,
        aspect: float = 1,
        direction: Direction | None = None,
        up: Direction = "y",
        fov: float = 45,
        projection: Literal["perspective", "orthographic"] = "perspective",
    ) -> Camera:
        """Returns a camera that shows all of a box.

        Args:
            bounds: The lowest and the highest corner, with shape (2, 3), such as `Scene.bounds`.
            aspect: The width over the height of the narrowest image that must hold the box.
            direction: The view direction. By default, the view is from the front, right and above.
            up: The up direction of the world.
        """
        lowest, highest = (None, None) if bounds is None else shaped(bounds, "bounds", (2, 3))
        aspect, fov = real(aspect, "aspect"), real(fov, "fov")
        return Camera._of(_core.Camera.framing(lowest, highest, aspect, direction, up, fov, projection))

    @property
    def pose(self) -> Array:
        """The 4 x 4 camera-to-world matrix. The camera looks down its -Z, with +Y up, however it was made."""
        return frozen(self._native.pose())

    @pose.setter
    def pose(self, pose: ArrayLike) -> None:
        self._native.set_pose(_matrix(pose, "pose"))

    @property
    def extrinsics(self) -> Array:
        """The 4 x 4 world-to-camera matrix in OpenCV's convention."""
        return frozen(self._native.extrinsics())

    @property
    def projection(self) -> Projection:
        """The kind of projection."""
        return self._native.projection()

    @property
    def near(self) -> float | None:
        """The depth of the near clip plane, or `None` to place it automatically."""
        return self._native.clip()[0]

    @near.setter
    def near(self, depth: float | None) -> None:
        self._native.set_clip(depth, self.far)

    @property
    def far(self) -> float | None:
        """The depth of the far clip plane, or `None` for no limit."""
        return self._native.clip()[1]

    @far.setter
    def far(self, depth: float | None) -> None:
        self._native.set_clip(self.near, depth)

    @property
    def min_aspect(self) -> float | None:
        """If it is set, the view widens in an image whose width over height is less, so that no side is cropped."""
        return self._native.min_aspect()

    @min_aspect.setter
    def min_aspect(self, aspect: float | None) -> None:
        self._native.set_min_aspect(aspect)

    def intrinsics(self, size: tuple[int, int]) -> Array:
        """Returns OpenCV's 3 x 3 matrix K for an image of (width, height)."""
        fx, fy, cx, cy = self._native.lens(size)[:4]
        return np.array([[fx, 0, cx], [0, fy, cy], [0, 0, 1]])

    @property
    def distortion(self) -> Array:
        """The coefficients in OpenCV's order: four for a fisheye, and otherwise eight."""
        coefficients = np.array(self._native.lens((1, 1))[4:])
        return frozen(coefficients[[0, 1, 4, 5]] if self.projection == "fisheye" else coefficients)

    def project(self, points: ArrayLike, size: tuple[int, int]) -> Array:
        """Maps world-space points, (3,) or (N, 3), to x, y and depth in an image of (width, height).

        Pixel centres lie at +0.5, so OpenCV's coordinates are 0.5 less. A point that has no image gives NaN.
        """
        array = shaped(points, "points", (3,), ("N", 3))
        return self._native.project(packed(array, np.float64), size).reshape(array.shape)

    def unproject(self, points: ArrayLike, size: tuple[int, int]) -> Array:
        """The inverse of `project`."""
        array = shaped(points, "points", (3,), ("N", 3))
        return self._native.unproject(packed(array, np.float64), size).reshape(array.shape)

    def copy(self) -> Camera:
        """Returns an independent camera."""
        return Camera._of(self._native.copy(), name=self.name)

    __copy__ = copy

    def __reduce__(self) -> tuple[Any, ...]:
        holder = _core.Scene()
        holder.add_camera(self._native, self.name)
        return _unpickle, (holder.serialize(),)

    def __repr__(self) -> str:
        return f"<tessera.Camera, {self.projection}, at {self.pose[:3, 3].round(4).tolist()}>"


def _unpickle(data: bytes) -> Camera:
    name, native = _core.Scene.deserialize(data).cameras()[0]
    return Camera._of(native, name=name)
