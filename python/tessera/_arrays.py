"""Checks and converts arguments, with errors that name them."""

import numbers
import operator
import reprlib
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core

Array: TypeAlias = NDArray[Any]
Vector: TypeAlias = Sequence[float] | Array
Direction: TypeAlias = Vector | str
"""Three numbers, or an axis such as "z" or "-y"."""


def wrong(name: str, expected: str, value: object) -> str:
    """Returns the message for an argument that is not what it must be."""
    if isinstance(value, np.ndarray):
        return f"{name} must be {expected}, but is an array with shape {value.shape} and dtype {value.dtype}"
    return f"{name} must be {expected}, but is {reprlib.repr(value)}"


def integer(value: Any, name: str, low: int = -(2**31), high: int = 2**31 - 1) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(wrong(name, "an integer", value)) from None
    if not low <= number <= high:
        raise ValueError(wrong(name, f"from {low} to {high}", value))
    return number


def real(value: Any, name: str) -> float:
    if isinstance(value, numbers.Real):
        return float(value)
    return float(shaped(value, name, ()))


def as_numpy(value: Any, name: str) -> Array:
    """Returns an array of real numbers. It shares the memory of a tensor or a buffer."""
    try:
        only_dlpack = not hasattr(value, "__array__") and hasattr(value, "__dlpack__")
        array = np.from_dlpack(value) if only_dlpack else np.asarray(value)
    except (TypeError, ValueError, RuntimeError, BufferError) as error:
        raise TypeError(f"{wrong(name, 'an array of real numbers in main memory', value)}: {error}") from None
    if array.dtype.kind not in "buif":
        raise TypeError(wrong(name, "an array of real numbers", value))
    return array


def shaped(value: ArrayLike, name: str, *shapes: tuple[int | str, ...]) -> Array:
    """Returns an array that has one of `shapes`, in which a letter stands for any length."""
    array = as_numpy(value, name)
    for shape in shapes:
        if len(shape) == array.ndim and all(
            a == b or isinstance(a, str) for a, b in zip(shape, array.shape, strict=True)
        ):
            return array
    expected = " or ".join(str(shape).replace("'", "") for shape in shapes)
    raise ValueError(wrong(name, f"an array with shape {expected}", array))


def packed(array: Array, dtype: DTypeLike) -> Array:
    """Returns an array that C++ can read. It is a copy only if it has to be."""
    result = np.ascontiguousarray(array, dtype)
    return result if result.flags.aligned else result.copy()


def rows(value: ArrayLike | None, name: str, count: int | str, width: int) -> Array:
    """Returns a vertex attribute for C++, which is empty for `None`."""
    return (
        np.empty((0, width), np.float32) if value is None else packed(shaped(value, name, (count, width)), np.float32)
    )


def to_bytes(array: Array, name: str) -> Array:
    """Converts integers from 0 to 255, `uint16` from 0 to 65535, or floats from 0 to 1."""
    if array.dtype == np.uint8:
        return packed(array, np.uint8)
    top = {"b": 1, "f": 1}.get(array.dtype.kind, 65535 if array.dtype == np.uint16 else 255)
    margin = 1e-3  # It allows for rounding.
    if array.size > 0 and not -margin <= array.min() <= array.max() <= top + margin:
        raise ValueError(
            f"{name} has dtype {array.dtype}, so its values must be from 0 to {top}, "
            f"but they are from {array.min()} to {array.max()}"
        )
    return packed(np.rint(array * np.float32(255 / top)), np.uint8)


def image_bytes(value: ArrayLike, name: str) -> Array:
    """Returns an 8-bit image with one to four channels, from an array or a PIL image."""
    if getattr(value, "mode", "RGB") not in ("RGB", "RGBA", "L", "LA", "I;16") and hasattr(value, "convert"):
        value = value.convert("RGBA")
    return to_bytes(shaped(value, name, ("H", "W"), ("H", "W", 3), ("H", "W", 4), ("H", "W", 1), ("H", "W", 2)), name)


def srgb_to_linear(values: Array) -> Array:
    """Decodes values from 0 to 1."""
    return np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)


def linear_to_srgb(values: Array) -> Array:
    """The inverse of `srgb_to_linear`."""
    return np.where(values <= 0.0031308, values * 12.92, 1.055 * values ** (1 / 2.4) - 0.055)


def encoded_as_srgb(pixels: Array) -> Array:
    """Encodes the colours of an 8-bit image, so that a colour map yields the original values, as in OpenGL."""
    table = np.rint(linear_to_srgb(np.arange(256) / 255) * 255).astype(np.uint8)
    result = np.atleast_3d(pixels).copy()
    result[..., :3] = table[result[..., :3]]
    return result


def target(value: Any, name: str) -> Array:
    """Returns an array over the memory of `value`, for a result to be written into."""
    if isinstance(value, np.ndarray):
        return value
    try:
        return np.asarray(memoryview(value))
    except TypeError:
        pass
    try:
        return _core.from_dlpack(value.__dlpack__())
    except (AttributeError, TypeError, RuntimeError, BufferError) as error:
        raise TypeError(wrong(name, "a writable array or tensor in main memory", value)) from error


def frozen(array: Array) -> Array:
    """Makes an array read-only that is only a copy of some state, so that an edit fails and is not silently lost."""
    array.flags.writeable = False
    return array
