"""Models for the tests that drive programs."""

import base64
import json
import struct


def write_model(file):
    """A tetrahedron that slides sideways in ten seconds."""
    corners = [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]
    data = struct.pack("<44f", *(x for i in (0, 1, 2, 0, 3, 1, 0, 2, 3, 1, 3, 2) for x in corners[i]),
                       0, 10, 0, 0, 0, 2, 0, 0)
    file.write_text(json.dumps({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "buffers": [{"byteLength": len(data), "uri": "data:;base64," + base64.b64encode(data).decode()}],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "accessors": [{"bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": count, "type": kind}
                      for offset, count, kind in ((0, 12, "VEC3"), (144, 2, "SCALAR"), (152, 2, "VEC3"))],
        "animations": [{"channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}],
                        "samplers": [{"input": 1, "output": 2}]}]}))
