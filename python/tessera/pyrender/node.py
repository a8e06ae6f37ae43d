"""The nodes of a scene graph."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np

from .._arrays import Array, shaped, wrong
from ._checks import Check, Checked, instance_of, optional, text
from .camera import Camera
from .light import Light
from .mesh import Mesh


def _rotation_matrix(quaternion: Array) -> Array:
    x, y, z, w = quaternion / np.linalg.norm(quaternion)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    return np.asarray(np.eye(3) + 2 * w * cross + 2 * cross @ cross)


def _quaternion(rotation: Array) -> Array:
    """Returns x, y, z and w, with w >= 0."""
    # The outer product of the quaternion with itself is linear in the matrix. Its largest row is the most precise.
    trace, skew = rotation.trace(), (rotation - rotation.T)[[2, 0, 1], [1, 2, 0]]
    outer = np.block([[rotation + rotation.T + (1 - trace) * np.eye(3), skew[:, None]], [skew, 1 + trace]])
    row = outer[outer.diagonal().argmax()]
    return np.asarray(row / np.copysign(np.linalg.norm(row), row[3]))


class Node(Checked):
    """A transform relative to its parent, with an optional mesh, camera and light.

    The transform is a 4 x 4 `matrix`, or a `scale`, then a `rotation` (x, y, z, w) and then a `translation`. As in
    pyrender, `skin` and `weights` have no effect.
    """

    _checks: ClassVar[dict[str, Check]] = {
        "name": text,
        "camera": optional(instance_of(Camera)),
        "mesh": optional(instance_of(Mesh)),
        "light": optional(instance_of(Light)),
    }

    def __init__(
        self,
        name: str | None = None,
        camera: Camera | None = None,
        children: list[Node] | None = None,
        skin: Any = None,
        matrix: Any = None,
        mesh: Mesh | None = None,
        rotation: Any = None,
        scale: Any = None,
        translation: Any = None,
        weights: Any = None,
        light: Light | None = None,
    ) -> None:
        self.name, self.camera, self.mesh, self.light = name, camera, mesh, light
        self.children, self.skin, self.weights = [] if children is None else children, skin, weights
        self._matrix: Array = np.eye(4)
        self._parts: dict[str, Array] = {}  # They are derived from the matrix on demand.
        self._composed_from: list[bytes] = []
        if matrix is not None:
            self.matrix = matrix
            return
        for part, value in {"scale": scale, "rotation": rotation, "translation": translation}.items():
            if value is not None:
                setattr(self, part, value)

    @property
    def matrix(self) -> Array:
        """A copy of the 4 x 4 transform from this node to its parent."""
        return self._current_matrix().copy()

    @matrix.setter
    def matrix(self, value: Any) -> None:
        matrix = shaped(value, "matrix", (4, 4)).astype(np.float64)
        x, y, z, w = matrix[3].tolist()
        if not abs(x) + abs(y) + abs(z) + abs(w - 1) < 1e-5:
            raise ValueError(wrong("the last row of matrix", "[0, 0, 0, 1]", [x, y, z, w]))
        matrix[3] = 0, 0, 0, 1
        self._matrix, self._parts = matrix, {}

    @property
    def translation(self) -> Array:
        """The position in the parent's space, with shape (3,)."""
        return self._decomposed()["translation"]

    @translation.setter
    def translation(self, value: Any) -> None:
        self._set_part("translation", shaped(value, "translation", (3,)))

    @property
    def rotation(self) -> Array:
        """A unit quaternion: x, y, z and w."""
        return self._decomposed()["rotation"]

    @rotation.setter
    def rotation(self, value: Any) -> None:
        quaternion = shaped(value, "rotation", (4,))
        if not abs(np.linalg.norm(quaternion) - 1) <= 1e-3:
            raise ValueError(wrong("rotation", "a quaternion of length 1", quaternion.tolist()))
        self._set_part("rotation", quaternion)

    @property
    def scale(self) -> Array:
        """The factors along the node's own axes, with shape (3,)."""
        return self._decomposed()["scale"]

    @scale.setter
    def scale(self, value: Any) -> None:
        self._set_part("scale", shaped(value, "scale", (3,)))

    def _decomposed(self) -> dict[str, Array]:
        if not self._parts:
            linear = self._matrix[:3, :3]
            scale = np.linalg.norm(linear, axis=0) * (-1 if np.linalg.det(linear) < 0 else 1)
            rotation = _quaternion(linear / np.where(scale == 0, 1, scale))
            self._parts = {"translation": self._matrix[:3, 3].copy(), "rotation": rotation, "scale": scale}
            self._composed_from = self._state()
        return self._parts

    def _set_part(self, name: str, value: Array) -> None:
        self._parts = self._decomposed() | {name: value.astype(np.float64)}

    def _state(self) -> list[bytes]:
        return [part.tobytes() for part in self._parts.values()]

    def _current_matrix(self) -> Array:
        """A part may have been assigned, or edited in place."""
        if self._parts and self._state() != self._composed_from:
            self._matrix, self._composed_from = np.eye(4), self._state()
            self._matrix[:3, :3] = _rotation_matrix(self._parts["rotation"]) * self._parts["scale"]
            self._matrix[:3, 3] = self._parts["translation"]
        return self._matrix
