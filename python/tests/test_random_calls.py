"""Calls the whole API with seeded random arguments, both sound and hostile. It also runs under the sanitizers."""

import copy
import inspect
import os
import pickle
import random
import warnings

import numpy as np
import pytest

import tessera as ts
from support import box_scene, front_camera, moved

# A call may raise these. Anything else means that an argument went unchecked.
REFUSALS = (ValueError, TypeError, OSError, MemoryError, ts.Cancelled)
NAN, INF = float("nan"), float("inf")
HOSTILE = [
    *(
        None,
        True,
        0,
        -1,
        3,
        2**70,
        -(2**40),
        0.5,
        -0.0,
        1e30,
        1e-40,
        NAN,
        INF,
        -INF,
        1j,
        "",
        "z",
        "\0",
        "\udc80",
        b"ply",
    ),
    *(
        (),
        [[]],
        {},
        {"depth": None},
        (1, 2),
        (0, 0, 0),
        (NAN, 1, 1),
        (1e38, -1e38, 0),
        [1, [2]],
        ["a"] * 3,
        object(),
        len,
    ),
    *(np.zeros(shape) for shape in [(0, 3), (0, 0), (4, 4), (3, 3), (2, 4, 4), (0, 4, 3), (2, 2, 5)]),
    *(np.full(shape, value) for shape in [(4, 4), (3, 3), (2, 2, 3)] for value in (NAN, 1e38, -1, 2**40)),
    *(np.diag(scale) for scale in [(0, 0, 0, 1), (1e30, 1, 1e-30, 1), (-1, 1, 1, 1)]),
]
TRIANGLE = np.array([(-1, -1, 0), (1, -1, 0), (0, 1, 0.5)])
IMAGE = np.linspace(0, 1, 48).reshape(4, 4, 3)
SOUND = {
    "vertices normals points origins directions": [TRIANGLE, TRIANGLE + 1],
    "faces": [[(0, 1, 2)], [(0, 1)], "both"],
    "uv uv1": [TRIANGLE[:, :2]],
    "colors": [np.eye(3)],
    "tangents": [np.ones((3, 4))],
    "pose extrinsics view": [moved(z=3), moved(1, 0, -1), np.diag([1, -1, -1, 1])],
    "intrinsics": [[[9, 0, 4], [0, 9, 4], [0, 0, 1]]],
    "distortion": [(0.1, 0, 0, 0)],
    "projection": [np.diag([1, 1, -1, 1]) - moved(z=1) + np.eye(4), "orthographic"],
    "bounds": [TRIANGLE[:2]],
    "boxes": [[TRIANGLE[:2]]],
    "depth": [IMAGE[..., 0]],
    "pixels image first second background_image": [IMAGE, IMAGE[..., 0]],
    "eye position direction up": [(0, 1, 2), (1, 1, 0)],
    "target color base_color emissive ambient background attenuation": [(0.2, 0.5, 1)],
    "size": [(9, 7), (16, 16)],
    "region": [(1, 1, 4, 4)],
    "mode": ["raster", "hybrid", "ray", "path"],
    "outputs": [[name, "rgb"] for name in ts.Images.__annotations__] + ["labels", "distances"],
    "output": ["depth", "rgb", "labels"],
    "out": [{"depth": np.zeros((7, 9), np.float32)}],
    "format": ["png", "exr", "npy"],
    "source": [b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", ts.encode_image(np.zeros((2, 2), np.uint8), "png")],
    "alpha_mode": ["blend", "mask"],
    "name": ["a.obj"],
    "segments": [3, 8],
    "ground bloom selective reuse visible smooth shadows unlit double_sided": [True, False],
    "casts_shadows receives_shadows": [True, False],
    "depth_of_field": [ts.DepthOfField(0.1), ts.DepthOfField(NAN)],
    "shader": [lambda gbuffer: gbuffer.color * NAN, lambda gbuffer: gbuffer.depth],
    "forwarding": [ts.Forwarding(len)],
    "motion_since": [ts.Moment([front_camera()], box_scene()[0])],
}
SOUND = {name: values for names, values in SOUND.items() for name in names.split()}
KINDS = {
    "scene model": ts.Scene,
    "camera depth_camera": ts.Camera,
    "material": ts.Material,
    "item": (ts.Mesh, ts.Scene, ts.LightSource, ts.Object, ts.Instance, ts.Light, ts.Camera),
    "texture base_color_map normal_map emissive_map": (ts.Texture, ts.Map),
    "environment skybox": ts.Environment,
}
KINDS = {name: kind for names, kind in KINDS.items() for name in names.split()}
MAKERS = [getattr(ts, name) for name in ts.__all__ if name not in ("save", "Frame", "Batch", "Images", "Settings")]
MAKERS = [
    maker
    for maker in MAKERS
    if not (inspect.isclass(maker) and issubclass(maker, Exception | ts.FutureFrame | ts.Hits | ts.Annotation | ts.Hit))
    and maker not in (ts.Object, ts.Instance, ts.Light)
]


class Session:
    def __init__(self, seed):
        self.random = random.Random(seed)
        scene, box = box_scene()
        self.fixed = [
            scene,
            ts.Renderer(),
            ts.Renderer(1),
            ts.Mesh(TRIANGLE, [(0, 1, 2)]),
            front_camera(),
            ts.Material(),
        ]
        self.pool = [box, box.instances[0], scene.add(ts.SpotLight()), ts.Texture(IMAGE), ts.Environment(IMAGE)]

    def value(self, name):
        if self.random.random() < 0.12:
            return self.random.choice(HOSTILE + self.pool)
        if name == "poses":
            return {
                item: [moved(1)] for item in self.pool if isinstance(item, ts.Object) and self.random.random() < 0.3
            }
        known = [item for item in self.fixed + self.pool if isinstance(item, KINDS.get(name, ()))]
        return self.random.choice(known or SOUND.get(name, [1, 1, 0.5, 2]))

    def call(self, function):
        arguments = {}
        for name, parameter in inspect.signature(function).parameters.items():
            if parameter.kind == parameter.VAR_KEYWORD:
                names = self.random.sample(sorted(ts.Settings.__annotations__), self.random.randrange(4))
                arguments |= {"samples": 1, "environment_rays": 4} | {key: self.value(key) for key in ["size", *names]}
            elif parameter.default is parameter.empty or self.random.random() < 0.15:
                arguments[name] = self.value(name)
        return function(**arguments)

    def step(self):
        action, subject = self.random.random(), self.random.choice(self.random.choice([self.fixed, self.pool]))
        members = [name for name in dir(type(subject)) if not name.startswith("_")]
        if action < 0.2 or not members:
            return self.call(self.random.choice(MAKERS))
        if action < 0.25:
            return self.random.choice([copy.copy, copy.deepcopy, repr, lambda x: pickle.loads(pickle.dumps(x))])(
                subject
            )
        name = self.random.choice(members)
        if hasattr(getattr(type(subject), name), "__set__") and self.random.random() < 0.6:
            try:
                return setattr(subject, name, self.value(name))
            except AttributeError:  # The property is read-only.
                return None
        member = getattr(subject, name)
        return self.call(member) if inspect.isfunction(member) or inspect.ismethod(member) else member

    def keep(self, result):
        for item in result[:2] if isinstance(result, list) else [result]:
            if type(item).__module__.startswith("tessera"):
                self.pool = [*self.pool[-24:], item]


@pytest.mark.parametrize("seed", range(int(os.environ.get("TESSERA_SEEDS", "8"))))
def test_random_calls_succeed_or_are_refused(seed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    warnings.simplefilter("ignore")
    session, successes = Session(seed), 0
    for _ in range(1500):
        try:
            session.keep(session.step())
            successes += 1
        except REFUSALS:
            pass
        except RuntimeError as error:
            assert "the scale of this scene" in str(error)
    assert 600 < successes < 1400
    assert session.fixed[1].render(box_scene()[0], front_camera(), outputs="depth").depth[360, 640] == pytest.approx(3)
