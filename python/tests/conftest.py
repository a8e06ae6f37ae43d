import os

# The reference renderers run on Mesa, without a display.
os.environ |= {"EGL_PLATFORM": "surfaceless", "MUJOCO_GL": "egl", "PYOPENGL_PLATFORM": "egl"}
