"""Scenes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Direction, frozen, integer, real, wrong
from ._camera import Camera
from ._items import Animation, Counts, Instance, Item, Light, Object, animation_index, checked
from ._lights import LightSource
from ._materials import Material
from ._mesh import Mesh
from ._trimesh import is_trimesh, parts_of

if TYPE_CHECKING:
    from ._trimesh import TrimeshObject

Handle = TypeVar("Handle", Object, Instance, Light)


class Scene:
    """Everything that is rendered: objects, lights, cameras and animations.

    A copy takes constant time, and shares all that is not edited. A frame shows the scene as it was when the call
    began, so one thread may edit a scene while others render it.
    """

    __slots__ = ("__weakref__", "_native")

    def __init__(self) -> None:
        self._native = _core.Scene()

    @staticmethod
    def _of(native: _core.Scene) -> Scene:
        scene = object.__new__(Scene)
        scene._native = native
        return scene

    @overload
    def add(
        self,
        item: Mesh | Scene | TrimeshObject,
        *,
        pose: ArrayLike | None = None,
        material: Material | None = None,
        label: int | None = None,
        visible: bool = True,
        name: str = "",
    ) -> Object: ...
    @overload
    def add(self, item: LightSource) -> Light: ...
    @overload
    def add(self, item: Camera, *, name: str = "") -> None: ...
    def add(
        self,
        item: Mesh | Scene | TrimeshObject | LightSource | Camera,
        *,
        pose: ArrayLike | None = None,
        material: Material | None = None,
        label: int | None = None,
        visible: bool = True,
        name: str = "",
    ) -> Object | Light | None:
        """Adds an object, a light or a camera.

        Args:
            item: A `Mesh`; a `Scene`, such as a loaded file; a `Trimesh`, `Scene` or `PointCloud` of trimesh; a
                light; or a `Camera`. A mesh or a scene is not copied, however often it is added.
            pose: The 4 x 4 model-to-world matrix of an object.
            material: It replaces all materials of an object.
            label: The object's value in `Frame.labels`, such as its class. The background has 0.
            visible: If it is false, the object is hidden.
            name: Any text.
        """
        if isinstance(item, LightSource | Camera):
            if pose is not None or material is not None or label is not None or visible is not True:
                raise TypeError(f"pose, material, label and visible are for objects, but item is {item!r}")
            if isinstance(item, Camera):
                self._native.add_camera(item._native, name or item.name)
                return None
            light = Light(self, item._add_to(self._native))
            light.name = name or item.name
            return light
        if material is not None and not isinstance(material, Material):
            raise TypeError(wrong("material", "a tessera.Material", material))
        fields = {"label": label, "visible": visible, "name": name} | ({} if pose is None else {"pose": pose})
        added = Object(self, self._native.add_model(_model_of(item), checked(fields)))
        if material is not None:
            added.material = material
        return added

    def remove(self, item: Object | Instance | Light) -> None:
        """Removes an item, and the meshes, materials and textures that only it used."""
        self._native.remove(self[item]._id)  # type: ignore[type-var]

    def __contains__(self, item: object) -> bool:
        try:
            return isinstance(item, Item) and bool(self._native.get(item._id))
        except ValueError:
            return False

    def __getitem__(self, item: Handle) -> Handle:
        """Returns this scene's handle for an item of the scene that it was copied from, as in `copy[can].pose = T`."""
        if not isinstance(item, Item):
            raise TypeError(wrong("item", "a tessera.Object, Instance or Light", item))
        if item not in self:
            raise ValueError(wrong("item", "in this scene", item))
        return type(item)(self, item._id)

    def instance(self, instance_id: int) -> Instance:
        """Returns the instance for a value of `Frame.instance_ids`."""
        return Instance(self, self._native.instance_id(integer(instance_id, "instance_id", 1)))

    @property
    def objects(self) -> list[Object]:
        """The objects, in the order in which they were added, except that one may take the place of a removed one."""
        return [Object(self, native_id) for native_id in self._native.objects()]

    @property
    def instances(self) -> list[Instance]:
        """The instances, with those of all objects."""
        return [Instance(self, native_id) for native_id in self._native.instances()]

    @property
    def lights(self) -> list[Light]:
        """The lights, with those of all objects."""
        return [Light(self, native_id) for native_id in self._native.lights()]

    @property
    def cameras(self) -> list[Camera]:
        """Copies of the cameras, with those of all objects."""
        return [Camera._of(native, name=name) for name, native in self._native.cameras()]

    @property
    def animations(self) -> list[Animation]:
        """The animation clips, with those of all objects."""
        return [Animation(*clip) for clip in self._native.animations()]

    @property
    def bounds(self) -> Array | None:
        """The lowest and the highest corner of all that is visible, with shape (2, 3). It is `None` if nothing is."""
        corners = self._native.bounds()
        return None if corners is None else frozen(np.array(corners))

    @property
    def counts(self) -> Counts:
        """The numbers of triangles, instances, textures and more, with the hidden ones."""
        return Counts(**self._native.counts())

    def animate(self, animation: int | str, seconds: float, *, threads: int = 0) -> None:
        """Poses the scene at a time of a clip, which is given by its name or its index in `animations`."""
        index = animation_index(animation, self.animations)
        self._native.animate(index, real(seconds, "seconds"), integer(threads, "threads", 0))

    def make_static(self) -> None:
        """Hints that what is now in the scene will stay still, which makes rays faster. `load` does this itself."""
        self._native.make_static()

    def make_clay(self) -> None:
        """Replaces every material by a matte, light grey one, which shows the shape alone. Only alpha stays."""
        self._native.make_clay()

    def fit_textures(self, cameras: Camera | Iterable[Camera], size: tuple[int, int]) -> None:
        """Reduces the textures to what pictures of `size` from these cameras need, before any of them is decoded.

        Alpha masks lose their dark fringes. One whose texels are smaller than pixels is blended by its coverage.
        """
        self._native.fit_textures(tuple(cameras) if isinstance(cameras, Iterable) else (cameras,), size)

    @property
    def up_axis(self) -> Array:
        """The model's usual up direction, for `thumbnail` and `frame_silhouette`: +Z for STL, and otherwise +Y."""
        return frozen(self._native.up_axis())

    @up_axis.setter
    def up_axis(self, up: Direction) -> None:
        self._native.set_up_axis(up)

    def copy(self) -> Scene:
        """Returns an independent scene in constant time. Index it with a handle to get its own handle to that item."""
        return Scene._of(self._native.copy())

    __copy__ = copy

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._native.serialize(),)

    def __repr__(self) -> str:
        counts = self.counts
        return (
            f"<tessera.Scene with {counts.instances} instances, {counts.triangles} triangles, {counts.lights} lights>"
        )


def _unpickle(data: bytes) -> Scene:
    return Scene._of(_core.Scene.deserialize(data))


def _model_of(item: object) -> _core.Scene:
    if isinstance(item, Mesh | Scene):
        return item._native
    if not is_trimesh(item):
        raise TypeError(wrong("item", "a Mesh, a Scene, a light, a Camera or an object of trimesh", item))
    model = Scene()
    for name, pose, mesh, material in parts_of(item):
        model.add(mesh, pose=pose, material=material).instances[0].name = name
    return model._native
