"""Checks the layers of the library, that each public header compiles alone, and that the manual's samples compile."""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# The layers of `lib/`, from the bottom up. A folder may include itself and the folders of lower layers, and so the
# stages never include each other.
LAYERS: list[set[str]] = [
    {"core"}, {"scene"}, {"cull", "post", "raster", "shade", "trace"},
    {"denoise", "interleaved", "selective", "temporal"}, {"integrators"}, {"passes"}, {"frame"}, {"api"}]
MAY_INCLUDE: dict[str, set[str]] = {
    "io": {"core", "scene"},
    **{folder: set().union(*LAYERS[:level]) for level, layer in enumerate(LAYERS) for folder in layer}}
SYSTEM_CALLS = re.compile(r'#include <(?:sys/\w+|dlfcn|fcntl|pthread|sched|signal|unistd)\.h>|"/(?:proc|sys)/')
COMPILER = ["clang++-16", "-std=c++20", "-fsyntax-only", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-Wno-unused",
            "-Iinclude", "-isystem", "/usr/include/eigen3", "-x", "c++", "-"]

# What the samples take for granted.
SURROUNDINGS = """
#include <tessera/tessera.h>
extern tessera::Scene scene, earlier_copy_of_the_scene;
extern tessera::Camera camera, earlier_camera, last_camera;
extern tessera::Renderer renderer;
extern tessera::Settings settings;
extern tessera::Frame frame;
extern tessera::Transform world_to_camera, pose;
extern std::vector<tessera::Ray> rays;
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


def sources(folder: str) -> list[Path]:
    return sorted(file for file in Path(folder).rglob("*") if file.suffix in (".h", ".cpp"))


def included_folders(file: Path) -> set[str]:
    return set(re.findall(r'#include "([^/"]+)/', file.read_text()))


def wrong_includes() -> list[str]:
    faults = []
    for file in sources("lib"):
        own = file.parts[1]
        faults += [f"{file}: {own} must not include {folder}"
                   for folder in included_folders(file) - {own} - MAY_INCLUDE[own]]
        if not file.is_relative_to("lib/core/platform") and SYSTEM_CALLS.search(file.read_text()):
            faults.append(f"{file}: calls to the operating system belong in lib/core/platform")
    for file in sources("tools") + sources("examples") + sources("python"):
        faults += [f"{file}: a program must use only the public API, but includes {folder}"
                   for folder in included_folders(file) & MAY_INCLUDE.keys()]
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
