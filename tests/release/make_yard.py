"""Makes yard.glb, which has a small glTF scene for each feature that the models in assets/ lack.

Usage: make_yard.py OUTPUT.glb
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "assets"))
from gltf_writer import Glb
from still_life import TAU, grid, lathe, paint, surface, unit

glb = Glb()
glb.json["scenes"] = []
U, V = grid(32, 32)
CHEQUER = (np.floor(3.99 * U) + np.floor(3.99 * V)) % 2
VARIANTS = ["plain", "no normal map", "no anisotropy"]


def texture(red, green, blue, alpha=1):
    return glb.texture(np.dstack(np.broadcast_arrays(red, green, blue, alpha)))


def accessor(values, kind, component_type=5126):
    stored = np.array(values, {5126: "<f4", 5121: "u1"}[component_type])
    bounds = {"min": [float(stored.min())], "max": [float(stored.max())]} if kind == "SCALAR" else {}
    return glb.add("accessors", {"bufferView": glb.view(stored.tobytes()), "componentType": component_type,
                                 "count": len(stored), "type": kind, **bounds})


def node(name, **members):
    return glb.add("nodes", {"name": name, **members})


def thing(shape, material, place, variants=None, **members):
    """Adds a node with its own mesh. `variants` maps the names of material variants to their materials."""
    mesh = glb.mesh(shape, material)
    if variants:
        mappings = [{"material": glb.add("materials", other), "variants": [VARIANTS.index(name)]}
                    for name, other in variants.items()]
        glb.json["meshes"][mesh]["primitives"][0]["extensions"] = {"KHR_materials_variants": {"mappings": mappings}}
    return node(material["name"], mesh=mesh, translation=place, **members)


def primitive_of(index):
    return glb.json["meshes"][glb.json["nodes"][index]["mesh"]]["primitives"][0]


def turn(axis, degrees):
    return [*(np.sin(np.radians(degrees) / 2) * unit(np.array(axis, float))), np.cos(np.radians(degrees) / 2)]


def light(name, place, rotation, **members):
    lights = glb.json["extensions"]["KHR_lights_punctual"]["lights"]
    lights.append(members)
    return node(name, translation=place, rotation=rotation,
                extensions={"KHR_lights_punctual": {"light": len(lights) - 1}})


def ball(radius):
    angle = np.linspace(1e-3, np.pi - 1e-3, 11)
    return lathe(radius * np.sin(angle), radius * np.cos(angle), 20)


def card(width, height):
    u, v = grid(2, 2)
    return surface(np.dstack([width * (u - 0.5), height * (1 - v), 0 * u]))


def floor():
    u, v = grid(2, 2)
    shape = surface(np.dstack([6 * u - 3, 0 * u, 6 * v - 3.5]))
    shape.uv *= 3
    grey = 0.55 + 0.3 * CHEQUER
    return thing(shape, paint("floor", (1, 1, 1), 1, baseColorTexture=texture(grey, grey, grey)), [0, 0, 0])


def props():
    cone = lathe(np.array([0.02, 0.5]), np.array([1.3, 0]), 12)
    return [thing(ball(0.5), paint("ball", (0.8, 0.15, 0.1), 0.7), [-0.8, 0.5, 0]),
            thing(cone, paint("cone", (0.15, 0.4, 0.8), 0.8), [0.8, 0, -0.4])]


def mask():
    holes = np.clip(3 * np.hypot(U * 3 % 1 - 0.5, V * 3 % 1 - 0.5) - 0.5, 0, 1)
    solid = {**paint("screen", (1, 1, 1), 1, baseColorTexture=texture(0.9, 0.75, 0.2, holes)), "doubleSided": True}
    return [thing(card(2, 1.3), {**solid, "alphaMode": "MASK", "alphaCutoff": 0.4}, [0, 0, 0.8], {"plain": solid})]


def blend():
    """Two of the three panes cross, so that no order of drawing is right for them."""
    panes = []
    for i, (color, degrees, x) in enumerate([((1, 0.8, 0.1), 35, -0.2), ((0.1, 0.9, 0.4), -35, -0.2),
                                             ((0.9, 0.2, 0.9), 0, 0.9)]):
        solid = {**paint(f"pane {i}", color, 1), "doubleSided": True}
        solid["pbrMetallicRoughness"]["baseColorFactor"][3] = 0.3 + 0.15 * i
        panes.append(thing(card(1.5, 1.1), {**solid, "alphaMode": "BLEND"}, [x, 0, 1 + 0.1 * i], {"plain": solid},
                           rotation=turn((0, 1, 0), degrees)))
    return panes


def glass():
    solid = paint("glass", (1, 1, 1), 0)
    clear = {**solid, "extensions": {
        "KHR_materials_transmission": {"transmissionFactor": 1},
        "KHR_materials_volume": {"thicknessFactor": 1, "attenuationColor": [0.6, 0.9, 0.7], "attenuationDistance": 1}}}
    return [thing(ball(0.55), clear, [0, 0.6, 1.1], {"plain": solid})]


def mirror():
    return [thing(card(3.4, 1.7), paint("mirror", (0.9, 0.9, 0.9), 0, 1), [0, 0, -1.3], rotation=turn((0, 1, 0), 12))]


def points_and_lines():
    t = np.linspace(0, 1, 40)
    helix = np.stack([0.75 * np.cos(3 * TAU * t), 0.1 + 1.3 * t, 0.75 * np.sin(3 * TAU * t)], axis=1)
    attributes = {"POSITION": glb.vectors(helix), "COLOR_0": glb.vectors(np.stack([t, 1 - t, 0.2 + 0 * t], axis=1))}
    material = glb.add("materials", paint("wire", (1, 1, 1), 1))
    primitive = {"attributes": attributes, "material": material}
    return [node(name, translation=place, mesh=glb.add("meshes", {"primitives": [{**primitive, "mode": mode}]}))
            for name, mode, place in [("points", 0, [-0.8, 0, 0]), ("lines", 3, [0.8, 0, -0.4])]]


def maps():
    """Both balls have tangents of their own, so that the way in which tangents are generated does not matter."""
    shape = ball(0.7)
    around = unit(np.cross([0, 1, 0], shape.positions))
    tangents = glb.vectors(np.hstack([around, np.ones((len(around), 1))]))
    bumps = 0.5 + 0.5 * unit(np.dstack([0.6 * np.sin(5 * TAU * U), 0.6 * np.sin(3 * TAU * V), 1 + 0 * U]))
    tilted = {**texture(0.9, 0.4 + 0.4 * CHEQUER, 0.3), "extensions": {
        "KHR_texture_transform": {"rotation": 0.4, "scale": [3, 2], "offset": [0.1, 0]}}}
    smooth = {**paint("bumpy", (1, 1, 1), 0.4, baseColorTexture=tilted), "emissiveFactor": [0, 0.1, 0.4],
              "emissiveTexture": texture(V, V, V), "occlusionTexture": texture(1 - 0.7 * V, 0, 0)}
    steel = paint("brushed", (0.8, 0.8, 0.8), 0.3, 1)
    brushed = {**steel, "extensions": {"KHR_materials_anisotropy": {"anisotropyStrength": 0.8}}}
    bumpy = {**smooth, "normalTexture": texture(*bumps.transpose(2, 0, 1))}
    balls = [thing(shape, bumpy, [-0.8, 0.7, 0.5], {"no normal map": smooth}),
             thing(shape, brushed, [0.8, 0.7, 0.5], {"no anisotropy": steel})]
    for each in balls:
        primitive_of(each)["attributes"]["TANGENT"] = tangents
    return balls


def animate(name, *channels):
    times = accessor([0, 1], "SCALAR")
    glb.add("animations", {
        "name": name, "samplers": [{"input": times, "output": values} for _, _, values in channels],
        "channels": [{"sampler": i, "target": {"node": target, "path": path}}
                     for i, (target, path, _) in enumerate(channels)]})


def motion():
    """A ball that moves, a column that a skin bends, and a ball that a morph target stretches."""
    roller = thing(ball(0.35), paint("roller", (0.9, 0.6, 0.1), 0.8), [-1.4, 0.35, 1])
    shape = lathe(np.full(7, 0.2), np.linspace(1.5, 0, 7), 10)
    column = thing(shape, {**paint("column", (0.2, 0.7, 0.3), 0.8), "doubleSided": True}, [0, 0, 0])
    upper = shape.positions[:, 1:2] / 1.5
    primitive_of(column)["attributes"].update(
        JOINTS_0=accessor([[0, 1, 0, 0]] * len(upper), "VEC4", 5121),
        WEIGHTS_0=accessor(np.hstack([1 - upper, upper, 0 * upper, 0 * upper]), "VEC4"))
    elbow = node("elbow")
    root = node("root", children=[elbow])
    glb.json["nodes"][column]["skin"] = glb.add("skins", {"joints": [root, elbow]})
    blob = thing(ball(0.35), paint("blob", (0.6, 0.2, 0.7), 0.8), [1.2, 0.6, 0.3])
    primitive_of(blob)["targets"] = [{"POSITION": glb.vectors(ball(0.35).positions * [0, 0.7, 0])}]
    roll = (roller, "translation", accessor([[-1.4, 0.35, 1], [-0.4, 0.35, 1.2]], "VEC3"))
    bend = (elbow, "rotation", accessor([turn((0, 0, 1), 0), turn((0, 0, 1), 45)], "VEC4"))
    stretch = (blob, "weights", accessor([0, 1], "SCALAR"))
    animate("all", roll, bend, stretch)
    animate("no node", bend, stretch)
    animate("no skin", roll, stretch)
    animate("no morph", roll, bend)
    return [roller, column, root, blob]


def main():
    glb.json["extensions"] = {"KHR_lights_punctual": {"lights": []},
                              "KHR_materials_variants": {"variants": [{"name": name} for name in VARIANTS]}}
    glb.json["extensionsUsed"] = [*glb.json["extensions"], "KHR_texture_transform", "KHR_materials_transmission",
                                  "KHR_materials_volume", "KHR_materials_anisotropy"]
    lens = glb.add("cameras", {"type": "perspective", "perspective": {"yfov": 0.6, "znear": 0.1}})
    camera = node("front", camera=lens, translation=[0, 2.2, 4.6], rotation=turn((1, 0, 0), -20))
    stage, things = [camera, floor()], props()
    sun = light("sun", [0, 0, 0], turn((1, 0.7, 0), -60), type="directional", intensity=3, color=[1, 0.95, 0.85])
    lamp = {"place": [0.2, 2.2, 1.2], "rotation": turn((1, 0, 0), -65), "intensity": 12, "range": 6}
    point = light("point", type="point", **lamp)
    spot = light("spot", type="spot", spot={"innerConeAngle": 0.3, "outerConeAngle": 0.6}, **lamp)
    lit = [*stage, *things, sun]
    scenes = {"sun": lit, "point": [*stage, *things, point], "spot": [*stage, *things, spot],
              "props": [camera, *things], "mask": lit + mask(), "blend": lit + blend(), "glass": lit + glass(),
              "mirror": lit + mirror(), "wires": lit + points_and_lines(), "maps": [*stage, sun, *maps()],
              "motion": [*stage, sun, *motion()]}
    glb.json["scenes"] = [{"name": name, "nodes": nodes} for name, nodes in scenes.items()]
    Path(sys.argv[1]).write_bytes(glb.file())


if __name__ == "__main__":
    main()
