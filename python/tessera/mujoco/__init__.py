"""MuJoCo's renderer, without OpenGL, and a renderer for many worlds at once.

    from tessera.mujoco import Renderer

It needs the package `mujoco`, version 3.3 or later. The manual lists the differences.
"""

from ._batch import BatchRenderer, Observations
from ._renderer import Renderer

__all__ = ["BatchRenderer", "Observations", "Renderer"]
