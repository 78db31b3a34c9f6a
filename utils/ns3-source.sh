# SPDX-License-Identifier: GPL-2.0-only
# For the scripts that build ns-3 itself, from Debian's source package. They keep it in $cache.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/voip-fec

# Unpacks the source package into $1, from the archives that apt is already set up for.
fetch_ns3() {
    local work=$1.download parts list file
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

# Changes to the tree whose name ends with $1, and holds a lock on it until the script ends.
enter_ns3() {
    local tree
    tree=$cache/ns-3-$(dpkg-query --show --showformat='${source:Version}' libns3-dev)$1
    mkdir -p "$cache"
    exec 9>"$tree.lock"
    flock 9
    [[ -d $tree ]] || fetch_ns3 "$tree"
    cd "$tree"
}
