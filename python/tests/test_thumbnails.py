"""Thumbnails, silhouette framing, sheets and animated images. Pillow reads the files."""

import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import trimesh
from PIL import Image, ImageSequence

import tessera as ts
from support import STILL_LIFE, box_scene, psnr

SMALL = {"size": (64, 48)}
COMMAND = Path(sys.executable).with_name("tessera")


def frames_in(file):
    with Image.open(file) as image:
        frames = [(np.asarray(f.convert("RGBA")), f.info["duration"]) for f in ImageSequence.Iterator(image)]
        assert image.info["loop"] == 0
    return [pixels for pixels, _ in frames], [duration for _, duration in frames]


def test_a_thumbnail_is_the_commands_picture(tmp_path):
    options = ["--size=64x48", "--azimuth=70", "--clay", "--wireframe", "--light", "-o", tmp_path / "a.png"]
    subprocess.run([COMMAND, "thumbnail", STILL_LIFE, *options], check=True)
    edges = ts.Edges(outlines=False, wireframe=True)
    frame = ts.thumbnail(STILL_LIFE, azimuth=70, clay=True, edges=edges, key_light=True, ground=True, **SMALL)
    assert np.array_equal(frame.rgb, ts.load_image(tmp_path / "a.png")[..., :3])
    assert ts.thumbnail(trimesh.creation.box()).rgb.shape == (512, 512, 3)


def test_framing_follows_the_up_axis_and_the_margin(tmp_path):
    trimesh.creation.box((1, 1, 6)).export(tmp_path / "tower.stl")
    scene = ts.load(tmp_path / "tower.stl")
    assert list(scene.up_axis) == [0, 0, 1]
    seen = ts.render(scene, ts.frame_silhouette(scene, margin=0.25), size=(100, 100), outputs="depth").depth > 0
    assert 48 <= seen.any(axis=1).sum() <= 50 and seen.any(axis=0).sum() < 15
    scene.up_axis = "y"
    assert np.allclose(ts.frame_views(scene, [(0, 90)])[0].pose[:3, 2], (0, 1, 0))
    assert len(ts.frame_views(scene)) == 8 and len(ts.frame_turntable([scene, scene], 5)) == 5


def test_a_sheet_has_the_standard_views():
    scene, _ = box_scene()
    sheet = ts.thumbnail_sheet(scene, **SMALL)
    assert sheet.shape == (96, 256, 4)
    cells = [sheet[y : y + 48, x : x + 64] for y in (0, 48) for x in range(0, 256, 64)]
    assert np.array_equal(ts.make_sheet(cells), sheet)
    assert ts.make_sheet(cells, columns=3).shape == (144, 192, 4)


@pytest.mark.parametrize("extension", ["webp", "gif"])
def test_an_animated_image_has_the_frames_and_their_timing(extension, tmp_path):
    frames = [f.rgba for f in ts.thumbnail_turntable(STILL_LIFE, 6, outputs="rgba", size=(128, 96))]
    ts.save_animation(iter(frames), tmp_path / f"a.{extension}", fps=30)
    pixels, durations = frames_in(tmp_path / f"a.{extension}")
    assert min(psnr(read, written) for read, written in zip(pixels, frames, strict=True)) > 34
    assert sum(durations) == 200 and (pixels[3][0, 0] == 255).all()

    options = ["--size=128x96", "--turntable=6", "--fps=30", "-o", tmp_path / f"b.{extension}"]
    assert subprocess.run([COMMAND, "thumbnail", STILL_LIFE, *options], capture_output=True, check=True).stderr == b""
    assert (tmp_path / f"b.{extension}").read_bytes() == (tmp_path / f"a.{extension}").read_bytes()


@pytest.mark.parametrize("extension", ["webp", "gif"])
def test_transparency_is_kept_and_leaves_no_trail(extension, tmp_path):
    frames = np.zeros((3, 16, 48, 4), np.uint8)
    for i in range(3):
        frames[i, :, 16 * i : 16 * i + 16] = 200, 40, 90, 255
    ts.save_animation(frames, tmp_path / f"a.{extension}")
    assert np.array_equal(np.array(frames_in(tmp_path / f"a.{extension}")[0])[..., 3], frames[..., 3])
    ts.save(frames[1], tmp_path / f"b.{extension}")
    still = np.asarray(Image.open(tmp_path / f"b.{extension}").convert("RGBA"))
    assert np.array_equal(still[..., 3], frames[1, ..., 3]) and np.allclose(still[8, 24], frames[1, 8, 24], atol=3)


def test_a_failed_animation_leaves_the_old_file(tmp_path):
    file = tmp_path / "a.gif"
    file.write_bytes(b"old")
    for frames, words in (([], "needs a frame"), ([np.zeros((n, 4, 3), np.uint8) for n in (2, 3)], "4x3")):
        with pytest.raises(ValueError, match=words):
            ts.save_animation(frames, file)
    with pytest.raises(OSError, match=r"a\.png"):
        ts.save_animation([], tmp_path / "a.png")
    assert [f.read_bytes() for f in tmp_path.iterdir()] == [b"old"]


def test_textures_are_reduced_and_replaced():
    def largest(scene):
        maps = [instance.material.base_color_map for instance in scene.instances]
        return max(max(found.pixels.shape[:2]) for found in maps if found is not None)

    scene = ts.load(STILL_LIFE)
    assert largest(ts.load(STILL_LIFE, max_texture_size=16)) == 16 < largest(scene)
    fitted = scene.copy()
    fitted.fit_textures(ts.frame_silhouette(scene), (16, 16))
    assert largest(fitted) < largest(scene)
    scene.make_clay()
    assert {instance.material.metallic for instance in scene.instances} == {0}


def test_the_showroom_survives_a_pickle_and_mistakes_are_named():
    scene, _ = box_scene()
    copy = pickle.loads(pickle.dumps(ts.Environment.showroom()))
    assert np.array_equal(*(ts.render(scene, environment=e, **SMALL).rgb for e in (copy, "showroom")))
    for options, words in (({"supersampling": 9}, "supersampling=9"), ({"elevation": 100}, "elevation")):
        with pytest.raises(ValueError, match=words):
            ts.thumbnail(scene, **options)
    with pytest.raises(TypeError, match="azimut"):
        ts.thumbnail(scene, azimut=3)
    with pytest.raises(TypeError, match="azimut"):
        ts.frame_silhouette(scene, azimut=3)
