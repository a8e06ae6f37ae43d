"""Makes a randomized data set for pose estimation from model files, in the formats of BOP and COCO.

    python pose_data_set.py can.ply drill.glb --out data --frames 1000

Run it again to go on after an interrupt. With `--dask ADDRESS`, the workers of that scheduler do the rendering. They
need the package, and the models and the output folder under the same paths. The progress bar needs `tqdm`.
"""

import argparse
import sys
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

import tessera as ts
from tessera.datasets import BopWriter, CocoWriter, render_sample

MODEL_SIZE = 0.2  # Each model is scaled to this diagonal, in metres.
FRAMES_PER_TASK = 8  # More frames share the time of loading, and fewer keep more workers busy.


def load_centered(path: Path) -> ts.Scene:
    """BOP expects a model's origin at the centre of its box."""
    loaded = ts.load(path)
    if loaded.bounds is None or loaded.counts.triangles == 0:
        sys.exit(f"{path} has no triangles to render")
    lowest, highest = loaded.bounds
    scale = MODEL_SIZE / np.linalg.norm(highest - lowest)
    pose = np.diag([scale, scale, scale, 1])
    pose[:3, 3] = -scale * (lowest + highest) / 2
    model = ts.Scene()
    model.add(loaded, pose=pose)
    for light in model.lights:
        model.remove(light)
    return model


def random_pose(cell: int, random: np.random.Generator) -> NDArray[Any]:
    """Objects in different cells of a 3 x 3 grid cannot intersect."""
    pose = ts.look_at((0, 0, 0), random.normal(size=3), up=random.normal(size=3))
    pose[:3, 3] = np.array([cell % 3 - 1, cell // 3 - 1, random.uniform(0.5, 1.5)]) * MODEL_SIZE
    return pose


def random_scene(models: list[ts.Scene], random: np.random.Generator) -> ts.Scene:
    scene = ts.Scene()
    table = ts.Material(base_color=random.uniform(0.1, 0.8, 3), roughness=random.uniform(0.4, 1))
    scene.add(ts.Mesh.box(8, 8, 0.001), material=table)
    for cell in random.permutation(9)[: random.integers(3, 8)].tolist():
        choice = int(random.integers(len(models)))
        scene.add(models[choice], pose=random_pose(cell, random), label=choice + 1)
    scene.add(ts.DirectionalLight(direction=(*random.uniform(-1, 1, 2), -1), intensity=random.uniform(1.5, 3)))
    return scene


def random_camera(random: np.random.Generator) -> ts.Camera:
    azimuth, reach, height = random.uniform((0, 0.3, 0.6), (2 * np.pi, 0.7, 0.9))
    eye = reach * np.cos(azimuth), reach * np.sin(azimuth), height
    return ts.Camera.perspective(ts.look_at(eye, (0, 0, 0.12), up="z"), fov=40)


def write_frames(indices: list[int], writers: list[BopWriter | CocoWriter], options: argparse.Namespace) -> int:
    """A frame depends only on the seed and its index, so any worker can make it, and can make it again."""
    models = [load_centered(path) for path in options.models]
    renderer = ts.Renderer(threads=1)
    for index in indices:
        random = np.random.default_rng([options.seed, index])
        scene, camera = random_scene(models, random), random_camera(random)
        ambient = [random.uniform(0.1, 0.4)] * 3
        sample = render_sample(renderer, scene, camera, size=options.size, mode="hybrid", ambient=ambient, exposure=1)
        for writer in writers:
            writer.write(index, sample)
    return len(indices)


def make_executor(dask_address: str | None) -> Executor:
    if dask_address is None:
        return ThreadPoolExecutor(ts.Renderer().threads)  # Rendering releases the GIL.
    from distributed import Client

    executor: Executor = Client(dask_address).get_executor()  # type: ignore[no-untyped-call]
    return executor


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("models", nargs="+", type=lambda name: Path(name).absolute())
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--frames", type=int, default=100)
    parser.add_argument("--size", type=int, nargs=2, default=(640, 480), metavar=("WIDTH", "HEIGHT"))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--dask", metavar="ADDRESS", help="the address of a Dask scheduler")
    options = parser.parse_args()

    # Frames from other models or another seed would not fit those that the folder has.
    recipe, recipe_file = (
        f"{[path.name for path in options.models]} {list(options.size)} {options.seed}",
        options.out / "recipe.txt",
    )
    if recipe_file.exists() and recipe_file.read_text() not in ("", recipe):
        sys.exit(f"{options.out} was made from other models, another size or another seed: {recipe_file.read_text()}")
    options.out.mkdir(parents=True, exist_ok=True)
    recipe_file.write_text(recipe)

    bop = BopWriter(options.out / "bop")
    coco = CocoWriter(options.out / "coco", {label: path.stem for label, path in enumerate(options.models, 1)})
    for label, path in enumerate(options.models, 1):
        bop.write_model(label, load_centered(path))

    missing = [index for index in range(options.frames) if index not in bop or index not in coco]
    chunks = [missing[start : start + FRAMES_PER_TASK] for start in range(0, len(missing), FRAMES_PER_TASK)]
    executor = make_executor(options.dask)
    tasks = [executor.submit(write_frames, chunk, [bop, coco], options) for chunk in chunks]
    try:
        with tqdm(total=options.frames, initial=options.frames - len(missing), unit="frame") as progress:
            for task in as_completed(tasks):
                progress.update(task.result())
    finally:
        for task in tasks:
            task.cancel()
    bop.finish()
    coco.finish()


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("Interrupted. Run the same command again to go on.")
    except OSError as error:
        sys.exit(str(error))
