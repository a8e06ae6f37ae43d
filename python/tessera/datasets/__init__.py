"""Writes data sets in the formats of BOP and COCO.

A writer stores each frame on its own, so any number of processes can share one, and an interrupted run can go on.
"""

from ._bop import BopWriter
from ._coco import CocoWriter
from ._samples import LabeledObject, Sample, render_sample

__all__ = ["BopWriter", "CocoWriter", "LabeledObject", "Sample", "render_sample"]
