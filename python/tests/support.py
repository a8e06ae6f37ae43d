"""Scenes and comparisons that several tests share."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np

import tessera as ts

ROOT = Path(__file__).resolve().parents[2]
STILL_LIFE = ROOT / "assets/still-life.glb"


def moved(x=0, y=0, z=0):
    pose = np.eye(4)
    pose[:3, 3] = x, y, z
    return pose


def front_camera(distance=4):
    """With it, an image of 32 x 32 pixels has 8 pixels for each unit at the origin."""
    return ts.Camera.perspective(moved(z=distance), fov=np.degrees(2 * np.arctan(2 / distance)))


def box_scene(**options):
    """Returns a scene with a cube from -1 to 1, and the cube."""
    scene = ts.Scene()
    return scene, scene.add(ts.Mesh.box(2, 2, 2), **options)


def psnr(first, second):
    assert (first.shape, first.dtype) == (second.shape, second.dtype)
    return 10 * np.log10(255**2 / max(np.mean((first.astype(float) - second) ** 2), 1e-9))


def equal_share(first, second, tolerance=0):
    """Returns the fraction of the values that are equal within a relative tolerance."""
    assert (first.shape, first.dtype) == (second.shape, second.dtype)
    return np.isclose(first, second, rtol=tolerance, atol=0).mean()


def run_python(*arguments, cwd=None, **environment):
    """Runs a new interpreter, and returns its output. It must succeed, and print nothing to stderr."""
    command = [sys.executable, *map(str, arguments)]
    result = subprocess.run(command, env=os.environ | environment, cwd=cwd, capture_output=True, text=True, timeout=300)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def run_code(code, **options):
    preamble = f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r})\nfrom support import *\n"
    return run_python("-c", preamble + textwrap.dedent(code), **options)
