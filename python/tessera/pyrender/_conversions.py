"""Converts primitives and textures. Like pyrender's uploads, a conversion lasts for as long as it is drawn."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar
from weakref import WeakValueDictionary

import numpy as np

import tessera as ts

from .._arrays import Array, encoded_as_srgb
from .constants import GLTF
from .primitive import Primitive
from .texture import Texture

T = TypeVar("T")


@dataclass(eq=False)
class Converted(Generic[T]):
    value: T
    has_alpha: bool


def _faces(indices: Array, mode: int) -> Array:
    """Returns the points, lines or triangles that OpenGL assembles from a list of indices."""
    if mode == GLTF.LINE_LOOP:
        return np.stack([indices, np.roll(indices, -1)], axis=1)
    if mode == GLTF.LINE_STRIP:
        return np.stack([indices[:-1], indices[1:]], axis=1)
    if mode == GLTF.TRIANGLE_FAN:
        return np.stack(np.broadcast_arrays(indices[:1], indices[1:-1], indices[2:]), axis=1)
    if mode == GLTF.TRIANGLE_STRIP:
        triangles = np.stack([indices[:-2], indices[1:-1], indices[2:]], axis=1)
        triangles[1::2] = triangles[1::2, [1, 0, 2]]
        return triangles
    corners = {GLTF.POINTS: 1, GLTF.LINES: 2, GLTF.TRIANGLES: 3}[mode]
    return indices[: len(indices) - len(indices) % corners].reshape(-1, corners)


def _edges(triangles: Array) -> Array:
    return np.unique(np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1), axis=0)


def _mesh(primitive: Primitive, wireframe: bool) -> Converted[ts.Mesh]:
    positions, colors, uv = primitive.positions, primitive.color_0, primitive.texcoord_0
    indices = np.arange(len(positions)) if primitive.indices is None else primitive.indices.ravel()
    faces = _faces(indices, primitive.mode)
    mesh = ts.Mesh(
        positions,
        _edges(faces) if wireframe and faces.shape[1] == 3 else faces,
        # The mirror turns missing normals to the eye, for which the mesh must have some.
        normals=np.ones_like(positions) if primitive.normals is None else primitive.normals,
        tangents=primitive.tangents,
        uv=None if uv is None else uv * (1, -1) + (0, 1),
        colors=colors,
        topology="points" if primitive.mode == GLTF.POINTS else None,
    )
    return Converted(mesh, colors is not None and bool((colors[:, 3] < 1).any()))


def _texture(texture: Texture, undecoded: bool) -> Converted[ts.Texture]:
    pixels = np.asarray(texture.source)
    if pixels.shape[2:] == (2,):  # These are roughness and metallic, which belong in green and blue.
        pixels = pixels[..., [0, 0, 1]]
    converted = ts.Texture(encoded_as_srgb(pixels) if undecoded else pixels, **texture.sampler._arguments())
    return Converted(converted, texture.is_transparent())


class Conversions:
    """A cache of conversions, which keeps each for as long as a mirror holds it."""

    def __init__(self) -> None:
        self._known: WeakValueDictionary[tuple[Any, ...], Converted[Any]] = WeakValueDictionary()

    def mesh(self, primitive: Primitive, *, wireframe: bool) -> Converted[ts.Mesh]:
        key = vars(primitive)["_revision"], wireframe
        return self._known.get(key) or self._known.setdefault(key, _mesh(primitive, wireframe))

    def texture(self, texture: Texture, *, undecoded: bool) -> Converted[ts.Texture]:
        """If `undecoded` is true, a colour map yields the stored values, without the decoding of sRGB."""
        key = texture._revision, undecoded, *texture.sampler._arguments().values()
        return self._known.get(key) or self._known.setdefault(key, _texture(texture, undecoded))
