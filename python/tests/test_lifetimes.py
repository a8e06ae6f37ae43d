"""Nothing that Python code does may crash the interpreter. These tests also run under the sanitizers."""

import copy
import gc
import multiprocessing
import pickle
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import tessera as ts
from support import STILL_LIFE, box_scene, front_camera, moved, run_code

SMALL = {"size": (48, 32)}


def draw(renderer, scene, camera):
    return renderer.render(scene, camera, mode="hybrid", **SMALL).rgb


def test_a_stale_handle_raises_even_when_its_place_is_taken():
    scene, box = box_scene()
    instance, light = box.instances[0], scene.add(ts.PointLight())
    scene.remove(box)
    scene.remove(light)
    scene.add(ts.Mesh.box())
    scene.add(ts.PointLight())
    for use in (
        lambda: box.pose,
        lambda: instance.vertices,
        lambda: setattr(light, "intensity", 2),
        lambda: scene.remove(box),
        lambda: pickle.dumps(box),
        lambda: ts.Renderer().render_batch(scene, front_camera(), poses={box: [np.eye(4)]}),
    ):
        with pytest.raises(ValueError):
            use()
    assert "removed" in repr(box)


def test_a_handle_of_another_scene_is_refused():
    with pytest.raises(ValueError, match="in this scene"):
        box_scene()[0].remove(box_scene()[1])


def test_handles_and_arrays_outlive_their_scenes_and_renderers():
    box = box_scene()[1]
    depth = ts.Renderer().render(box.scene, front_camera(), outputs="depth", **SMALL).depth[16:]
    future = ts.Renderer().submit(box_scene()[0], front_camera(), outputs="depth", **SMALL)
    gc.collect()
    box.pose = moved(1)
    assert box.scene.bounds[1, 0] == 2
    assert depth[0, 24] == future.result().depth[16, 24] == pytest.approx(3)


def test_a_copy_of_a_future_has_its_result():
    future = ts.Renderer().submit(box_scene()[0], **SMALL)
    other = copy.copy(future)
    assert future.result() is other.result(timeout=10)


def test_threads_share_a_renderer_while_another_edits_the_scene():
    (scene, box), renderer, done = box_scene(), ts.Renderer(), threading.Event()

    def edit():
        while not done.wait(0.0002):
            box.pose = moved(z=1 - box.pose[2, 3])
            scene.remove(scene.add(ts.Mesh.sphere(0.1, 8)))

    def look(_):
        return round(float(renderer.render(scene, front_camera(), outputs="depth", **SMALL).depth[16, 24]), 3)

    with ThreadPoolExecutor(5) as pool:
        editor = pool.submit(edit)
        try:
            assert set(pool.map(look, range(200))) <= {2, 3}
        finally:
            done.set()
        editor.result()


def test_a_callback_may_edit_the_scene_but_not_render():
    (scene, box), renderer = box_scene(), ts.Renderer()

    def remove_the_box(gbuffer):
        for item in scene.objects:
            scene.remove(item)
        return gbuffer.color

    frame = renderer.render(scene, front_camera(), shader=remove_the_box, outputs=("rgb", "depth"), size=(16, 16))
    assert frame.depth[8, 8] == pytest.approx(3) and box not in scene
    with pytest.raises(RuntimeError, match="renderer"):
        renderer.render(box_scene()[0], shader=lambda _: renderer.render(scene), **SMALL)


def test_pickles_keep_the_picture_and_the_handles():
    scene = ts.Scene()
    scene.remove(scene.add(ts.Mesh.box()))
    model, light = scene.add(ts.load(STILL_LIFE)), scene.add(ts.DirectionalLight())
    sky = ts.Environment(np.random.default_rng(0).random((4, 8, 3)), rotation=30)
    state = ts.Renderer(1), scene, scene.cameras[0], model, light, sky

    def edited_picture(renderer, scene, camera, model, light, sky):
        model.pose, light.intensity = moved(0.1), 3
        return pickle.loads(pickle.dumps(renderer.render(scene, camera, environment=sky, **SMALL))).rgb

    assert np.array_equal(edited_picture(*pickle.loads(pickle.dumps(state))), edited_picture(*state))


def test_a_damaged_pickle_raises_or_renders():
    scene, _ = box_scene(material=ts.Material(base_color_map=ts.Texture(np.zeros((2, 2)))))
    scene.add(ts.SpotLight())
    restore, (data,) = scene.__reduce__()
    random, refused = np.random.default_rng(1), 0
    for attempt in range(300):
        damaged = bytearray(data if attempt % 4 else data[: random.integers(1, len(data))])
        damaged[random.integers(len(damaged))] ^= 1 << random.integers(8)
        try:
            ts.render(restore(bytes(damaged)), front_camera(), size=(8, 8))
        except (ValueError, OSError):
            refused += 1
    assert refused >= 75


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_worker_processes_render_the_same_picture(method):
    state = ts.Renderer(), box_scene()[0], front_camera()
    expected = draw(*state)  # The parent's threads now exist.
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as pool:
        assert all(np.array_equal(pool.submit(draw, *state).result(120), expected) for _ in range(3))


def test_a_child_uses_the_renderer_that_was_busy_when_it_forked():
    output = run_code("""
        import threading, warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        (scene, _), renderer, done = box_scene(), ts.Renderer(), threading.Event()
        draw = lambda: renderer.render(scene, front_camera(), mode="hybrid", size=(128, 128)).rgb
        expected = draw()
        thread = threading.Thread(target=lambda: [draw() for _ in iter(done.is_set, True)])
        thread.start()
        for _ in range(5):
            if (child := os.fork()) == 0:
                os._exit(0 if np.array_equal(draw(), expected) else 1)
            print(os.waitpid(child, 0)[1], end="")
        done.set()
        """)
    assert output == "00000"


@pytest.mark.parametrize("call", ["render(scene, **endless)", "submit(scene, **endless).result()"])
def test_ctrl_c_interrupts_a_frame_and_the_renderer_goes_on(call):
    output = run_code(f"""
        import signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        scene, renderer, token = box_scene()[0], ts.Renderer(), ts.StopToken()
        endless = dict(mode="path", samples=2**20, stop=token)
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            renderer.{call}
        except KeyboardInterrupt:
            token.stop()
            print(renderer.render(scene, size=(4, 2)).rgb.shape)
        """)
    assert output == "(2, 4, 3)\n"


@pytest.mark.parametrize(
    "work",
    [
        "keep = ts.Renderer().submit(scene, **endless)",
        "in_background(lambda: ts.render(scene, **endless))",
        "in_background(lambda: ts.render(scene, on_progress=lambda _: True, **endless))",
        "in_background(lambda: ts.render(scene, shader=lambda gbuffer: gbuffer.color))",
        "in_background(lambda: ts.load(STILL_LIFE))",
        "import atexit; atexit.register(ts.render, scene, size=(8, 8))",
        "cycle = [ts.Renderer(), scene]; cycle.append(cycle); cycle[0].render(scene)",
    ],
)
def test_the_interpreter_exits_cleanly_while_work_goes_on(work):
    output = run_code(f"""
        import threading, time
        scene, endless = box_scene()[0], dict(mode="path", samples=2**20)
        def in_background(call):
            def loop():
                while True:
                    call()
            threading.Thread(target=loop, daemon=True).start()
        {work}
        time.sleep(0.2)
        print("done")
        """)
    assert output == "done\n"


def test_too_large_a_batch_raises_memory_error():
    with pytest.raises(MemoryError):
        ts.Renderer().render_batch(ts.Scene(), [front_camera()] * 10**5, size=(16384, 16384), outputs="positions")
