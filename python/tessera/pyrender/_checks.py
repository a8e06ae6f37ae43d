"""Converts and checks attributes when they are assigned, by pyrender's conventions."""

from collections.abc import Callable
from typing import Any, ClassVar, TypeAlias

import numpy as np

from .._arrays import Array, as_numpy, real, wrong

Check: TypeAlias = Callable[[Any, str], Any]
"""It gets a value and the attribute's name, and returns what to store."""


class Checked:
    """A base class whose `_checks` see each assignment."""

    _checks: ClassVar[dict[str, Check]] = {}

    def __setattr__(self, name: str, value: Any) -> None:
        check = self._checks.get(name)
        super().__setattr__(name, check(value, name) if check else value)


def optional(check: Check, default: Any = None) -> Check:
    """Lets `None` stand for `default`, which may be `None` too."""

    def convert(value: Any, name: str) -> Any:
        given = default if value is None else value
        return None if given is None else check(given, name)

    return convert


def text(value: Any, name: str) -> str | None:
    return None if value is None else str(value)


def positive(value: Any, name: str) -> float:
    if not real(value, name) > 0:
        raise ValueError(wrong(name, "positive", value))
    return real(value, name)


def between(low: float, high: float) -> Check:
    def convert(value: Any, name: str) -> float:
        if not low <= real(value, name) <= high:
            raise ValueError(wrong(name, f"from {low:g} to {high:g}", value))
        return real(value, name)

    return convert


def one_of(*choices: object) -> Check:
    def convert(value: Any, name: str) -> Any:
        if value not in choices:
            raise ValueError(wrong(name, f"one of {choices}", value))
        return value

    return convert


def instance_of(kind: type) -> Check:
    def convert(value: Any, name: str) -> Any:
        if not isinstance(value, kind):
            raise TypeError(wrong(name, f"a tessera.pyrender.{kind.__name__}", value))
        return value

    return convert


def with_channels(colors: Array, count: int) -> Array:
    """Returns floats from 0 to 1. Integers are from 0 to 255, and missing channels are 1."""
    result = np.ones((*colors.shape[:-1], count), np.float32)
    result[..., : colors.shape[-1]] = colors[..., :count] / (1 if colors.dtype.kind == "f" else 255)
    return result


def color(count: int) -> Check:
    def convert(value: Any, name: str) -> Array:
        given = as_numpy(value, name).squeeze()
        if given.ndim > 1:
            raise ValueError(wrong(name, "one colour", given))
        return with_channels(given if given.ndim == 1 else given.repeat(count), count)

    return convert
