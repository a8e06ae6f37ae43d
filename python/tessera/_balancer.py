"""Adaptive quality, which holds a target frame time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from . import _core
from ._arrays import real
from ._settings import Settings, for_extension

if TYPE_CHECKING:
    from typing_extensions import Unpack


def quality_ladder(**best: Unpack[Settings]) -> list[Settings]:
    """Returns settings from `best` down to ones without shadows or reflections. Each lowers one more setting."""
    return [cast(Settings, {**best, **rung}) for rung in _core.quality_ladder(for_extension(dict(best)))]


class Balancer:
    """Moves down a ladder of settings when frames are late, and up when the rung above is expected to be in time.

    Args:
        ladder: Settings from the best quality to the worst, such as those of `quality_ladder`.
        target_ms: The time that a frame may take, in milliseconds.
    """

    def __init__(self, ladder: Sequence[Settings], target_ms: float) -> None:
        self._ladder = list(ladder)
        self._native = _core.Balancer.of(len(self._ladder), real(target_ms, "target_ms"))

    @property
    def settings(self) -> Settings:
        """The settings for the next frame."""
        return self._ladder[self.rung]

    @property
    def rung(self) -> int:
        """The index of those settings in the ladder."""
        return self._native.rung()

    def report(self, ms: float) -> None:
        """Reports the time of a frame, such as `frame.stats.ms.total`."""
        self._native.report(real(ms, "ms"))
