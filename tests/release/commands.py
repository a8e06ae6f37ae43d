"""Runs the command lines in a release's commands.txt, whose head describes the format.

Usage: commands.py RELEASE_FOLDER COMMAND
"""

import json
import re
import shlex
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from string import Template

import numpy as np
from PIL import Image

ASSETS = Path(__file__).resolve().parents[2] / "assets"
JSON_TYPES = {"integer": [int], "number": [int, float], "boolean": [bool]}


class Mismatch(Exception):
    pass


def require(condition, message):
    if not condition:
        raise Mismatch(message)


def describe_exr(data):
    attributes, at = {}, 8
    while data[at] != 0:
        name, _, rest = data[at:].split(b"\0", 2)
        size, = struct.unpack_from("<I", rest)
        attributes[name] = rest[4:4 + size]
        at = len(data) - len(rest) + 4 + size
    left, top, right, bottom = struct.unpack("<4i", attributes[b"dataWindow"])
    channels = re.findall(rb"(\w+)\0(.).{15}", attributes[b"channels"], re.DOTALL)
    types = sorted({["uint32", "float16", "float32"][kind[0]] for _, kind in channels})
    names = b"".join(name for name, _ in channels).decode()
    return f"EXR {right - left + 1}x{bottom - top + 1} {names} {' '.join(types)}"


def describe(file):
    """Gives the format, the size and the type of the pixels, as the file's content has them."""
    data = file.read_bytes()
    if data.startswith(b"\x93NUMPY"):
        array = np.load(file)
        return f"NPY {'x'.join(map(str, array.shape))} {array.dtype}"
    if data.startswith(b"\x76\x2f\x31\x01"):
        return describe_exr(data)
    if header := re.match(rb"#\?RADIANCE\n.*?\n-Y (\d+) \+X (\d+)\n", data, re.DOTALL):
        return f"HDR {int(header[2])}x{int(header[1])}"
    with Image.open(file) as picture:
        picture.load()
        mode = "grey16" if picture.mode in ["I", "I;16"] else picture.mode
        return f"{picture.format} {picture.width}x{picture.height} {mode}"


def check_json(text, claim):
    path, sign, expected = re.fullmatch(r"([\w.]+)([:=])(.*)", claim).groups()
    value = json.loads(text)
    try:
        for key in path.split("."):
            value = value[int(key) if isinstance(value, list) else key]
    except (LookupError, TypeError, ValueError):
        raise Mismatch(f"the JSON has no {path}") from None
    matches = type(value) in JSON_TYPES[expected] if sign == ":" else value == json.loads(expected)
    require(matches, f"expected {claim}, but it is {json.dumps(value)}")


def check_claim(words, done, folder):
    """Checks one claim, and gives the names of the files that it accounts for."""
    match words:
        case ["writes", name, *form]:
            found = describe(folder / name)
            require(found == " ".join(form), f"{name} is {found}")
            return {name}
        case [("same" | "differs") as verb, other, *name]:
            name = name[0] if name else "out.png"
            equal = (folder / name).read_bytes() == (folder / other).read_bytes()
            require(equal == (verb == "same"), f"{name} {'is the same as' if equal else 'differs from'} {other}")
            return {name}
        case ["json", *claims]:
            for claim in claims:
                check_json(done.stdout, claim)
        case ["prints", pattern]:
            require(re.search(pattern, done.stdout, re.MULTILINE), f"the output lacks {pattern}: {done.stdout}")
        case ["warns"]:
            require("tessera: warning: " in done.stderr, "there is no warning")
        case [_, *_]:
            raise Mismatch(f"'{words[0]}' is not a claim")
    return set()


def file_stamps(folder):
    return {(file.name, file.stat().st_ino, file.stat().st_mtime_ns) for file in folder.iterdir()}


def check_line(line, command, folder):
    exit_code, arguments, claims = [*line.split("|", 2), ""][:3]
    (folder / "out.png").unlink(missing_ok=True)
    before = file_stamps(folder)
    done = subprocess.run([command, *shlex.split(arguments)], cwd=folder, capture_output=True, text=True)
    require(done.returncode == int(exit_code), f"the exit code is {done.returncode}: {done.stderr}")

    messages = done.stderr.splitlines()
    require(all(message.startswith("tessera: ") for message in messages), f"standard error has: {done.stderr}")
    errors = [message for message in messages if not message.startswith("tessera: warning: ")]
    require(len(errors) == (done.returncode != 0), f"there are {len(errors)} lines of errors: {done.stderr}")

    expected = set().union(*(check_claim(shlex.split(claim), done, folder) for claim in claims.split(";")))
    written = {name for name, _, _ in file_stamps(folder) - before}
    require(written == expected, f"it wrote {sorted(written)}, and not {sorted(expected)}")


def read_lines(file):
    """Gives each command line with its number, after joining indented lines and replacing the names of definitions."""
    entries, definitions = [], {}
    for number, line in enumerate(file.read_text().splitlines(), 1):
        if line.startswith(" "):
            entries[-1][1] += line
        elif line and not line.startswith("#"):
            entries.append([number, line])
    for number, line in entries:
        line = Template(line).substitute(definitions)
        if definition := re.fullmatch(r"([A-Z_]+) = (.*)", line):
            definitions[definition[1]] = definition[2]
        else:
            yield number, line


def main():
    release, command = (Path(argument).resolve() for argument in sys.argv[1:])
    lines, failures = list(read_lines(release / "commands.txt")), 0
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(release / "inputs", folder, dirs_exist_ok=True)
        shutil.copy(ASSETS / "sky.hdr", folder)
        for number, line in lines:
            try:
                check_line(line, command, Path(folder))
            except (Mismatch, OSError, json.JSONDecodeError) as error:
                print(f"commands.txt:{number}: tessera {line.split('|')[1].strip()}\n    {error}")
                failures += 1
    print(f"{len(lines) - failures} of {len(lines)} command lines behave as released.")
    return 1 if failures or not lines else 0


if __name__ == "__main__":
    sys.exit(main())
