"""Runs each program under `tessera.pyrender` and under pyrender, and compares the pictures."""

import numpy as np
import pytest
import trimesh
from PIL import Image

import tessera.pyrender
from support import equal_share, moved, psnr

np.infty = np.inf  # pyrender 0.1.45 predates NumPy 2.
import pyrender  # noqa: E402

FLAGS = tessera.pyrender.RenderFlags
TILT = trimesh.transformations.euler_matrix(-0.6, 0.4, 0)
ROWS, COLUMNS = np.mgrid[:64, :64]
GRADIENT = np.stack([COLUMNS * 4, ROWS * 4, 255 - ROWS * 2], axis=2).astype(np.uint8)
CORNERS = np.array([(-1, -1, 0), (1, -1, 0), (-1, 1, 0), (1, 1, 0)], float)
SEGMENT_COLORS = {"left": (200, 10, 90), "right": 77}
CASES = {}


def case(flags=0, min_psnr=36, min_equal=0.97):
    return lambda program: CASES.setdefault(program.__name__, (program, flags, min_psnr, min_equal))


def ball(radius=0.8):
    return trimesh.creation.icosphere(3, radius)


def lit_scene(pr, *meshes, camera=None, light=None, **options):
    scene = pr.Scene(**{"ambient_light": [0.1, 0.1, 0.1], "bg_color": [40, 60, 80]} | options)
    for mesh in meshes:
        scene.add(mesh)
    scene.add(camera or pr.PerspectiveCamera(0.8, znear=0.5), pose=moved(0.1, 0.05, 3))
    scene.add(light or pr.DirectionalLight(intensity=3), pose=TILT @ moved(z=3))
    return scene


def paint(pr, **fields):
    return pr.MetallicRoughnessMaterial(**{"metallicFactor": 0.1, "roughnessFactor": 0.6} | fields)


def square(pr, material=None, **fields):
    defaults = {"normals": [(0, 0, 1)] * 4, "texcoord_0": CORNERS[:, :2] * 0.75 + 0.5, "mode": pr.GLTF.TRIANGLE_STRIP}
    return pr.Mesh([pr.Primitive(CORNERS, material=material or paint(pr), **defaults | fields)])


@case()
def default_material(pr):
    return lit_scene(pr, pr.Mesh.from_trimesh(ball()))


@case()
def rough_metal_and_point_light(pr):
    metal = pr.MetallicRoughnessMaterial(baseColorFactor=[230, 180, 90], roughnessFactor=0.7)
    return lit_scene(pr, pr.Mesh.from_trimesh(ball(), metal), light=pr.PointLight([1.0, 0.8, 0.6], 15, range=0.1))


@case()
def spot_light(pr):
    return lit_scene(pr, square(pr), light=pr.SpotLight(intensity=20, innerConeAngle=0.1, outerConeAngle=0.3))


@case()
def vertex_colors(pr):
    mesh = ball()
    mesh.visual.vertex_colors = np.uint8(mesh.vertices * 150 + 128)
    return lit_scene(pr, pr.Mesh.from_trimesh(mesh))


@case()
def face_colors(pr):
    mesh = trimesh.creation.box(transform=TILT)
    mesh.visual.face_colors = np.uint8(mesh.face_normals * 120 + 128)
    return lit_scene(pr, pr.Mesh.from_trimesh(mesh, smooth=False))


@case()
def texture_of_trimesh(pr):
    mesh = trimesh.Trimesh(CORNERS, [(0, 1, 2), (2, 1, 3)])
    mesh.visual = trimesh.visual.TextureVisuals(uv=CORNERS[:, :2] / 2.1 + 0.5, image=Image.fromarray(GRADIENT))
    return lit_scene(pr, pr.Mesh.from_trimesh(mesh))


@case()
def sampler(pr):
    modes = pr.Sampler(magFilter=pr.GLTF.NEAREST, wrapS=pr.GLTF.MIRRORED_REPEAT, wrapT=pr.GLTF.CLAMP_TO_EDGE)
    texture = pr.Texture(source=GRADIENT[::4, ::4], source_channels="RGB", sampler=modes)
    return lit_scene(pr, square(pr, paint(pr, baseColorTexture=texture)))


@case()
def emission_and_roughness_maps(pr):
    material = paint(pr, baseColorFactor=[0.4] * 3, emissiveFactor=[0.7] * 3, metallicFactor=1.0, roughnessFactor=1.0)
    material.emissiveTexture, material.metallicRoughnessTexture = GRADIENT, GRADIENT // 2 + 120
    return lit_scene(pr, square(pr, material, texcoord_0=CORNERS[:, :2] / 2.1 + 0.5))


@case()
def normal_map(pr):
    bumps = np.stack([COLUMNS * 2 + 64, ROWS * 2 + 64, np.full_like(ROWS, 230)], axis=2).astype(np.uint8)
    return lit_scene(pr, square(pr, paint(pr, normalTexture=bumps), texcoord_0=CORNERS[:, :2] / 2.1 + 0.5))


@case()
def no_normals(pr):
    return lit_scene(pr, square(pr, normals=None, mode=pr.GLTF.TRIANGLE_FAN, indices=[0, 1, 3, 2]))


@case()
def points(pr):
    cloud = trimesh.creation.icosphere(6).vertices
    return lit_scene(pr, pr.Mesh.from_points(cloud, colors=cloud / 2 + 0.5))


@case(min_psnr=31)
def blending(pr):
    glass = paint(pr, baseColorFactor=[0.2, 0.9, 0.2, 0.3], alphaMode="BLEND")
    scene = lit_scene(pr, square(pr))
    scene.add(pr.Mesh.from_trimesh(ball(0.5), glass), pose=moved(0.5, 0, 0.7))
    return scene


@case()
def hierarchy_and_instances(pr):
    leaf = pr.Node(mesh=pr.Mesh.from_trimesh(ball(0.3), poses=[moved(x) for x in (-1, 0, 1)]), scale=[1, 2, 1])
    root = pr.Node(children=[leaf], rotation=[0, 0, 0.6, 0.8], translation=[0.2, 0, 0], scale=[0.8] * 3)
    scene = lit_scene(pr, pr.Mesh.from_trimesh(ball(), is_visible=False))
    scene.add_node(root)
    return scene


@case()
def intrinsics(pr):
    return lit_scene(pr, square(pr), camera=pr.IntrinsicsCamera(120, 100, 61.3, 70.6, znear=0.5))


@case(min_equal=0.5)  # pyrender's depth is wrong for this camera.
def orthographic(pr):
    return lit_scene(pr, pr.Mesh.from_trimesh(ball()), camera=pr.OrthographicCamera(9, 1.1))


@case()
def scaled_camera(pr):
    scene = lit_scene(pr, pr.Mesh.from_trimesh(ball()), light=pr.PointLight(intensity=15))
    scene.main_camera_node.scale = [2, 2, 2]
    return scene


@case(FLAGS.RGBA)
def translucent_background(pr):
    return lit_scene(pr, pr.Mesh.from_trimesh(ball()), bg_color=[1.0, 0.5, 0.0, 0.25])


@case(FLAGS.FLAT)
def flat(pr):
    material = paint(pr, baseColorTexture=GRADIENT, baseColorFactor=[0.9, 0.7, 1.0])
    colors = [(1.0, 0.2, 1), (1, 1, 0.1), (0.1, 1, 1), (1, 1, 1)]
    return lit_scene(pr, square(pr, material, color_0=colors, texcoord_0=CORNERS[:, :2] / 2.1 + 0.5))


@case(FLAGS.SKIP_CULL_FACES | FLAGS.FLAT)
def back_faces(pr):
    return lit_scene(pr, square(pr, indices=[1, 0, 3, 2]))


@case(FLAGS.SHADOWS_DIRECTIONAL, min_psnr=31)
def directional_shadows(pr):
    return lit_scene(pr, square(pr), pr.Mesh.from_trimesh(ball(0.3), poses=moved(0.2, 0.3, 0.5)))


@case(FLAGS.SHADOWS_DIRECTIONAL)
def shadows_of_another_kind_of_light(pr):
    blocker = pr.Mesh.from_trimesh(ball(0.3), poses=moved(0.2, 0.3, 0.5))
    return lit_scene(pr, square(pr), blocker, light=pr.SpotLight(intensity=20))


@case(FLAGS.SHADOWS_SPOT)
def spot_shadows(pr):
    return CASES["shadows_of_another_kind_of_light"][0](pr)


@case(FLAGS.ALL_WIREFRAME | FLAGS.FLAT, min_psnr=29, min_equal=0.96)
def wireframe(pr):
    return lit_scene(pr, square(pr))


@case(FLAGS.SEG, min_psnr=45)
def segmentation(pr):
    scene = lit_scene(pr)
    for index, name in enumerate(["left", "unmapped", "right"]):
        scene.add(pr.Mesh.from_trimesh(ball(0.6)), name=name, pose=moved(index * 0.7 - 0.7))
    return scene


def pictures(pr, name):
    program, flags, *_ = CASES[name]
    scene = program(pr)
    colors = {node: SEGMENT_COLORS[node.name] for node in scene.nodes if node.name in SEGMENT_COLORS}
    renderer = pr.OffscreenRenderer(160, 120, point_size=2)
    result = renderer.render(scene, flags, seg_node_map=colors)
    renderer.delete()
    return result


@pytest.mark.parametrize("name", CASES)
def test_pictures_match_those_of_pyrender(name):
    (color, depth), (their_color, their_depth) = pictures(tessera.pyrender, name), pictures(pyrender, name)
    assert (their_depth > 0).mean() > 0.01
    assert psnr(color, their_color) > CASES[name][2]
    assert equal_share(depth, their_depth, 0.01) > CASES[name][3]
