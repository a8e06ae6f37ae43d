"""Compares tessera-mpi with `tessera render` on one machine. The arguments are the paths of both programs."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from support.models import write_model

TESSERA_MPI, TESSERA = sys.argv.pop(), sys.argv.pop()
STILL_LIFE = str(Path(__file__).parents[2] / "assets/still-life.glb")
MPIRUN = ("mpirun --quiet --host localhost:4 --oversubscribe --bind-to none --mca pml ob1 --mca oob_tcp_if_include lo "
          "--mca btl_tcp_if_include lo" + " --allow-run-as-root" * (os.geteuid() == 0)).split()
SHARED_MEMORY, LOOPBACK = "self,vader", "self,tcp"
AOVS = ("--depth %d-depth.npy --motion %d-motion.npy --normals %d-n.exr --positions %d-p.npy --instance-ids %d-i.png "
        "--triangle-ids %d-t.npy --uv %d-uv.npy --base-color %d-b.png --sampled %d-s.png --previews on")


class Mpi(unittest.TestCase):
    def setUp(self):
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.model = str(self.root / "model.gltf")
        write_model(Path(self.model))

    def run_in(self, folder, *command):
        (self.root / folder).mkdir(exist_ok=True)
        return subprocess.run(command, cwd=self.root / folder, capture_output=True, text=True, timeout=300)

    def farm(self, scene, options, ranks=3, transport=SHARED_MEMORY):
        return self.run_in("farm", *MPIRUN, "--mca", "btl", transport, "-n", str(ranks), TESSERA_MPI, scene,
                           *options.split())

    def files(self, folder):
        return {file.name: file.read_bytes() for file in (self.root / folder).iterdir() if file.is_file()}

    def check_same(self, scene, options, **how):
        done = self.farm(scene, options, **how)
        alone = self.run_in("alone", TESSERA, "render", scene, *options.replace("--skip-existing on", "").split())
        self.assertEqual((done.returncode, done.stderr), (0, alone.stderr))
        got, expected = self.files("farm"), self.files("alone")
        self.assertTrue(expected)
        self.assertEqual(got.keys(), expected.keys())
        self.assertEqual([name for name in expected if got[name] != expected[name]], [])

    def check_fails(self, done, code, cause):
        self.assertEqual(done.returncode, code)
        self.assertRegex(done.stderr, rf"\Atessera: [^\n]*{cause}[^\n]*\n\Z")

    def test_frames_with_motion_over_loopback(self):
        self.check_same(self.model, f"-o %d.png {AOVS} --turntable 9 --fps 2 --size 150x100", transport=LOOPBACK)

    def test_two_frames_with_motion_split_into_regions(self):
        self.check_same(self.model, f"-o %d.png {AOVS} --fps 0.1 --size 200x150 --mode hybrid --selective on "
                                    "--environment-rays 4 --region 30,20,160,121")

    def test_a_denoised_frame_has_no_seams_between_its_regions(self):
        self.check_same(STILL_LIFE, "-o a.npy --guide-albedo b.npy --camera 0 --mode path --samples 2 --size 260x70 "
                        "--denoise filter", ranks=3)

    def test_a_path_traced_frame_split_into_regions_over_loopback(self):
        self.check_same(STILL_LIFE, "-o a.npy --camera 0 --mode path --samples 2 --size 140x70", ranks=2,
                        transport=LOOPBACK)

    def test_a_single_rank_gives_the_same_files_and_warning(self):
        self.check_same(self.model, "-o a.png --labels a.npy --size 70x70 --bloom on", ranks=1)

    def test_raster_glass_in_a_z_up_world(self):
        self.check_same(STILL_LIFE, "-o a.png --world-up 0,0,1 --size 200x130 --background environment", ranks=2)

    def test_a_timeout_ends_the_job(self):
        done = self.farm(self.model, "-o a.png --mode path --samples 4096 --size 4000x4000 --timeout 0.2", ranks=2)
        self.assertEqual(done.returncode, 1)
        self.assertIn("time ran out", done.stderr)
        self.assertEqual(self.files("farm"), {})

    def test_a_failure_leaves_whole_frames_that_a_second_run_skips(self):
        options = "-o %d.png --motion %d.npy --turntable 12 --fps 2 --size 90x60 --skip-existing on"
        (self.root / "farm").mkdir()
        (self.root / "farm/7.png").symlink_to("7.png")
        self.check_fails(self.farm(self.model, options), 1, "7.png: cannot be written")
        (self.root / "farm/7.png").unlink()
        finished = {file: file.stat().st_ino for file in (self.root / "farm").iterdir()}
        self.assertGreaterEqual(len(finished), 10)
        self.check_same(self.model, options)
        self.assertEqual({file: file.stat().st_ino for file in finished}, finished)

    def test_a_failure_on_one_rank_names_that_rank(self):
        program = [TESSERA_MPI, "-o", "%d.png", "--turntable", "100000", "--size", "64x64"]
        done = self.run_in("farm", *MPIRUN, "--mca", "btl", SHARED_MEMORY, "-n", "2", *program, self.model,
                           ":", "-n", "1", *program, "absent.glb")
        self.check_fails(done, 1, "rank 2: absent.glb")

    def test_approximations_that_need_earlier_frames_are_rejected(self):
        for option in ("--reuse on", "--dynamic-resolution on", "--frame-time 9", "--intermediate i%d.png"):
            self.check_fails(self.farm(self.model, f"-o %d.png --turntable 3 {option}", 2), 2, option.split()[0])
        self.assertEqual(self.files("farm"), {})


unittest.main()
