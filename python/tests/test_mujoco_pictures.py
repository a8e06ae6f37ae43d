"""Compares `tessera.mujoco` with MuJoCo's own renderer."""

import mujoco
import numpy as np
import pytest

import tessera.mujoco
from support import equal_share, psnr

GEOM = mujoco.mjtGeom
SIZE = {"height": 150, "width": 200}
ASSETS = """
<texture name="flat" type="2d" builtin="flat" width="64" height="64"/>
<texture name="cube" type="cube" builtin="flat" width="64" height="64"/>
<material name="flat" texture="flat" texrepeat="2 1"/>
<material name="uniform" texture="flat" texrepeat="2 3" texuniform="true"/>
<material name="cube" texture="cube"/>
<material name="uniform cube" texture="cube" texuniform="true"/>
<material name="glowing" texture="flat" emission=".5" rgba=".6 .6 .3 1"/>
<material name="shiny" specular="1" shininess=".3" rgba=".5 .2 .2 1"/>
<mesh name="wedge" vertex="-.4 -.3 -.3  .4 -.3 -.3  .4 .3 -.3  -.4 .3 -.3  0 -.2 .4  .1 .2 .3"/>
<mesh name="mapped" vertex="0 0 .5  -.4 -.4 0  .4 -.4 0  0 .4 0" face="0 1 2  0 2 3  0 3 1  1 3 2"
      texcoord=".5 .5  0 1  1 1  .5 0"/>
<hfield name="hills" nrow="3" ncol="4" size=".5 .4 .4 .2" elevation="0 1 2 1  2 4 1 0  1 0 3 2"/>
"""
SHAPES = """
<geom type="box" size=".4 .3 .2" pos="-1.6 .7 .4" euler="20 30 10"/>
<geom type="sphere" size=".4" pos="-.5 .7 .4" euler="0 30 0"/>
<geom type="ellipsoid" size=".5 .3 .2" pos=".5 .7 .4" euler="40 0 30"/>
<geom type="cylinder" size=".3 .4" pos="1.6 .7 .5" euler="50 20 0"/>
<geom type="capsule" size=".25 .3" pos="-1.6 -.6 .5" euler="0 60 20"/>
<geom type="mesh" mesh="wedge" pos="-.5 -.6 .4"/>
<geom type="mesh" mesh="mapped" material="flat" pos=".5 -.6 .2"/>
<geom type="hfield" hfield="hills" pos="1.5 -.6 .3" euler="0 0 25"/>
"""
CAMERA = '<camera name="main" pos="0 -3.2 3.2" euler="47 0 0" fovy="45"/>'
FLOOR = '<geom type="plane" size="2.4 1.6 .02" rgba=".5 .5 .6 1"/>'
SKY = '<texture type="skybox" builtin="flat" width="64" height="64"/>'
CEILING = '<geom type="box" size="4 4 .1" pos="0 0 4"/>'
OVEREXPOSED = (
    '<geom type="plane" size="2 2 .1" material="flat"/><light directional="true" pos="0 0 3" ambient=".6 .6 .6"/>'
)
DIM = '<headlight diffuse=".1 .1 .1" specular="0 0 0"/>'
SKIN = """<deformable><skin material="flat" vertex="-1 -1 0  1 -1 0  1 1 1  -1 1 0" face="0 1 2  0 2 3"
  texcoord="0 0  1 0  1 1  0 1"><bone body="b" bindpos="0 0 0" bindquat="1 0 0 0" vertid="0 1 2 3"
  vertweight="1 1 1 1"/></skin></deformable>"""


def model_of(world, *, geom="", assets="", visual="", rest="", camera=CAMERA):
    model = mujoco.MjModel.from_xml_string(f"""<mujoco>
        <statistic extent="4" center="0 0 0"/><visual><map zfar="10"/>{visual}</visual><asset>{ASSETS}{assets}</asset>
        <default><geom {geom}/></default><worldbody>{camera}{world}</worldbody>{rest}</mujoco>""")
    for index in range(model.ntex):  # No mirror image or other face of these textures looks like them.
        rows, columns = np.mgrid[: model.tex_height[index], : model.tex_width[index]]
        texels = np.stack([columns * 4, rows % 64 * 4, 250 - rows // 64 * 45], axis=2)
        model.tex_data[model.tex_adr[index] :][: texels.size] = texels.ravel()
    return model


def add_decorations(scene):
    rotation = np.zeros(9)
    mujoco.mju_quat2Mat(rotation, np.array([0.9, -0.1, 0.3, 0.3]))
    sizes = {
        "ARROW": (0.1, 0.1, 2),
        "ARROW1": (0.1, 0.1, 2),
        "ARROW2": (0.1, 0.1, 1),
        "PLANE": (0.3, 0.2, 1),
        "TRIANGLE": (0.6, 0.9, 0),
        "DISC": (0.4, 0.2, 0),
        "LINE": (1, 1, 1),
        "LINEBOX": (0.3, 0.2, 0.3),
    }
    for place, (name, size) in enumerate(sizes.items()):
        if hasattr(GEOM, f"mjGEOM_{name}"):
            geom = scene.geoms[scene.ngeom]
            position = np.array([place % 4 - 1.7, 0.6 - place // 4 * 1.3, 0.5])
            color = np.float32([1, place / 8, 0.2, 1])
            mujoco.mjv_initGeom(geom, getattr(GEOM, f"mjGEOM_{name}"), np.array(size), position, rotation, color)
            geom.segid, geom.objtype, geom.objid = scene.ngeom, 0, 100 + place
            scene.ngeom += 1


def option_with(*flags, **groups):
    option = mujoco.MjvOption()
    option.flags[[getattr(mujoco.mjtVisFlag, f"mjVIS_{flag}").value for flag in flags]] = 1
    for name, values in groups.items():
        getattr(option, name)[:] = values
    return option


def free_camera(azimuth, elevation, distance=5):
    camera = mujoco.MjvCamera()
    camera.azimuth, camera.elevation, camera.distance = azimuth, elevation, distance
    return camera


def textured(material):
    return {"model": lambda: model_of(SHAPES, geom=f'material="{material}"')}


def lit(light):
    return {"model": lambda: model_of(SHAPES + FLOOR + light, visual=DIM)}


def seen_by(attributes):
    camera = f'<camera name="main" pos="0 -3.2 3.2" euler="47 0 0" {attributes}/>'
    return {"model": lambda: model_of(SHAPES + FLOOR, camera=camera)}


def floor(size, material):
    return {"model": lambda: model_of(f'<geom type="plane" size="{size} .1" material="{material}"/>')}


def flex(attributes, **others):
    world = f'<flexcomp name="f" type="grid" spacing=".5 .5 .5" radius=".08" rgba=".9 .5 .2 1" {attributes}>'
    return {"model": lambda: model_of(f'{world}<edge equality="true"/></flexcomp>'), **others}


ORTHOGRAPHIC = 'projection="orthographic"' if hasattr(mujoco, "mjtProjection") else 'orthographic="true"'
CASES = {
    "shapes": {"model": lambda: model_of(SHAPES + FLOOR, geom='rgba=".8 .6 .3 1"')},
    **{f"{name} texture": textured(name) for name in ("flat", "uniform", "cube", "uniform cube", "glowing")},
    "highlights": textured("shiny"),
    "finite floor": floor("2.2 1.3", "flat"),
    "uniform floor": floor("2.2 1.3", "uniform"),
    "infinite floor": floor("0 0", "flat"),
    "half-infinite floor": floor("0 1.3", "uniform"),
    "floor from below": {"model": lambda: model_of(SHAPES + FLOOR), "camera": free_camera(70, 30), "psnr": 28},
    "skybox": {"model": lambda: model_of(SHAPES, assets=SKY), "camera": free_camera(130, -35)},
    "skybox from below": {"model": lambda: model_of(SHAPES, assets=SKY), "camera": free_camera(-40, 35)},
    "directional light": lit('<light directional="true" dir="1 .5 -1" diffuse=".7 .6 .3" ambient=".1 .1 .2"/>'),
    "spot light": lit('<light pos="0 0 3"/>'),
    "hard spot light": lit('<light pos="1 0 3" exponent="0" cutoff="25" attenuation=".5 .1 .05"/>') | {"psnr": 29},
    "no light": {"model": lambda: model_of(SHAPES + FLOOR, visual='<headlight active="0"/>')},
    "shadows": lit('<light directional="true" pos="-4 -2 4" dir="1 .5 -1"/>') | {"shadows": True},
    "overexposed floor": {"model": lambda: model_of(OVEREXPOSED)},
    "overexposed floor with shadows": {"model": lambda: model_of(OVEREXPOSED), "shadows": True},
    "light under a ceiling": lit(CEILING + '<light directional="true" pos="0 0 3"/>') | {"shadows": True},
    "light without a cone": lit('<light cutoff="180" pos="0 0 2"/>'),
    "transparency": {"model": lambda: model_of(SHAPES + FLOOR, geom='rgba=".9 .3 .2 .4"')},
    "default camera": {"model": lambda: model_of(SHAPES + FLOOR), "camera": -1},
    "orthographic camera": seen_by(f'{ORTHOGRAPHIC} fovy="4"'),
    "calibrated camera": seen_by('resolution="200 150" sensorsize="4 3" focalpixel="170 190" principalpixel="20 -9"'),
    "groups and sites": {
        "model": lambda: model_of(
            SHAPES + '<geom size="1" group="3"/><site size=".3" pos="1 -1 1"/>', geom='group="1"'
        ),
        "option": option_with(geomgroup=[1, 0, 0, 1, 0, 0]),
    },
    "convex hulls": {
        "model": lambda: model_of('<body pos="0 -2 2"><freejoint/><geom type="mesh" mesh="wedge"/></body>'),
        "option": option_with("CONVEXHULL"),
    },
    "tendons and joints": {
        "model": lambda: model_of(
            '<site name="a" pos="-2 0 0"/><body pos="1 0 1"><joint/><geom size=".2"/><site name="b"/></body>',
            rest='<tendon><spatial width=".1"><site site="a"/><site site="b"/></spatial></tendon>',
        ),
        "option": option_with("JOINT", "COM"),
    },
    "decorations": {"model": lambda: model_of(FLOOR), "edit": add_decorations, "equal": 0.985},
    "signed distance field": {
        "model": lambda: model_of(
            '<geom type="sdf" mesh="torus" pos="0 -2 2"><plugin instance="torus"/></geom>',
            assets='<mesh name="torus"><plugin instance="torus"/></mesh>',
            rest='<extension><plugin plugin="mujoco.sdf.torus"><instance name="torus"/></plugin></extension>',
        )
    },
    "rope": flex('dim="1" count="6 1 1"'),
    "cloth": flex('dim="2" count="5 4 1" euler="20 0 0"'),
    "soft body": flex('dim="3" count="3 3 3"'),
    "skin": {"model": lambda: model_of('<body name="b" euler="0 20 0"><geom size=".1"/></body>', rest=SKIN)},
}


def pictures(module, case):
    model = case["model"]()
    data = mujoco.MjData(model)
    mujoco.mj_forward(model, data)
    with module.Renderer(model, **SIZE) as renderer:
        renderer.update_scene(data, case.get("camera", "main"), case.get("option"))
        case.get("edit", id)(renderer.scene)
        renderer.scene.flags[mujoco.mjtRndFlag.mjRND_SHADOW] = case.get("shadows", False)
        rgb = renderer.render()
    model.vis.quality.offsamples = 0  # Otherwise MuJoCo's depth comes from a sample beside the pixel's centre.
    with module.Renderer(model, **SIZE) as renderer:
        renderer.update_scene(data, case.get("camera", "main"), case.get("option"))
        case.get("edit", id)(renderer.scene)
        renderer.enable_depth_rendering()
        depth = renderer.render()
        renderer.enable_segmentation_rendering()
        return rgb, depth, renderer.render()


@pytest.mark.parametrize("name", CASES)
def test_pictures_match_those_of_mujoco(name):
    case = CASES[name]
    (rgb, depth, segmentation), theirs = pictures(tessera.mujoco, case), pictures(mujoco, case)
    assert (theirs[2][..., 0] >= 0).mean() > 0.01
    assert psnr(rgb, theirs[0]) > case.get("psnr", 31)
    assert equal_share(segmentation, theirs[2]) > case.get("equal", 0.998)
    if name == "orthographic camera":  # Older versions of MuJoCo get this depth wrong.
        assert depth[-30, 100] == pytest.approx((3.2 - 1.2 * np.sin(np.radians(47))) / np.cos(np.radians(47)), 0.01)
    else:
        assert equal_share(depth, theirs[1], 0.002) > case.get("equal", 0.995)
