"""Times the Python package on one core: the cost of a call, and its replacements beside pyrender and MuJoCo on Mesa."""

import functools
import os
import statistics
import time
from collections.abc import Callable
from typing import Any

os.environ.update(EGL_PLATFORM="surfaceless", MUJOCO_GL="egl", PYOPENGL_PLATFORM="egl", LP_NUM_THREADS="0")

import mujoco
import numpy as np
import pyrender
import trimesh

import tessera as ts
import tessera.mujoco
import tessera.pyrender

RING: Any = trimesh.creation.torus(1, 0.3, major_sections=128, minor_sections=64)
Draw = Callable[[], object]


def milliseconds(draw: Draw, count: int = 30) -> float:
    """Returns the median, after a first call that warms up."""
    times = []
    for _ in range(count + 1):
        start = time.perf_counter()
        draw()
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:]) * 1000


def call_overhead() -> float:
    scene, camera, renderer = ts.Scene(), ts.Camera.framing(None), ts.Renderer()
    frames = []

    def draw() -> None:
        frames.append(renderer.render(scene, camera, size=(8, 8), mode="raster", outputs=("rgb", "depth")))

    total = milliseconds(draw, 5000)
    return (total - statistics.median(frame.stats.ms.total for frame in frames)) * 1000


def pyrender_job(module: Any, flags: int, new_mesh: bool) -> Draw:
    renderer, scene = module.OffscreenRenderer(640, 480), module.Scene(ambient_light=[0.2] * 3)
    node = scene.add(module.Mesh.from_trimesh(RING))
    for item in (module.PerspectiveCamera(0.8), module.DirectionalLight(intensity=3)):
        scene.add(item, pose=ts.look_at((0, -3, 3), (0, 0, 0)))
    random = np.random.default_rng(0)

    def draw() -> object:
        nonlocal node
        if new_mesh:
            scene.remove_node(node)
            node = scene.add(module.Mesh.from_trimesh(RING))
        scene.set_pose(node, ts.look_at((0, 0, 0), random.normal(size=3)))
        return renderer.render(scene, flags)

    return draw


def chain_of_rings() -> tuple[mujoco.MjModel, mujoco.MjData]:
    vertices, faces = (" ".join(map(str, array.ravel())) for array in (RING.vertices * 0.12, RING.faces))
    links = "".join(
        f'<geom type="mesh" mesh="ring" pos="{i * 0.16 - 0.56} 0 .3" euler="{i * 90} 0 0"/>' for i in range(8)
    )
    model = mujoco.MjModel.from_xml_string(f"""<mujoco><visual><quality offsamples="0" shadowsize="1024"/></visual>
        <asset><mesh name="ring" vertex="{vertices}" face="{faces}"/></asset>
        <worldbody><light pos="0 -1 3"/><geom type="plane" size="1 1 .1"/>{links}</worldbody></mujoco>""")
    data = mujoco.MjData(model)
    mujoco.mj_forward(model, data)
    return model, data


def mujoco_job(module: Any, model: mujoco.MjModel, data: mujoco.MjData, shadows: bool) -> Draw:
    renderer = module.Renderer(model, 128, 128)
    renderer.scene.flags[mujoco.mjtRndFlag.mjRND_SHADOW] = shadows
    return lambda: (renderer.update_scene(data), renderer.render())


def report(name: str, ours: float, theirs: float) -> None:
    print(f"{name:42} {ours:6.2f} ms, against {theirs:6.2f} ms: {theirs / ours:4.1f} times as fast")


def main() -> None:
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    print(f"A call takes {call_overhead():.1f} microseconds beyond its frame.")
    jobs = {"colour and depth": (0, False), "depth": (1, False), "a new mesh in each frame": (0, True)}
    for name, job in jobs.items():
        report(
            f"pyrender, {name}", *(milliseconds(pyrender_job(module, *job)) for module in (tessera.pyrender, pyrender))
        )
    model, data = chain_of_rings()
    for shadows in (True, False):
        ours, theirs = (milliseconds(mujoco_job(module, model, data, shadows)) for module in (tessera.mujoco, mujoco))
        report(f"MuJoCo, shadows={shadows}", ours, theirs)
    for lod in (0, 0.5):
        batch = tessera.mujoco.BatchRenderer(model, 128, 128, shadows=False, lod=lod)
        draw = functools.partial(batch.render, [data] * 32, ("rgb", "depth", "segmentation"))
        report(f"MuJoCo, a view of a batch, lod={lod}", milliseconds(draw, 5) / 32, theirs)


if __name__ == "__main__":
    main()
