# What agca needs: where each library is found, and which Debian package holds it.
ifeq ($(origin CC),default)
CC := mpicc
endif
HDF5_CFLAGS ?= $(shell pkg-config --cflags hdf5-openmpi 2>/dev/null)
HDF5_LIBS ?= $(shell pkg-config --libs hdf5-openmpi 2>/dev/null)
HYPRE_CFLAGS ?= -I/usr/include/hypre
HYPRE_LIBS ?= -lHYPRE
METIS_LIBS ?= -lmetis
CHOLMOD_CFLAGS ?= -I/usr/include/suitesparse
CHOLMOD_LIBS ?= -lcholmod
# The library that is built on the parallel HDF5. Debian's netcdf-mpi.pc names the wrong headers.
NETCDF_CFLAGS ?= -I$(shell pkg-config --variable=prefix netcdf-mpi 2>/dev/null)/include
NETCDF_LIBS ?= -lnetcdf_mpi
CMOCKA_LIBS ?= -lcmocka

# A header and a function that prove the library usable, then its packages.
MPI_NEEDS      := mpi.h          MPI_Init                 gcc libc6-dev libopenmpi-dev openmpi-bin
HDF5_NEEDS     := hdf5.h         H5Pset_fapl_mpio         libhdf5-openmpi-dev pkgconf
HYPRE_NEEDS    := HYPRE_IJ_mv.h  HYPRE_IJMatrixCreate     libhypre-dev
METIS_NEEDS    := metis.h        METIS_SetDefaultOptions  libmetis-dev
CHOLMOD_NEEDS  := cholmod.h      cholmod_start            libsuitesparse-dev
NETCDF_NEEDS   := netcdf.h       nc_inq_grp_full_ncid     libnetcdf-mpi-dev pkgconf

LIBRARIES := MPI HDF5 HYPRE METIS CHOLMOD NETCDF
DEPENDENCY_CFLAGS := $(patsubst -I%,-isystem %,$(foreach name,$(LIBRARIES),$($(name)_CFLAGS)))
LIBS := $(foreach name,$(LIBRARIES),$($(name)_LIBS)) -ldl -lm
packages_of = $(wordlist 3,$(words $($(1)_NEEDS)),$($(1)_NEEDS))

PACKAGES_build := $(foreach name,$(LIBRARIES),$(call packages_of,$(name)))
PACKAGES_test := $(PACKAGES_build) bats bats-assert bats-support libcmocka-dev jq strace hdf5-tools \
	python3-h5py netcdf-bin gnuplot-nox procps
PACKAGES_deb := $(PACKAGES_build) dpkg-dev
# PETSc is here for its headers, without which tests/bench cannot be linted.
PACKAGES_ci := $(PACKAGES_test) $(PACKAGES_deb) git clang-format clang-tidy shellcheck flake8 mypy \
	paraview python3-paraview xvfb xauth libpetsc-real-dev

packages-for-%:
	packaging/install-missing.sh $(sort $(PACKAGES_$*))

# Make looks for the libraries as it starts, so what follows an installation runs in a new one.
JOBS ?= $(shell nproc 2>/dev/null || echo 2)
AFRESH = --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

# $(call require,NAME...): a recipe line that names each library that does not link, and then fails.
require = missing=; $(foreach name,$(1),packaging/probe.sh $(name) $(wordlist 1,2,$($(name)_NEEDS)) \
	'$(call packages_of,$(name))' '$(CC)' $(LANGUAGE) $(CPPFLAGS) $(LDFLAGS) $($(name)_LIBS) -lm \
	|| missing=yes;) [ -z "$$missing" ] || \
	{ echo 'On Debian, `make packages-for-build` installs all that the build needs.' >&2; false; }
