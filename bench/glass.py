"""Compares the light that a slab of rough glass reflects and transmits in `path` with two independent references.

One is a random walk on a Smith microsurface (Heitz and others, 2016), which has every order of scattering. The other is
Mitsuba 3, which has only the first, and so loses light in rough glass. Run it with the path of the tessera command, in
an environment that has mitsuba, NumPy and Pillow.
"""

import itertools
import subprocess
import sys
import tempfile
from pathlib import Path

import mitsuba as mi
import numpy as np
from numpy.typing import NDArray

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "assets"))

from gltf_writer import Floats, Glb
from room import box
from still_life import pbr_material, unit
from swatches import extended, radiance_file

RANDOM = np.random.default_rng(0)
HALF_SIZE = (50, 0.01, 50)
Shares = tuple[float, float, float]  # Reflected at the surface, scattered back from inside, and transmitted.


def visible_normals(to_eye: Floats, alpha: float) -> Floats:
    stretched = unit(to_eye * [alpha, alpha, 1])
    turn = RANDOM.uniform(0, 2 * np.pi, len(to_eye))
    z = RANDOM.uniform(-stretched[:, 2], 1)
    radius = np.sqrt(1 - z * z)
    return unit((np.stack([radius * np.cos(turn), radius * np.sin(turn), z], axis=1) + stretched) * [alpha, alpha, 1])


def cross_surface(incoming: Floats, ior: float, alpha: float) -> tuple[Floats, NDArray[np.bool_]]:
    """Follows rays that travel down until they leave the microsurface. Returns their directions, and which crossed."""
    directions, crossed = incoming.copy(), np.zeros(len(incoming), bool)
    heights, live = np.ones(len(incoming)), np.arange(len(incoming))  # A height is its own cdf.
    while len(live) > 0:
        side = np.where(crossed[live], -1, 1)[:, None]
        rays = directions[live] * side
        smith = (np.sign(rays[:, 2]) * np.sqrt(1 + alpha**2 * (1 / (rays[:, 2] ** 2 + 1e-20) - 1)) - 1) / 2
        with np.errstate(all="ignore"):
            reached = heights[live] / RANDOM.random(len(live)) ** (1 / smith)
        stays = (rays[:, 2] <= 0) | (reached < 1)
        live, rays, side, reached = live[stays], rays[stays], side[stays], reached[stays]

        normals, eta = visible_normals(-rays, alpha), np.where(side < 0, 1 / ior, ior)
        near = -(rays * normals).sum(axis=1, keepdims=True)
        far = np.sqrt(np.maximum(1 - (1 - near**2) / eta**2, 0))
        fresnel = (((near - eta * far) / (near + eta * far)) ** 2 + ((eta * near - far) / (eta * near + far)) ** 2) / 2
        refracts = RANDOM.random(near.shape) >= fresnel
        directions[live] = side * np.where(
            refracts, rays / eta + (near / eta - far) * normals, rays + 2 * near * normals
        )
        crossed[live] ^= refracts[:, 0]
        heights[live] = np.where(refracts[:, 0], 1 - reached, reached)
    return directions, crossed


def by_random_walk(ior: float, roughness: float, angle: float, count: int = 200_000) -> Shares:
    alpha = max(roughness**2, 1e-3)
    rays, crossed = cross_surface(np.tile([np.sin(angle), 0, -np.cos(angle)], (count, 1)), ior, alpha)
    surface, rays, leaving = 1 - crossed.mean(), rays[crossed], []
    while len(rays) > 0:
        rays, crossed = cross_surface(rays, 1 / ior, alpha)
        leaving.append(crossed.sum() / count)
        rays = rays[~crossed] * [1, 1, -1]
    return surface, sum(leaving[1::2]), sum(leaving[::2])


def shares_in(image: Floats) -> Shares:
    """The sky is red and blue, the ground is green, and the glass lets no blue in."""
    red, green, blue = image[..., :3].mean(axis=(0, 1))
    return blue, red - blue, green


def by_mitsuba(ior: float, roughness: float, angle: float, folder: Path) -> Shares:
    place = mi.ScalarTransform4f()
    view = place.look_at((0, 5 * np.cos(angle), 5 * np.sin(angle)), (0, 0, 0), (1, 0, 0)) @ place.scale(0.1)
    glass = {"type": "roughdielectric", "distribution": "ggx", "alpha": max(roughness**2, 2e-3), "int_ior": ior}
    glass |= {"ext_ior": 1.0, "specular_transmittance": {"type": "rgb", "value": [1, 1, 0]}}
    scene = {
        "type": "scene",
        "integrator": {"type": "path"},
        "light": {"type": "envmap", "filename": str(folder / "light.hdr")},
        "sensor": {"type": "orthographic", "to_world": view, "film": {"type": "hdrfilm", "width": 16, "height": 16}},
        "slab": {"type": "cube", "to_world": place.scale(HALF_SIZE), "glass": glass},
    }
    return shares_in(np.array(mi.render(mi.load_dict(scene), spp=256)))


def by_tessera(ior: float, roughness: float, angle: float, folder: Path) -> Shares:
    glass = pbr_material("glass", (1, 1, 0), roughness)
    glass = extended(glass, transmission={"transmissionFactor": 1}, ior={"ior": ior}, volume={"thicknessFactor": 1})
    model = Glb()
    model.node({"mesh": model.mesh(box((-50, -0.01, -50), HALF_SIZE), glass)})
    (folder / "slab.glb").write_bytes(model.file())
    view = f"--eye 0,{5 * np.cos(angle)},{5 * np.sin(angle)} --target 0,0,0 --fov 1 --size 16x16"
    options = f"slab.glb {view} --mode path --samples 256 --environment light.hdr --background environment -o a.npy"
    subprocess.run([Path(sys.argv[1]).resolve(), "render", *options.split()], cwd=folder, check=True)
    return shares_in(np.load(folder / "a.npy"))


def main() -> None:
    mi.set_variant("scalar_rgb")
    print("IOR, roughness, angle | random walk | Mitsuba | Tessera: each at the surface, back from inside, through")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        light = np.repeat([[[1.0, 0, 1]] * 512, [[0, 1.0, 0]] * 512], 128, axis=0)
        (folder / "light.hdr").write_bytes(radiance_file(light))
        for case in itertools.product((1.5, 2.42), (0.0, 0.3, 0.6, 1.0), (0.1, 1.1)):
            rows = case, by_random_walk(*case), by_mitsuba(*case, folder), by_tessera(*case, folder)
            print(" | ".join(" ".join(f"{value:.3f}" for value in row) for row in rows))


if __name__ == "__main__":
    main()
