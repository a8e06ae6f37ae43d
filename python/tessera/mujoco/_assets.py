"""Reads the meshes, height fields, flexes and skins of a model as triangle soups."""

import mujoco
import numpy as np

from .._arrays import Array
from ._shapes import RoundShapes, plane
from ._triangles import face_normals, grid, placed, soup

_MIN_NORMAL_COSINE = 0.8  # MuJoCo replaces a vertex normal that is further than this from its face's.


def mesh(model: mujoco.MjModel, dataid: int) -> Array:
    """An even `dataid` is twice the index of a mesh, and the next number is its convex hull."""
    index, is_hull = divmod(dataid, 2)
    vertices = model.mesh_vert[model.mesh_vertadr[index] :]
    if is_hull:
        graph = model.mesh_graph[model.mesh_graphadr[index] :] if model.mesh_graphadr[index] >= 0 else np.zeros(2, int)
        vertex_count, face_count = graph[:2]
        return soup(vertices[graph[2 + 3 * (vertex_count + face_count) :][: 3 * face_count].reshape(-1, 3)])

    faces = slice(model.mesh_faceadr[index], model.mesh_faceadr[index] + model.mesh_facenum[index])
    positions = vertices[model.mesh_face[faces]]
    normals = model.mesh_normal[model.mesh_normaladr[index] + model.mesh_facenormal[faces]]
    if model.mesh_texcoordadr[index] >= 0:
        uv = model.mesh_texcoord[model.mesh_texcoordadr[index] + model.mesh_facetexcoord[faces]]
        return soup(positions, normals, uv)
    flat = face_normals(positions)
    return soup(positions, np.where((normals * flat).sum(axis=2, keepdims=True) < _MIN_NORMAL_COSINE, flat, normals))


def height_field(model: mujoco.MjModel, index: int) -> Array:
    rows, columns = model.hfield_nrow[index], model.hfield_ncol[index]
    half_x, half_y, top, depth = model.hfield_size[index]
    heights = model.hfield_data[model.hfield_adr[index] :][: rows * columns].reshape(rows, columns) * top
    x, y = np.meshgrid(np.linspace(-half_x, half_x, columns), np.linspace(-half_y, half_y, rows))
    points = np.stack([x, y, heights], axis=2)
    rim = np.concatenate([points[0, :-1], points[:-1, -1], points[-1, :0:-1], points[::-1, 0]])
    walls = np.stack([rim * (1, 1, 0) - (0, 0, depth), rim])
    bottom = placed(plane(), (half_x, -half_y, -1), -depth)[..., :3]
    return soup(np.concatenate([grid(points), grid(walls), bottom]))


def skin(model: mujoco.MjModel, scene: mujoco.MjvScene, index: int) -> Array:
    faces = model.skin_face[model.skin_faceadr[index] :][: model.skin_facenum[index]]
    corners = faces + scene.skinvertadr[index]
    uv = model.skin_texcoord[faces + model.skin_texcoordadr[index]] if model.skin_texcoordadr[index] >= 0 else None
    return soup(scene.skinvert.reshape(-1, 3)[corners], scene.skinnormal.reshape(-1, 3)[corners], uv)


def flex(scene: mujoco.MjvScene, geom: np.void, shapes: RoundShapes) -> Array:
    """A flex with several materials has a geom for each, whose `dataid` counts them and whose `size` has its faces."""
    index, radius = geom["objid"], float(geom["size"][0])
    first, count = map(int, geom["size"][1:]) if geom["dataid"] >= 0 else (0, scene.flexfaceused[index])

    def corners(values: Array, width: int) -> Array:
        return values.reshape(-1, 3, width)[scene.flexfaceadr[index] + first :][:count]

    parts = [np.empty((0, 3, 8), np.float32)]
    if count > 0:
        uv = corners(scene.flextexcoord, 2) if geom["texcoord"] else None
        parts.append(soup(corners(scene.flexface, 3), corners(scene.flexnormal, 3), uv))
    if radius > 0 and geom["dataid"] <= 0 and not (scene.flexskinopt and scene.flexfaceused[index]):
        vertices = scene.flexvert.reshape(-1, 3)[scene.flexvertadr[index] :][: scene.flexvertnum[index]]
        edges = scene.flexedge.reshape(-1, 2)[scene.flexedgeadr[index] :][: scene.flexedgenum[index]]
        parts += [shapes.beads(vertices, radius)] if scene.flexvertopt else []
        parts += [shapes.rods(vertices[edges], radius)] if scene.flexedgeopt else []
    return np.concatenate(parts)
