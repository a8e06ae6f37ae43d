"""Reads data sets back: COCO with pycocotools, and BOP by its specification."""

import json

import numpy as np
import pytest
import trimesh
from PIL import Image
from pycocotools import mask as coco_mask
from pycocotools.coco import COCO
from pycocotools.cocoeval import COCOeval

import tessera as ts
from support import moved
from tessera.datasets import BopWriter, CocoWriter, LabeledObject, Sample, render_sample

K = np.array([[100, 0, 39.5], [0, 100, 29.5], [0, 0, 1]])
SIZE = 80, 60
TILE = ts.Mesh.box(0.2, 0.2, 1e-6)  # At a depth of 1, it is 20 pixels wide.
BRICK = ts.Mesh.box(0.1, 0.2, 0.3)


def sample_of(*objects, extrinsics=None):
    scene, camera = ts.Scene(), ts.Camera.opencv(K, np.eye(4) if extrinsics is None else extrinsics)
    for mesh, pose, label in objects:
        scene.add(mesh, pose=pose, label=label)
    return render_sample(ts.Renderer(), scene, camera, size=SIZE)


def tiles():
    """The first is half behind the second, the third half outside the frame, and the fourth hidden."""
    places = [(0, 0, 1.0001), (0.1, 0, 1), (-0.4, 0.1, 1), (0.2, 0, 2), (0, -0.2, 1)]
    return sample_of(*((TILE, moved(*place), label) for place, label in zip(places, (1, 2, 1, 2, 0), strict=True)))


def read_json(path):
    return json.loads(path.read_text())


def test_bop_has_the_files_and_the_visibility_of_its_specification(tmp_path):
    writer = BopWriter(tmp_path, "test", depth_scale=0.1, frames_per_scene=10)
    writer.write(23, tiles())
    assert 23 in writer and 3 not in writer
    writer.finish()
    scene = tmp_path / "test/000002"
    assert read_json(tmp_path / "camera.json") == pytest.approx(
        {"fx": 100, "fy": 100, "cx": 39.5, "cy": 29.5, "width": 80, "height": 60, "depth_scale": 0.1}
    )
    assert [entry["obj_id"] for entry in read_json(scene / "scene_gt.json")["3"]] == [1, 2, 1, 2]
    names = "bbox_obj", "bbox_visib", "px_count_all", "px_count_valid", "px_count_visib", "visib_fract"
    assert [tuple(entry[name] for name in names) for entry in read_json(scene / "scene_gt_info.json")["3"]] == [
        ([30, 20, 19, 19], [30, 20, 9, 19], 400, 400, 200, 0.5),
        ([40, 20, 19, 19], [40, 20, 19, 19], 400, 400, 400, 1),
        ([-10, 30, 19, 19], [0, 30, 9, 19], 400, 200, 200, 0.5),
        ([-1] * 4, [-1] * 4, 100, 100, 0, 0),
    ]
    assert Image.open(scene / "rgb/000003.png").size == SIZE
    assert Image.open(scene / "depth/000003.png").getpixel((50, 30)) == 10000
    masks = [np.asarray(Image.open(scene / folder / "000003_000000.png")) for folder in ("mask", "mask_visib")]
    assert [(mask == 255).sum() for mask in masks] == [400, 200]


@pytest.mark.parametrize("seed", range(4))
def test_depth_and_the_poses_of_bop_put_each_visible_pixel_on_the_model(tmp_path, seed):
    random = np.random.default_rng(seed)
    extrinsics, to_camera = (
        moved(z=1) @ trimesh.transformations.random_rotation_matrix(random.random(3)) for _ in "ab"
    )
    writer = BopWriter(tmp_path, depth_scale=0.1)
    writer.write_model(7, BRICK)
    writer.write(0, sample_of((BRICK, np.linalg.inv(extrinsics) @ to_camera, 7), extrinsics=extrinsics))
    writer.finish()

    scene = tmp_path / "train_pbr/000000"
    camera, (truth,) = read_json(scene / "scene_camera.json")["0"], read_json(scene / "scene_gt.json")["0"]
    rows, columns = np.nonzero(np.asarray(Image.open(scene / "mask_visib/000000_000000.png")))
    depth = np.asarray(Image.open(scene / "depth/000000.png"))[rows, columns] * camera["depth_scale"]
    points = np.linalg.solve(np.reshape(camera["cam_K"], (3, 3)), [columns * depth, rows * depth, depth]).T
    on_model = (points - truth["cam_t_m2c"]) @ np.reshape(truth["cam_R_m2c"], (3, 3))
    model = trimesh.load(tmp_path / "models/obj_000007.ply")
    assert len(rows) > 150 and np.allclose((np.abs(on_model) - model.bounds[1]).max(axis=1), 0, atol=0.1)
    assert np.allclose(camera["cam_t_w2c"], (0, 0, 1000)) and np.allclose(
        camera["cam_R_w2c"], extrinsics[:3, :3].ravel()
    )


def test_a_bop_model_has_its_parts_colours_and_dimensions(tmp_path):
    points = np.random.default_rng(0).normal(size=(900, 3))
    model = ts.Scene()
    model.add(ts.Mesh(points, np.arange(900).reshape(-1, 3)), material=ts.Material(base_color=(1, 0.216, 0)))
    mirrored = ts.Scene()
    mirrored.add(BRICK, pose=np.diag([-1, 1, 1, 1]), material=ts.Material(base_color_map=ts.Texture([[(9, 80, 200)]])))
    writer = BopWriter(tmp_path, millimeters_per_unit=10)
    writer.write_model(1, model)
    writer.write_model(2, mirrored)
    info = read_json(tmp_path / "models/models_info.json")
    assert info["1"]["diameter"] == pytest.approx(10 * np.linalg.norm(points - points[:, None], axis=2).max())
    box = {"min_x": -0.5, "min_y": -1, "min_z": -1.5, "size_x": 1, "size_y": 2, "size_z": 3}
    assert info["2"] == pytest.approx(box | {"diameter": 14**0.5})
    first, second = (trimesh.load(tmp_path / f"models/obj_00000{label}.ply") for label in (1, 2))
    assert (first.visual.vertex_colors == (255, 128, 0, 255)).all()
    assert (second.visual.vertex_colors == (9, 80, 200, 255)).all() and second.volume == pytest.approx(6)


def test_bop_refuses_what_it_cannot_describe(tmp_path):
    with pytest.raises(ValueError, match="rigid"):
        BopWriter(tmp_path).write(0, sample_of((TILE, moved(z=1) * (2, 2, 2, 1), 1)))
    bent = render_sample(ts.Renderer(), ts.Scene(), ts.Camera.opencv(K, np.eye(4), [0.1, 0, 0, 0]), size=SIZE)
    with pytest.raises(ValueError, match="distortion"):
        BopWriter(tmp_path).write(0, bent)
    assert not list(tmp_path.iterdir())


def test_a_folder_refuses_other_options_and_drops_the_files_of_a_replaced_frame(tmp_path):
    BopWriter(tmp_path, frames_per_scene=2).write(0, tiles())
    with pytest.raises(ValueError, match="frames_per_scene=2"):
        BopWriter(tmp_path)
    sample = sample_of((TILE, moved(z=1), 1))
    sample.depth += 0.5
    BopWriter(tmp_path, frames_per_scene=2).write(0, sample)
    assert [path.name for path in tmp_path.glob("*/*/mask/*")] == ["000000_000000.png"]
    assert Image.open(tmp_path / "train_pbr/000000/depth/000000.png").getpixel((40, 30)) == 1500


def test_labelled_parts_faint_objects_and_parts_outside_the_frame_count(tmp_path):
    pair, faint = ts.Scene(), ts.Scene()
    pair.add(TILE, label=1)
    pair.add(TILE, pose=moved(0.25), label=2)
    parts = sample_of((pair, moved(z=1), None))
    assert [(item.label, item.full_pixels, item.pose) for item in parts.objects] == [(1, 400, None), (2, 400, None)]
    with pytest.raises(ValueError, match="whole object"):
        BopWriter(tmp_path).write(0, parts)
    (whole,) = sample_of((pair, moved(0.27, 0, 1), 3)).objects
    assert (whole.label, whole.visible_mask.sum(), whole.full_pixels) == (3, 400, 800)
    faint.add(TILE, material=ts.Material(alpha=0.2, alpha_mode="blend"))
    assert sample_of((faint, moved(z=1), 4)).objects[0].visible_mask.sum() == 400


def test_pycocotools_reads_the_boxes_and_the_masks(tmp_path):
    sample = tiles()
    for index in (5, 0):
        CocoWriter(tmp_path, {1: "a", 2: "b"}).write(index, sample)
    CocoWriter(tmp_path, {1: "a", 2: "b"}).finish()
    coco = COCO(tmp_path / "annotations.json")
    annotations = coco.loadAnns(coco.getAnnIds(imgIds=5))
    assert [(a["category_id"], a["bbox"], a["area"]) for a in annotations] == [
        (1, [30, 20, 10, 20], 200),
        (2, [40, 20, 20, 20], 400),
        (1, [0, 30, 10, 20], 200),
    ]
    assert np.array_equal(coco.annToMask(annotations[0]), np.pad(np.ones((20, 10)), [(20, 20), (30, 40)]))
    assert Image.open(tmp_path / "images" / coco.imgs[5]["file_name"]).size == SIZE

    results = [{key: a[key] for key in ("image_id", "category_id", "segmentation")} for a in coco.anns.values()]
    evaluation = COCOeval(coco, coco.loadRes([result | {"score": 1} for result in results]), "segm")
    for step in (evaluation.evaluate, evaluation.accumulate, evaluation.summarize):
        step()
    assert evaluation.stats[0] == pytest.approx(1)
    with pytest.raises(ValueError, match=r"categories.*\[2\]"):
        CocoWriter(tmp_path, {1: "a"}).write(1, sample)


def test_run_length_encoding_equals_that_of_pycocotools(tmp_path):
    random = np.random.default_rng(0)
    masks = [random.random((70, 50)) < share for share in (0.001, 0.02, 0.5, 0.98, 1)]
    objects = [LabeledObject(1, np.eye(4), mask, mask, (0, 0, 1, 1), (0, 0, 1, 1), 1) for mask in masks]
    writer = CocoWriter(tmp_path, {1: "a"})
    writer.write(0, Sample(np.zeros((70, 50, 3), np.uint8), np.zeros((70, 50)), None, objects))
    writer.finish()
    written = [a["segmentation"]["counts"].encode() for a in read_json(tmp_path / "annotations.json")["annotations"]]
    assert written == [coco_mask.encode(np.asfortranarray(mask, np.uint8))["counts"] for mask in masks]
