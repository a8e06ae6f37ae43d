"""Handles to the contents of a scene."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Direction, Vector, frozen, integer, packed, real, rows, shaped, wrong
from ._materials import Material, material_from
from ._mesh import Mesh, arrays_of

if TYPE_CHECKING:
    from typing_extensions import Self

    from ._scene import Scene

Got = TypeVar("Got")
Given = TypeVar("Given")
Id = TypeVar("Id", _core.ObjectId, _core.InstanceId, _core.LightId)


class Animation(NamedTuple):
    """An animation clip of a loaded file."""

    name: str
    duration: float
    """In seconds."""


@dataclass(frozen=True)
class Counts:
    """The size of a scene or an instance. A mesh counts once for each of its instances."""

    triangles: int
    lines: int
    points: int
    vertices: int
    instances: int
    meshes: int
    materials: int
    textures: int
    lights: int


def animation_index(animation: int | str, animations: list[Animation]) -> int:
    names = [clip.name for clip in animations]
    if animation in names:
        return names.index(animation)
    if isinstance(animation, str) or not names:
        raise ValueError(wrong("animation", f"the name or the index of one of {names}", animation))
    return integer(animation, "animation", 0, len(names) - 1)


def checked(fields: dict[str, Any]) -> dict[str, Any]:
    """Checks the fields that Python treats differently from C++."""
    if "pose" in fields:
        fields["pose"] = shaped(fields["pose"], "pose", (4, 4)).tolist()
    if fields.get("label") is not None:
        fields["label"] = integer(fields["label"], "label", 0)
    return fields


class Field(Generic[Got, Given]):
    """A property that reads and writes one field of an item in its scene."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, item: None, owner: type) -> Self: ...
    @overload
    def __get__(self, item: Item[Any], owner: type) -> Got: ...
    def __get__(self, item: Item[Any] | None, owner: type) -> Any:
        if item is None:
            return self
        value = item._scene._native.get(item._id)[self._name]
        return frozen(value) if isinstance(value, np.ndarray) else value

    def __set__(self, item: Item[Any], value: Given) -> None:
        item._scene._native.update(item._id, checked({self._name: value}))


class Item(Generic[Id]):
    """A handle. It keeps its scene alive, and raises `ValueError` once its item has been removed."""

    __slots__ = ("_id", "_scene")

    def __init__(self, scene: Scene, native_id: Id) -> None:
        self._scene = scene
        self._id: Id = native_id

    @property
    def scene(self) -> Scene:
        """The scene that has this item."""
        return self._scene

    @property
    def id(self) -> int:
        """The item's number, from 1. For an instance, it is the value in `Frame.instance_ids`."""
        return self._id.number

    name = Field[str, str]()

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._scene is other._scene and self._id == other._id

    def __hash__(self) -> int:
        return self._id.number

    def __copy__(self) -> Self:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        self._scene._native.get(self._id)  # A stale handle would become that of the item which took its number.
        return _unpickle, (type(self), self._scene, self.id)

    def __repr__(self) -> str:
        name = repr(self.name) if self in self._scene else "(removed)"
        return f"<tessera.{type(self).__name__} {self.id} {name}>"


def _unpickle(kind: type[Item[Any]], scene: Scene, number: int) -> Item[Any]:
    if kind is Light:
        return next(light for light in scene.lights if light.id == number)
    return scene.instance(number) if kind is Instance else Object(scene, scene._native.object_id(number))


class Instance(Item[_core.InstanceId]):
    """One mesh with one material, placed in the world: a part of an `Object`."""

    __slots__ = ()
    pose = Field[Array, ArrayLike]()
    """The 4 x 4 mesh-to-world matrix. An instance that is moved follows its object from the new place."""
    label = Field[int, int]()
    """The value in `Frame.labels`, at least 0."""
    visible = Field[bool, bool]()
    casts_shadows = Field[bool, bool]()
    """If it is false, the instance blocks no light. Reflections still show it."""
    receives_shadows = Field[bool, bool]()
    """If it is false, nothing blocks the light on the instance."""

    @property
    def object(self) -> Object | None:
        """The object that has this instance. It is `None` for the instances of a scene that `load` returned."""
        native_id = self._scene._native.object_of(self._id)
        return Object(self._scene, native_id) if native_id.number > 0 else None

    @property
    def material(self) -> Material:
        """The material. Assigning one changes no other instance."""
        return material_from(self._scene._native.material(self._id))

    @material.setter
    def material(self, material: Material) -> None:
        self._scene._native.set_material([self._id], material)

    @property
    def mesh(self) -> Mesh:
        """A copy of the mesh, as it is now."""
        return Mesh(**arrays_of(self._scene._native, self._id))

    @property
    def vertices(self) -> Array:
        """(N, 3) positions before `pose`. Assigning to it calls `set_vertices`."""
        return frozen(_core.mesh_arrays(self._scene._native, self._id)["vertices"])

    @vertices.setter
    def vertices(self, vertices: ArrayLike) -> None:
        self.set_vertices(vertices)

    def set_vertices(
        self, vertices: ArrayLike, normals: ArrayLike | None = None, tangents: ArrayLike | None = None
    ) -> None:
        """Moves the vertices, whose number must stay the same. Other instances of the same mesh keep their shape.

        Normals and tangents that are not passed stay as they are, unless the mesh was made with `smooth`.
        """
        positions = packed(shaped(vertices, "vertices", ("N", 3)), np.float32)
        others = rows(normals, "normals", len(positions), 3), rows(tangents, "tangents", len(positions), 4)
        try:
            self._scene._native.set_vertices(self._id, positions, *others)
        except ValueError:
            shaped(positions, "vertices", (self.counts.vertices, 3))
            raise

    def smooth_normals(self, crease_angle: float = 180) -> None:
        """Computes smooth normals now and whenever the vertices move. Edges sharper than the angle stay sharp."""
        self._scene._native.smooth_normals(self._id, real(crease_angle, "crease_angle"))

    def corners(self, triangle: int) -> Array:
        """Returns the (3, 3) world-space corners of a triangle. It is counted from 1, as in `Frame.triangle_ids`."""
        return np.array(self._scene._native.corners(self._id, triangle))

    @property
    def counts(self) -> Counts:
        """The numbers of triangles, lines, points and vertices."""
        return Counts(**self._scene._native.counts(self._id))


class Object(Item[_core.ObjectId]):
    """A mesh or a whole model that was added to a scene."""

    __slots__ = ()
    pose = Field[Array, ArrayLike]()
    """The 4 x 4 model-to-world matrix. It may scale, shear and mirror."""
    label = Field["int | None", "int | None"]()
    """The value in `Frame.labels`. With `None`, the instances have the labels of their model."""
    visible = Field[bool, bool]()

    @property
    def instances(self) -> list[Instance]:
        """The parts, in the order of the model's."""
        return [Instance(self._scene, native_id) for native_id in self._scene._native.instances(self._id)]

    def _only_instance(self, wanted: str) -> Instance:
        instances = self.instances
        if len(instances) != 1:
            raise ValueError(f"the object has {len(instances)} instances, so use .instances[i].{wanted}")
        return instances[0]

    @property
    def material(self) -> Material:
        """The material of an object with one instance. Assigning one changes all of an object's instances."""
        return self._only_instance("material").material

    @material.setter
    def material(self, material: Material) -> None:
        self._scene._native.set_material(self._scene._native.instances(self._id), material)

    @property
    def casts_shadows(self) -> bool:
        """True if any instance casts shadows. Assigning to it changes all instances."""
        return any(instance.casts_shadows for instance in self.instances)

    @casts_shadows.setter
    def casts_shadows(self, casts: bool) -> None:
        for instance in self.instances:
            instance.casts_shadows = casts

    @property
    def receives_shadows(self) -> bool:
        """True if any instance receives shadows. Assigning to it changes all instances."""
        return any(instance.receives_shadows for instance in self.instances)

    @receives_shadows.setter
    def receives_shadows(self, receives: bool) -> None:
        for instance in self.instances:
            instance.receives_shadows = receives

    @property
    def vertices(self) -> Array:
        """The vertices of an object with one instance: see `Instance.set_vertices`."""
        return self._only_instance("vertices").vertices

    @vertices.setter
    def vertices(self, vertices: ArrayLike) -> None:
        self._only_instance("vertices").set_vertices(vertices)

    def smooth_normals(self, crease_angle: float = 180) -> None:
        """Calls `Instance.smooth_normals` for each instance."""
        for instance in self.instances:
            instance.smooth_normals(crease_angle)

    @property
    def animations(self) -> list[Animation]:
        """The clips of the object's model."""
        return [Animation(*clip) for clip in self._scene._native.animations(self._id)]

    def animate(self, animation: int | str, seconds: float, *, threads: int = 0) -> None:
        """Like `Scene.animate`, for this object alone."""
        index = animation_index(animation, self.animations)
        self._scene._native.animate(self._id, index, real(seconds, "seconds"), integer(threads, "threads", 0))


class Light(Item[_core.LightId]):
    """A light in a scene. Its fields are those of `DirectionalLight`, `PointLight` and `SpotLight`, in world space."""

    __slots__ = ()
    type = Field[str, str]()
    """One of "directional", "point" and "spot"."""
    color = Field[tuple[float, float, float], Vector]()
    intensity = Field[float, float]()
    position = Field[Array, Vector]()
    direction = Field[Array, Direction]()
    range = Field[float, float]()
    inner_angle = Field[float, float]()
    outer_angle = Field[float, float]()
    attenuation = Field[tuple[float, float, float], Vector]()
    casts_shadows = Field[bool, bool]()
    shadows_start_at_position = Field[bool, bool]()
    radius = Field[float, float]()
    angular_diameter = Field[float, float]()
