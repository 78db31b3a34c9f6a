# SPDX-License-Identifier: GPL-2.0-only
"""Carries an exception from a Python callback, through C++, to the Python caller.

cppyy unwinds the C++ frames, but then raises a look-alike with no traceback or attributes.
"""

from collections.abc import Iterator
from contextlib import contextmanager

_raised: list[BaseException] = []


def note(error: BaseException) -> None:
    """For the callback to call before it lets the error go."""
    _raised[:] = [error]


@contextmanager
def original_errors() -> Iterator[None]:
    """For the caller to put around the call into C++."""
    _raised.clear()
    try:
        yield
    except BaseException:
        if not _raised:
            raise
    else:
        return
    raise _raised.pop()
