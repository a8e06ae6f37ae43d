"""The behaviour of `tessera.pyrender` that one picture does not show. It needs no OpenGL."""

import copy
import pickle

import numpy as np
import pytest
import trimesh

import tessera.pyrender as pyrender
from support import moved, run_code
from tessera.pyrender import RenderFlags


class WeakPerspectiveCamera(pyrender.Camera):
    """Code for human pose defines such cameras. The volume reaches from 1 behind the eye to 1 in front of it."""

    def get_projection_matrix(self, width=None, height=None):
        return np.diag([0.5, 0.5, -1, 1])


@pytest.fixture
def stage():
    """Returns a function that renders, a scene with ambient light alone, and the node of its cube from -1 to 1."""
    scene = pyrender.Scene(ambient_light=1.0, bg_color=[0, 0, 255])
    red = pyrender.MetallicRoughnessMaterial(baseColorFactor=[1.0, 0, 0])
    cube = scene.add(pyrender.Mesh.from_trimesh(trimesh.creation.box((2, 2, 2)), red), name="cube")
    scene.add(pyrender.PerspectiveCamera(1), pose=moved(z=4))
    renderer = pyrender.OffscreenRenderer(33, 33)

    def centre(flags=0, **options):
        color, depth = renderer.render(scene, flags, **options)
        return color[16, 16].tolist(), round(float(depth[16, 16]), 3)

    return centre, scene, cube


def test_each_kind_of_edit_shows_in_the_next_frame(stage):
    centre, scene, cube = stage
    primitive = cube.mesh.primitives[0]
    assert centre() == ([255, 0, 0], 3)
    primitive.material.baseColorFactor[1] = 1
    cube.translation = [0, 0, 1]
    assert centre() == ([255, 255, 0], 2)
    primitive.positions = primitive.positions / 2
    primitive.texcoord_0 = np.zeros((8, 2))
    primitive.material.baseColorTexture = np.uint8([[(0, 255, 255)]])
    assert centre() == ([0, 255, 0], 2.5)
    primitive.material.baseColorTexture.source = np.uint8([[(255, 0, 255)]])
    primitive.poses = [moved(9), moved(z=-1)]
    assert centre() == ([255, 0, 0], 3.5)
    cube.mesh.is_visible = False
    assert centre() == ([0, 0, 255], 0)
    cube.mesh.is_visible = True
    scene.ambient_light = None
    assert centre() == ([0, 0, 0], 3.5)
    lamp = scene.add(pyrender.DirectionalLight(intensity=100))
    assert centre()[0][0] == 255
    lamp.light.intensity = 0
    assert centre()[0] == [0, 0, 0]
    scene.remove_node(cube)
    assert centre() == ([0, 0, 255], 0)


def test_arrays_are_read_again_when_a_mesh_returns_to_the_scene(stage):
    centre, scene, cube = stage
    cube.translation[2] = 1
    assert centre()[1] == 2
    cube.mesh.primitives[0].positions[:] /= 2
    scene.mesh_nodes.clear()
    assert centre()[1] == 0 and not scene.has_node(cube)
    scene.add_node(cube)
    assert centre()[1] == 2.5


def test_segmentation_follows_its_map_from_frame_to_frame(stage):
    centre, scene, cube = stage
    front = scene.add(cube.mesh, pose=moved(z=1))
    assert centre(RenderFlags.SEG, seg_node_map={cube: (1, 2, 3), front: 9}) == ([9, 9, 9], 2)
    assert centre(RenderFlags.SEG | RenderFlags.RGBA, seg_node_map={cube: (1, 2, 3)}) == ([1, 2, 3, 255], 3)
    assert centre(RenderFlags.SEG) == ([0, 0, 0], 0)


def test_orthographic_depth_is_a_distance(stage):
    centre, scene, cube = stage
    scene.main_camera_node = scene.add(pyrender.OrthographicCamera(2, 2), pose=moved(z=5))
    assert centre()[1] == 4
    scene.main_camera_node = scene.add(WeakPerspectiveCamera())
    cube.scale = [0.25] * 3
    assert centre()[1] == 0.75


def test_the_graph_answers_queries(stage):
    _, scene, cube = stage
    cube.scale = [2, 2, 2]
    child = scene.add(pyrender.SpotLight(name="lamp"), pose=moved(1), parent_name="cube")
    assert np.allclose(scene.get_pose(child)[:3, 3], (2, 0, 0))
    assert scene.get_nodes(obj_name="lamp") == scene.spot_light_nodes == {child} and scene.meshes == {cube.mesh}
    assert np.allclose(scene.bounds, [[-2] * 3, [2] * 3]) and scene.scale == pytest.approx(4 * 3**0.5)
    scene.remove_node(cube)
    assert not scene.has_node(child) and scene.nodes == scene.camera_nodes


@pytest.mark.parametrize("seed", range(20))
def test_a_matrix_and_its_parts_agree(seed):
    random = np.random.default_rng(seed)
    quaternion = random.normal(size=4) * (1, 1, 1, seed % 4)
    quaternion *= np.copysign(1 / np.linalg.norm(quaternion), quaternion[3])
    scale, translation = random.uniform(0.5, 2, (2, 3))
    matrix = moved(*translation) @ trimesh.transformations.quaternion_matrix(np.roll(quaternion, 1)) * [*scale, 1]
    assert np.allclose(pyrender.Node(rotation=quaternion, scale=scale, translation=translation).matrix, matrix)
    node = pyrender.Node(matrix=matrix)
    assert abs(node.rotation @ quaternion) == pytest.approx(1) and np.allclose(node.scale, scale)


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_scene_that_was_rendered_can_be_copied(stage, duplicate):
    renderer = pyrender.OffscreenRenderer(20, 10)
    expected = renderer.render(stage[1])[0]
    assert np.array_equal(duplicate(renderer).render(duplicate(stage[1]))[0], expected)


def test_what_is_not_supported_says_so(stage):
    centre, scene, _ = stage
    for call in (lambda: pyrender.Viewer(scene), pyrender.Renderer, lambda: centre(RenderFlags.FACE_NORMALS)):
        with pytest.raises(NotImplementedError, match=r"tessera\.pyrender"):
            call()
    scene.remove_node(scene.main_camera_node)
    with pytest.raises(ValueError, match="no camera"):
        centre()


def test_it_imports_neither_opengl_nor_trimesh():
    code = "import tessera.pyrender; print({'OpenGL', 'trimesh', 'PIL', 'mujoco'} & set(sys.modules))"
    assert run_code(code) == "set()\n"
