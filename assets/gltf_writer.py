"""Writes meshes, textures and materials as a GLB file."""

import io
import json
import struct
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Floats = NDArray[np.float64]
Json = dict[str, Any]


@dataclass
class Mesh:
    positions: Floats
    normals: Floats
    uv: Floats
    triangles: NDArray[np.int64]


class Glb:
    def __init__(self) -> None:
        self.binary = bytearray()
        self.json: Json = {"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": []}]}

    def add(self, kind: str, item: Json) -> int:
        self.json.setdefault(kind, []).append(item)
        return len(self.json[kind]) - 1

    def node(self, node: Json) -> None:
        self.json["scenes"][0]["nodes"].append(self.add("nodes", node))

    def view(self, data: bytes) -> int:
        index = self.add("bufferViews", {"buffer": 0, "byteOffset": len(self.binary), "byteLength": len(data)})
        self.binary += data + bytes(-len(data) % 4)
        return index

    def vectors(self, values: Floats) -> int:
        stored = values.astype("<f4")
        return self.add("accessors", {
            "bufferView": self.view(stored.tobytes()), "componentType": 5126, "count": len(stored),
            "type": f"VEC{stored.shape[1]}", "min": stored.min(0).tolist(), "max": stored.max(0).tolist()})

    def mesh(self, mesh: Mesh, material: Json) -> int:
        indices = self.add("accessors", {"bufferView": self.view(mesh.triangles.astype("<u2").tobytes()),
                                         "componentType": 5123, "count": mesh.triangles.size, "type": "SCALAR"})
        attributes = {"POSITION": self.vectors(mesh.positions), "NORMAL": self.vectors(mesh.normals),
                      "TEXCOORD_0": self.vectors(mesh.uv)}
        return self.add("meshes", {"primitives": [
            {"attributes": attributes, "indices": indices, "material": self.add("materials", material)}]})

    def texture(self, values: Floats) -> Json:
        """Adds a texture from rows of values between 0 and 1. Three channels give a JPEG, and four a PNG."""
        kind = "jpeg" if values.shape[2] == 3 else "png"
        file = io.BytesIO()
        Image.fromarray(np.rint(255 * values.clip(0, 1)).astype(np.uint8)).save(file, kind, quality=92, subsampling=0)
        image = self.add("images", {"bufferView": self.view(file.getvalue()), "mimeType": f"image/{kind}"})
        return {"index": self.add("textures", {"source": image})}

    def file(self) -> bytes:
        text = json.dumps({**self.json, "buffers": [{"byteLength": len(self.binary)}]}, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text
        chunks += struct.pack("<I4s", len(self.binary), b"BIN") + self.binary
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
