"""The example gives the same files whether it runs straight through, is interrupted, or loses a Dask worker."""

import os
import signal
import subprocess
import sys
import time

import pytest
import trimesh
from distributed import Client, LocalCluster

from support import ROOT

FRAMES = 96


@pytest.fixture(scope="module")
def start(tmp_path_factory):
    models = tmp_path_factory.mktemp("models")
    trimesh.creation.cylinder(1, 3).export(models / "can.ply")
    trimesh.creation.torus(2, 0.5).export(models / "ring.glb")
    command = [sys.executable, ROOT / "examples/pose_data_set.py", *sorted(models.iterdir()), "--size", "160", "120"]
    return lambda out, *more: subprocess.Popen(
        [*command, "--frames", str(FRAMES), "--out", out, *more],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def finished(process):
    progress = process.communicate(timeout=300)[1]
    assert process.returncode == 0 and f"{FRAMES}/{FRAMES}" in progress, progress
    return progress


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and ".frames" not in path.parts)
    return {path.relative_to(folder): path.read_bytes() for path in files}


def images_in(folder):
    return list(folder.glob("coco/images/*.jpg"))


def wait_until_midway(folder, process):
    while len(images_in(folder)) < 11:
        assert process.poll() is None, process.communicate()[1]
        time.sleep(0.002)


@pytest.fixture(scope="module")
def expected(start, tmp_path_factory):
    folder = tmp_path_factory.mktemp("straight")
    finished(start(folder))
    assert len(images_in(folder)) == FRAMES
    return contents(folder)


@pytest.mark.parametrize("interrupt", [signal.SIGINT, signal.SIGKILL])
def test_it_goes_on_after_an_interrupt(start, expected, tmp_path, interrupt):
    process = start(tmp_path)
    wait_until_midway(tmp_path, process)
    process.send_signal(interrupt)
    process.communicate(timeout=60)
    first = min(images_in(tmp_path), key=lambda path: path.stat().st_mtime_ns)
    written = first.stat().st_mtime_ns
    assert process.returncode != 0 and not (tmp_path / "coco/annotations.json").exists()
    assert "another seed" in start(tmp_path, "--seed", "1").communicate()[1]
    finished(start(tmp_path))
    assert contents(tmp_path) == expected and first.stat().st_mtime_ns == written


def test_no_frame_is_lost_when_a_dask_worker_is_killed(start, expected, tmp_path):
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        victim = min(client.run(os.getpid).values())
        process = start(tmp_path, "--dask", cluster.scheduler_address)
        wait_until_midway(tmp_path, process)
        os.kill(victim, signal.SIGKILL)
        assert len(images_in(tmp_path)) < FRAMES
        finished(process)
    assert contents(tmp_path) == expected
