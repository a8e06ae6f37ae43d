"""Product pictures of any model, with no tuning."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

from . import _core
from ._arrays import Array, integer
from ._errors import issue
from ._frame import Frame
from ._renderer import Model, output_names, scene_of
from ._settings import Settings, for_extension

if TYPE_CHECKING:
    from typing_extensions import Unpack


class ThumbnailOptions(Settings, total=False):
    """The keyword arguments of `thumbnail` and its relatives: these, and all `Settings`, which have other defaults.

    The defaults are those of `tessera thumbnail`. To change the shadow, pass `Ground(contact=True, strength=...)`.

    Attributes:
        azimuth: See `SilhouetteFraming`.
        elevation: See `SilhouetteFraming`.
        fov: See `SilhouetteFraming`.
        projection: See `SilhouetteFraming`.
        margin: See `SilhouetteFraming`.
        clay: If it is true, all materials are replaced by matte clay.
        threads: The most threads to use. With 0, the default, all are used.
    """

    azimuth: float
    elevation: float
    fov: float
    projection: Literal["perspective", "orthographic"]
    margin: float
    clay: bool
    threads: int


def _split(options: ThumbnailOptions) -> tuple[dict[str, Any], dict[str, Any]]:
    """Returns the options that are no settings, and the settings."""
    own = ThumbnailOptions.__annotations__.keys() - Settings.__annotations__.keys()
    look = {"clay": False, "threads": 0} | {name: value for name, value in options.items() if name in own}
    settings = {name: value for name, value in options.items() if name not in own}
    if settings.get("ground") is True:
        del settings["ground"]
    return look, for_extension(settings)


def _frames(model: Model, count: int | None, outputs: Iterable[str] | None, options: ThumbnailOptions) -> list[Frame]:
    look, settings = _split(options)
    scene = scene_of(model, options, look["threads"])
    frames, messages = _core.thumbnails(scene, count, look, settings, output_names(outputs))
    issue(messages, stacklevel=4)
    return [Frame(arrays, stats) for arrays, stats in frames]


def thumbnail(model: Model, *, outputs: Iterable[str] | None = None, **options: Unpack[ThumbnailOptions]) -> Frame:
    """Renders a product picture: 512 x 512 pixels, centred, upright, in a studio, on white, with a contact shadow.

    Args:
        model: A path, a scene, a mesh or an object of trimesh. To set limits for an untrusted file, `load` it first.
        outputs: The names of the images to render. The default is "rgb"; a transparent background needs "rgba".
        **options: See `ThumbnailOptions`.
    """
    return _frames(model, None, outputs, options)[0]


def thumbnail_turntable(
    model: Model, frames: int, *, outputs: Iterable[str] | None = None, **options: Unpack[ThumbnailOptions]
) -> list[Frame]:
    """Like `thumbnail`, for frames in which the model turns once under fixed light. See `save_animation`."""
    return _frames(model, integer(frames, "frames", 1), outputs, options)


def thumbnail_sheet(model: Model, **options: Unpack[ThumbnailOptions]) -> Array:
    """Like `thumbnail`, for the eight standard views of `frame_views` in two rows: (2 H, 4 W, 4) of `uint8`."""
    look, settings = _split(options)
    image, messages = _core.thumbnail_sheet(scene_of(model, options, look["threads"]), look, settings)
    issue(messages)
    return image
