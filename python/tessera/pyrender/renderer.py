"""The renderer for an OpenGL context, which is not supported."""


class Renderer:
    """pyrender's low-level renderer. Making one raises `NotImplementedError`."""

    def __init__(self, *arguments: object, **keywords: object) -> None:
        raise NotImplementedError("tessera.pyrender has no Renderer for an OpenGL context: use OffscreenRenderer")
