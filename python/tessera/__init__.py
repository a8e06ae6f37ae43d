"""Tessera renders 3D scenes on the CPU, and returns NumPy arrays.

    import tessera as ts
    rgb = ts.render("model.glb").rgb

The modules `tessera.pyrender` and `tessera.mujoco` replace those libraries' renderers, and `tessera.datasets` writes
BOP and COCO data sets.
"""

from . import _core
from ._balancer import Balancer, quality_ladder
from ._camera import Camera, look_at
from ._errors import Cancelled, FileWarning
from ._files import LoadLimits, load, load_environment, load_image
from ._frame import Batch, CullCounts, Frame, FutureFrame, Images, Stats, Timings
from ._framing import SilhouetteFraming, frame_silhouette, frame_turntable, frame_views
from ._images import Comparison, compare, encode_image, make_sheet, preview, save, save_animation, to_16_bits
from ._items import Animation, Counts, Instance, Light, Object
from ._lights import DirectionalLight, Environment, LightSource, PointLight, SpotLight
from ._materials import Map, Material, Texture
from ._mesh import Mesh
from ._queries import Annotation, Hit, Hits, OcclusionPredictor
from ._renderer import Renderer, render
from ._scene import Scene
from ._settings import (
    Bloom,
    DepthOfField,
    Edges,
    Forwarding,
    GBuffer,
    Ground,
    Moment,
    Reuse,
    Selective,
    Settings,
    StopToken,
)
from ._thumbnails import ThumbnailOptions, thumbnail, thumbnail_sheet, thumbnail_turntable

__version__: str = _core.version

__all__ = [
    "Animation",
    "Annotation",
    "Balancer",
    "Batch",
    "Bloom",
    "Camera",
    "Cancelled",
    "Comparison",
    "Counts",
    "CullCounts",
    "DepthOfField",
    "DirectionalLight",
    "Edges",
    "Environment",
    "FileWarning",
    "Forwarding",
    "Frame",
    "FutureFrame",
    "GBuffer",
    "Ground",
    "Hit",
    "Hits",
    "Images",
    "Instance",
    "Light",
    "LightSource",
    "LoadLimits",
    "Map",
    "Material",
    "Mesh",
    "Moment",
    "Object",
    "OcclusionPredictor",
    "PointLight",
    "Renderer",
    "Reuse",
    "Scene",
    "Selective",
    "Settings",
    "SilhouetteFraming",
    "SpotLight",
    "Stats",
    "StopToken",
    "Texture",
    "ThumbnailOptions",
    "Timings",
    "compare",
    "encode_image",
    "frame_silhouette",
    "frame_turntable",
    "frame_views",
    "load",
    "load_environment",
    "load_image",
    "look_at",
    "make_sheet",
    "preview",
    "quality_ladder",
    "render",
    "save",
    "save_animation",
    "thumbnail",
    "thumbnail_sheet",
    "thumbnail_turntable",
    "to_16_bits",
]
