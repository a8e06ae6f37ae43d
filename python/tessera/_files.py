"""Loading models, environment maps and images."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from . import _core
from ._arrays import Array, wrong
from ._errors import issue
from ._images import path_bytes
from ._lights import Environment
from ._scene import Scene
from ._settings import StopToken

Source: TypeAlias = str | os.PathLike[str] | bytes | bytearray | memoryview
"""A path, or the contents of a file."""


@dataclass(frozen=True, kw_only=True)
class LoadLimits:
    """Bounds on the cost of untrusted input. A file that exceeds one raises an `OSError` that names the limit."""

    bytes: int = 16 << 30
    """The size of all files, and of the data that is decoded from them."""
    vertices: int = 200_000_000
    triangles: int = 400_000_000
    """Lines and points count too. A mesh counts once, however many instances it has."""
    instances: int = 10_000_000
    texels: int = 4 << 30
    nesting: int = 200
    """The depth of JSON arrays and objects."""
    instanced_triangles: int = 2**64 - 1
    """Triangles, counted once for each instance. The time of a frame grows with this number."""


def _run(loader: Callable[..., Any], source: Source, *arguments: object, **options: Any) -> tuple[Any, list[bytes]]:
    given = {name: value for name, value in options.items() if value is not None}
    # The contents are copied unless they cannot change, since the loader reads them without the GIL.
    native = (
        memoryview(bytes(source))
        if isinstance(source, bytes | bytearray | memoryview)
        else path_bytes(source, "source")
    )
    try:
        result, messages, files = loader(native, *arguments, given)
    except OSError as error:
        if type(error) is OSError and isinstance(native, bytes) and not os.path.exists(native):
            raise FileNotFoundError(*error.args) from None
        raise
    issue(messages, stacklevel=4)
    return result, files


def load(
    source: Source,
    *,
    name: str = "<memory>",
    files: Mapping[str, bytes] | Callable[[str], bytes | None] | None = None,
    scene: str | int | None = None,
    variant: str | int | None = None,
    root: str | os.PathLike[str] | None = None,
    limits: LoadLimits | None = None,
    strict: bool = False,
    check_images: bool = False,
    max_texture_size: int = 0,
    threads: int = 0,
    timeout: float | None = None,
    stop: StopToken | None = None,
    on_file: Callable[[Path], object] | None = None,
) -> Scene:
    """Reads a glTF, GLB, OBJ, PLY or STL file. What is ignored or approximated causes a `FileWarning`.

    Args:
        source: A path, or the contents of a file.
        name: The name of such contents, for messages. Its extension helps to detect the format.
        files: The other files that such contents refer to, by their relative paths. The disk is not read.
        scene: The name or the index of a glTF scene.
        variant: The name or the index of a glTF material variant.
        root: No file outside this folder is read.
        limits: Bounds on the cost of the file.
        strict: If it is true, each warning is an error.
        check_images: If it is true, all images are decoded now. Otherwise the first frame that needs one decodes it.
        max_texture_size: If it is above 0, each texture is halved as it is decoded, until no side is longer.
        threads: The most threads to use. With 0, all are used.
        timeout: Seconds after which the call raises `TimeoutError`.
        stop: A token that can cancel the call.
        on_file: It is called with each file on the disk that the model refers to.

    Raises:
        OSError: The file cannot be read. The message names the file and the cause.
    """
    lookup = files.get if isinstance(files, Mapping) else files
    if lookup is not None and not callable(lookup):
        raise TypeError(wrong("files", "a mapping or a function", files))
    native, paths = _run(
        _core.load,
        source,
        name,
        lookup,
        scene=None if scene is None else str(scene),
        variant=None if variant is None else str(variant),
        root=None if root is None else path_bytes(root, "root"),
        limits=limits,
        strict=strict,
        check_images=check_images,
        max_texture_size=max_texture_size,
        threads=threads,
        timeout=timeout,
        stop=stop,
    )
    if on_file is not None:
        for path in paths:
            on_file(Path(os.fsdecode(path)))
    return Scene._of(native)


def load_environment(
    source: Source, *, limits: LoadLimits | None = None, timeout: float | None = None, stop: StopToken | None = None
) -> Environment:
    """Reads an equirectangular map: a Radiance or OpenEXR file, or an sRGB image. The options are those of `load`."""
    return Environment._of(_run(_core.load_environment, source, limits=limits, timeout=timeout, stop=stop)[0])


def load_image(
    source: Source, *, limits: LoadLimits | None = None, timeout: float | None = None, stop: StopToken | None = None
) -> Array:
    """Reads a PNG, JPEG, WebP, KTX2, GIF, TGA or BMP file as (H, W, 4) of `uint8`. The options are those of `load`."""
    pixels: Array = _run(_core.load_image, source, limits=limits, timeout=timeout, stop=stop)[0]
    return pixels
