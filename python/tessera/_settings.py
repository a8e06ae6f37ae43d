"""The settings of a frame."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Direction, Vector, image_bytes, packed, shaped, wrong
from ._camera import Camera
from ._lights import Environment
from ._scene import Scene


class StopToken:
    """Stops the frames and loads that got it as `stop=`, from any thread. They raise `Cancelled`."""

    __slots__ = ("_native",)

    def __init__(self) -> None:
        self._native = _core.StopSource()

    def stop(self) -> None:
        """Requests the stop, and returns at once. It cannot be undone."""
        self._native.request_stop()

    @property
    def stopped(self) -> bool:
        """True after `stop`."""
        return self._native.stop_requested()


@dataclass(frozen=True)
class Ground:
    """A shadow catcher: an infinite plane that is invisible except for the shadows on it."""

    up: Direction = (0, 1, 0)
    """The plane's normal. The default follows the setting `up`."""
    height: float | None = None
    """The distance from the origin along `up`. By default, the plane touches the lowest vertex."""
    strength: float = 1
    """From 0 to 1: the fraction of the light that a full shadow takes away."""
    contact: bool = False
    """If it is true, the shadow stays close to the model, and fades out before the frame's border."""


@dataclass(frozen=True)
class Edges:
    """Lines over the visible edges of the surfaces. The setting `line_width` is their width."""

    outlines: bool = True
    """Draws silhouettes and creases."""
    wireframe: bool = False
    """Draws the edges of all triangles."""
    crease_angle: float = 30
    """The least angle between the normals at a crease, in degrees."""
    color: Vector = (32, 32, 32)
    """An sRGB colour, in the forms that `background` takes."""


@dataclass(frozen=True)
class DepthOfField:
    """The blur of a thin lens. Data outputs stay sharp."""

    aperture: float
    """The diameter of the lens, in scene units."""
    focus: float | None = None
    """The depth that is sharp. By default, it is that of the scene's centre."""


@dataclass(frozen=True)
class Bloom:
    """A glow around very bright pixels."""

    strength: float = 0.2
    radius: float = 0.1
    """A fraction of the frame's height."""
    threshold: float = 1
    """In radiance after exposure."""


@dataclass(frozen=True)
class Selective:
    """Adaptive sampling: rays are traced on a coarse grid, which is refined only where its pixels differ."""

    thresholds: Sequence[float] = (4, 8)
    """One for each of one to four levels, the coarsest first, in 8-bit steps."""
    periphery: float = 1
    """The factor by which the thresholds have grown at half of the frame's diagonal from `attention`."""
    attention: Vector = (0.5, 0.5)
    """A point from (0, 0) at the top left to (1, 1) at the bottom right."""


@dataclass(frozen=True)
class Reuse:
    """A temporal reprojection cache, which takes shading from the previous frame. `None` chooses by cost."""

    light: Literal["none", "traced", "all"] | None = None
    targets: Literal["none", "specular", "reflection", "normal", "color"] | None = None


@dataclass(frozen=True)
class Forwarding:
    """Delivers an intermediate image when half of a frame's tiles are finished."""

    on_image: Callable[[Array], object]
    """It gets (H, W, 4) of `uint8`, and must not use a renderer."""
    deadline_ms: float | None = None
    """If it is given, the image comes with the first tile that ends after this many milliseconds."""


@dataclass(frozen=True)
class Moment:
    """The earlier state that motion vectors are relative to."""

    cameras: Sequence[Camera] = ()
    """One for each view. If there are none, the cameras have not moved."""
    scene: Scene | None = None
    """A copy of the earlier scene. With `None`, the scene has not moved."""


@dataclass(frozen=True)
class GBuffer:
    """The N shading samples of a tile, for a custom shader. Units are those of `Frame`."""

    pixels: Array
    """(N, 2) frame coordinates, with centres at +0.5."""
    depth: Array
    """(N,)"""
    positions: Array
    """(N, 3)"""
    normals: Array
    """(N, 3) shading normals."""
    to_eye: Array
    """(N, 3) unit vectors towards the camera."""
    uv: Array
    """(N, 2)"""
    base_color: Array
    """(N, 3)"""
    roughness: Array
    """(N,)"""
    metallic: Array
    """(N,)"""
    instance_ids: Array
    """(N,)"""
    triangle_ids: Array
    """(N,)"""
    labels: Array
    """(N,)"""
    color: Array
    """(N, 3) linear radiance from Tessera's own shading."""


class Settings(TypedDict, total=False):
    """The keyword arguments of `Renderer.render` and its relatives. An effect takes `True` for its defaults.

    Attributes:
        size: (width, height) in pixels. The default is (1280, 720).
        mode: The default, "raster", has no shadows. "hybrid" adds ray-traced shadows and reflections.
        region: (x, y, width, height) of a crop window.
        up: The up direction of the world, for the environment, the ground and the automatic camera. The default is "y".
        msaa: Samples per pixel for antialiasing. The default is 4. Data outputs are never antialiased.
        lod: The greatest error of simplified meshes, in pixels. The default, 0, is exact.
        supersampling: From 1, the default, to 4: each pixel is shaded this many times along each side.
        shading: With "unlit", surfaces show their base colour.
        shader: It returns the (N, 3) radiance of a tile's samples. It runs on any thread, and must not use a renderer.
        texture_anisotropy: The most taps of anisotropic filtering, from the default of 1 to 16.
        environment: Image-based lighting. By default, a scene without lights has the studio, and any other has none.
        environment_follows_camera: If it is true, the environment turns with the camera about the up direction.
        scene_lights: If it is false, the scene's own lights are ignored.
        key_light: If it is true, a soft light is added above and to the left of the camera.
        ambient: Constant ambient light, as linear RGB.
        background: An sRGB colour with optional alpha: integers from 0 to 255, or floats from 0 to 1. The default is
            dark grey.
        background_image: An sRGB image behind the scene. It is scaled to cover the frame.
        compositing: How a transparent image will be blended. The default is "linear"; browsers use "srgb".
        skybox: With `background="environment"`, this map is shown in place of the environment. It lights nothing.
        ground: A shadow catcher under the scene.
        tone_map: The default is "neutral". "soft" is the same with lighter blacks.
        exposure: A multiplier on radiance. With "neutral", "soft" and "aces", the default is chosen from the lights.
            Otherwise it is 1.
        metered_exposure: If it is true, the exposure is metered from the picture, and `exposure` multiplies that.
        edges: Lines on silhouettes and creases, or a wireframe.
        depth_of_field: The blur of a lens.
        bloom: A glow around very bright pixels.
        point_size: In pixels. The default is 2.
        auto_point_size: If it is true, points grow until the largest point cloud has no gaps.
        eye_dome_lighting: If it is true, point clouds without normals and colours are shaded by their depth.
        line_width: In pixels. The default is 1.
        occlusion: The method of occlusion culling, which never changes a pixel.
        shadows: For "hybrid" and "ray". The default is true.
        reflections: For "hybrid" and "ray". The default is true.
        environment_rays: The directions of ambient occlusion for each 4 x 4 pixels. The default is 128, and 0 is much
            faster.
        bounces: The most reflections and refractions in a row. The default is 6.
        reflection_cutoff: Within a reflection or behind glass, weaker reflections than this are not traced.
        samples: Samples per pixel in "path". The default is 64, or no limit with a `time_budget`.
        denoise: For "path". "filter" is built in, "oidn" needs Open Image Denoise, and "on" or `True` takes the best.
        noise_target: In "path", pixels stop before `samples` once their noise, from 0 to 1, is below this. Try 0.01.
        time_budget: In "path", sampling ends after this many seconds.
        firefly_clamp: In "path", it limits indirect light to this radiance after exposure. Try 10.
        max_depth: The most bounces in "path", from 0 to the default of 32. With 1, there is only direct light.
        seed: The seed of the noise in "path".
        on_progress: In "path", it gets the finished fraction. If it returns `False`, the frame ends with the samples so
            far.
        motion_since: By default, motion vectors are relative to the renderer's previous frame.
        selective: Adaptive sampling, which traces fewer rays.
        reuse: Takes shading from the previous frame.
        dynamic_resolution: If it is true, some frames of a moving sequence are rendered smaller and upscaled.
        min_psnr: The target quality of `reuse` and `dynamic_resolution`, in dB. The default is 30.
        forwarding: Delivers an intermediate image.
        timeout: Seconds after which the call raises `TimeoutError`.
        stop: A token that can cancel the call.
    """

    size: tuple[int, int]
    mode: Literal["raster", "hybrid", "ray", "path"]
    region: tuple[int, int, int, int] | None
    up: Direction | None
    msaa: Literal[1, 4]
    lod: float
    shading: Literal["pbr", "unlit"]
    shader: Callable[[GBuffer], ArrayLike] | None
    texture_anisotropy: int
    environment: Environment | Literal["studio", "showroom", "none"] | None
    ambient: Vector
    background: Vector | Literal["transparent", "environment"]
    background_image: ArrayLike | None
    skybox: Environment | None
    ground: Ground | bool | None
    tone_map: Literal["neutral", "aces", "none", "gamma22", "raw", "soft"]
    exposure: float | None
    depth_of_field: DepthOfField | None
    bloom: Bloom | bool | None
    point_size: float
    line_width: float
    occlusion: Literal["on", "off", "warp", "last_visible"]
    shadows: bool
    reflections: bool
    environment_rays: int
    bounces: int
    samples: int
    seed: int
    denoise: Literal["off", "filter", "oidn", "on"] | bool
    noise_target: float | None
    time_budget: float | None
    firefly_clamp: float | None
    max_depth: int
    on_progress: Callable[[float], bool | None] | None
    motion_since: Moment | None
    selective: Selective | bool | None
    reuse: Reuse | bool | None
    dynamic_resolution: bool
    min_psnr: float
    forwarding: Forwarding | None
    supersampling: int
    metered_exposure: bool
    compositing: Literal["linear", "srgb"]
    edges: Edges | bool | None
    auto_point_size: bool
    eye_dome_lighting: bool
    scene_lights: bool
    key_light: bool
    environment_follows_camera: bool
    reflection_cutoff: float
    timeout: float | None
    stop: StopToken | None


def for_extension(settings: Any) -> dict[str, Any]:
    """Converts those settings that the extension cannot read by itself. It changes its argument."""
    if settings.get("background_image") is not None:
        settings["background_image"] = image_bytes(settings["background_image"], "background_image")
    if settings.get("shader") is not None:
        settings["shader"] = _shader_of_arrays(settings["shader"])
    if isinstance(settings.get("denoise"), bool):
        settings["denoise"] = "on" if settings["denoise"] else "off"
    if settings.get("time_budget") is not None:
        settings.setdefault("samples", _core.max_path_samples)
    converted: dict[str, Any] = settings
    return converted


def _shader_of_arrays(shader: Callable[[GBuffer], ArrayLike]) -> Callable[[dict[str, Array]], Array]:
    if not callable(shader):
        raise TypeError(wrong("shader", "a function", shader))

    def shade(arrays: dict[str, Array]) -> Array:
        shape = arrays["color"].shape
        return packed(shaped(shader(GBuffer(**arrays)), "the shader's result", shape), np.float32)

    return shade
