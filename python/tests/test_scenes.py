"""Scenes, cameras, queries and files."""

import json
import pickle

import numpy as np
import pytest
import trimesh
from PIL import Image

import tessera as ts
from support import STILL_LIFE, box_scene, front_camera, moved

K = np.array([[500, 0, 310.2], [0, 480, 250.7], [0, 0, 1]])
TRIANGLE = b"v -1 -1 0\nv 1 -1 0\nv 0 1 0\nf 1 2 3\n"


def centre(scene, output="depth"):
    return ts.render(scene, front_camera(), size=(33, 33), outputs=output)[output][16, 16]


def test_an_object_can_be_moved_reshaped_hidden_and_removed():
    scene, box = box_scene(name="box")
    box.pose = moved(z=1)
    assert centre(scene) == pytest.approx(2)
    box.vertices = box.vertices / 2
    assert centre(scene) == pytest.approx(2.5)
    assert np.allclose(scene.bounds, [(-0.5, -0.5, 0.5), (0.5, 0.5, 1.5)])
    box.visible = False
    assert centre(scene) == 0 and scene.objects == [box] and box.name == "box"
    scene.remove(box)
    assert scene.counts.meshes == scene.counts.materials == 0


def test_a_copy_is_independent_and_takes_the_handles_of_its_source():
    scene, box = box_scene()
    copy = scene.copy()
    copy[box].pose = moved(z=1)
    assert (centre(scene), centre(copy)) == pytest.approx((3, 2))


def test_a_material_keeps_all_of_its_fields():
    texture = ts.Texture(np.full((2, 2, 3), 128), wrap_u="clamp")
    material = ts.Material(base_color=[0.1, 0.2, 0.3], clearcoat=0.7, normal_map=ts.Map(texture, scale=(2, 3)))
    assert box_scene(material=material)[1].material == material


def test_the_top_of_a_texture_is_at_v_0_and_trimesh_has_it_at_1():
    image = np.uint8([[(255, 0, 0)]] * 8 + [[(0, 0, 255)]] * 8)
    vertices, faces, uv = [(-1, -1, 0), (1, -1, 0), (0, 1, 0)], [(0, 1, 2)], [(0.5, 0.25)] * 3
    scene = ts.Scene()
    scene.add(ts.Mesh(vertices, faces, uv=uv), material=ts.Material(base_color_map=ts.Texture(image)))
    assert np.allclose(centre(scene, "base_color"), (1, 0, 0, 1))
    visual = trimesh.visual.TextureVisuals(uv=uv, image=Image.fromarray(image))
    assert np.allclose(centre(trimesh.Trimesh(vertices, faces, visual=visual), "base_color"), (0, 0, 1, 1))


def test_the_objects_of_trimesh_keep_their_poses_and_colours():
    box = trimesh.creation.box((2, 2, 2))
    box.visual.face_colors = [255, 188, 0, 255]
    assert np.allclose(centre(box, "base_color"), (1, 0.5, 0, 1), atol=0.01)
    graph = trimesh.Scene()
    graph.add_geometry(box, transform=moved(z=-1))
    assert centre(graph) == pytest.approx(4)
    assert centre(trimesh.PointCloud([(0, 0, 1)], colors=[(0, 255, 0, 255)]), "rgb").tolist() == [0, 255, 0]


def test_a_file_gives_the_same_depth_through_trimesh():
    scene = ts.load(STILL_LIFE)
    sources = scene, trimesh.load(STILL_LIFE)
    ours, theirs = (ts.render(s, scene.cameras[0], size=(96, 64), outputs="depth").depth for s in sources)
    assert np.isclose(ours, theirs, rtol=1e-4).mean() > 0.995


def test_an_animation_moves_an_object():
    numbers = np.float32([-1, -1, 0, 1, -1, 0, 0, 1, 0, 0, 2, 0, 0, 0, 0, 0, 1])
    parts = [(0, 3, "VEC3", {"min": [-1, -1, 0], "max": [1, 1, 0]}), (36, 2, "SCALAR", {}), (44, 2, "VEC3", {})]
    channel = {"sampler": 0, "target": {"node": 0, "path": "translation"}}
    gltf = {
        "asset": {"version": "2.0"},
        "buffers": [{"uri": "data.bin", "byteLength": 68}],
        "bufferViews": [{"buffer": 0, "byteLength": 68}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "byteOffset": offset, "count": count, "type": kind, **more}
            for offset, count, kind, more in parts
        ],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "nodes": [{"mesh": 0}],
        "scenes": [{"nodes": [0]}],
        "animations": [{"name": "rise", "samplers": [{"input": 1, "output": 2}], "channels": [channel]}],
    }
    scene = ts.Scene()
    item = scene.add(ts.load(json.dumps(gltf).encode(), files={"data.bin": numbers.tobytes()}))
    assert item.animations == [("rise", 2)]
    item.animate("rise", 1)
    assert centre(scene) == pytest.approx(3.5)
    unpickled = pickle.loads(pickle.dumps(scene))
    unpickled.animate(0, 2)
    assert centre(unpickled) == pytest.approx(3)


def test_a_calibrated_camera_projects_like_opencv():
    extrinsics = trimesh.transformations.euler_matrix(0.1, 0.2, 0.3) @ moved(0.1, 0.2, 3)
    camera = ts.Camera.opencv(K, extrinsics, distortion=[0.1, 0, 0, 0])
    point = np.array([0.3, -0.4, 0.5])
    local = extrinsics[:3, :3] @ point + extrinsics[:3, 3]
    xy = local[:2] / local[2]
    expected = K[:2] @ [*xy * (1 + 0.1 * xy @ xy), 1] + 0.5
    assert np.allclose(camera.project(point, (640, 480)), [*expected, local[2]])
    assert np.allclose(camera.unproject([*expected, local[2]], (640, 480)), point)
    assert np.allclose(camera.intrinsics((640, 480)), K) and np.allclose(camera.extrinsics, extrinsics)


@pytest.mark.parametrize(
    "camera",
    [
        ts.Camera.orthographic(moved(z=4), 4),
        ts.Camera.equirectangular(moved(z=4)),
        ts.Camera.fisheye([[10, 0, 16], [0, 10, 16], [0, 0, 1]], moved(z=4)),
        ts.Camera.opengl([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, -1, -2], [0, 0, -1, 0]], moved(z=-4)),
        ts.Camera.perspective(ts.look_at((4, 0, 0), (0, 0, 0), up="z")),
    ],
)
def test_each_kind_of_camera_sees_the_cube_before_and_after_pickling(camera):
    for each in (camera, pickle.loads(pickle.dumps(camera))):
        assert ts.render(box_scene()[0], each, size=(33, 33), outputs="depth").depth[16, 16] == pytest.approx(3, 1e-4)


def test_rays_and_picking():
    (scene, box), renderer = box_scene(label=2), ts.Renderer()
    directions = [[(0, 0, -2), (0, 1, 0)]]
    hits = renderer.intersect(scene, (0.1, 0.2, 5), directions, outputs=("distances", "labels", "normals"))
    assert hits.distances.tolist() == [[4, 0]] and hits.labels.tolist() == [[2, 0]]
    assert renderer.occluded(scene, (0.1, 0.2, 5), (0, 0, -1), max_distance=[3, 5]).tolist() == [False, True]
    hit = renderer.pick(scene, front_camera(), 16, 16, size=(33, 33))
    assert hit.instance.object == box and np.allclose(hit.position, (0, 0, 1), atol=1e-5)
    assert renderer.pick(scene, front_camera(), 0, 0, size=(33, 33)) is None


def test_annotations_have_the_hidden_part():
    scene, box = box_scene()
    scene.add(ts.Mesh.box(2, 4, 0.1), pose=moved(1, 0, 2))
    seen = ts.Renderer().annotate(scene, ts.Camera.orthographic(moved(z=4), 4), size=(32, 32))[0]
    assert (seen.object, seen.amodal_box, seen.visible_box) == (box, (8, 8, 16, 16), (8, 8, 8, 16))
    assert (seen.visible_fraction, seen.visible_mask.sum(), seen.amodal_mask[8:24, 8:24].all()) == (0.5, 128, True)


def test_the_predictor_hides_a_box_behind_the_cube():
    depth = ts.render(box_scene()[0], front_camera(), size=(128, 128), outputs="depth").depth
    boxes = [[(-0.1, -0.1, z), (0.1, 0.1, z + 0.1)] for z in (-3, 2)]
    assert ts.OcclusionPredictor().visible(depth, front_camera(), front_camera(), boxes).tolist() == [False, True]


def test_loading_reports_limits_missing_files_and_warnings(tmp_path):
    with pytest.raises(OSError, match=r"still-life\.glb.*limit"):
        ts.load(STILL_LIFE, limits=ts.LoadLimits(triangles=10))
    with pytest.raises(FileNotFoundError, match=r"nothing\.ply"):
        ts.load(tmp_path / "nothing.ply")
    (tmp_path / "a.obj").write_bytes(b"mtllib gone.mtl\n" + TRIANGLE)
    with pytest.warns(ts.FileWarning, match=r"gone\.mtl") as caught:
        assert ts.load(tmp_path / "a.obj").counts.triangles == 1
    assert caught[0].filename == __file__
    with pytest.raises(OSError, match=r"gone\.mtl"):
        ts.load(tmp_path / "a.obj", strict=True)


def test_saved_images_read_back(tmp_path):
    frame = ts.render(box_scene()[0], front_camera(), size=(32, 32), outputs=("rgb", "depth", "linear"))
    for name, image in {"c.png": frame.rgb, "d.npy": frame.depth, "d.png": ts.to_16_bits(frame.depth)}.items():
        ts.save(image, tmp_path / name)
    assert np.array_equal(Image.open(tmp_path / "c.png"), frame.rgb)
    assert np.array_equal(np.load(tmp_path / "d.npy"), frame.depth)
    assert Image.open(tmp_path / "d.png").getpixel((16, 16)) == 3000
    ts.save(frame.linear, tmp_path / "l.exr")
    assert np.allclose(ts.load_environment(tmp_path / "l.exr").pixels, frame.linear, atol=1e-3)
    assert ts.compare(np.zeros((4, 4, 3), int), np.full((4, 4, 3), 51)).psnr == pytest.approx(13.98, abs=0.01)
