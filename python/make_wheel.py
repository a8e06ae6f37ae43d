"""Makes a manylinux wheel with all vector widths, its libraries and their licences. Run it through `./dev wheel`."""

import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

OUT = Path("build/wheel")
# These are compiled into the extension, so the repair of the wheel does not see them.
HEADER_PACKAGES = [
    "libeigen3-dev",
    "libhwy-dev",
    "libstb-dev",
    "nlohmann-json3-dev",
    "libfast-float-dev",
    "libcli11-dev",
]


def run(*command: object) -> str:
    return subprocess.run([str(word) for word in command], check=True, stdout=subprocess.PIPE, text=True).stdout


def bundled_packages(wheel: Path) -> set[str]:
    """Returns the Debian packages of the libraries in a repaired wheel, whose names have gained a hash."""
    with zipfile.ZipFile(wheel) as archive:
        names = [Path(name).name for name in archive.namelist() if re.search(r"\.libs/.", name)]
    return {run("dpkg", "--search", "*/" + re.sub(r"-[0-9a-f]{8}(?=\.)", "", name)).split(":")[0] for name in names}


def licence_files(packages: set[str]) -> dict[str, Path]:
    """Debian's copyright files refer to common licences by their paths, so those come along."""
    files = {f"{package}.txt": Path("/usr/share/doc", package, "copyright") for package in sorted(packages)}
    cited = {name for file in files.values() for name in re.findall(r"common-licenses/([\w.-]*\w)", file.read_text())}
    common = {f"common-licenses/{name}": Path("/usr/share/common-licenses", name) for name in cited}
    nanobind = Path(run(sys.executable, "-m", "nanobind", "--include_dir").strip()).parent
    own = {"nanobind.txt": next(nanobind.parent.glob("nanobind-*.dist-info/licenses/LICENSE"))}
    return files | own | {name: path for name, path in common.items() if path.exists()}


def main() -> None:
    interpreter = sys.argv[1] if len(sys.argv) > 1 else sys.executable
    tools = Path(sys.executable).parent
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        run(interpreter, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", work / "plain", ".")
        run(tools / "auditwheel", "repair", "--wheel-dir", work / "repaired", *work.glob("plain/*.whl"))
        (repaired,) = work.glob("repaired/*.whl")
        run(tools / "wheel", "unpack", "--dest", work / "unpacked", repaired)
        (metadata,) = work.glob("unpacked/*/*.dist-info")
        for target, source in licence_files(bundled_packages(repaired) | set(HEADER_PACKAGES)).items():
            (metadata / "licenses/bundled" / target).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, metadata / "licenses/bundled" / target)
        OUT.mkdir(parents=True, exist_ok=True)
        run(tools / "wheel", "pack", "--dest-dir", OUT, metadata.parent)
    print(f"Wrote {OUT / repaired.name}")


if __name__ == "__main__":
    main()
