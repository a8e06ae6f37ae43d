"""BOP's object models: ASCII PLY files with normals and colours, and their dimensions."""

import io

import numpy as np

import tessera as ts

from .._arrays import Array, linear_to_srgb, srgb_to_linear


def _wrapped(coordinates: Array, mode: str) -> Array:
    if mode == "mirror":
        return np.asarray(1 - np.abs(coordinates % 2 - 1))
    return np.where((mode == "clamp") | (coordinates == 1), coordinates.clip(0, 1), coordinates % 1)


def _vertex_colors(mesh: ts.Mesh, material: ts.Material) -> Array:
    """Returns the linear base colour at each vertex."""
    colors = np.ones((len(mesh.vertices), 3)) * material.base_color
    if mesh.colors is not None:
        colors *= mesh.colors[:, :3]
    placed = material.base_color_map
    if isinstance(placed, ts.Texture):
        placed = ts.Map(placed)
    if placed is not None and (uv := mesh.uv1 if placed.uv_set else mesh.uv) is not None:
        cos, sin = np.cos(np.radians(placed.rotation)), np.sin(np.radians(placed.rotation))
        uv = (uv * placed.scale) @ [[cos, -sin], [sin, cos]] + placed.offset
        pixels, sampler = placed.texture.pixels, placed.texture.sampler  # Each of these reads the whole texture.
        size = pixels.shape[1::-1]
        uv = np.stack([_wrapped(uv[:, 0], sampler["wrap_u"]), _wrapped(uv[:, 1], sampler["wrap_v"])], axis=1)
        x, y = np.minimum(uv * size, np.subtract(size, 1)).astype(int).T
        colors *= srgb_to_linear(pixels[y, x, :3] / 255)
    return colors


def flattened(scene: ts.Scene) -> tuple[Array, Array]:
    """Returns all visible triangles as one mesh. A vertex has its position, its normal and its sRGB bytes."""
    vertices: list[Array] = []
    faces = []
    for instance in scene.instances:
        mesh, linear = instance.mesh, instance.pose[:3, :3]
        if mesh.topology != "triangles" or not instance.visible or len(mesh.faces) == 0:
            continue
        with_normals = mesh if mesh.normals is not None else ts.Mesh(mesh.vertices, mesh.faces, smooth=True)
        normals = np.asarray(with_normals.normals) @ np.linalg.pinv(linear)
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)
        colors = np.rint(linear_to_srgb(_vertex_colors(mesh, instance.material).clip(0, 1)) * 255)
        faces.append(mesh.faces[:, :: -1 if np.linalg.det(linear) < 0 else 1] + sum(map(len, vertices)))
        vertices.append(np.hstack([mesh.vertices @ linear.T + instance.pose[:3, 3], normals, colors]))
    if not faces:
        raise ValueError("model must have triangles, but has none")
    used, indices = np.unique(np.concatenate(faces), return_inverse=True)
    result = np.concatenate(vertices)[used]
    if not np.isfinite(result).all():
        raise ValueError("model must have finite vertices, but has one that is infinite or NaN")
    return result, indices.reshape(-1, 3)


def ply_file(vertices: Array, faces: Array) -> bytes:
    header = [
        "ply",
        "format ascii 1.0",
        f"element vertex {len(vertices)}",
        *(f"property float {name}" for name in ("x", "y", "z", "nx", "ny", "nz")),
        *(f"property uchar {name}" for name in ("red", "green", "blue")),
        f"element face {len(faces)}",
        "property list uchar int vertex_indices",
        "end_header",
    ]
    file = io.BytesIO()
    np.savetxt(file, vertices, "%.8g %.8g %.8g %.5f %.5f %.5f %d %d %d", header="\n".join(header), comments="")
    np.savetxt(file, faces, "3 %d %d %d")
    return file.getvalue()


def _diameter(points: Array) -> float:
    """Returns the greatest distance between two points."""
    points = points - (points.min(axis=0) + points.max(axis=0)) / 2
    points = points[np.argsort(-np.linalg.norm(points, axis=1))]
    radii = np.linalg.norm(points, axis=1)
    best, block = 0.0, 64
    for start in range(0, len(points), block):
        # Two points are at most the sum of their radii apart, which soon rules out most pairs.
        own, others = slice(start, start + block), slice(start, int(np.searchsorted(-radii, radii[start] - best)))
        if others.stop <= start:
            break
        squares = radii[own, None] ** 2 + radii[others] ** 2 - 2 * points[own] @ points[others].T
        best = max(best, float(squares.max(initial=0)) ** 0.5)
    return best


def model_info(points: Array) -> dict[str, float]:
    """Returns an entry of `models_info.json`."""
    box = {"min": points.min(axis=0).tolist(), "size": np.ptp(points, axis=0).tolist()}
    sides = {f"{name}_{axis}": value for name in box for axis, value in zip("xyz", box[name], strict=True)}
    return {"diameter": _diameter(points), **sides}
