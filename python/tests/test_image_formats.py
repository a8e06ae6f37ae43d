"""Image files that Pillow writes must decode as Pillow reads them."""

import numpy as np
import pytest
from PIL import Image

import tessera as ts


@pytest.mark.parametrize(
    "options", [{"interlace": False}, {"interlace": True}, {"transparency": 3}, {"save_all": True}]
)
def test_a_gif_file_gives_its_first_frame(tmp_path, options):
    random = np.random.default_rng(1)
    file = tmp_path / "a.gif"
    for _ in range(10):
        shape = random.integers(1, 60, 2)
        first, second = (Image.fromarray(random.integers(0, 9, shape, np.uint8)).convert("P") for _ in range(2))
        for frame in first, second:
            frame.putpalette(random.bytes(27))
        first.save(file, append_images=[second], comment=b"a comment", **options)
        with Image.open(file) as expected:
            assert np.array_equal(ts.load_image(file), np.asarray(expected.convert("RGBA")))
