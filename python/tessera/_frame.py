"""The results of rendering."""

from __future__ import annotations

import threading
import time
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, NoReturn, TypeVar

import numpy as np

from . import _core
from ._arrays import Array, real
from ._errors import issue
from ._images import encode_image, preview


@dataclass(frozen=True)
class Timings:
    """The wall-clock time of a frame and of its stages, in milliseconds."""

    total: float
    prepare: float
    cull: float
    setup: float
    raster: float
    resolve: float
    light: float
    trace: float
    reuse: float
    denoise: float
    lens: float
    encode: float
    caller_waited: float
    renderer_waited: float


@dataclass(frozen=True)
class CullCounts:
    """What frustum and occlusion culling did with instances or meshlets."""

    drawn: int
    late: int
    outside: int
    occluded: int


@dataclass(frozen=True)
class Stats:
    """The statistics of one view. The header `tessera/frame.h` defines each number."""

    ms: Timings
    instances: CullCounts
    clusters: CullCounts
    triangles_drawn: int
    triangles_culled: int
    triangles_binned: int
    samples_shaded: int
    rays: int
    path_samples: int
    drawn_size: tuple[int, int]
    pixels_sampled: int
    pixels_interpolated: int
    pixels_reused: int
    cut: bool
    change: float
    exposure: float = 1


def _converted(stats: Any) -> Any:
    if isinstance(stats, list):
        return [_converted(view) for view in stats]
    if isinstance(stats, Stats):
        return stats
    ms, instances, clusters, others = stats.fields()
    return Stats(Timings(**ms), CullCounts(**instances), CullCounts(**clusters), **others)


class NamedArrays:
    """Arrays as attributes. Reading one that was not asked for raises an `AttributeError` that says how to get it."""

    def __init__(self, arrays: dict[str, Array]) -> None:
        self.__dict__ = arrays

    def __getitem__(self, output: str) -> Array:
        """Returns an output by its name."""
        array: Array = vars(self)[output]
        return array

    def __contains__(self, output: str) -> bool:
        return output in vars(self)

    def __iter__(self) -> NoReturn:
        raise TypeError(f"{self!r} cannot be unpacked: read its attributes, or pass it to dict")

    def keys(self) -> list[str]:
        """Returns the names of the outputs, so that `dict(frame)` works."""
        return list(vars(self))

    if not TYPE_CHECKING:  # A type checker would accept any name.

        def __getattr__(self, name: str) -> Array:
            if any(name in getattr(kind, "__annotations__", ()) for kind in type(self).__mro__):
                raise AttributeError(f"{name!r} was not computed: add it to outputs, which was {tuple(self.keys())}")
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def __repr__(self) -> str:
        return f"<tessera.{type(self).__name__} with {', '.join(f'{k} {v.shape}' for k, v in vars(self).items())}>"


ViewStats = TypeVar("ViewStats")


class Images(NamedArrays, Generic[ViewStats]):
    """The outputs that a `Frame` and a `Batch` have. They are C-contiguous, and belong to the caller.

    Row 0 is the top. A data output describes the surface at each pixel's centre, and is 0 where there is none.
    """

    __slots__ = ("_stats",)
    rgb: Array
    """(H, W, 3) of `uint8`: sRGB, after exposure and tone mapping."""
    rgba: Array
    """(H, W, 4) of `uint8`: the same with straight alpha."""
    linear: Array
    """(H, W, 4) of `float32`: linear radiance with straight alpha, before exposure and tone mapping."""
    depth: Array
    """(H, W) of `float32`: the distance along the view axis, in scene units."""
    normals: Array
    """(H, W, 3) of `float32`: world-space unit normals, on the visible side and without normal maps."""
    shading_normals: Array
    """(H, W, 3) of `float32`: the same with normal maps."""
    positions: Array
    """(H, W, 3) of `float64`: world-space positions."""
    instance_ids: Array
    """(H, W) of `int32`: `Instance.id`. See `Scene.instance`."""
    triangle_ids: Array
    """(H, W) of `int32`: the index of the face plus 1."""
    labels: Array
    """(H, W) of `int32`: the label of the object or the instance."""
    motion: Array
    """(H, W, 2) of `float32`: the position now minus the previous one, in pixels, with x right and y down."""
    base_color: Array
    """(H, W, 4) of `float32`: the linear base colour (albedo)."""
    uv: Array
    """(H, W, 2) of `float32`: texture coordinates."""
    guide_albedo: Array
    """(H, W, 4) of `float32`, in "path" only: the mean linear albedo. It follows mirrors and glass."""
    guide_normals: Array
    """(H, W, 3) of `float32`, in "path" only: the mean normal of the same surfaces, with normal maps."""
    sampled: Array
    """(H, W, 4) of `uint8`: a debug view. Sampled pixels are white, interpolated ones black and reused ones blue."""
    warped_depth: Array
    """(H, W) of `float32`: a debug view of the depth that occlusion culling reprojected."""

    def __init__(self, arrays: dict[str, Array], stats: Any) -> None:
        self.__dict__ = arrays
        self._stats = stats

    @property
    def stats(self) -> ViewStats:
        """Times and counts: a `Stats` for a frame, and a list of them for a batch."""
        stats: ViewStats = _converted(self._stats)
        return stats

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(vars(self)), self.stats)


class Frame(Images[Stats]):
    """The images of one view. In a notebook, it shows the first of them."""

    def _repr_png_(self) -> bytes | None:
        return next((encode_image(preview(image, name), "png") for name, image in vars(self).items()), None)


class Batch(Images[list[Stats]]):
    """The images of N views, each with a leading axis of that length. In a notebook, it shows the first few."""

    def _repr_png_(self) -> bytes | None:
        for name, images in vars(self).items():
            if len(images) > 0:
                return encode_image(preview(np.hstack(list(images[:8])), name), "png")
        return None


class FutureFrame:
    """A frame that `Renderer.submit` has queued. It is rendered even if nobody keeps this object."""

    _SLICE_MS = 20  # Python acts on Ctrl-C between waits of this length.

    def __init__(self, native: _core.FrameInFlight, renderer: object) -> None:
        self._native = native
        self._renderer = renderer  # The end of a renderer would cancel its frames.
        self._lock = threading.Lock()
        self._outcome: Frame | Exception | None = None

    def __copy__(self) -> FutureFrame:
        return self  # The frame can be taken only once, so a second object would wait forever.

    def _wait(self, ms: float) -> bool:
        messages: list[str] = []
        with self._lock:
            if self._outcome is None and self._native.wait(ms):
                try:
                    arrays, stats, messages = self._native.take()
                    self._outcome = Frame(arrays, stats)
                except Exception as error:
                    self._outcome = error
        issue(messages, stacklevel=4)
        return self._outcome is not None

    def done(self) -> bool:
        """True if `result` would not wait."""
        return self._wait(0)

    def result(self, timeout: float | None = None) -> Frame:
        """Waits for the frame, and raises what `render` would have raised.

        If `timeout` seconds pass first, it raises `TimeoutError`, and the frame goes on.
        """
        end = time.monotonic() + (float("inf") if timeout is None else real(timeout, "timeout"))
        while not self._wait(min(self._SLICE_MS, max(end - time.monotonic(), 0) * 1000)):
            if not time.monotonic() < end:
                raise TimeoutError(f"the frame was not finished after {timeout} seconds")
        if isinstance(self._outcome, Frame):
            return self._outcome
        assert self._outcome is not None
        raise self._outcome

    def cancel(self) -> None:
        """Asks the frame to stop, so that `result` raises `Cancelled`. One that is nearly finished may still finish."""
        self._native.cancel()
