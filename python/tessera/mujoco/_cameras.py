"""Chooses MuJoCo's cameras, and converts them."""

import math
from typing import TypeAlias

import mujoco

import tessera as ts

from .._arrays import integer

CameraChoice: TypeAlias = int | str | mujoco.MjvCamera
_FISHEYE = 2  # This is mjPROJ_FISHEYE, which older versions lack.


def chosen_camera(model: mujoco.MjModel, camera: CameraChoice) -> mujoco.MjvCamera:
    if isinstance(camera, mujoco.MjvCamera):
        return camera
    if isinstance(camera, str):
        index = mujoco.mj_name2id(model, mujoco.mjtObj.mjOBJ_CAMERA, camera)
        if index < 0:
            names = [model.camera(i).name for i in range(model.ncam)]
            raise ValueError(f'The camera "{camera}" does not exist. The model has {names}.')
    else:
        index = integer(camera, "camera", -1, model.ncam - 1)
    result = mujoco.MjvCamera()
    if index < 0:
        mujoco.mjv_defaultFreeCamera(model, result)
    else:
        result.type, result.fixedcamid = mujoco.mjtCamera.mjCAMERA_FIXED, index
    return result


def camera_of(scene: mujoco.MjvScene, width: int, height: int) -> ts.Camera:
    """Returns the camera halfway between the scene's two eyes."""
    eye = mujoco.mjv_averageCamera(*scene.camera)
    near, far, top, bottom = eye.frustum_near, eye.frustum_far, eye.frustum_top, eye.frustum_bottom
    if not 0 < near < far:
        raise RuntimeError("the scene has no camera yet: call update_scene before render")
    position, forward, up = eye.pos.tolist(), eye.forward.tolist(), eye.up.tolist()
    if not math.isfinite(sum(position + forward + up)):  # The simulation has diverged, so the camera sees nothing.
        position, forward, up = [0, 0, 1e3 * far], [0, 0, 1], [0, 1, 0]
    pose = ts.look_at((0, 0, 0), forward, up)
    view = pose.T.copy()
    view[:3, 3] = -(view[:3, :3] @ position)
    half_height = (top - bottom) / 2
    half_width = eye.frustum_width or half_height * width / height
    x, y = eye.frustum_center / half_width, (top + bottom) / 2 / half_height
    if eye.orthographic:
        depth_row = [0, 0, 2 / (near - far), (near + far) / (near - far)]
        matrix = [[1 / half_width, 0, 0, -x], [0, 1 / half_height, 0, -y], depth_row, [0, 0, 0, 1]]
        return ts.Camera.opengl(matrix, view)

    fx, fy = near / half_width * width / 2, near / half_height * height / 2
    intrinsics = [[fx, 0, ((1 - x) * width - 1) / 2], [0, fy, ((1 + y) * height - 1) / 2], [0, 0, 1]]
    view[1:3] *= -1
    lens = scene.camera[0]
    make = ts.Camera.fisheye if getattr(lens, "projection", 0) == _FISHEYE else ts.Camera.opencv
    return make(intrinsics, view, getattr(lens, "distortion", None), near=near, far=far)
