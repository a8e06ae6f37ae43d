"""The renderer."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, integer, packed, shaped, target, wrong
from ._camera import Camera
from ._errors import issue
from ._files import load
from ._frame import Batch, Frame, FutureFrame
from ._items import Instance, Object
from ._queries import Annotation, Hit, Hits, Simd, ray_table
from ._scene import Scene
from ._settings import Settings, for_extension

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._mesh import Mesh
    from ._trimesh import TrimeshObject

Model: TypeAlias = "str | os.PathLike[str] | Scene | Mesh | TrimeshObject"

_DEFAULT_SIZE = (1280, 720)


def output_names(outputs: Iterable[str] | None, out: Mapping[str, Any] | None = None) -> tuple[str, ...]:
    if outputs is None:
        return () if out else ("rgb",)
    if isinstance(outputs, str):
        return (outputs,)
    try:
        return tuple(outputs)
    except TypeError:
        raise TypeError(wrong("outputs", "a name or several names", outputs)) from None


def _targets(out: Mapping[str, Any] | None) -> dict[str, Array]:
    if out is None:
        return {}
    if not hasattr(out, "keys"):
        raise TypeError(wrong("out", "a dictionary of arrays, such as {'depth': array}", out))
    return {name: target(out[name], f"out.{name}") for name in out.keys()}  # noqa: SIM118 (It may be a `Frame`.)


def _framing(scene: Scene, settings: Settings) -> Camera:
    if not isinstance(scene, Scene):
        raise TypeError(wrong("scene", "a tessera.Scene", scene))
    width, height = shaped(settings.get("size", _DEFAULT_SIZE), "size", (2,))
    up = settings.get("up")
    return Camera.framing(scene.bounds, aspect=max(1, width) / max(1, height), up="y" if up is None else up)


def _one_per_view(**lists: Sequence[Any] | Array | None) -> int:
    lengths = {name: len(items) for name, items in lists.items() if items is not None}
    if len(set(lengths.values())) > 1:
        raise ValueError(f"a batch needs the same number of scenes, cameras and poses, but the numbers are {lengths}")
    return next(iter(lengths.values()), 1)


def _several(value: Any, kind: type, name: str) -> tuple[Any, ...] | None:
    if isinstance(value, kind):
        return None
    if not isinstance(value, Iterable) or isinstance(value, str):
        raise TypeError(wrong(name, f"a tessera.{kind.__name__} or a sequence of them", value))
    return tuple(value)


class Renderer:
    """Renders frames and answers ray queries. It reuses its working memory, so keep one for a whole sequence.

    Calls release the GIL. Calls from several threads take turns, so give each thread a renderer of its own. A renderer
    survives `fork`, and a pickled one has the same options and no history.

    Args:
        threads: The most threads to use, with the caller's. With 0, all that the process may use.
        simd: The widest instruction set to use. By default, it is the widest that the processor has.
        frames_in_flight: The most frames that `submit` has queued and that are not yet finished.
    """

    def __init__(self, threads: int = 0, *, simd: Simd | None = None, frames_in_flight: int = 2) -> None:
        self._options = threads, simd, frames_in_flight
        self._native = _core.Renderer(*self._options)

    def render(
        self,
        scene: Scene,
        camera: Camera | None = None,
        *,
        outputs: Iterable[str] | None = None,
        out: Mapping[str, Any] | None = None,
        **settings: Unpack[Settings],
    ) -> Frame:
        """Renders one view.

        Args:
            scene: What to render.
            camera: By default, a camera that shows the whole scene.
            outputs: The names of the images to render: see `Images`. The default is "rgb", unless `out` is given.
            out: Arrays or tensors to render into, by the names of their outputs. Each has the output's shape and dtype.
            **settings: See `Settings`.
        """
        camera = _framing(scene, settings) if camera is None else camera
        arrays, stats, messages = self._native.render(
            scene, camera, for_extension(settings), output_names(outputs, out), _targets(out)
        )
        if messages:
            issue(messages)
        return Frame(arrays, stats)

    def render_batch(
        self,
        scene: Scene | Sequence[Scene],
        camera: Camera | Sequence[Camera],
        *,
        poses: Mapping[Object, ArrayLike] | Mapping[Instance, ArrayLike] | None = None,
        outputs: Iterable[str] | None = None,
        out: Mapping[str, Any] | None = None,
        **settings: Unpack[Settings],
    ) -> Batch:
        """Renders N views in one call. Each equals the view rendered alone, and small ones are rendered side by side.

        Args:
            scene: One scene for all views, or N scenes.
            camera: One camera for all views, or N cameras.
            poses: For some objects or instances, their (N, 4, 4) poses in the views. The scene does not change.
            outputs: As for `render`.
            out: As for `render`, with a leading axis of length N.
            **settings: See `Settings`.
        """
        scenes, cameras = _several(scene, Scene, "scene"), _several(camera, Camera, "camera")
        if poses is not None and not (
            isinstance(poses, Mapping) and all(isinstance(k, Object | Instance) for k in poses)
        ):
            raise TypeError(wrong("poses", "a dictionary whose keys are objects or instances", poses))
        moves = [
            (item._id, packed(shaped(matrices, "each value of poses", ("N", 4, 4)), np.float64))
            for item, matrices in (poses or {}).items()
        ]
        count = _one_per_view(scene=scenes, camera=cameras, **{f"poses {i}": move[1] for i, move in enumerate(moves)})
        arrays, stats, messages = self._native.render_batch(
            scenes or (scene,) * count,
            cameras or (camera,) * count,
            moves,
            for_extension(settings),
            output_names(outputs, out),
            _targets(out),
        )
        issue(messages)
        return Batch(arrays, stats)

    def submit(
        self,
        scene: Scene,
        camera: Camera | None = None,
        *,
        outputs: Iterable[str] | None = None,
        **settings: Unpack[Settings],
    ) -> FutureFrame:
        """Queues a frame, and returns at once unless the queue is full. The scene may then be changed.

        The arguments are those of `render`, without `out` and the settings that are functions.
        """
        camera = _framing(scene, settings) if camera is None else camera
        return FutureFrame(self._native.submit(scene, camera, for_extension(settings), output_names(outputs)), self)

    def refine(self, samples: int) -> Frame:
        """Adds samples to each pixel of the previous frame, which must be one view with `mode="path"`."""
        # Python acts on Ctrl-C between steps. Each step ends with the denoiser, so a slow one makes them longer.
        left, step = integer(samples, "samples", 1, _core.max_path_samples), 16
        while True:
            frame = Frame(*self._native.refine(min(left, step)))
            if (left := left - step) <= 0:
                return frame
            step *= max(1, round(10 * frame.stats.ms.denoise / frame.stats.ms.trace)) if frame.stats.ms.trace else 1

    def annotate(
        self,
        scene: Scene,
        camera: Camera,
        *,
        grouping: Literal["object", "instance", "label"] = "object",
        **settings: Unpack[Settings],
    ) -> list[Annotation]:
        """Returns masks and boxes for each object that would cover a pixel if nothing hid it.

        They match the frame that `render` gives for the same arguments. `grouping` says which instances form one mask.
        """
        return [
            Annotation([Instance(scene, i) for i in instances], Object(scene, owner) if owner.number else None, *rest)
            for instances, owner, *rest in _core.annotate(
                self._native, scene, camera, grouping, for_extension(settings)
            )
        ]

    def pick(
        self, scene: Scene, camera: Camera, x: int, y: int, *, size: tuple[int, int] = _DEFAULT_SIZE
    ) -> Hit | None:
        """Returns the surface in column `x` and row `y` of a frame of (width, height), or `None` if there is none."""
        hit = _core.pick(self._native, scene, camera, size, integer(x, "x"), integer(y, "y"))
        return None if hit is None else Hit(Instance(scene, hit[0]), *hit[1:])

    def intersect(
        self,
        scene: Scene,
        origins: ArrayLike,
        directions: ArrayLike,
        *,
        min_distance: ArrayLike = 0,
        max_distance: ArrayLike = math.inf,
        faces: Literal["visible", "both"] = "visible",
        outputs: Iterable[str] = ("distances", "positions", "instance_ids", "triangle_ids"),
    ) -> Hits:
        """Returns the closest hit of each ray, as for a lidar. The four parts of the rays are broadcast together.

        Args:
            scene: What the rays can hit. They miss lines and points.
            origins: (..., 3) in world space.
            directions: (..., 3), of any length but 0.
            min_distance: Hits that are nearer are ignored.
            max_distance: Hits that are farther are ignored.
            faces: With "visible", the back faces of single-sided materials are not hit.
            outputs: The names of the arrays to compute: see `Hits`.
        """
        rays = ray_table(origins, directions, min_distance, max_distance)
        arrays = _core.intersect(self._native, scene, rays, faces, output_names(outputs))
        return Hits({name: array.reshape(rays.shape[:-1] + array.shape[1:]) for name, array in arrays.items()})

    def occluded(
        self,
        scene: Scene,
        origins: ArrayLike,
        directions: ArrayLike,
        *,
        min_distance: ArrayLike = 0,
        max_distance: ArrayLike = math.inf,
    ) -> Array:
        """Returns whether each ray hits either side of anything, as `bool`. It is faster than `intersect`."""
        rays = ray_table(origins, directions, min_distance, max_distance)
        return _core.occluded(self._native, scene, rays).view(bool).reshape(rays.shape[:-1])

    def forget_history(self) -> None:
        """Makes the next frame the first of a sequence, so that its motion vectors are 0 and it reuses nothing."""
        self._native.forget_history()

    def release_memory(self) -> None:
        """Frees the working memory and the history, which otherwise stay at their peak size."""
        self._native.release_memory()

    @property
    def threads(self) -> int:
        """The number of threads in use."""
        return self._native.threads()

    @property
    def simd(self) -> Simd:
        """The instruction set in use."""
        return self._native.simd()

    def __getstate__(self) -> tuple[Any, ...]:
        return self._options

    def __setstate__(self, options: tuple[Any, ...]) -> None:
        Renderer.__init__(self, options[0], simd=options[1], frames_in_flight=options[2])


def scene_of(model: Model, settings: Settings, threads: int = 0) -> Scene:
    if isinstance(model, str | os.PathLike):
        return load(model, threads=threads, timeout=settings.get("timeout"), stop=settings.get("stop"))
    if isinstance(model, Scene):
        return model
    scene = Scene()
    scene.add(model)
    return scene


def render(
    model: Model,
    camera: Camera | None = None,
    *,
    outputs: Iterable[str] | None = None,
    out: Mapping[str, Any] | None = None,
    **settings: Unpack[Settings],
) -> Frame:
    """Renders one picture of a file, a scene, a mesh or an object of trimesh. For more than one, keep a `Renderer`."""
    return Renderer().render(scene_of(model, settings), camera, outputs=outputs, out=out, **settings)
