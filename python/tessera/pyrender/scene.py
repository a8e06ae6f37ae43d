"""Scene graphs."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, ClassVar

from .._arrays import Array, wrong
from .._trimesh import is_trimesh
from ._bounds import Bounded, bounds_of, posed_corners
from ._checks import Check, Checked, color, instance_of, optional, text
from .camera import Camera
from .light import DirectionalLight, Light, PointLight, SpotLight
from .mesh import Mesh
from .node import Node


class _NodeSet(set[Node]):
    """Programs remove nodes through pyrender's own sets, as in `scene.mesh_nodes.clear()`."""

    def __init__(self, nodes: Iterable[Node] = (), scene: Scene | None = None) -> None:
        super().__init__(nodes)
        self._scene = scene

    def remove(self, node: Node) -> None:
        super().remove(node)
        if self._scene is not None and self._scene.has_node(node):
            self._scene.remove_node(node)

    def discard(self, node: Any) -> None:
        if node in self:
            self.remove(node)

    def clear(self) -> None:
        for node in list(self):
            self.remove(node)


def _views(field: str, kind: type) -> tuple[property, property]:
    """Returns the properties for the set of nodes that have a `kind`, and for the set of those objects."""

    def nodes(scene: Scene) -> set[Node]:
        return _NodeSet((node for node in scene._parents if isinstance(getattr(node, field), kind)), scene)

    return property(nodes), property(lambda scene: {getattr(node, field) for node in nodes(scene)})


class Scene(Checked, Bounded):
    """A tree of nodes. The background is white by default, and there is no ambient light."""

    _checks: ClassVar[dict[str, Check]] = {
        "name": text,
        "bg_color": optional(color(4), 1.0),
        "ambient_light": optional(color(3), 0.0),
    }

    def __init__(
        self,
        nodes: Iterable[Node] | None = None,
        bg_color: Any = None,
        ambient_light: Any = None,
        name: str | None = None,
    ) -> None:
        self.bg_color, self.ambient_light, self.name = bg_color, ambient_light, name
        self._parents: dict[Node, Node | None] = {}  # A parent always comes before its children.
        self._main_camera_node: Node | None = None
        given = list(nodes or ())
        children = {child for node in given for child in node.children}
        for node in given:
            if node not in children:
                self.add_node(node)

    mesh_nodes, meshes = _views("mesh", Mesh)
    camera_nodes, cameras = _views("camera", Camera)
    light_nodes, lights = _views("light", Light)
    point_light_nodes, point_lights = _views("light", PointLight)
    spot_light_nodes, spot_lights = _views("light", SpotLight)
    directional_light_nodes, directional_lights = _views("light", DirectionalLight)

    @property
    def nodes(self) -> set[Node]:
        """All nodes."""
        return set(self._parents)

    @property
    def main_camera_node(self) -> Node | None:
        """The node whose camera is used. By default, it is the first that was added."""
        if self._main_camera_node in self._parents:
            return self._main_camera_node
        return next((node for node in self._parents if node.camera is not None), None)

    @main_camera_node.setter
    def main_camera_node(self, node: Node) -> None:
        self._main_camera_node = self._member(node, "main_camera_node")

    @property
    def bounds(self) -> Array:
        return bounds_of(posed_corners(node.mesh.bounds, pose) for node, pose in self._poses().items() if node.mesh)

    def add(
        self,
        obj: Mesh | Light | Camera,
        name: str | None = None,
        pose: Any = None,
        parent_node: Node | None = None,
        parent_name: str | None = None,
    ) -> Node:
        """Adds a mesh, a light or a camera in a new node, which it returns. `pose` is relative to the parent."""
        field = next((kind.__name__.lower() for kind in (Mesh, Light, Camera) if isinstance(obj, kind)), None)
        if field is None:
            raise TypeError(wrong("obj", "a Mesh, a Light or a Camera of tessera.pyrender", obj))
        if parent_node is None and parent_name is not None:
            matches = self.get_nodes(name=parent_name)
            if len(matches) != 1:
                raise ValueError(f"parent_name must name one node, but {len(matches)} have the name {parent_name!r}")
            parent_node = matches.pop()
        node = Node(name=name, matrix=pose)
        setattr(node, field, obj)
        self.add_node(node, parent_node)
        return node

    def add_node(self, node: Node, parent_node: Node | None = None) -> None:
        """Adds a node with its descendants."""
        if instance_of(Node)(node, "node") in self._parents:
            raise ValueError("node is already in the scene, and a node can have only one parent")
        if parent_node is not None and node not in self._member(parent_node, "parent_node").children:
            parent_node.children.append(node)
        self._parents[node] = parent_node
        for child in node.children:
            self.add_node(child, node)

    def remove_node(self, node: Node) -> None:
        """Removes a node with its descendants."""
        parent = self._parents[self._member(node, "node")]
        if parent is not None:
            parent.children.remove(node)
        removed = [node]
        for member in removed:
            self._parents.pop(member, None)
            removed += member.children

    def clear(self) -> None:
        """Removes all nodes."""
        self._parents.clear()

    def has_node(self, node: Node) -> bool:
        """True if the node is in this scene."""
        return node in self._parents

    def get_nodes(
        self, node: Node | None = None, name: str | None = None, obj: Any = None, obj_name: str | None = None
    ) -> set[Node]:
        """Returns the nodes that match all given arguments. `obj` is a mesh, a light or a camera."""
        if node is not None:
            return {node} & self.nodes

        def matches(candidate: Node) -> bool:
            parts = [part for part in (candidate.mesh, candidate.light, candidate.camera) if part is not None]
            names = [part.name for part in parts]
            return name in (None, candidate.name) and obj in (None, *parts) and obj_name in (None, *names)

        return set(filter(matches, self._parents))

    def get_pose(self, node: Node) -> Array:
        """Returns the 4 x 4 transform from a node to the world."""
        parent = self._parents[self._member(node, "node")]
        return node.matrix if parent is None else self.get_pose(parent) @ node.matrix

    def set_pose(self, node: Node, pose: Any) -> None:
        """Sets the 4 x 4 transform from a node to its parent."""
        self._member(node, "node").matrix = pose

    @staticmethod
    def from_trimesh_scene(trimesh_scene: Any, bg_color: Any = None, ambient_light: Any = None) -> Scene:
        """Returns a scene with the meshes of a `trimesh.Scene`."""
        if not is_trimesh(trimesh_scene, "Scene"):
            raise TypeError(wrong("trimesh_scene", "a trimesh.Scene", trimesh_scene))
        meshes = {name: Mesh.from_trimesh(geometry) for name, geometry in trimesh_scene.geometry.items()}
        scene = Scene(bg_color=bg_color, ambient_light=ambient_light)
        for pose, name in map(trimesh_scene.graph.__getitem__, trimesh_scene.graph.nodes_geometry):
            scene.add(meshes[name], pose=pose)
        return scene

    def _member(self, node: Node, name: str) -> Node:
        if node not in self._parents:
            raise ValueError(wrong(name, "a node of this scene", node))
        return node

    def _poses(self) -> dict[Node, Array]:
        """Returns the pose of each node in the world."""
        poses: dict[Node, Array] = {}
        for node, parent in self._parents.items():
            poses[node] = node._current_matrix() if parent is None else poses[parent] @ node._current_matrix()
        return poses
