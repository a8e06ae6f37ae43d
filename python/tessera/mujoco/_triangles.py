"""Operations on triangle soups: (T, 3, 8) arrays with the position, the normal and the uv of each corner."""

import numpy as np
from numpy.typing import ArrayLike

import tessera as ts

from .._arrays import Array

POSITION, NORMAL, UV = slice(0, 3), slice(3, 6), slice(6, 8)


def face_normals(positions: Array) -> Array:
    """Returns (T, 1, 3) for (T, 3, 3). A triangle without area gets 0."""
    normals = np.cross(positions[:, 1] - positions[:, 0], positions[:, 2] - positions[:, 0])
    return np.asarray(normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30))[:, None]


def soup(positions: Array, normals: ArrayLike | None = None, uv: ArrayLike | None = None) -> Array:
    """By default, the triangles are flat, and `uv` is projected."""
    triangles = np.empty((len(positions), 3, 8), np.float32)
    triangles[..., POSITION] = positions
    triangles[..., NORMAL] = face_normals(positions) if normals is None else normals
    triangles[..., UV] = projected_uv(positions) if uv is None else uv
    return triangles


def projected_uv(positions: Array) -> Array:
    """Maps the square from -1 to 1, seen from +Z, to a whole texture."""
    return np.asarray(positions[..., :2] * (0.5, -0.5) + 0.5)


def grid(points: Array) -> Array:
    """Returns two triangles for each cell of (rows, columns, C). They face the side from which rows go up."""
    a, b, c, d = points[:-1, :-1], points[:-1, 1:], points[1:, 1:], points[1:, :-1]
    return np.stack([d, a, c, a, b, c], axis=2).reshape(-1, 3, points.shape[2])


def placed(triangles: Array, scale: ArrayLike = 1, lift: float = 0) -> Array:
    """Scales triangles, and then moves them along Z. The scale must not mirror them."""
    result = triangles.copy()
    result[..., POSITION] = triangles[..., POSITION] * scale + (0, 0, lift)
    result[..., NORMAL] /= scale
    return result


def cut(triangles: Array, normal: Array) -> Array:
    """Splits the triangles that cross a plane through the origin. Neighbours get exactly the same new vertex."""
    distances = (triangles[..., POSITION] * normal).sum(axis=2)
    crosses = (distances.min(axis=1) < 0) & (distances.max(axis=1) > 0)
    above = distances[crosses] > 0
    # Rotate each triangle so that its first corner is alone on its side.
    alone = (above == (above.sum(axis=1, keepdims=True) == 1)).argmax(axis=1)
    order = np.arange(len(alone))[:, None], (alone[:, None] + np.arange(3)) % 3
    a, b, c = triangles[crosses][order].transpose(1, 0, 2).astype(np.float64)
    da, db, dc = distances[crosses][order].T[..., None]
    ab, ac = (a * db - b * da) / (db - da), (a * dc - c * da) / (dc - da)
    pieces = np.stack([a, ab, ac, ab, b, c, ab, c, ac], axis=1).reshape(-1, 3, 8)
    return np.concatenate([triangles[~crosses], pieces.astype(np.float32)])


def welded_mesh(triangles: Array) -> ts.Mesh:
    """Returns a mesh in which equal corners are one vertex."""
    corners = triangles.reshape(-1, 8) + np.float32(0)  # This turns -0 into 0.
    _, first, inverse = np.unique(corners.view("V32").ravel(), return_index=True, return_inverse=True)
    order = first.argsort()  # The order of first use keeps neighbours close in memory.
    vertices, faces = corners[first[order]], order.argsort()[inverse].reshape(-1, 3)
    return ts.Mesh(vertices[:, POSITION], faces, normals=vertices[:, NORMAL], uv=vertices[:, UV])


def unwelded_mesh(triangles: Array) -> ts.Mesh:
    """It is quicker to make than `welded_mesh`, for a shape that is drawn once."""
    corners = triangles.reshape(-1, 8)
    return ts.Mesh(corners[:, POSITION], normals=corners[:, NORMAL], uv=corners[:, UV], topology="triangles")
