"""The exception and the warning that Python has no class for."""

import warnings
from collections.abc import Iterable


class Cancelled(Exception):
    """A frame or a load was stopped by a `StopToken`, or by `FutureFrame.cancel`."""


class FileWarning(UserWarning):
    """A part of a file was ignored or approximated, such as a texture that is missing or damaged."""


def issue(messages: Iterable[str], stacklevel: int = 3) -> None:
    """Issues the library's warnings. By default, they point at the caller of the function that calls this one."""
    for message in messages:
        warnings.warn(message, FileWarning, stacklevel=stacklevel)
