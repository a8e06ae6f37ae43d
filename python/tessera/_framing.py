"""Cameras that fit a model's silhouette into the picture."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from . import _core
from ._arrays import Direction, integer, shaped
from ._camera import Camera
from ._scene import Scene

if TYPE_CHECKING:
    from typing_extensions import Unpack


class SilhouetteFraming(TypedDict, total=False):
    """The keyword arguments of `frame_silhouette` and its relatives.

    Attributes:
        azimuth: In degrees. 0 is the front, and 90 the right. The default is 30.
        elevation: In degrees, from -90 to 90, which is straight above. The default is 20.
        aspect: The picture's width over its height. The default is 1.
        up: The default is `Scene.up_axis`.
        fov: The vertical field of view, in degrees. The default is 30.
        projection: The default is "perspective".
        margin: The free space on each side, as a fraction of the picture. The default is 0.07.
    """

    azimuth: float
    elevation: float
    aspect: float
    up: Direction | None
    fov: float
    projection: Literal["perspective", "orthographic"]
    margin: float


def _checked(framing: SilhouetteFraming) -> dict[str, Any]:
    for name in framing.keys() - SilhouetteFraming.__annotations__.keys():
        raise TypeError(f"there is no option of framing called {name!r}")
    return dict(framing)


def _poses(scene: Scene | Sequence[Scene]) -> tuple[object, ...]:
    return tuple(scene) if isinstance(scene, Sequence) else (scene,)


def frame_silhouette(scene: Scene | Sequence[Scene], **framing: Unpack[SilhouetteFraming]) -> Camera:
    """Returns a camera that shows the silhouette centred, and as large as the margin allows. It ignores far strays.

    `scene` may also be several states of a scene, such as copies at several times of an animation. All of them fit.
    """
    options = _checked(framing)
    return Camera._of(_core.frame_views(_poses(scene), [options], options)[0])


def frame_views(
    scene: Scene | Sequence[Scene],
    angles: Iterable[tuple[float, float]] | None = None,
    **framing: Unpack[SilhouetteFraming],
) -> list[Camera]:
    """Like `frame_silhouette`, for several pairs of azimuth and elevation. All cameras have one scale.

    By default, they are the eight standard views: the usual one, front, right and top; and then the side opposite to
    the usual one, back, left and bottom.
    """
    options = _checked(framing)
    views = _core.standard_views(options)
    if angles is not None:
        views = [dict(zip(("azimuth", "elevation"), shaped(pair, "angles", (2,)), strict=True)) for pair in angles]
    return [Camera._of(native) for native in _core.frame_views(_poses(scene), views, options)]


def frame_turntable(scene: Scene | Sequence[Scene], frames: int, **framing: Unpack[SilhouetteFraming]) -> list[Camera]:
    """Like `frame_silhouette`, for cameras that circle the model once. They keep one axis and one scale."""
    cameras = _core.frame_turntable(_poses(scene), integer(frames, "frames", 1), _checked(framing))
    return [Camera._of(native) for native in cameras]
