#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Usage: install-packages.sh GROUP...
# Installs what is missing from each packages/debian-GROUP.txt. VOIP_NO_INSTALL=1 skips this.
set -euo pipefail

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

if [[ ${VOIP_NO_INSTALL:-0} != 0 ]]; then
    exit 0
fi

missing=()
for group in "$@"; do
    packages=$(sed '/^#/d' "$(dirname "$0")/packages/debian-$group.txt")
    for package in $packages; do
        status=$(dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null || true)
        if ! grep -qx installed <<<"$status"; then
            missing+=("$package")
        fi
    done
done
if ((${#missing[@]} == 0)); then
    exit 0
fi

if ! command -v apt-get >/dev/null; then
    fail "There is no apt-get here. Install your system's equivalents of these Debian packages:" \
        "    ${missing[*]}" "Then run make again with VOIP_NO_INSTALL=1."
fi

by_hand=("Run this as root, then run make again:"
    "    apt-get update && apt-get install --no-install-recommends ${missing[*]}")
sudo=()
if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "Packages are missing and there is no sudo." "${by_hand[@]}"
    sudo=(sudo)
fi

echo "Installing Debian packages${sudo[*]:+ through sudo}: ${missing[*]}"
# sudo drops the caller's environment, and tshark would stop to ask a question.
apt=("${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=120)
# One broken source should not stop an install that the others can serve.
"${apt[@]}" update || echo "apt-get update failed; trying the package lists as they are." >&2
"${apt[@]}" install -y --no-install-recommends "${missing[@]}" ||
    fail "The packages could not be installed." "${by_hand[@]}"
