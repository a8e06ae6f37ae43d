import pickle

import numpy as np
import pytest

import tessera as ts


def card_over_floor(light):
    """A card at the height 1, whose edge is at x = 0. The camera is under it, and looks down at the floor."""
    scene = ts.Scene()
    floor = scene.add(ts.Mesh.plane(100, 100), material=ts.Material(specular=0))
    pose = np.eye(4)
    pose[:3, 3] = -10, 1, 0
    card = scene.add(ts.Mesh.plane(20, 20), pose=pose)
    return scene, floor, card, scene.add(light)


def row_of(scene):
    camera = ts.Camera.perspective(ts.look_at((0, 0.5, 0), (0, 0, 0), up=(0, 0, -1)), fov=90)
    row = ts.render(scene, camera, size=(32, 32), mode="hybrid", outputs="linear").linear[16, :, 0]
    return row / row[-1]


@pytest.mark.parametrize(
    ("light", "field"),
    [
        (ts.DirectionalLight(angular_diameter=np.degrees(2 * np.arctan(0.25))), "angular_diameter"),
        (ts.PointLight(position=(0, 101, 0), radius=25), "radius"),
    ],
)
def test_a_light_with_a_size_has_a_penumbra_of_that_width(light, field):
    scene, _, _, handle = card_over_floor(light)
    row = row_of(pickle.loads(pickle.dumps(scene)))
    assert 13 <= np.sum((row > 0.001) & (row < 0.99)) <= 16  # The penumbra is half of the view.
    setattr(handle, field, 0)
    assert np.allclose(row_of(scene), np.arange(32) >= 16, atol=0.01)


def test_an_object_can_cast_or_receive_no_shadow():
    scene, floor, card, _ = card_over_floor(ts.DirectionalLight())
    card.casts_shadows = False
    assert not card.instances[0].casts_shadows
    assert np.allclose(row_of(scene), 1, atol=0.01)
    card.casts_shadows, floor.receives_shadows = True, False
    assert np.allclose(row_of(pickle.loads(pickle.dumps(scene))), 1, atol=0.01)
    floor.instances[0].receives_shadows = True
    assert row_of(scene)[0] == 0


def test_a_wrong_size_of_a_light_names_its_field():
    with pytest.raises(ValueError, match="radius"):
        ts.PointLight(radius=-1)
