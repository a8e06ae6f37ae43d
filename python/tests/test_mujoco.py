"""The behaviour of `tessera.mujoco` that one picture does not show. It needs no OpenGL."""

import copy
import pickle

import mujoco
import numpy as np
import pytest

from support import run_code
from tessera.mujoco import BatchRenderer, Renderer

XML = """<mujoco>
  <visual><headlight ambient="1 1 1" diffuse="0 0 0" specular="0 0 0"/></visual>
  <asset>
    <texture name="green" type="2d" builtin="flat" rgb1="0 1 0" width="4" height="4"/>
    <material name="green" texture="green"/>
  </asset>
  <worldbody>
    <light pos="1 1 4" diffuse="0 0 0"/>
    <camera name="top" pos="0 0 4"/>
    <camera name="side" pos="0 -4 1" euler="90 0 0"/>
    <geom type="plane" size="0 0 1"/>
    <body><joint type="slide"/><geom name="box" type="box" size=".5 .5 .5" pos="0 0 .5" rgba="1 0 0 1"/></body>
  </worldbody>
</mujoco>"""
OUTPUTS = "rgb", "depth", "segmentation"
BOX = [1, mujoco.mjtObj.mjOBJ_GEOM.value]


def world(model, height=0):
    data = mujoco.MjData(model)
    data.qpos[0] = height
    mujoco.mj_forward(model, data)
    return data


def single_view(renderer, data, camera):
    renderer.update_scene(data, camera)
    rgb = renderer.render()
    renderer.enable_depth_rendering()
    depth = renderer.render()
    renderer.enable_segmentation_rendering()
    segmentation = renderer.render()
    renderer.disable_segmentation_rendering()
    return rgb, depth, segmentation


def centre(renderer, data):
    rgb, depth, segmentation = (image[16, 16].tolist() for image in single_view(renderer, data, "top"))
    return rgb, round(depth, 3), segmentation


@pytest.fixture
def model():
    return mujoco.MjModel.from_xml_string(XML)


def test_changes_to_the_model_and_the_state_show_in_the_next_image(model):
    renderer = Renderer(model, 33, 33)
    assert centre(renderer, world(model)) == ([255, 0, 0], 3, BOX)
    model.geom_rgba[1] = 0, 0.4, 1, 1
    assert centre(renderer, world(model, 1)) == ([0, 102, 255], 2, BOX)
    model.geom_size[1, 2] = 1
    model.geom_matid[1] = 0
    assert centre(renderer, world(model)) == ([0, 102, 0], 2.5, BOX)
    model.mat_texid[:] = -1
    model.vis.headlight.ambient = 0.5, 0.5, 0.5
    assert centre(renderer, world(model))[0] == pytest.approx([0, 51, 128], abs=1)
    model.geom_group[1] = 4
    assert centre(renderer, world(model))[1:] == (4, [0, BOX[1]])


@pytest.mark.parametrize("alpha", [1, 0.3])
@pytest.mark.parametrize("outputs", [OUTPUTS, ("depth",), ("segmentation", "rgb")])
def test_a_batch_equals_single_views(model, alpha, outputs):
    model.geom_rgba[1, 3] = alpha
    model.light_diffuse[0] = 0.5
    datas, cameras = [world(model, height) for height in (0, 1, -0.7)], ("top", 1, -1)
    seen = BatchRenderer(model, 24, 32, cameras).render(datas, outputs)
    assert seen.keys() == list(outputs)
    for index, place in np.ndindex(3, 3):
        expected = dict(zip(OUTPUTS, single_view(Renderer(model, 24, 32), datas[index], cameras[place]), strict=True))
        assert all(np.array_equal(seen[name][index, place], expected[name]) for name in outputs)


def test_each_world_of_a_batch_has_its_own_model_and_markers(model):
    dim = copy.copy(model)
    dim.geom_rgba[1], dim.vis.headlight.ambient = (0, 0, 1, 1), (0.4, 0.4, 0.4)

    def mark(scene, index):
        if index == 2:
            pose = np.array([0, 0, 2.0]), np.eye(3).ravel()
            mujoco.mjv_initGeom(scene.geoms[scene.ngeom], 6, np.full(3, 0.5), *pose, np.float32([1, 1, 0, 1]))
            scene.ngeom += 1

    seen = BatchRenderer(model, 9, 9, "top").render([world(model), world(dim), world(model)], OUTPUTS, on_scene=mark)
    assert seen.rgb[:, 0, 4, 4].tolist() == [[255, 0, 0], [0, 0, 102], [255, 255, 0]]
    assert np.allclose(seen.depth[:, 0, 4, 4], [3, 3, 1.5])


def test_a_world_that_has_diverged_does_not_fail_its_batch():
    riders = '<light/><camera name="rider" pos="0 0 3"/><geom name="box"'
    model = mujoco.MjModel.from_xml_string(XML.replace('<geom name="box"', riders))
    lost = world(model)
    lost.qpos[:] = np.nan
    for step in (mujoco.mj_kinematics, mujoco.mj_comPos, mujoco.mj_camlight):
        step(model, lost)
    seen = BatchRenderer(model, 9, 9, ("top", "rider")).render([lost, world(model)], OUTPUTS)
    assert seen.segmentation[:, :, 4, 4, 0].tolist() == [[0, -1], [1, 1]]


def test_a_light_that_is_left_out_does_not_disturb_a_later_one_on_a_textured_floor():
    model = mujoco.MjModel.from_xml_string(XML.replace("<light ", "<light/><light "))
    model.geom_matid[0], data = 0, world(model)
    data.light_xpos[0] = np.nan
    assert single_view(Renderer(model, 33, 33), data, "top")[0][0, 0].tolist() == [0, 255, 0]


def test_an_empty_batch_has_its_shape(model):
    assert BatchRenderer(model, 4, 6, "top").render([], OUTPUTS).segmentation.shape == (0, 1, 4, 6, 2)


def test_random_sizes_do_not_pile_up_materials(model, monkeypatch):
    monkeypatch.setattr("tessera.mujoco._mirror._MAX_SPARE_ASSETS", 8)
    model.geom_matid[1], model.mat_texuniform[0], model.geom_rgba[1] = 0, 1, 1
    renderer = Renderer(model, 33, 33)
    for model.geom_size[1, 0] in np.linspace(0.2, 1, 40):
        assert centre(renderer, world(model)) == ([0, 255, 0], 3, BOX)
    assert len(renderer._mirror._library) < 16


def test_out_gets_the_image_whatever_its_dtype(model):
    renderer = Renderer(model, 8, 8)
    renderer.update_scene(world(model), "top")
    for out in (np.zeros((8, 8, 3), np.uint8), np.zeros((8, 16, 3))[:, ::2]):
        assert renderer.render(out=out) is out and np.array_equal(out, renderer.render())


@pytest.mark.parametrize("camera", ["top", -1])
def test_the_image_is_black_before_the_first_step_as_in_mujoco(model, camera):
    model.light_diffuse[0] = 1
    assert not single_view(Renderer(model, 8, 8), mujoco.MjData(model), camera)[0].any()


def test_pickled_renderers_give_the_same_image(model):
    renderer = Renderer(model, 8, 8)
    expected = single_view(renderer, world(model), "side")[0]
    assert np.array_equal(single_view(pickle.loads(pickle.dumps(renderer)), world(model), "side")[0], expected)
    batch = BatchRenderer(model, 8, 8, "side")
    assert np.array_equal(pickle.loads(pickle.dumps(batch)).render([world(model)]).rgb[0, 0], expected)


@pytest.mark.skipif(not hasattr(mujoco.MjModel, "cam_distortion"), reason="older versions have no distortion")
def test_a_fisheye_camera_is_equidistant():
    lens = 'name="top" projection="fisheye" resolution="33 33" sensorsize="1 1" focalpixel="16 16"'
    model = mujoco.MjModel.from_xml_string(XML.replace('name="top"', lens))
    depth = single_view(Renderer(model, 33, 33), world(model), "top")[1]
    assert depth[16, 28] == pytest.approx(4 / np.cos(12 / 16), 1e-3)


@pytest.mark.skipif(not hasattr(mujoco, "mjtLightType"), reason="older versions have no point lights")
def test_a_point_light_has_the_attenuation_of_the_model():
    light = 'type="point" pos="0 0 3" diffuse="1 1 1" specular="0 0 0" attenuation="0 0 1"'
    model = mujoco.MjModel.from_xml_string(XML.replace('pos="1 1 4" diffuse="0 0 0"', light))
    model.vis.headlight.active = 0
    assert centre(Renderer(model, 33, 33), world(model))[0] == [64, 0, 0]


def test_mistakes_get_clear_errors(model):
    renderer = Renderer(model)
    with pytest.raises(RuntimeError, match="update_scene"):
        renderer.render()
    with pytest.raises(ValueError, match=r"wrist.*top"):
        renderer.update_scene(world(model), "wrist")
    with pytest.raises(ValueError, match="renderer's model"):
        renderer.update_scene(mujoco.MjData(mujoco.MjModel.from_xml_string("<mujoco/>")))
    renderer.update_scene(world(model))
    renderer.scene.flags[mujoco.mjtRndFlag.mjRND_WIREFRAME] = 1
    with pytest.raises(NotImplementedError, match="WIREFRAME"):
        renderer.render()
    renderer.close()
    with pytest.raises(RuntimeError, match="close"):
        renderer.render()
    with pytest.raises(ValueError, match=r"outputs.*normals"):
        BatchRenderer(model).render([], "normals")


def test_it_works_without_opengl():
    code = """
        from test_mujoco import *
        model = mujoco.MjModel.from_xml_string(XML)
        print(centre(Renderer(model, 33, 33), world(model))[0], "OpenGL" in sys.modules)
        """
    assert run_code(code, MUJOCO_GL="disable") == "[255, 0, 0] False\n"
