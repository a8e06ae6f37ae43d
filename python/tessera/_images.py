"""Saving, comparing and previewing images."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, as_numpy, image_bytes, integer, packed, real, shaped, wrong
from ._errors import issue


def path_bytes(path: Any, name: str) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(wrong(name, "a path", path))
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError(wrong(name, "a path without a null character", path))
    return encoded


def _storable(image: ArrayLike) -> Array:
    """Converts an image to the nearest type that the library can save."""
    array = shaped(image, "image", ("H", "W"), ("H", "W", "C"))
    if array.dtype.kind == "b":
        return packed(array * np.uint8(255), np.uint8)
    if array.dtype.kind == "f":
        return packed(array, np.float64 if array.dtype == np.float64 and array.shape[2:] == (3,) else np.float32)
    if array.dtype in (np.uint8, np.uint16):
        return packed(array, array.dtype)
    if array.size > 0 and not 0 <= array.min() <= array.max() < 2**31:
        raise ValueError(f"image must hold ids from 0 to 2**31 - 1, but they are from {array.min()} to {array.max()}")
    return packed(array, np.int32)


def save(image: ArrayLike, path: str | os.PathLike[str]) -> None:
    """Writes an image atomically, in the format that the extension names.

    | image | formats |
    |---|---|
    | `rgb`, `rgba` | `.png`, `.jpg`, `.webp`, `.gif`, `.npy` |
    | (H, W) of `uint8`, `uint16` or `bool` | `.png`, `.npy` |
    | `linear`, `base_color` | `.exr`, `.hdr`, `.npy` |
    | the other outputs | `.exr`, `.npy`. For a PNG file, pass the result of `to_16_bits` or `preview` |
    """
    _core.save(_storable(image), path_bytes(path, "path"))


def encode_image(image: ArrayLike, format: str) -> bytes:
    """Returns the bytes of the file that `save` would write. `format` is its extension, such as "png"."""
    return _core.encode_image(_storable(image), format)


def save_animation(frames: Iterable[ArrayLike], path: str | os.PathLike[str], fps: float = 25) -> None:
    """Writes `rgb` or `rgba` images of one size atomically, as a `.webp` or `.gif` file that repeats forever.

    Each frame is compressed as it comes, so `frames` may be a generator.
    """
    writer = _core.AnimationWriter.of(path_bytes(path, "path"), real(fps, "fps"))
    for frame in frames:
        writer.add(image_bytes(frame, "frames"))
    writer.finish()


def make_sheet(images: Iterable[ArrayLike], columns: int = 0) -> Array:
    """Returns `rgb` or `rgba` images of one size side by side, as RGBA. With 0 columns, the grid is about square."""
    return _core.make_sheet(tuple(image_bytes(image, "images") for image in images), integer(columns, "columns", 0))


def to_16_bits(image: ArrayLike, scale: float = 1000) -> Array:
    """Returns depth or ids as (H, W) of `uint16`, for a PNG file.

    Depth is multiplied by `scale`, so the default turns metres into millimetres. Values that do not fit become 0, like
    the background, and cause a warning.
    """
    array = _storable(shaped(image, "image", ("H", "W")))
    values, lost = _core.to_16_bits(array if array.itemsize == 4 else array.astype(np.int32), real(scale, "scale"))
    issue([f"{lost} values do not fit into 16 bits, and are stored as 0"] if lost else [])
    return values


_PREVIEWS: dict[str, tuple[Callable[[Array], Array], type]] = {
    **dict.fromkeys(["depth", "warped_depth"], (_core.preview_depth, np.float32)),
    **dict.fromkeys(["instance_ids", "triangle_ids", "labels"], (_core.preview_ids, np.int32)),
    **dict.fromkeys(["normals", "shading_normals", "guide_normals"], (_core.preview_normals, np.float32)),
    **dict.fromkeys(["linear", "base_color", "guide_albedo"], (_core.preview_color, np.float32)),
    **dict.fromkeys(["rgb", "rgba", "sampled"], (np.copy, np.uint8)),
    "positions": (_core.preview_positions, np.float64),
    "motion": (_core.preview_motion, np.float32),
    "uv": (_core.preview_uv, np.float32),
}


def preview(image: ArrayLike, output: str) -> Array:
    """Returns a false-colour picture of an output, such as "depth" or "labels": (H, W, 4) of `uint8`."""
    if output not in _PREVIEWS:
        raise ValueError(wrong("output", f"one of {list(_PREVIEWS)}", output))
    function, dtype = _PREVIEWS[output]
    return function(packed(as_numpy(image, "image"), dtype))


@dataclass(frozen=True)
class Comparison:
    """How two pictures differ."""

    psnr: float
    """The peak signal-to-noise ratio in dB. It is infinite for equal pictures."""
    differing_share: float
    """The fraction of the pixels in which a channel differs by more than the tolerance."""
    difference: Array
    """(H, W, 4) of `uint8`: a heat map of those pixels."""


def compare(first: ArrayLike, second: ArrayLike, tolerance: int = 0) -> Comparison:
    """Compares two 8-bit pictures of the same size. `tolerance` is in steps from 0 to 255."""
    pictures = image_bytes(first, "first"), image_bytes(second, "second")
    return Comparison(*_core.compare(*pictures, integer(tolerance, "tolerance", 0, 255)))
