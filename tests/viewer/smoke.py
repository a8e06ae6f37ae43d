"""Drives the viewer in a real window, and checks its title and the images that it saves. Run it under Xvfb."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from Xlib import X, display
from Xlib.protocol import event

from support.models import write_model


def xdotool(*words):
    return subprocess.run(["xdotool", *map(str, words)], check=True, capture_output=True, text=True).stdout.strip()


def wait_for(what, condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.05)


class Driver:
    def __init__(self, folder):
        self.folder, self.saved = folder, 0
        self.window = int(xdotool("search", "--sync", "--name", "Tessera: "))
        xdotool("windowmove", self.window, 0, 0, "windowfocus", "--sync", self.window, "mousemove", 100, 80)

    def title(self):
        return xdotool("getwindowname", self.window)

    def wait_until_idle(self, words):
        wait_for(words, lambda: words in (title := self.title()) and not title.endswith("..."))

    def screenshot(self):
        self.saved += 1
        file = self.folder / f"tessera-{self.saved}.png"
        xdotool("key", "p")
        wait_for(file.name, file.exists)
        return file.read_bytes()

    def check_image_changes(self, what, *words):
        before = self.screenshot()
        xdotool(*words)
        wait_for(what, lambda: self.screenshot() != before)
        self.wait_until_idle("")

    def drop(self, file):
        """Drops a file on the window, acting as the drag source of the XDND protocol."""
        server = display.Display()
        atom, target = server.intern_atom, server.create_resource_object("window", self.window)
        source = server.screen().root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
        source.set_selection_owner(atom("XdndSelection"), X.CurrentTime)
        for name, words in (("XdndEnter", [5 << 24, atom("text/uri-list"), 0, 0]),
                            ("XdndPosition", [0, 0, X.CurrentTime, atom("XdndActionCopy")]),
                            ("XdndDrop", [0, X.CurrentTime, 0, 0])):
            data = (32, [source.id, *words])
            target.send_event(event.ClientMessage(window=target, client_type=atom(name), data=data))
        while (request := server.next_event()).type != X.SelectionRequest:
            pass
        target.change_property(request.property, request.target, 8, f"{file.as_uri()}\r\n".encode())
        target.send_event(event.SelectionNotify(time=request.time, requestor=target, selection=request.selection,
                                                target=request.target, property=request.property))
        while getattr(server.next_event(), "client_type", None) != atom("XdndFinished"):
            pass
        server.close()


def drive(viewer, folder):
    xdotool("windowsize", viewer.window, 200, 120)
    viewer.wait_until_idle("at 200x120")
    viewer.drop(folder / "a model.gltf")
    viewer.wait_until_idle("a model.gltf, raster, colour")
    framed = viewer.screenshot()
    (folder / "broken.gltf").write_text("{")
    viewer.drop(folder / "broken.gltf")

    xdotool("key", "r", "y", "u")
    viewer.wait_until_idle("a model.gltf, raster, colour, reuse, dynamic resolution, forwarding")
    viewer.check_image_changes("orbiting", "mousedown", 1, "mousemove_relative", 40, 5, "mouseup", 1)
    viewer.check_image_changes("zooming", "click", 4)
    viewer.check_image_changes("walking", "keydown", "s", "sleep", 0.5, "keyup", "s")
    xdotool("key", "f")
    wait_for("the exact image", lambda: viewer.screenshot() == framed)

    viewer.check_image_changes("Z up", "key", "z")
    xdotool("key", "z")
    wait_for("Y up", lambda: viewer.screenshot() == framed)

    xdotool("key", "space")
    wait_for("the animation", lambda: viewer.screenshot() != framed)
    xdotool("key", "space", "r", "y", "u")
    images = set()
    for name in ("depth", "normals", "instance ids", "triangle ids", "motion", "sampled", "warped depth", "colour"):
        xdotool("key", "v")
        viewer.wait_until_idle(f"raster, {name}")
        images.add(viewer.screenshot())
    assert len(images) >= 7

    xdotool("key", "2", "t")
    viewer.wait_until_idle("hybrid, colour, selective sampling")
    xdotool("key", "4")
    wait_for("refining", lambda: "paths" in (title := viewer.title()) and " 1 paths" not in title)
    xdotool("key", "x")
    wait_for("denoising", lambda: "denoiser: filter" in (title := viewer.title()) and "paths" in title)
    xdotool("keydown", "Escape")


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_model(folder / "a model.gltf")
        with subprocess.Popen([sys.argv[1]], cwd=folder) as process:
            try:
                drive(Driver(folder), folder)
                assert process.wait(90) == 0
            finally:
                process.kill()


if __name__ == "__main__":
    main()
