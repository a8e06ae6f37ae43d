"""Draws the cases in a release's pictures.ini, and compares them with the references that the release drew."""

import argparse
import configparser
import json
import shlex
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image

ASSETS = Path(__file__).resolve().parents[2] / "assets"
INSTRUCTION_SETS = ["scalar", "sse4", "neon", "avx2", "avx512"]
BLOCK = 16
PICTURES = ["color", "sampled"]
# The values of a data output count as equal if they differ by no more than this. Ids must be the same.
EQUAL_WITHIN = {"depth": 1e-3, "positions": 1e-3, "normals": 2e-3, "motion": 1e-2, "uv": 1e-3, "base-color": 5e-3,
                "radiance": 1e-2, "instance-ids": 0, "triangle-ids": 0, "labels": 0}

# The release drew jagged shadow edges under MSAA. In these cases, the pixels along those edges may be antialiased.
JAGGED_SHADOWS = ["hybrid-shadows", "hybrid-mirror", "hybrid-glass", "ray-distortion", "selective-hybrid",
                  "selective-ray", "reuse"]


def without_generated_tangents(glb):
    """Removes the normal maps and the anisotropy from a GLB file whose meshes have no tangents."""
    length, = struct.unpack_from("<I", glb, 12)
    model = json.loads(glb[20:20 + length])
    for material in model["materials"]:
        material.pop("normalTexture", None)
        material.get("extensions", {}).pop("KHR_materials_anisotropy", None)
    text = json.dumps(model).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + glb[20 + length:]
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


def copy_inputs(release, folder):
    shutil.copytree(release / "inputs", folder, dirs_exist_ok=True)
    shutil.copy(ASSETS / "sky.hdr", folder)
    for name in ["still-life.glb", "swatches.glb"]:
        (folder / name).write_bytes(without_generated_tangents((ASSETS / name).read_bytes()))


def read_picture(file):
    with Image.open(file) as picture:
        return np.asarray(picture.convert("RGBA"))


def psnr(squared_error):
    return -10 * np.log10(max(squared_error, 1e-10))  # Equal pictures get 100 dB.


def compare_color(got, expected):
    """Gives the PSNR of the picture and that of its worst block, at any position. Alpha counts as in `compare`."""
    pair = np.array([got, expected]) / 255
    pair[..., :3] *= pair[..., 3:]
    channels = 3 if (pair[..., 3] == 1).all() else 4
    error = np.square(pair[0] - pair[1])[..., :channels].mean(axis=2)
    columns = sliding_window_view(error, BLOCK, axis=0).mean(axis=2)
    return [psnr(error.mean()), psnr(sliding_window_view(columns, BLOCK, axis=1).mean(axis=2).max())]


def neighbours(image):
    """Gives the 3x3 pixels around each pixel, on the last two axes."""
    padding = [(1, 1), (1, 1), *[(0, 0)] * (image.ndim - 2)]
    return sliding_window_view(np.pad(image, padding, "edge"), (3, 3), axis=(0, 1))


def with_smooth_shadows(expected, got, unshadowed):
    """Gives the reference, in which a pixel at a shadow's edge may have any colour between those around it."""
    shadowed = neighbours((expected.astype(int) - unshadowed).min(axis=2) < -8)
    edge = shadowed.any(axis=(2, 3)) & ~shadowed.all(axis=(2, 3))
    around = neighbours(expected)
    return np.where(edge[..., None], got.clip(around.min(axis=(3, 4)), around.max(axis=(3, 4))), expected)


def compare_sampled(got, expected):
    """Gives the overlap, in per cent, of the histograms of sampled, interpolated and reused pixels."""
    kinds = np.unique(expected.reshape(-1, 4), axis=0)
    return [100 * sum(min((got == kind).all(axis=2).mean(), (expected == kind).all(axis=2).mean()) for kind in kinds)]


def compare_data(got, expected, tolerance):
    """Gives the share of equal pixels, in per cent."""
    equal = np.isclose(got, expected, rtol=0, atol=tolerance, equal_nan=True)
    return [100 * equal.reshape(*got.shape[:2], -1).all(axis=2).mean()]


def compare(output, got, expected):
    if got.shape != expected.shape or got.dtype != expected.dtype:
        raise RuntimeError(f"{output} is {got.shape} of {got.dtype}, and not {expected.shape} of {expected.dtype}")
    if output in EQUAL_WITHIN:
        return compare_data(got, expected, EQUAL_WITHIN[output])
    return compare_color(got, expected) if output == "color" else compare_sampled(got, expected)


class Case:
    """One section of pictures.ini."""

    def __init__(self, section, command, folder, references):
        self.name, self.command, self.folder, self.references = section.name, command, folder, references
        self.options = f"--size {section['size']} {section['render']}"
        self.converged = section.get("converged", "")
        self.switches = section["off"].strip().splitlines()
        self.bounds = {key: [float(word) for word in value.split()] for key, value in section.items()
                       if key not in ["size", "render", "converged", "off"]}

    def render(self, more_options=""):
        """Gives each output of the last frame."""
        with tempfile.TemporaryDirectory(dir=self.folder) as name:
            line = [self.command, "render", *shlex.split(f"{self.options} {more_options}")]
            for output in self.bounds:
                line += ["-o" if output in ["color", "radiance"] else f"--{output}",
                         f"{name}/{output}.%04d.{'png' if output in PICTURES else 'npy'}"]
            done = subprocess.run(line, cwd=self.folder, capture_output=True, text=True)
            if done.returncode != 0:
                raise RuntimeError(f"the exit code is {done.returncode}: {done.stderr}")
            return {output: (read_picture if output in PICTURES else np.load)(max(Path(name).glob(f"{output}.*")))
                    for output in self.bounds}

    def file(self, folder, output):
        return folder / f"{self.name}.{output}.{'png' if output in PICTURES else 'npz'}"

    def save(self, outputs, folder):
        folder.mkdir(parents=True, exist_ok=True)
        for output, values in outputs.items():
            if output in PICTURES:
                opaque = (values[..., 3] == 255).all()
                Image.fromarray(values[..., :3] if opaque else values).save(self.file(folder, output), optimize=True)
            else:
                np.savez_compressed(self.file(folder, output), values=values)

    def reference(self, output):
        file = self.file(self.references, output)
        return read_picture(file) if output in PICTURES else np.load(file)["values"]

    def judge(self, label, outputs):
        """Prints each score beside its bound, and tells whether all of the bounds are met."""
        passed, parts = True, []
        for output, bounds in self.bounds.items():
            expected = self.reference(output)
            if output == "color" and self.name in JAGGED_SHADOWS:
                expected = with_smooth_shadows(expected, outputs[output], self.render("--shadows off")[output])
            scores = compare(output, outputs[output], expected)
            pairs = list(zip(scores, bounds, strict=True))
            passed &= all(score >= bound for score, bound in pairs)
            parts += [output, *(f"{score:.1f}{'>=' if score >= bound else '<'}{bound:g}" for score, bound in pairs)]
        print(f"{self.name:24} {label:32} {'within ' if passed else 'OUTSIDE'}", *parts)
        return passed


def check(case, arguments):
    outputs = case.render()
    passed = case.judge("", outputs)
    if not passed and arguments.failures:
        case.save(outputs, arguments.failures)
    return passed


def measure(case, _):
    sets = [case.judge(f"--simd {name}", case.render(f"--simd {name}")) for name in INSTRUCTION_SETS]
    switched = [case.judge(f"off: {switch}", case.render(switch)) for switch in case.switches]
    return all(sets) and not any(switched)


def draw(case, arguments):
    case.save(case.render(case.converged), arguments.draw)
    return True


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path, help="the folder of a release, such as tests/release/0.1.0")
    parser.add_argument("command", type=Path, help="the tessera command")
    parser.add_argument("cases", nargs="*", help="the names of the cases; by default, all")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--failures", type=Path, metavar="FOLDER", help="keep the outputs of failed cases here")
    choice.add_argument("--draw", type=Path, metavar="FOLDER", help="draw references into this folder")
    choice.add_argument("--measure", action="store_true",
                        help="check that each case passes on every instruction set, and fails without its feature")
    arguments = parser.parse_args()
    action = draw if arguments.draw else measure if arguments.measure else check

    table = configparser.ConfigParser(interpolation=None)
    table.read_string((arguments.release / "pictures.ini").read_text())
    failed = []
    with tempfile.TemporaryDirectory() as folder:
        copy_inputs(arguments.release, Path(folder))
        for name in arguments.cases or table.sections():
            case = Case(table[name], arguments.command.resolve(), folder, arguments.release / "references")
            try:
                if not action(case, arguments):
                    failed.append(name)
            except RuntimeError as error:
                print(f"{name}: {error}")
                failed.append(name)
    return f"These cases failed: {', '.join(failed)}" if failed else 0


if __name__ == "__main__":
    sys.exit(main())
