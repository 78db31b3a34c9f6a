#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Builds the module as contrib/voip-fec in Debian's ns3 source package, and runs its suites, its
# examples and the program there. The ns-3 tree is kept, so only the first run compiles ns-3.
set -euo pipefail

module=$(cd "$(dirname "$0")/.." && pwd)
source "$module/utils/ns3-source.sh"
jobs=${JOBS:-$(nproc)}

bash "$module/utils/install-packages.sh" build contrib
enter_ns3 ""

# A copy, compared by content, keeps the build valid for a checkout at any path and of any age.
rsync --recursive --checksum --delete --exclude='/.*' --exclude='/build*' --exclude=__pycache__ \
    "$module/" contrib/voip-fec

# The debug profile keeps asserts and -Werror; without -g it is also the quickest to compile.
# ns-3.37 builds its own system tests whatever the filter says, and they do not link without csma.
./ns3 configure -G Ninja -d debug --enable-tests --enable-examples --enable-werror \
    --enable-modules="voip-fec;csma" --filter-module-examples-and-tests=voip-fec \
    --disable-gtk --disable-python-bindings -- -DCMAKE_CXX_FLAGS_DEBUG=-O0
# "./ns3 build -j" of ns-3.37 would ignore the number.
cmake --build cmake-cache -j "$jobs"

./test.py --no-build --jobs "$jobs" --nocolor | tee test.log
# test.py also succeeds when it skips a test or does not find it.
for file in contrib/voip-fec/test/*/*-test-suite.cc contrib/voip-fec/examples/*.cc; do
    name=$(basename "${file%.cc}")
    name=${name%-test-suite}
    [[ $name != voip-fec-lte ]] || continue # This tree is configured without lte.
    grep -qE "PASS.*(TestSuite $name\$|Example .*$name)" test.log ||
        { echo "test.py did not pass $name" >&2 && exit 1; }
done

./ns3 run --no-build voip-fec-first-call
./ns3 run --no-build "voip-fec-cli run --duration=5s --fec=rs:data=5,parity=2 --json" |
    grep '"voice_sent": *250\b' >/dev/null
echo "voip-fec passes as a contrib module of ns-$(cat VERSION)"
