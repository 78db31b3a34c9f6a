#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Builds ns-3 without its asserts and logs, and makes $1 a link to the result. The other arguments
# are modules to add, such as wifi. The tree is kept, so only the first run compiles it.
set -euo pipefail

utils=$(cd "$(dirname "$0")" && pwd)
link=$(realpath --canonicalize-missing --no-symlinks "$1")
shift
source "$utils/ns3-source.sh"

bash "$utils/install-packages.sh" build contrib
enter_ns3 -fast
modules=$(IFS=';' && echo "internet;point-to-point;applications${*:+;$*}")

# Not the profile "optimized": it compiles for this processor, whose arithmetic may round otherwise.
./ns3 configure -G Ninja -d release --disable-tests --disable-examples --disable-werror \
    --enable-modules="$modules" --disable-gtk --disable-python-bindings
cmake --build cmake-cache -j "${JOBS:-$(nproc)}"

mkdir -p "$(dirname "$link")"
ln --symbolic --force --no-dereference "$PWD/build" "$link"
