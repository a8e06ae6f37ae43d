"""Checks the direction of includes, that each public header compiles alone, and that the manual's samples compile."""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

STAGES = {"adapt", "cull", "post", "raster", "shade", "trace"}
MAY_INCLUDE: dict[str, set[str]] = {
    "core": set(), "scene": {"core"}, "io": {"core", "scene"}, "render": STAGES | {"core", "scene"},
    **{stage: {"core", "scene"} for stage in STAGES}}
COMPILER = ("clang++-16 -std=c++20 -fsyntax-only -Wall -Wextra -Wpedantic -Werror -Wno-unused -Iinclude "
            "-isystem /usr/include/eigen3 -x c++ -").split()

# What the samples take for granted.
SURROUNDINGS = """
#include <tessera/tessera.h>
extern tessera::Scene scene, earlier_copy_of_the_scene;
extern tessera::Camera camera, earlier_camera, last_camera;
extern tessera::Renderer renderer;
extern tessera::Settings settings;
extern tessera::Frame frame;
extern tessera::Transform world_to_camera;
extern std::vector<tessera::Camera> cameras, more_cameras;
extern std::vector<float> positions;
extern std::vector<std::uint32_t> indices;
extern std::vector<std::uint8_t> bytes;
extern std::vector<tessera::Bounds> boxes;
extern tessera::Image<float> last_depth;
extern tessera::Rgba8* pixels;
extern tessera::Size size;
extern int x, y, stride_in_bytes;
bool wanted();
void select(tessera::InstanceId), show(tessera::ImageView<const tessera::Rgba8>), advance(tessera::Scene&);
"""


def wrong_includes() -> list[str]:
    faults = []
    for file in sorted(Path("lib").rglob("*.[ch]*")):
        own = file.parts[1]
        for folder in re.findall(r'#include "([^/"]+)/', file.read_text()):
            if folder != own and folder not in MAY_INCLUDE[own]:
                faults.append(f"{file}: {own} must not include {folder}")
    for file in sorted(Path("include").rglob("*.h")):
        faults += [f"{file}: a public header must not include {name}"
                   for name in re.findall(r'#include ((?:".*"|<(?!tessera/|Eigen/).*[./].*>))', file.read_text())]
    return faults


def samples() -> str:
    """Each sample as a function, with the place that it has in the manual."""
    source = SURROUNDINGS
    for page in [Path("README.md"), *sorted(Path("docs").glob("*.md"))]:
        text = page.read_text()
        for match in re.finditer(r"```cpp\n(.*?)```", text, re.DOTALL):
            line = text.count("\n", 0, match.start(1)) + 1
            source += f'void {page.stem}_{line}() {{\n#line {line} "{page}"\n{match[1]}}}\n'
    return source


def compile_faults(source: str) -> str:
    done = subprocess.run(COMPILER, input=source, text=True, capture_output=True)
    return done.stderr if done.returncode != 0 else ""


def main() -> int:
    headers = sorted(Path("include/tessera").glob("*.h"))
    with ThreadPoolExecutor(2) as pool:
        compiled = pool.map(compile_faults, [samples(), *(f"#include <tessera/{file.name}>" for file in headers)])
    faults = wrong_includes() + [fault for fault in compiled if fault]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


sys.exit(main())
