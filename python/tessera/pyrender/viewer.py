"""The viewer, which is not supported."""


class Viewer:
    """pyrender's interactive window. Making one raises `NotImplementedError`."""

    def __init__(self, *arguments: object, **keywords: object) -> None:
        raise NotImplementedError(
            "tessera.pyrender has no Viewer: use OffscreenRenderer, or open the model with the program tessera-viewer"
        )
