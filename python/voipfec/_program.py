# SPDX-License-Identifier: GPL-2.0-only
"""The voip-fec command that pip installs. It calls the library's own main function."""

import ctypes
import os
import signal
import sys

from . import _build, _loader


def main() -> int:
    # Python's handlers would leave Ctrl-C waiting for the run's end, and a closed pipe an error.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        path = _loader.module().library
    except _build.BuildError as error:
        print(f"voip-fec: {error}", file=sys.stderr)
        return 1
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    library = ctypes.CDLL(str(path))
    if not hasattr(library, "VoipFecMain"):
        print(f"voip-fec: {path} is of an older release: build it again", file=sys.stderr)
        return 1
    words = [os.fsencode(word) for word in sys.argv]
    return int(library.VoipFecMain(len(words), (ctypes.c_char_p * (len(words) + 1))(*words)))
