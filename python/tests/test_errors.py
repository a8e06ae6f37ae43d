"""An error names the argument, what was passed and what was expected."""

import os

import numpy as np
import pytest

import tessera as ts
from support import box_scene, front_camera

SCENE, BOX = box_scene()
VERTICES = np.eye(3)


def render(**arguments):
    return ts.Renderer().render(SCENE, front_camera(), **{"size": (8, 8)} | arguments)


def read_only(array):
    array.flags.writeable = False
    return array


ERRORS = [
    (lambda: ts.Mesh(np.zeros((5, 2))), ValueError, "vertices", "(N, 3)", "(5, 2)"),
    (lambda: ts.Mesh(VERTICES.astype(complex)), TypeError, "vertices", "real", "complex128"),
    (lambda: ts.Mesh(VERTICES, [(0, 1, 7)]), ValueError, "faces", "0 to 2", "7"),
    (lambda: ts.Mesh(VERTICES, [(0, 1, 2)], uv=np.zeros((4, 2))), ValueError, "uv", "(3, 2)", "(4, 2)"),
    (lambda: ts.Mesh(VERTICES, topology="quads"), ValueError, "topology", "triangles", "quads"),
    (lambda: ts.Material(roughness=3), ValueError, "roughness", "1", "3"),
    (lambda: ts.Material(base_color="red"), ValueError, "base_color", "numbers", "red"),
    (lambda: ts.Texture(np.full((2, 2, 3), 2.5)), ValueError, "pixels", "0 to 1", "2.5"),
    (lambda: ts.PointLight(intensity=-2), ValueError, "intensity", "0", "-2"),
    (lambda: ts.Camera.perspective(np.eye(3)), ValueError, "pose", "(4, 4)", "(3, 3)"),
    (lambda: ts.Camera.perspective(np.eye(4), fov=200), ValueError, "field of view", "180", "200"),
    (lambda: ts.Camera.opencv(np.eye(3), np.diag([2, 2, 2, 1])), ValueError, "extrinsics", "cannot scale", "2"),
    (lambda: SCENE.add("model.glb"), TypeError, "item", "Mesh", "model.glb"),
    (lambda: SCENE.add(ts.Mesh.box(), label=-1), ValueError, "label", "from 0", "-1"),
    (lambda: setattr(BOX, "pose", np.full((4, 4), np.nan)), ValueError, "pose", "finite", "nan"),
    (lambda: setattr(BOX, "vertices", VERTICES), ValueError, "vertices", "(24, 3)", "(3, 3)"),
    (lambda: ts.Renderer(threads=-1), ValueError, "threads", "at least 0", "-1"),
    (lambda: ts.Renderer().render(SCENE, np.eye(4)), TypeError, "camera", "Camera", "array"),
    (lambda: render(mode="fast"), ValueError, "mode", "hybrid", "fast"),
    (lambda: render(size=(0, 8)), ValueError, "size", "1", "0"),
    (lambda: render(size=8), ValueError, "size", "two integers", "8"),
    (lambda: render(msaa=3), ValueError, "msaa", "4", "3"),
    (lambda: render(outputs=["color"]), ValueError, "outputs", "rgb", "color"),
    (lambda: render(shadow=True), TypeError, "shadow"),
    (lambda: render(out={"depth": np.zeros((8, 8))}), ValueError, "out.depth", "float32", "float64"),
    (lambda: render(out={"depth": np.zeros((8, 9), "f")}), ValueError, "out.depth", "(8, 8)", "(8, 9)"),
    (lambda: render(out={"depth": read_only(np.zeros((8, 8), "f"))}), ValueError, "out.depth", "writable"),
    (lambda: ts.Renderer().render_batch([SCENE] * 2, [front_camera()] * 3), ValueError, "same number", "2", "3"),
    (lambda: ts.Renderer().intersect(SCENE, (0, 0), (0, 0, 1)), ValueError, "origins", "3", "(2,)"),
]


@pytest.mark.parametrize("error", ERRORS, ids=lambda error: " ".join(error[2:]))
def test_an_error_says_what_is_wrong(error):
    call, kind, *words = error
    with pytest.raises(kind) as raised:
        call()
    assert all(word in str(raised.value) for word in words), raised.value
    assert len(SCENE.objects) == 1 and np.array_equal(BOX.pose, np.eye(4))


def test_editing_a_returned_array_fails_instead_of_being_lost():
    with pytest.raises(ValueError, match="read-only"):
        BOX.pose[0, 3] = 1


def test_the_second_run_has_the_oldest_libraries():
    is_oldest = "TESSERA_TEST_OLDEST" in os.environ
    assert np.__version__.startswith("1." if is_oldest else "2.")
