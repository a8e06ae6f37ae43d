"""Checks that a release's folder holds exactly the files that its SHA256SUMS lists, and that none has changed.

Usage: checksums.py RELEASE_FOLDER
"""

import hashlib
import sys
from pathlib import Path


def faults(release):
    sums = {name: digest for digest, name in map(str.split, (release / "SHA256SUMS").read_text().splitlines())}
    for name, digest in sums.items():
        if not (release / name).is_file():
            yield f"{name} is frozen, but it is missing"
        elif hashlib.sha256((release / name).read_bytes()).hexdigest() != digest:
            yield f"{name} is frozen, but it has changed"
    for file in sorted(release.rglob("*")):
        name = file.relative_to(release).as_posix()
        if file.is_file() and name not in [*sums, "SHA256SUMS"]:
            yield f"{name} is not part of the release"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or 0)
