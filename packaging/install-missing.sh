#!/usr/bin/env bash
# Installs those of the named Debian packages that are missing, and says so.
# Usage: install-missing.sh PACKAGE...
set -euo pipefail

if ! command -v apt-get >/dev/null; then
    echo "This system has no apt-get. Going on, assuming its equivalents of: $*" >&2
    exit
fi

missing=()
for package; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
        missing+=("$package")
done
((${#missing[@]} > 0)) || exit 0

give_up() {
    cat >&2 <<MESSAGE
$1 As root, run:
    apt-get update && apt-get install ${missing[*]}
With libraries of your own, \`make\` and \`make check\` install nothing; see docs/install.md.
MESSAGE
    exit 1
}

sudo=()
if ((EUID != 0)); then
    command -v sudo >/dev/null || give_up "Packages are missing, and there is no sudo."
    sudo=(sudo)
fi
apt_get() {
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300 "$@"
}

echo "Installing with ${sudo[*]:+sudo }apt-get: ${missing[*]}" >&2
# One unreachable source fails the update, though the others may hold all that is needed.
apt_get update || echo "The package lists may be out of date; trying with them." >&2
apt_get install --yes --no-remove --no-install-recommends "${missing[@]}" ||
    give_up "The installation failed."
