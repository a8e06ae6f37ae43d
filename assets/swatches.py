#!/usr/bin/python3
"""Makes swatches.glb, ten balls of different materials on a chequered tray, and sky.hdr, a late-afternoon sky.

It needs NumPy and Pillow.
"""

from pathlib import Path

import numpy as np
from gltf_writer import Floats, Glb, Json
from still_life import TAU, blend, grid, lathe, pbr_material, ramp, unit


def extended(material: Json, **extensions: Json) -> Json:
    return {**material, "extensions": {f"KHR_materials_{name}": values for name, values in extensions.items()}}


def materials() -> list[Json]:
    veil = pbr_material("veil", (0.1, 0.45, 0.9), 0.3)
    veil["pbrMetallicRoughness"]["baseColorFactor"][3] = 0.4
    clear = {"transmissionFactor": 1}
    return [
        pbr_material("copper", (0.95, 0.6, 0.45), 0.15, 1),
        extended(pbr_material("brushed steel", (0.8, 0.8, 0.82), 0.2, 1),
                 anisotropy={"anisotropyStrength": 0.75, "anisotropyRotation": TAU / 4}),
        extended(pbr_material("lacquer", (0.55, 0.02, 0.03), 0.45, 1), clearcoat={"clearcoatFactor": 1}),
        extended(pbr_material("velvet", (0.07, 0.01, 0.16), 1),
                 sheen={"sheenColorFactor": [0.8, 0.55, 1], "sheenRoughnessFactor": 0.5}),
        extended(pbr_material("oil", (0.25, 0.25, 0.25), 0.12, 1),
                 iridescence={"iridescenceFactor": 1, "iridescenceIor": 1.6, "iridescenceThicknessMaximum": 420}),
        extended(pbr_material("green glass", (1, 1, 1), 0), transmission=clear,
                 volume={"thicknessFactor": 0.8, "attenuationColor": [0.45, 0.85, 0.6], "attenuationDistance": 0.8}),
        extended(pbr_material("frosted glass", (1, 1, 1), 0.3), transmission=clear, volume={"thicknessFactor": 0.8}),
        {**veil, "alphaMode": "BLEND", "doubleSided": True},
        extended({**pbr_material("lamp", (0.1, 0.1, 0.1), 0.3), "emissiveFactor": [1, 0.45, 0.12]},
                 emissive_strength={"emissiveStrength": 6}),
        extended(pbr_material("chalk", (0.85, 0.83, 0.78), 1), specular={"specularFactor": 0})]


def swatches() -> bytes:
    glb = Glb()
    tray = lathe(np.array([1e-4, 3.2]), np.zeros(2), 96)
    tray.uv = 0.5 + tray.positions[:, ::2] / 6.4
    u, v = grid(512, 512)
    chequer = blend(np.array([0.8, 0.79, 0.76]), (0.6, 0.6, 0.6), (np.floor(16 * u) + np.floor(16 * v)) % 2)
    board = pbr_material("tray", (1, 1, 1), 0.8, baseColorTexture=glb.texture(chequer))
    glb.node({"name": "tray", "mesh": glb.mesh(tray, board)})

    turn = np.linspace(1e-3, np.pi - 1e-3, 25)
    ball = lathe(0.42 * np.sin(turn), 0.42 * np.cos(turn), 48)
    for i, material in enumerate(materials()):
        position = [i % 5 - 2.2 + 0.4 * (i // 5), 0.42, 1.5 * (i // 5) - 0.75]
        glb.node({"name": material["name"], "mesh": glb.mesh(ball, material), "translation": position})
    glb.json["extensionsUsed"] = sorted({name for each in materials() for name in each.get("extensions", {})})

    camera = glb.add("cameras", {"type": "perspective", "perspective": {"yfov": 0.46, "znear": 0.1}})
    glb.node({"name": "swatches", "camera": camera, "translation": [0, 4.0, 6.9],
              "rotation": [-np.sin(0.243), 0, 0, np.cos(0.243)]})
    return glb.file()


def sky() -> Floats:
    height = 128
    azimuth, polar = np.meshgrid(TAU * ((np.arange(2 * height) + 0.5) / (2 * height) - 0.5),
                                 np.pi * (np.arange(height) + 0.5) / height)
    direction = np.dstack([np.sin(polar) * np.cos(azimuth), np.cos(polar), np.sin(polar) * np.sin(azimuth)])
    from_sun = np.arccos(direction @ unit(np.array([-0.6, 0.7, 0.3])))
    light = blend(np.array([0.95, 0.8, 0.62]), (0.16, 0.32, 0.75), ramp(direction[..., 1], 0, 0.7) ** 0.6)
    light = blend(light, (0.2, 0.17, 0.13), ramp(direction[..., 1], 0.01, -0.3) ** 0.5)
    glare = 1.5 * np.exp(-6 * from_sun) + 2500 * ramp(from_sun, 0.035, 0.01)
    result: Floats = light + glare[..., None] * np.array([1, 0.82, 0.6])
    return result


def radiance_file(light: Floats) -> bytes:
    exponent = np.frexp(light.max(axis=2, keepdims=True))[1]
    pixels = np.dstack([np.ldexp(light, 8 - exponent), exponent + 128]).astype(np.uint8)
    return f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {len(light)} +X {light.shape[1]}\n".encode() + pixels.tobytes()


if __name__ == "__main__":
    Path(__file__).with_name("swatches.glb").write_bytes(swatches())
    Path(__file__).with_name("sky.hdr").write_bytes(radiance_file(sky()))
