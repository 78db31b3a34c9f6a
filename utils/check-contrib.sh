#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Builds the module as contrib/voip-fec in Debian's ns3 source package, and runs its suites, its
# examples and the program there. The ns-3 tree is kept, so only the first run compiles ns-3.
set -euo pipefail

module=$(cd "$(dirname "$0")/.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/voip-fec
jobs=${JOBS:-$(nproc)}

# Unpacks the source package into $1, from the archives that apt is already set up for.
fetch_ns3() {
    local work=$cache/download parts list file
    rm -rf "$work"
    mkdir -p "$work"/{sources,lists/partial,cache}
    eval "$(apt-config shell list Dir::Etc::SourceList/f parts Dir::Etc::SourceParts/d)"
    for file in "$list" "$parts"*.list "$parts"*.sources; do
        # Other vendors' archives have no ns3.
        if grep -qsE '^[^#]*(debian-archive|/debian|mirror\+file)' "$file"; then
            sed -E 's/^deb /deb-src /; s/^Types:.*/Types: deb-src/' "$file" \
                >"$work/sources/$(basename "$file")"
        fi
    done
    local apt=(apt-get -q -o Dir::Etc::SourceList=/dev/null -o "Dir::Etc::SourceParts=$work/sources"
        -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache" -o Acquire::Retries=3)
    "${apt[@]}" update || echo "apt-get update failed; trying the lists that it did get." >&2
    (cd "$work" && "${apt[@]}" source ns3)
    mv "$work"/ns3-*/ns-3.* "$1"
    rm -rf "$work"
}

bash "$module/utils/install-packages.sh" build contrib
mkdir -p "$cache"
exec 9>"$cache/lock"
flock 9

tree=$cache/ns-3-$(dpkg-query --show --showformat='${source:Version}' libns3-dev)
[[ -d $tree ]] || fetch_ns3 "$tree"
cd "$tree"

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
