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


unittest.main()
