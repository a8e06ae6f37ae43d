"""Runs the Python samples of the manual. Those of one page form one program."""

import re
import shutil

import numpy as np
import pytest
import trimesh
from PIL import Image

import tessera as ts
import tessera.datasets
from support import ROOT, STILL_LIFE, run_python

PAGES = [page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if "```python" in page.read_text()]
PAGES.remove(ROOT / "docs/conventions.md")  # Its samples read the files of the command.


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_samples_run(page, tmp_path):
    shutil.copy(STILL_LIFE, tmp_path / "model.glb")
    trimesh.creation.cylinder(0.03, 0.1).export(tmp_path / "can.ply")
    trimesh.creation.box((0.2, 0.05, 0.15)).export(tmp_path / "drill.glb")
    Image.new("RGB", (64, 48), "tan").save(tmp_path / "photo.jpg")
    ts.save(np.ones((8, 16, 4), np.float32), tmp_path / "sky.hdr")
    # All other lines become empty, so that a traceback has the page's line numbers.
    parts = re.split(r"(?<=```python\n)(.*?)(?=```)", page.read_text(), flags=re.DOTALL)
    program = "".join(part if index % 2 else "\n" * part.count("\n") for index, part in enumerate(parts))
    (tmp_path / "page.py").write_text(f"{program}\nprint('finished')")
    assert run_python("page.py", cwd=tmp_path, MUJOCO_GL="disable").endswith("finished\n")


def test_the_reference_has_each_public_name():
    documented = set(re.findall(r"^::: (\S+)", (ROOT / "docs/reference.md").read_text(), re.MULTILINE))
    assert {f"tessera.{name}" for name in ts.__all__} <= documented
    assert {f"tessera.datasets.{name}" for name in tessera.datasets.__all__} <= documented
