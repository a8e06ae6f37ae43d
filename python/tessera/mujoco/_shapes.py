"""MuJoCo's built-in shapes at unit size, with its tessellation and its texture coordinates, as triangle soups."""

import itertools

import mujoco
import numpy as np
from numpy.typing import ArrayLike

import tessera as ts

from .._arrays import Array
from ._triangles import NORMAL, POSITION, UV, grid, placed, soup

_ARROW_HEAD = 1.75  # This is its radius over that of the shaft.


def plane() -> Array:
    return soup(grid(np.array([[(-1, -1, 0), (1, -1, 0)], [(-1, 1, 0), (1, 1, 0)]], float)))


def triangle() -> Array:
    return soup(np.array([[(0, 0, 0), (1, 0, 0), (0, 1, 0)]], float), uv=[(0, 1), (1, 1), (0, 0)])


def box() -> Array:
    sides = []
    for axis, sign in itertools.product(range(3), (1, -1)):
        side = plane()
        positions = np.insert(side[..., :2], axis, sign, axis=2)
        is_inside_out = (sign < 0) != (axis == 1)
        sides.append(soup(positions, np.eye(3)[axis] * sign, side[..., UV])[:, :: -1 if is_inside_out else 1])
    return np.concatenate(sides)


def line() -> ts.Mesh:
    return ts.Mesh([(0, 0, 0), (0, 0, 1)], topology="lines")


def box_edges() -> ts.Mesh:
    edges = [(i, i | bit) for i in range(8) for bit in (1, 2, 4) if not i & bit]
    return ts.Mesh(list(itertools.product((-1, 1), repeat=3)), edges)


class RoundShapes:
    """The surfaces of revolution about the Z axis."""

    def __init__(self, model: mujoco.MjModel) -> None:
        self._slices, self._stacks = max(model.vis.quality.numslices, 3), max(model.vis.quality.numstacks, 2)

    def _revolve(self, profile: ArrayLike) -> Array:
        """Each row of `profile` is the radius and the height of a point and then of its normal, from bottom to top."""
        radius, z, normal_radius, normal_z = np.asarray(profile).T[..., None]
        angles = np.arange(self._slices + 1) % self._slices * (2 * np.pi / self._slices)
        x, y = np.cos(angles), np.sin(angles)
        u, v = np.linspace(0, 1, len(angles)), np.linspace(1, 0, len(radius))[:, None]
        columns = radius * x, radius * y, z, normal_radius * x, normal_radius * y, normal_z, u, v
        triangles = grid(np.stack(np.broadcast_arrays(*columns), axis=2).astype(np.float32))
        positions = triangles[..., POSITION]
        return np.asarray(triangles[(positions != np.roll(positions, 1, axis=1)).any(axis=2).all(axis=1)])

    def _zone(self, lowest: float, highest: float, stacks: int, lift: float = 0) -> Array:
        latitudes = np.radians(np.linspace(lowest, highest, stacks + 1))
        radius, z = np.cos(latitudes).round(12), np.sin(latitudes).round(12)
        return self._revolve(np.stack([radius, z + lift, radius, z], axis=1))

    def sphere(self) -> Array:
        return self._zone(-90, 90, self._stacks)

    def top_cap(self) -> Array:
        """The end of a capsule, from 1 to 2."""
        return self._zone(0, 90, self._stacks // 2, lift=1)

    def bottom_cap(self) -> Array:
        return self._zone(-90, 0, self._stacks // 2, lift=-1)

    def tube(self) -> Array:
        return self._revolve([(1, -1, 1, 0), (1, 1, 1, 0)])

    def disc(self, hole: float = 0, z: float = 0, facing: int = 1) -> Array:
        triangles = self._revolve([(1, z, 0, facing), (hole, z, 0, facing)][::facing])
        triangles[..., UV] = triangles[..., :2] / 2 + 0.5
        return triangles

    def cylinder(self) -> Array:
        return np.concatenate([self.tube(), self.disc(z=1), self.disc(z=-1, facing=-1)])

    def _cone(self) -> Array:
        slope = 0.5**0.5
        return np.concatenate([self._revolve([(1, 0, slope, slope), (0, 1, slope, slope)]), self.disc(facing=-1)])

    def arrow(self, head: float = _ARROW_HEAD) -> Array:
        shaft = placed(self.cylinder(), (1, 1, 1 / 6), 1 / 6)
        return np.concatenate([shaft, placed(self._cone(), (head, head, 1 / 6), 1 / 3)])

    def double_arrow(self) -> Array:
        top = placed(self._cone(), (_ARROW_HEAD, _ARROW_HEAD, 1 / 6), 1 / 3)
        return np.concatenate([placed(self.tube(), (1, 1, 1 / 3)), top, placed(top, (1, -1, -1))])

    def beads(self, centres: Array, radius: float) -> Array:
        """Returns a coarse sphere around each point."""
        triangles = np.tile(placed(self._zone(-90, 90, 4), radius), (len(centres), 1, 1, 1))
        triangles[..., POSITION] += centres[:, None, None]
        return triangles.reshape(-1, 3, 8)

    def rods(self, ends: Array, radius: float) -> Array:
        """Returns a tube between each pair of points, which are (N, 2, 3)."""
        halves = (ends[:, 1] - ends[:, 0]) / 2
        along = halves / np.maximum(np.linalg.norm(halves, axis=1, keepdims=True), 1e-30)
        across = np.cross(along, np.eye(3)[np.abs(along).argmin(axis=1)])
        across /= np.maximum(np.linalg.norm(across, axis=1, keepdims=True), 1e-30)
        axes = np.stack([across * radius, np.cross(along, across) * radius, halves], axis=1)[:, None]
        triangles = np.tile(self.tube(), (len(ends), 1, 1, 1))
        triangles[..., POSITION] = triangles[..., POSITION] @ axes + ends.mean(axis=1)[:, None, None]
        triangles[..., NORMAL] = triangles[..., NORMAL] @ axes
        return triangles.reshape(-1, 3, 8)
