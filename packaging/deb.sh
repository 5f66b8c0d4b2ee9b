#!/usr/bin/env bash
# Packs what is installed in FOLDER/debian/agca into a Debian package in the current folder.
# Usage: deb.sh FOLDER VERSION
set -euo pipefail
shopt -s inherit_errexit
umask 022

folder=$1 version=$2
root=$folder/debian/agca
architecture=$(dpkg --print-architecture)

maintainer() {
    local name address
    if [[ -n ${MAINTAINER-} ]]; then
        echo "$MAINTAINER"
    elif name=$(git config user.name 2>/dev/null) && address=$(git config user.email); then
        echo "$name <$address>"
    else
        echo "$(id -un) <$(id -un)@$(uname -n)>"
    fi
}

# dpkg-shlibdeps works only beside a debian/control, though it needs nothing from it.
libraries() (
    cd "$folder"
    touch debian/control
    dpkg-shlibdeps --warnings=0 -O debian/agca/usr/bin/* | sed 's/^shlibs:Depends=//'
)

maintainer=$(maintainer)
strip --strip-unneeded "$root"/usr/bin/*
gzip -9n "$root"/usr/share/man/man1/*
mkdir "$root/DEBIAN"
libraries=$(libraries)
(cd "$root" && find usr -type f -exec md5sum {} + | sort -k 2) >"$root/DEBIAN/md5sums"
cat >"$root/DEBIAN/control" <<CONTROL
Package: agca
Version: $version
Architecture: $architecture
Maintainer: $maintainer
Installed-Size: $(du -sk "$root/usr" | cut -f 1)
Depends: $libraries, openmpi-bin
Recommends: jq, gnuplot-nox | gnuplot
Suggests: bash-completion, hdf5-tools, paraview, python3-paraview, xauth, xvfb
Section: science
Priority: optional
Description: Stokes flow with strongly varying viscosity, by matrix-free multigrid
 Command-line tools that mesh a domain, give it a viscosity, build adaptive
 Galerkin coarse operators, solve the Stokes equations over MPI, and extract
 maps, dynamic topography and the geoid. Their HDF5 files open in ParaView.
 .
 The tools link CHOLMOD, whose supernodal module is under the GNU General
 Public License, version 2 or later. That licence binds whoever distributes
 this package.
CONTROL
dpkg-deb --root-owner-group --build "$root" "agca_${version}_$architecture.deb"
