"""Tests the command under signals, a timeout and a file size limit. The argument is the command's path."""

import os
import resource
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

from support.models import write_model

TESSERA = sys.argv.pop()
WHOLE_PNG = b"IEND\xaeB`\x82"


class Signals(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        write_model(self.folder / "model.gltf")
        (self.folder / "out").mkdir()

    def start(self, *options, before=None):
        def prepare():
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            if before:
                before()

        return subprocess.Popen([TESSERA, "render", "model.gltf", "-o", "out/%d.png", *options], cwd=self.folder,
                                stderr=subprocess.PIPE, text=True, preexec_fn=prepare)

    def test_an_interrupt_leaves_whole_frames_and_says_so(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            for file in self.folder.glob("out/*"):
                file.unlink()
            process = self.start("--turntable", "100000", "--size", "300x200", "--depth", "out/%d.npy")
            while not (self.folder / "out/2.png").exists() and process.poll() is None:
                time.sleep(0.001)
            process.send_signal(number)
            self.assertRegex(process.communicate(timeout=60)[1], r"\Atessera: interrupted[^\n]*\n\Z")
            self.assertEqual(process.returncode, -number)
            files = list((self.folder / "out").iterdir())
            images = [file for file in files if file.suffix == ".png"]
            self.assertEqual(len(files), 2 * len(images))
            for image in images:
                self.assertTrue(image.read_bytes().endswith(WHOLE_PNG))
                self.assertEqual(image.with_suffix(".npy").stat().st_size, 128 + 4 * 300 * 200)

    def test_a_timeout_ends_a_read_that_never_returns(self):
        os.mkfifo(self.folder / "pipe")
        process = self.start("--camera-path", "pipe", "--timeout", "0.05",
                             before=lambda: signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM]))
        self.assertRegex(process.communicate(timeout=60)[1], r"\Atessera: time ran out[^\n]*\n\Z")
        self.assertEqual(process.returncode, 1)
        self.assertEqual(list((self.folder / "out").iterdir()), [])

    def test_a_file_size_limit_gives_an_error_and_leaves_no_partial_file(self):
        process = self.start(before=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
        self.assertEqual(process.communicate(timeout=60)[1], "tessera: out/0.png: cannot be written: File too large\n")
        self.assertEqual(process.returncode, 1)
        self.assertEqual(list((self.folder / "out").iterdir()), [])

    def start_batch(self, *options):
        """The first model takes almost forever, and the second is a quick one."""
        slow = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
        (self.folder / "slow.obj").write_text(slow)
        (self.folder / "quick.ply").write_text("ply\nformat ascii 1.0\nend_header\n")
        command = [TESSERA, "thumbnail", "slow.obj", "quick.ply", "-o", "out/{name}.png", "--jobs", "1", *options]
        process = subprocess.Popen([*command, "--mode", "path", "--samples", "1000000"], cwd=self.folder,
                                   stderr=subprocess.PIPE, text=True)
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        while not children.read_text():
            time.sleep(0.001)
        return process, int(children.read_text().split()[0])

    def test_a_worker_that_dies_or_hangs_fails_only_its_model(self):
        for number, cause in ((signal.SIGKILL, "killed"), (signal.SIGSTOP, "time ran out")):
            process, worker = self.start_batch("--timeout", "2")
            os.kill(worker, number)
            lines = process.communicate(timeout=60)[1]
            self.assertRegex(lines, rf"\Atessera: slow.obj: [^\n]*{cause}[^\n]*\n.*quick.ply")
            self.assertEqual(process.returncode, 1)

    def test_the_workers_end_with_an_interrupted_batch(self):
        process, _ = self.start_batch()
        process.terminate()
        # A worker holds the other end of the pipe for as long as it lives.
        self.assertRegex(process.communicate(timeout=60)[1], r"\Atessera: interrupted[^\n]*\n\Z")

    def test_the_thumbnailer_writes_a_png_under_any_name(self):
        script = Path(__file__).parents[2] / "tools/thumbnailer/tessera-thumbnailer"
        path = f"{Path(TESSERA).parent}:{os.environ['PATH']}"
        subprocess.run([script, "model.gltf", "out/-%d{name}", "32"], cwd=self.folder, env={**os.environ, "PATH": path},
                       check=True)
        self.assertTrue((self.folder / "out/-%d{name}").read_bytes().endswith(WHOLE_PNG))


unittest.main()
