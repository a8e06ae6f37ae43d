"""Outputs, batches and settings. Expected values come from the geometry of a cube from -1 to 1."""

import array
import threading
import time

import numpy as np
import pytest

import tessera as ts
from support import STILL_LIFE, box_scene, front_camera, moved

SMALL = {"size": (32, 32)}
LAYOUTS = {
    **dict.fromkeys(["rgba", "sampled"], ((4,), np.uint8)),
    **dict.fromkeys(["linear", "base_color", "guide_albedo"], ((4,), np.float32)),
    **dict.fromkeys(["depth", "warped_depth"], ((), np.float32)),
    **dict.fromkeys(["normals", "shading_normals", "guide_normals"], ((3,), np.float32)),
    **dict.fromkeys(["instance_ids", "triangle_ids", "labels"], ((), np.int32)),
    **dict.fromkeys(["motion", "uv"], ((2,), np.float32)),
    "rgb": ((3,), np.uint8),
    "positions": ((3,), np.float64),
}


class DLPackOnly:
    """A tensor of a library that NumPy does not know."""

    def __init__(self, values):
        self._values = values

    def __dlpack__(self, **options):
        return self._values.__dlpack__(**options)

    def __dlpack_device__(self):
        return self._values.__dlpack_device__()


def test_one_line_renders_a_file():
    rgb = ts.render(STILL_LIFE).rgb
    assert (rgb.shape, rgb.dtype) == ((720, 1280, 3), np.uint8)
    assert rgb.std() > 10


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_output_has_its_layout_and_belongs_to_the_caller(name):
    assert set(LAYOUTS) == set(ts.Images.__annotations__)
    scene, renderer = box_scene()[0], ts.Renderer()
    settings = {"size": (30, 20), "mode": "path" if name.startswith("guide") else "raster", "samples": 1}
    first, second = (renderer.render(scene, front_camera(), outputs=name, **settings)[name] for _ in range(2))
    assert (first.shape, first.dtype) == ((20, 30, *LAYOUTS[name][0]), LAYOUTS[name][1])
    assert first.flags.c_contiguous and first.flags.writeable and not np.shares_memory(first, second)
    assert ts.preview(first, name).shape[:2] == (20, 30)


@pytest.mark.parametrize("simd", ["scalar", "sse4", "avx2", "avx512"])
@pytest.mark.parametrize("mode", ["raster", "hybrid", "ray", "path"])
def test_data_outputs_describe_the_front_face(mode, simd):
    scene, box = box_scene(label=5)
    outputs = "depth", "labels", "instance_ids", "normals", "positions"
    frame = ts.Renderer(simd=simd).render(scene, front_camera(), mode=mode, samples=1, outputs=outputs, **SMALL)
    inside = np.pad(np.ones((22, 22), bool), 5)
    assert np.array_equal(frame.labels, inside * 5)
    assert np.allclose(frame.depth, inside * 3, atol=1e-5)
    assert scene.instance(frame.instance_ids[16, 16]).object == box
    assert np.allclose(frame.normals[inside], (0, 0, 1), atol=1e-4)
    assert np.allclose(frame.positions[5, 5], (-10.5 * 3 / 32, 10.5 * 3 / 32, 1), atol=1e-3)


def test_a_light_and_a_material_give_the_radiance_of_a_diffuse_surface():
    scene, _ = box_scene(material=ts.Material(base_color=(0.8, 0.4, 0.2), specular=0))
    light = scene.add(ts.PointLight(position=(0, 0, 3), intensity=4 * np.pi))
    light.intensity /= 2
    frame = ts.render(scene, front_camera(), size=(33, 33), outputs="linear", ambient=(0.1, 0.1, 0.1))
    assert np.allclose(frame.linear[16, 16], (0.48, 0.24, 0.12, 1), rtol=0.01)


def test_an_environment_lights_and_shows():
    sky = ts.Environment(np.full((4, 8, 3), 0.25), strength=2)
    frame = ts.render(box_scene()[0], front_camera(), environment=sky, background="environment", outputs="linear")
    assert np.allclose(frame.linear[[0, 360], [0, 640], :3], 0.5, rtol=0.03)


def test_backgrounds():
    def corner(**settings):
        return ts.render(ts.Scene(), front_camera(), outputs="rgba", **SMALL, **settings).rgba[0, 0].tolist()

    assert corner(background=(255, 128, 0)) == corner(background=(1.0, 0.5, 0.0)) == [255, 128, 0, 255]
    assert corner(background="transparent")[3] == 0
    assert corner(background_image=np.full((5, 5, 3), (9, 8, 7))) == [9, 8, 7, 255]


@pytest.mark.parametrize("wrap", [lambda values: values, memoryview, DLPackOnly])
def test_out_is_written_in_place(wrap):
    depth = np.full((32, 32), -1, np.float32)
    frame = ts.render(box_scene()[0], front_camera(), out={"depth": wrap(depth)}, **SMALL)
    assert np.shares_memory(frame.depth, depth) and frame.keys() == ["depth"]
    assert (depth[0, 0], depth[16, 16]) == (0, pytest.approx(3))


@pytest.mark.parametrize(
    "convert",
    [
        lambda values: values.tolist(),
        lambda values: values.astype(">f8"),
        lambda values: values.astype(np.int8),
        lambda values: np.asfortranarray(values, np.float16),
        lambda values: np.repeat(values[::-1], 2, axis=0)[::-2],
        lambda values: memoryview(array.array("d", values.ravel())).cast("B").cast("d", values.shape),
        DLPackOnly,
    ],
)
def test_inputs_may_have_any_real_dtype_and_stride(convert):
    vertices, faces = np.array([(-1, -1, 0), (1, -1, 0), (0, 1, 0)]), np.array([(0, 1, 2)])
    scene = ts.Scene()
    scene.add(ts.Mesh(convert(vertices), convert(faces)), pose=convert(moved(z=2)))
    assert ts.render(scene, front_camera(), outputs="depth", **SMALL).depth[16, 16] == pytest.approx(2)


def test_a_batch_equals_its_single_views_and_leaves_the_scene_alone():
    (scene, box), renderer = box_scene(), ts.Renderer()
    poses, cameras = [moved(x) for x in (-1, 0, 1)], [front_camera(distance) for distance in (4, 5, 6)]
    depth = np.zeros((3, 32, 32), np.float32)
    batch = renderer.render_batch(scene, cameras, poses={box: poses}, outputs="rgb", out={"depth": depth}, **SMALL)
    assert np.array_equal(box.pose, np.eye(4)) and len(batch.stats) == 3
    for index, (box.pose, camera) in enumerate(zip(poses, cameras, strict=True)):
        frame = renderer.render(scene, camera, outputs=("rgb", "depth"), **SMALL)
        assert np.array_equal(frame.rgb, batch.rgb[index]) and np.array_equal(frame.depth, depth[index])
    assert renderer.render_batch([], front_camera(), **SMALL).rgb.shape == (0, 32, 32, 3)


def test_motion_is_relative_to_the_previous_frame_or_to_a_moment():
    (scene, box), renderer, camera = box_scene(), ts.Renderer(), front_camera()
    before = scene.copy()
    renderer.render(scene, camera, outputs="motion", **SMALL)
    box.pose = moved(0.3)
    assert np.allclose(renderer.render(scene, camera, outputs="motion", **SMALL).motion[16, 16], (3.2, 0), atol=1e-2)
    frame = ts.render(scene, camera, outputs="motion", motion_since=ts.Moment([camera], before), **SMALL)
    assert np.allclose(frame.motion[16, 16], (3.2, 0), atol=1e-2)


def test_a_submitted_frame_shows_the_scene_as_it_was():
    scene, box = box_scene()
    future = ts.Renderer().submit(scene, front_camera(), outputs="depth", **SMALL)
    scene.remove(box)
    assert future.result().depth[16, 16] == pytest.approx(3) and future.done()


def test_refining_adds_samples():
    renderer = ts.Renderer()
    renderer.render(box_scene()[0], front_camera(), mode="path", samples=2, **SMALL)
    assert renderer.refine(20).stats.path_samples == 22


def test_path_tracing_denoises_stops_early_and_has_guides():
    def render(**settings):
        return ts.render(box_scene()[0], front_camera(), mode="path", **{**SMALL, **settings})

    converged = render(samples=256).rgb.astype(float)
    raw, filtered, best = (
        np.square(render(samples=4, denoise=method).rgb - converged).mean() for method in (False, "filter", True)
    )
    assert max(filtered, best) < raw / 2
    assert render(time_budget=1e-9).stats.path_samples == 4
    assert render(noise_target=0.5, firefly_clamp=10).stats.path_samples == 16
    assert render(max_depth=0, samples=1).rgb[16, 16].max() == 0
    frame = render(samples=1, outputs=("guide_albedo", "guide_normals"))
    assert np.allclose(frame.guide_normals[16, 16], (0, 0, 1), atol=1e-3)
    assert frame.guide_albedo.shape == (*converged.shape[:2], 4)
    with pytest.raises(ValueError, match="filter"):
        render(denoise="best")


def test_a_custom_shader_gets_arrays_and_its_errors_arrive():
    scene = box_scene()[0]
    frame = ts.render(scene, front_camera(), shader=lambda g: g.normals * g.depth[:, None], outputs="linear", **SMALL)
    assert np.allclose(frame.linear[16, 16], (0, 0, 3, 1), atol=1e-3)
    with pytest.raises(ZeroDivisionError):
        ts.render(scene, front_camera(), shader=lambda _: 1 / 0, **SMALL)


@pytest.mark.parametrize(
    "effect",
    [
        {"ground": True},
        {"bloom": ts.Bloom(strength=1, threshold=0.1)},
        {"depth_of_field": ts.DepthOfField(aperture=1, focus=1)},
        {"mode": "hybrid"},
        {"msaa": 1},
        {"lod": 8},
        {"shading": "unlit"},
        {"tone_map": "aces"},
        {"exposure": 0.1},
        {"up": "z"},
    ],
)
def test_each_effect_changes_the_picture(effect):
    scene = ts.Scene()
    scene.add(ts.Mesh.sphere(1, 64), material=ts.Material(base_color=(0.4, 0.4, 0.4)))
    scene.add(ts.Mesh.box(), pose=moved(1, 1, 0))
    plain, changed = (ts.render(scene, size=(64, 64), background=(1.0, 1, 1), **s).rgb for s in ({}, effect))
    assert ts.compare(plain, changed, tolerance=3).differing_share > 0.002


def test_approximations_report_their_savings():
    scene, renderer = box_scene()[0], ts.Renderer()
    scene.add(ts.DirectionalLight(direction=(0, -1, -1)))
    assert renderer.render(scene, mode="ray", selective=True, size=(256, 256)).stats.pixels_interpolated > 1000
    for step in range(3):
        frame = renderer.render(scene, front_camera(4 + step / 100), mode="hybrid", reuse=True, size=(256, 256))
    assert frame.stats.pixels_reused > 1000


def test_the_balancer_goes_down_its_ladder_when_frames_are_late():
    balancer = ts.Balancer(ts.quality_ladder(mode="hybrid", **SMALL), target_ms=10)
    for _ in range(50):
        balancer.report(100)
    assert balancer.rung > 0
    assert ts.render(box_scene()[0], **balancer.settings).rgb.shape == (32, 32, 3)


def test_a_timeout_and_a_token_stop_a_long_frame():
    endless = {"mode": "path", "samples": 2**20}
    with pytest.raises(TimeoutError):
        ts.render(box_scene()[0], timeout=0.05, **endless)
    token = ts.StopToken()
    # The other thread can run only if the GIL is released.
    threading.Thread(target=lambda: (time.sleep(0.05), token.stop())).start()
    with pytest.raises(ts.Cancelled):
        ts.render(box_scene()[0], stop=token, **endless)


def test_a_frame_shows_itself_in_a_notebook():
    frame = ts.render(box_scene()[0], **SMALL)
    assert np.array_equal(ts.load_image(frame._repr_png_())[..., :3], frame.rgb)
    with pytest.raises(AttributeError, match="add it to outputs"):
        _ = frame.depth
