"""Axis-aligned bounding boxes."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Iterable

import numpy as np

from .._arrays import Array


class Bounded(ABC):
    """Something that has a bounding box."""

    @property
    @abstractmethod
    def bounds(self) -> Array:
        """The lowest and the highest corner, with shape (2, 3). Both are 0 if there is no vertex."""

    @property
    def centroid(self) -> Array:
        """The centre of `bounds`."""
        return np.asarray(self.bounds.mean(axis=0))

    @property
    def extents(self) -> Array:
        """The edge lengths of `bounds`."""
        return np.asarray(np.ptp(self.bounds, axis=0))

    @property
    def scale(self) -> float:
        """The length of the diagonal of `bounds`."""
        return float(np.linalg.norm(self.extents))


def bounds_of(point_sets: Iterable[Array]) -> Array:
    points = np.concatenate([np.empty((0, 3)), *point_sets])
    return np.array([points.min(axis=0), points.max(axis=0)]) if len(points) > 0 else np.zeros((2, 3))


def posed_corners(bounds: Array, pose: Array) -> Array:
    return np.asarray(np.array(list(itertools.product(*bounds.T))) @ pose[:3, :3].T + pose[:3, 3])
