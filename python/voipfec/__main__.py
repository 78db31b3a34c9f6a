# SPDX-License-Identifier: GPL-2.0-only
"""python -m voipfec build: does now what the first use would do, and says what is loaded."""

import argparse
import sys

from . import _build, _loader, commands


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m voipfec")
    actions = parser.add_subparsers(dest="action", required=True)
    actions.add_parser("build", help="compile the module for this ns-3, unless that is done")
    parser.parse_args()
    try:
        versions = commands.versions()  # Also has cppyy make its precompiled header.
    except _build.BuildError as error:
        print(f"voipfec: {error}", file=sys.stderr)
        return 1
    module = _loader.module()
    print(f"voip-fec {versions['voipfec']}: {module.library}")
    print(f"ns-{module.ns3.version}: {module.ns3.core}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
