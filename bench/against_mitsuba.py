"""Times `path` and Mitsuba 3's CPU back end at equal error, in a Lambertian version of assets/room.py.

Run it with the path of the tessera command, in an environment that has mitsuba, NumPy and Pillow. Mitsuba's vector back
end needs a recent LLVM, which the variable DRJIT_LIBLLVM_PATH can name.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import mitsuba as mi
import numpy as np

ASSETS = Path(__file__).resolve().parents[1] / "assets"
sys.path.insert(0, str(ASSETS))

import room  # noqa: E402
from gltf_writer import Floats, Json, Mesh  # noqa: E402

WIDTH, HEIGHT, FOV, EXPOSURE = 480, 270, 45, 3
EYE, TARGET = (0.55, 1.3, 2.3), (0.05, 0.85, -2.6)
Render = Callable[[int, int], tuple[Floats, float]]  # From the samples and the seed to the radiance and the seconds.


class MatteRoom(room.Room):
    """Both renderers have the same Lambertian BSDF and the same emitters. Their other materials differ."""

    def __init__(self) -> None:
        super().__init__()
        self.parts: list[tuple[Mesh, Floats, Floats]] = []
        for add in (room.add_shell, room.add_shelves, room.add_table, room.add_lamps):
            add(self)

    def node(self, node: Json) -> None:
        """Leaves out the fern, which has an alpha mask."""

    def put(self, mesh: Mesh, material: Json) -> None:
        color = np.minimum(material["pbrMetallicRoughness"]["baseColorFactor"][:3], 0.8)
        strength = material.get("extensions", {}).get("KHR_materials_emissive_strength", {})
        matte = {
            "pbrMetallicRoughness": {"baseColorFactor": [*color, 1], "metallicFactor": 0},
            "emissiveFactor": material.get("emissiveFactor", [0, 0, 0]),
            "extensions": {
                "KHR_materials_specular": {"specularFactor": 0},
                "KHR_materials_emissive_strength": strength,
            },
            "doubleSided": not strength,
        }
        super().node({"mesh": self.mesh(mesh, matte)})
        self.parts.append((mesh, color, np.multiply(matte["emissiveFactor"], strength.get("emissiveStrength", 0))))


def with_tessera(scene: MatteRoom, folder: Path) -> Render:
    (folder / "room.glb").write_bytes(scene.file())
    (folder / "pose").write_text(" ".join(map(str, EYE + TARGET)))

    def render(samples: int, seed: int) -> tuple[Floats, float]:
        common = f"room.glb --camera-path pose --fov {FOV} --size {WIDTH}x{HEIGHT} --mode path --samples {samples}"
        options = [*common.split(), f"--seed={seed}", "--background=environment", f"--environment={ASSETS / 'sky.hdr'}"]
        command = str(Path(sys.argv[1]).resolve())
        subprocess.run([command, "render", *options, "-o", "a.npy"], cwd=folder, check=True)
        report = json.loads(subprocess.check_output([command, "bench", *options], cwd=folder))
        return np.load(folder / "a.npy")[..., :3], report["frames"][0]["ms"] / 1000

    return render


def mitsuba_mesh(mesh: Mesh, color: Floats, emission: Floats) -> Any:
    properties = mi.Properties()
    diffuse = {"type": "diffuse", "reflectance": {"type": "rgb", "value": color.tolist()}}
    properties["bsdf"] = mi.load_dict({"type": "twosided", "inner": diffuse})
    if emission.any():
        properties["emitter"] = mi.load_dict({"type": "area", "radiance": {"type": "rgb", "value": emission.tolist()}})
    shape = mi.Mesh("part", len(mesh.positions), len(mesh.triangles), props=properties, has_vertex_normals=True)
    values = mi.traverse(shape)
    values["vertex_positions"], values["faces"] = mesh.positions.ravel(), mesh.triangles.ravel().astype(np.uint32)
    values["vertex_normals"] = mesh.normals.ravel()
    values.update()
    return shape


def with_mitsuba(scene: MatteRoom) -> Render:
    mi.set_variant("llvm_ad_rgb")
    place = mi.ScalarTransform4f()
    sensor = {
        "type": "perspective",
        "fov": FOV,
        "fov_axis": "y",
        "to_world": place.look_at(EYE, TARGET, (0, 1, 0)),
        "film": {"type": "hdrfilm", "width": WIDTH, "height": HEIGHT, "rfilter": {"type": "box"}},
        "sampler": {"type": "multijitter"},
    }
    loaded = mi.load_dict(
        {
            "type": "scene",
            "integrator": {"type": "path", "max_depth": 33},
            "sensor": sensor,
            "sky": {"type": "envmap", "filename": str(ASSETS / "sky.hdr"), "to_world": place.rotate((0, 1, 0), 90)},
            **{f"part{i}": mitsuba_mesh(*part) for i, part in enumerate(scene.parts)},
        }
    )

    def render(samples: int, seed: int) -> tuple[Floats, float]:
        start = time.perf_counter()
        image = np.array(mi.render(loaded, spp=samples, seed=seed))
        return image, time.perf_counter() - start

    return render


def shown(radiance: Floats) -> Floats:
    result: Floats = np.clip(EXPOSURE * radiance, 0, 1) ** (1 / 2.2)
    return result


def measure(name: str, render: Render) -> tuple[list[float], list[float], Floats]:
    """The error is estimated from two seeds. The time is the shorter of the two, which leaves out compilation."""
    decibels, seconds = [], []
    for samples in (16, 64, 256):
        (first, first_time), (second, second_time) = render(samples, 1), render(samples, 2)
        decibels.append(-10 * np.log10(np.square(shown(first) - shown(second)).mean() / 2))
        seconds.append(min(first_time, second_time))
        print(f"{name}: {samples} samples, {seconds[-1]:.2f} s, {decibels[-1]:.1f} dB", flush=True)
    return decibels, seconds, shown((first + second).reshape(HEIGHT // 30, 30, -1, 30, 3).mean(axis=(1, 3)) / 2)


def main() -> None:
    scene = MatteRoom()
    with tempfile.TemporaryDirectory() as folder:
        our_decibels, our_seconds, ours = measure("Tessera", with_tessera(scene, Path(folder)))
    decibels, seconds, theirs = measure("Mitsuba", with_mitsuba(scene))
    equal = np.exp(np.interp(decibels[-1], our_decibels, np.log(our_seconds)))
    print(f"At {decibels[-1]:.1f} dB, Tessera takes {equal:.2f} s: {seconds[-1] / equal:.1f} times Mitsuba's speed.")
    print(f"Averaged over 30 x 30 pixels, the two agree to {-10 * np.log10(np.square(ours - theirs).mean()):.1f} dB.")


if __name__ == "__main__":
    main()
