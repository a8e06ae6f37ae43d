"""Converts a model's 2D textures, cube maps and skybox."""

import itertools

import mujoco
import numpy as np

import tessera as ts

from .._arrays import Array, encoded_as_srgb, srgb_to_linear
from ._triangles import POSITION, UV, cut

# These are OpenGL's u, v and outward axes for the faces +X, -X, +Y, -Y, +Z and -Z of a cube map.
_X, _Y, _Z = np.eye(3, dtype=np.float32)
_FACE_AXES = np.array([(-_Z, -_Y, _X), (_Z, -_Y, -_X), (_X, _Z, _Y), (_X, -_Z, -_Y), (_X, -_Y, _Z), (-_X, -_Y, -_Z)])

# A mesh is cut where one coordinate is one of these multiples of another. The cuts at 1 keep each triangle within one
# face. More of the others make a projective map bend less, and cost triangles.
_CUT_SLOPES = (-1, -0.5, 0, 0.5, 1)

# In an atlas, each face has this fraction of its size as a border, which keeps its neighbours out of its mip levels.
_BORDER = 1 / 8


def _read(model: mujoco.MjModel, index: int) -> tuple[Array, bool]:
    """Returns (H, W, C) bytes, and whether MuJoCo decodes them as sRGB."""
    if hasattr(mujoco, "mj_loadTexture"):  # It also reads a texture that the model holds only by its path.
        pixels, color_space = mujoco.mj_loadTexture(model, index)
    else:
        shape = model.tex_height[index], model.tex_width[index], model.tex_nchannel[index]
        pixels = model.tex_data[model.tex_adr[index] :][: np.prod(shape)].reshape(shape)
        color_space = model.tex_colorspace[index] if hasattr(model, "tex_colorspace") else 0
    is_srgb = color_space != 0 and color_space == mujoco.mjtColorSpace.mjCOLORSPACE_SRGB
    return np.broadcast_to(pixels[..., : 3 if pixels.shape[2] > 2 else 1], (*pixels.shape[:2], 3)), is_srgb


def _faces(pixels: Array) -> Array:
    """Returns the six faces of a cube map, or its one image for all of them."""
    return pixels.reshape(-1, pixels.shape[1], *pixels.shape[1:])


def _border(size: int) -> int:
    return int(np.ceil(size * _BORDER))


def _on_faces(directions: Array, face_directions: Array) -> tuple[Array, Array]:
    """Returns the faces that `face_directions` point to, and the coordinates of `directions` on them."""
    faces = (face_directions @ _FACE_AXES[:, 2].T).argmax(axis=-1)
    local = np.einsum("...ij,...j->...i", _FACE_AXES[faces], directions)
    return faces, (local[..., :2] / np.maximum(local[..., 2:], 1e-20)).clip(-1, 1) / 2 + 0.5


def texture(model: mujoco.MjModel, index: int) -> tuple[ts.Texture, float]:
    """Returns a texture and its mean brightness. A cube map becomes an atlas with one face below the other."""
    pixels, is_srgb = _read(model, index)
    if model.tex_type[index] != mujoco.mjtTexture.mjTEXTURE_2D:
        border = (_border(pixels.shape[1]),) * 2
        pixels = np.concatenate(np.pad(_faces(pixels), [(0, 0), border, border, (0, 0)], mode="edge"))
    encoded = pixels if is_srgb else encoded_as_srgb(pixels)
    return ts.Texture(encoded), float(srgb_to_linear(encoded[::7, ::7] / 255).mean())


def cube_mapped(triangles: Array, stretch: Array, model: mujoco.MjModel, index: int) -> Array:
    """Returns triangles with coordinates in the atlas of a cube map, which is read at `stretch` times each position."""
    for (a, b), slope in itertools.product(itertools.permutations(np.eye(3), 2), _CUT_SLOPES):
        if abs(slope) < 1 or a.argmax() < b.argmax():
            triangles = cut(triangles, (a - slope * b) * stretch)
    directions = triangles[..., POSITION] * stretch
    faces, uv = _on_faces(directions, directions.mean(axis=1, keepdims=True))
    size = model.tex_width[index]
    count = model.tex_height[index] // size
    triangles[..., UV] = (uv * size + _border(size)) / (size + 2 * _border(size))
    triangles[..., UV.stop - 1] = (triangles[..., UV.stop - 1] + faces % count) / count
    return triangles


def skybox(model: mujoco.MjModel, image_height: int) -> ts.Environment | None:
    """Resamples the model's first skybox as an equirectangular map, for a world with +Z up."""
    indices = np.flatnonzero(model.tex_type == mujoco.mjtTexture.mjTEXTURE_SKYBOX)
    if len(indices) == 0:
        return None
    pixels, is_srgb = _read(model, int(indices[0]))
    images, size = _faces(pixels), pixels.shape[1]
    rows = min(max(2 * size, 512), 4 * image_height, 2048)  # A view of 45 degrees shows a quarter of the rows.
    polar = (np.arange(rows, dtype=np.float32)[:, None] + 0.5) * np.float32(np.pi / rows)
    azimuth = (np.arange(2 * rows, dtype=np.float32) + 0.5) * np.float32(np.pi / rows) - np.float32(np.pi)
    axes = np.sin(polar) * np.cos(azimuth), np.cos(polar), np.sin(polar) * np.sin(azimuth)
    directions = np.stack(np.broadcast_arrays(*axes), axis=2)  # MuJoCo and Tessera turn their maps in the same way.
    faces, uv = _on_faces(directions, directions)
    texels = (uv * size - 0.5).clip(0, size - 1)
    corners = [(np.floor(texels).astype(int), 1 - texels % 1), (np.ceil(texels).astype(int), texels % 1)]
    values = np.zeros(directions.shape, np.float32)
    for (x, x_weight), (y, y_weight) in itertools.product(corners, corners):
        values += images[faces % len(images), y[..., 1], x[..., 0]] * (x_weight[..., :1] * y_weight[..., 1:] / 255)
    return ts.Environment(srgb_to_linear(values) if is_srgb else values)
