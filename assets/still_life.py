#!/usr/bin/python3
"""Makes still-life.glb: a vase of ferns, a brass knot, and glazed and glass balls on a mosaic.

It needs NumPy and Pillow.
"""

from pathlib import Path

import numpy as np
from gltf_writer import Floats, Glb, Json, Mesh

TAU = 2 * np.pi
FLOOR_RADIUS = 2.6
VASE, KNOT = np.array([-0.75, 0, -0.45]), np.array([0.95, 0.615, 0.1])
BALLS = [((-0.15, 1.05), 0.27, (0.75, 0.07, 0.03)), ((0.42, 1.42), 0.15, (0.9, 0.85, 0.75)),
         ((-1.45, 0.75), 0.2, (0.02, 0.28, 0.3))]  # x and z, radius, colour


def unit(vectors: Floats) -> Floats:
    result: Floats = vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
    return result


def ramp(values: Floats, start: float, end: float) -> Floats:
    """A linear ramp from 0 at `start` to 1 at `end`, clamped to that range."""
    result: Floats = np.clip((values - start) / (end - start), 0, 1)
    return result


def blend(under: Floats, color: tuple[float, float, float], weight: Floats) -> Floats:
    result: Floats = under + (np.array(color) - under) * weight[..., None]
    return result


def grid(columns: int, rows: int) -> list[Floats]:
    """u runs from 0 to 1 along each row, and v down each column."""
    return list(np.meshgrid(np.linspace(0, 1, columns), np.linspace(0, 1, rows)))


def surface(points: Floats) -> Mesh:
    """Triangulates a grid of points. Seen from the front face, rows run right and columns run down."""
    rows, columns = points.shape[:2]
    along = np.gradient(points, axis=1)
    if np.allclose(points[:, 0], points[:, -1]):
        along[:, 0] = along[:, -1] = points[:, 1] - points[:, -2]
    corner = (columns * np.arange(rows - 1)[:, None] + np.arange(columns - 1)).reshape(-1, 1)
    triangles = (corner + [0, columns, columns + 1, 0, columns + 1, 1]).reshape(-1, 3)
    normals = unit(np.cross(np.gradient(points, axis=0), along))
    return Mesh(points.reshape(-1, 3), normals.reshape(-1, 3), np.dstack(grid(columns, rows)).reshape(-1, 2), triangles)


def lathe(radii: Floats, heights: Floats, segments: int) -> Mesh:
    """Revolves a profile, given from top to bottom, about +Y."""
    angles = np.linspace(0, TAU, segments + 1) + TAU / 2
    return surface(np.dstack([np.outer(radii, np.sin(angles)), np.outer(heights, np.ones_like(angles)),
                              np.outer(radii, np.cos(angles))]))


def vase_radius(heights: Floats) -> Floats:
    result: Floats = 0.15 + 0.36 * np.exp(-((heights - 0.55) / 0.42) ** 2) + 0.12 * np.exp((heights - 1.45) / 0.09)
    return result


def knot_path(t: Floats) -> Floats:
    """The centre line of a trefoil knot."""
    reach = 0.37 + 0.17 * np.cos(3 * TAU * t)
    result: Floats = np.stack([reach * np.sin(2 * TAU * t), reach * np.cos(2 * TAU * t) - 0.07,
                               0.19 * np.sin(3 * TAU * t)], axis=-1)
    return result


def knot() -> Mesh:
    around, along = grid(21, 201)
    tangent = unit(knot_path(along + 1e-4) - knot_path(along - 1e-4))
    side = unit(np.cross(tangent, [0, 0, 1]))
    angle = TAU * around[..., None]
    return surface(knot_path(along) + 0.095 * (np.cos(angle) * side + np.sin(angle) * np.cross(side, tangent)))


def frond() -> Mesh:
    across, down = grid(3, 17)
    bend = 0.1 + 1.25 * (1 - down)
    return surface(np.dstack([0.42 * (across - 0.5), 0.95 * np.sin(bend) + 0.08 * np.abs(across - 0.5) - 0.2,
                              0.75 * (1 - np.cos(bend))]))


def frond_texture() -> Floats:
    u, v = grid(128, 384)
    out = np.abs(2 * u - 1)
    reach = out / (np.sin(np.pi * ramp(v, 0, 0.88) ** 0.8) ** 0.8 + 1e-3)
    rib = np.abs((20 * v + 1.4 * out) % 1 - 0.5)
    solid = np.maximum(ramp(rib - 0.42 * (1 - reach ** 3), 0.06, -0.06), ramp(out, 0.05, 0.02))
    green = blend(np.array([0.2, 0.42, 0.2]), (0.5, 0.68, 0.3), ramp(reach - rib, 0, 1.2))
    return np.dstack([green, solid])


def vase_textures() -> tuple[Floats, Floats]:
    """The base colour and metallic-roughness maps of a cobalt glaze with gilded scales and bands."""
    u, v = grid(1024, 512)
    rings = np.hypot((18 * u + np.floor(18 * v) / 2) % 1 - 0.5, (18 * v % 1) * 0.55)
    belly = ramp(np.abs(v - 0.61), 0.168, 0.165)
    bands = np.maximum(ramp(np.abs(np.abs(v - 0.61) - 0.18), 0.012, 0.008), ramp(v, 0.045, 0.04))
    gold = np.maximum(ramp(np.abs(rings - 0.5), 0.05, 0.025) * belly, bands)
    glaze = blend(np.array([0.93, 0.91, 0.86]), (0.08, 0.2, 0.52), belly)
    return blend(glaze, (1, 0.8, 0.45), gold), np.dstack([np.ones_like(u), 0.16 + 0.2 * gold, gold])


def ambient_occlusion(points: Floats) -> Floats:
    """The unoccluded fraction of the sky at points on the floor. Each object is approximated by a few spheres."""
    spheres = [(np.array([x, radius, z]), radius, 1.0) for (x, z), radius, _ in BALLS]
    heights = np.linspace(0.15, 1.35, 7)
    spheres += [(VASE + [0, y, 0], radius, 0.6) for y, radius in zip(heights, vase_radius(heights), strict=True)]
    spheres += [(KNOT + point, 0.095, 0.5) for point in knot_path(np.linspace(0, 1, 60))]
    visibility = np.ones(points.shape[:2])
    for center, radius, weight in spheres:
        offset = center - points
        distance = np.linalg.norm(offset, axis=-1)
        visibility *= 1 - weight * np.minimum(center[1] * radius ** 2 / distance ** 3, 1)
    return visibility


def floor_textures() -> tuple[Floats, Floats]:
    """The base colour and normal maps of mosaic tiles laid in rings, with baked ambient occlusion."""
    x, z = (FLOOR_RADIUS * (2 * axis - 1) for axis in grid(1024, 1024))
    rings = np.hypot(x, z) * 22 / FLOOR_RADIUS
    ring = np.floor(rings).astype(int)
    steps = (np.arctan2(z, x) / TAU + 0.5) * (6 * ring + 3)
    step = np.floor(steps).astype(int)
    noise = np.random.default_rng(1).random((32, 200, 3))[ring, step]
    height = ramp(np.maximum(np.abs(rings % 1 - 0.5), np.abs(steps % 1 - 0.5)), 0.48, 0.38)

    stone = blend(np.array([0.86, 0.82, 0.74]), (0.76, 0.7, 0.6), noise[..., 0])
    stone = blend(stone, (0.68, 0.33, 0.22), 1.0 * ((ring == 17) | (ring == 19) & (step % 3 == 0)))
    stone = blend(stone, (0.16, 0.3, 0.38), (ring >= 21) * (0.8 + 0.2 * noise[..., 1]))
    color = blend(stone, (0.5, 0.47, 0.43), 1 - height)
    color *= ambient_occlusion(np.dstack([x, 0 * x, z]))[..., None] ** (1 / 2.2)
    down, right = np.gradient(height)
    return color, 0.5 + 0.5 * unit(np.dstack([-0.6 * right, 0.6 * down, np.ones_like(height)]))


def pbr_material(name: str, color: tuple[float, float, float], roughness: float, metallic: float = 0,
                 **maps: Json) -> Json:
    return {"name": name, "pbrMetallicRoughness": {"baseColorFactor": [*color, 1], "metallicFactor": metallic,
                                                   "roughnessFactor": roughness, **maps}}


def add_floor(glb: Glb) -> None:
    top = lathe(np.array([1e-4, FLOOR_RADIUS]), np.zeros(2), 128)
    top.uv = 0.5 + top.positions[:, ::2] / (2 * FLOOR_RADIUS)
    color, normals = floor_textures()
    mosaic = pbr_material("mosaic", (1, 1, 1), 0.6, baseColorTexture=glb.texture(color))
    glb.node({"name": "floor", "mesh": glb.mesh(top, {**mosaic, "normalTexture": glb.texture(normals)})})
    turn = np.linspace(-0.3, np.pi, 9)
    rim = lathe(FLOOR_RADIUS + 0.08 * np.sin(turn), 0.08 * np.cos(turn) - 0.075, 128)
    glb.node({"name": "rim", "mesh": glb.mesh(rim, pbr_material("bronze", (0.5, 0.33, 0.17), 0.35, 1))})


def add_vase(glb: Glb) -> None:
    heights = np.linspace(1.45, 0, 49)
    color, gilding = vase_textures()
    porcelain = pbr_material("porcelain", (1, 1, 1), 1, 1, baseColorTexture=glb.texture(color),
                             metallicRoughnessTexture=glb.texture(gilding))
    vase = glb.mesh(lathe(vase_radius(heights), heights, 64), {**porcelain, "doubleSided": True})
    glb.node({"name": "vase", "mesh": vase, "translation": VASE.tolist()})

    leaf = pbr_material("fern", (1, 1, 1), 0.5, baseColorTexture=glb.texture(frond_texture()))
    fern = glb.mesh(frond(), {**leaf, "alphaMode": "MASK", "doubleSided": True})
    for i in range(9):
        half_angle, size = 1.2 * i + 0.2, 0.85 + 0.04 * i
        glb.node({"name": f"frond {i}", "mesh": fern, "translation": (VASE + [0, 1.35, 0]).tolist(),
                  "rotation": [0, np.sin(half_angle), 0, np.cos(half_angle)], "scale": [size, size, 1.5 - 0.11 * i]})


def main() -> None:
    glb = Glb()
    add_floor(glb)
    add_vase(glb)
    brass = pbr_material("brass", (1, 0.72, 0.3), 0.3, 1)
    glb.node({"name": "knot", "mesh": glb.mesh(knot(), brass), "translation": KNOT.tolist()})
    turn = np.linspace(1e-3, np.pi - 1e-3, 21)
    for i, ((x, z), radius, color) in enumerate(BALLS):
        ball = glb.mesh(lathe(np.sin(turn), np.cos(turn), 40), pbr_material(f"glaze {i}", color, 0.2))
        glb.node({"name": f"ball {i}", "mesh": ball, "translation": [x, radius, z], "scale": [radius] * 3})

    crystal: Json = {**pbr_material("crystal", (1, 1, 1), 0.03), "extensions": {
        "KHR_materials_transmission": {"transmissionFactor": 1},
        "KHR_materials_volume": {"thicknessFactor": 2, "attenuationColor": [0.6, 0.85, 0.9], "attenuationDistance": 1}}}
    glb.json["extensionsUsed"] = list(crystal["extensions"])
    fine = np.linspace(1e-3, np.pi - 1e-3, 41)
    glb.node({"name": "crystal ball", "mesh": glb.mesh(lathe(np.sin(fine), np.cos(fine), 80), crystal),
              "translation": [1.25, 0.3, 1.2], "scale": [0.3] * 3})

    camera = glb.add("cameras", {"type": "perspective", "perspective": {"yfov": 0.52, "znear": 0.1}})
    glb.node({"name": "still life", "camera": camera, "translation": [0, 3.0, 6.6],
              "rotation": [-np.sin(0.172), 0, 0, np.cos(0.172)]})
    Path(__file__).with_name("still-life.glb").write_bytes(glb.file())


if __name__ == "__main__":
    main()
