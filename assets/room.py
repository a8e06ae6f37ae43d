#!/usr/bin/python3
"""Makes room.glb, a reading room that is lit through its window, by a paper lamp and by a string of small bulbs.

It needs NumPy and Pillow.
"""

from itertools import pairwise
from pathlib import Path

import numpy as np
from gltf_writer import Floats, Glb, Json, Mesh
from still_life import TAU, blend, frond, frond_texture, grid, lathe, pbr_material, ramp, surface, vase_radius
from swatches import extended

Point = tuple[float, float, float]
WIDTH, HEIGHT, DEPTH, WALL = 2.2, 2.7, 2.6, 0.15  # The room reaches from -WIDTH to WIDTH, and from -DEPTH to DEPTH.
TABLE = np.array([-0.25, 0.72, -0.9])  # The middle of its top.


def joined(meshes: list[Mesh]) -> Mesh:
    starts = np.cumsum([0] + [len(mesh.positions) for mesh in meshes])
    return Mesh(np.vstack([mesh.positions for mesh in meshes]), np.vstack([mesh.normals for mesh in meshes]),
                np.vstack([mesh.uv for mesh in meshes]),
                np.vstack([mesh.triangles + start for mesh, start in zip(meshes, starts, strict=False)]))


def moved(mesh: Mesh, offset: Floats | Point) -> Mesh:
    return Mesh(mesh.positions + offset, mesh.normals, mesh.uv, mesh.triangles)


def box(low: Point, high: Point) -> Mesh:
    u, v = grid(2, 2)
    faces = [np.roll(np.dstack([u if side else 1 - u, 1 - v, np.full((2, 2), side)]), axis, axis=2)
             for axis in range(3) for side in (0, 1)]
    return joined([surface(np.add(low, face * np.subtract(high, low))) for face in faces])


def ball(radius: float, rings: int = 17) -> Mesh:
    turn = np.linspace(1e-3, np.pi - 1e-3, rings)
    return lathe(radius * np.sin(turn), radius * np.cos(turn), 2 * rings - 2)


def cylinder(radius: float, top: float, bottom: float) -> Mesh:
    profiles = [((1e-4, radius), (top, top)), ((radius, radius), (top, bottom)), ((radius, 1e-4), (bottom, bottom))]
    return joined([lathe(np.array(radii), np.array(heights), 32) for radii, heights in profiles])


def boards() -> Floats:
    u, v = grid(512, 512)
    row = np.floor(22 * u).astype(int)
    random = np.random.default_rng(2).random((23, 5))
    along = 3 * v + random[row, 4]
    shade = random[row, np.floor(along).astype(int)]
    grain = 0.5 + 0.5 * np.sin(520 * u + 5 * np.sin(9 * v + 20 * shade))
    wood = blend(np.array([0.74, 0.56, 0.38]), (0.56, 0.38, 0.24), 0.75 * shade + 0.2 * grain)
    joint = np.maximum(ramp(np.abs(22 * u % 1 - 0.5), 0.44, 0.49), ramp(np.abs(along % 1 - 0.5), 0.493, 0.499))
    return blend(wood, (0.28, 0.18, 0.11), joint)


class Room(Glb):
    def put(self, mesh: Mesh, material: Json) -> None:
        self.node({"name": material["name"], "mesh": self.mesh(mesh, material)})


def add_shell(room: Room) -> None:
    x, y, z, out = WIDTH, HEIGHT, DEPTH, WIDTH + WALL
    sill, lintel, near, far = 0.8, 2.35, 0.3, -1.9
    room.put(box((-out, -WALL, -z), (out, 0, z)),
             pbr_material("floor", (1, 1, 1), 0.35, baseColorTexture=room.texture(boards())))
    room.put(joined([box((-out, y, -z), (out, y + WALL, z)), box((x, 0, -z), (out, y, z)),
                     box((-out, 0, z), (out, y, z + WALL)), box((-out, 0, -z), (-x, sill, z)),
                     box((-out, lintel, -z), (-x, y, z)), box((-out, sill, -z), (-x, lintel, far)),
                     box((-out, sill, near), (-x, lintel, z))]), pbr_material("plaster", (0.8, 0.78, 0.73), 0.9))
    room.put(box((-out, 0, -z - WALL), (out, y, -z)), pbr_material("green wall", (0.2, 0.34, 0.3), 0.8))
    bars = [box((-x - 0.1, sill, at - 0.02), (-x - 0.06, lintel, at + 0.02)) for at in np.linspace(far, near, 4)]
    bars += [box((-x - 0.11, at - 0.02, far), (-x - 0.05, at + 0.02, near)) for at in (sill, 1.85, lintel)]
    room.put(joined([*bars, box((-x, 0, -z), (x, 0.1, -z + 0.02))]), pbr_material("paint", (0.85, 0.85, 0.82), 0.4))
    room.put(box((0.75, 0.75, -z), (1.45, 1.95, -z + 0.03)), pbr_material("mirror", (0.92, 0.92, 0.92), 0, 1))
    room.put(box((1.3, 0, z - 0.04), (2.1, 2.05, z)), pbr_material("door", (0.08, 0.2, 0.52), 0.4))


def add_shelves(room: Room) -> None:
    left, right, back, front = -1.9, -0.1, -DEPTH, 0.24 - DEPTH
    levels = (1.05, 1.45, 1.85)
    room.put(joined([box((left, level - 0.03, back), (right, level, front)) for level in levels]),
             pbr_material("shelves", (0.5, 0.33, 0.18), 0.5))
    colors = [(0.55, 0.1, 0.07), (0.08, 0.16, 0.36), (0.75, 0.68, 0.5), (0.7, 0.42, 0.08), (0.1, 0.1, 0.1)]
    books: list[list[Mesh]] = [[] for _ in colors]
    random = np.random.default_rng(3)
    for level, count in zip(levels, (30, 18, 24), strict=True):
        edges = left + 0.05 + np.cumsum(random.uniform(0.03, 0.07, count))
        for start, end in pairwise(edges):
            top, spine = level + random.uniform(0.2, 0.3), front - random.uniform(0.01, 0.05)
            books[random.integers(len(colors))].append(box((start, level, back), (end - 0.003, top, spine)))
    for color, some in zip(colors, books, strict=True):
        room.put(joined(some), pbr_material("books", color, 0.6))


def add_table(room: Room) -> None:
    room.put(moved(cylinder(1.05, 0.012, 0), TABLE * [1, 0, 1]), pbr_material("rug", (0.5, 0.14, 0.09), 1))
    room.put(moved(cylinder(0.55, 0, -0.035), TABLE), pbr_material("table", (0.8, 0.76, 0.68), 0.25))
    room.put(moved(joined([cylinder(0.03, -0.035, -0.7), cylinder(0.24, -0.68, -0.72)]), TABLE),
             pbr_material("brass", (1, 0.72, 0.3), 0.3, 1))
    room.put(moved(ball(0.09, 33), TABLE + [0.22, 0.09, 0.2]),
             extended(pbr_material("crystal", (1, 1, 1), 0), transmission={"transmissionFactor": 1},
                      volume={"thicknessFactor": 0.18}, dispersion={"dispersion": 0.6}))

    heights, foot = np.linspace(1.45, 0, 33), TABLE + [-0.15, 0, -0.1]
    room.put(moved(lathe(0.22 * vase_radius(heights), 0.22 * heights, 32), foot),
             {**pbr_material("vase", (0.08, 0.2, 0.52), 0.15), "doubleSided": True})
    leaf = extended(pbr_material("fern", (1, 1, 1), 0.5, baseColorTexture=room.texture(frond_texture())),
                    diffuse_transmission={"diffuseTransmissionFactor": 0.35,
                                          "diffuseTransmissionColorFactor": [0.3, 0.55, 0.08]})
    fern = room.mesh(frond(), {**leaf, "alphaMode": "MASK", "doubleSided": True})
    for i in range(8):
        size = 0.4 + 0.02 * i
        room.node({"name": f"frond {i}", "mesh": fern, "translation": (foot + [0, 0.3, 0]).tolist(),
                   "rotation": [0, np.sin(1.2 * i), 0, np.cos(1.2 * i)], "scale": [size, size, 0.7 - 0.04 * i]})


def glowing(name: str, strength: float) -> Json:
    return extended({**pbr_material(name, (0, 0, 0), 1), "emissiveFactor": [1, 0.62, 0.3]},
                    emissive_strength={"emissiveStrength": strength})


def add_lamps(room: Room) -> None:
    foot = (1.8, 0, -1.9)
    room.put(moved(joined([cylinder(0.012, 1.35, 0.02), cylinder(0.15, 0.02, 0)]), foot),
             pbr_material("lamp stand", (0.03, 0.03, 0.03), 0.4))
    room.put(moved(ball(0.04, 5), np.add(foot, (0, 1.42, 0))), glowing("lamp", 45))
    paper = extended(pbr_material("paper", (0.85, 0.8, 0.7), 1),
                     diffuse_transmission={"diffuseTransmissionFactor": 0.45})
    room.put(moved(lathe(np.array([0.15, 0.24]), np.array([1.62, 1.28]), 48), foot), {**paper, "doubleSided": True})
    along = np.linspace(0, 1, 25)
    heights = 2.5 - 0.16 * np.abs(np.sin(1.5 * TAU * along))
    room.put(joined([moved(ball(0.016, 5), (4 * t - 2, y, 0.08 - DEPTH)) for t, y in zip(along, heights, strict=True)]),
             glowing("bulbs", 12))


def main() -> None:
    room = Room()
    for add in (add_shell, add_shelves, add_table, add_lamps):
        add(room)
    used = {name for material in room.json["materials"] for name in material.get("extensions", {})}
    room.json["extensionsUsed"] = sorted(used)
    camera = room.add("cameras", {"type": "perspective", "perspective": {"yfov": 0.78, "znear": 0.05}})
    room.node({"name": "room", "camera": camera, "translation": [0.55, 1.3, 2.3],
               "rotation": [-0.0449, 0.0499, 0.0022, 0.9977]})
    Path(__file__).with_name("room.glb").write_bytes(room.file())


if __name__ == "__main__":
    main()
