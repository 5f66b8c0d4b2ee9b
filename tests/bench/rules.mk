# `make bench` measures agca against PETSc and against the machine; see tests/bench/README.md.
# BENCH names the parts to run. REPEATS, RANKS and LEVEL reach the script through the environment.
PETSC_CFLAGS ?= $(shell pkg-config --cflags-only-I petsc 2>/dev/null)
PETSC_LIBS ?= $(shell pkg-config --libs petsc 2>/dev/null)

BENCH_BUILD := $(BUILD)/tests/bench
PEER_OBJECTS := $(call objects,$(wildcard tests/bench/peer/*.c))
MACHINE_KERNELS := tests/bench/kernels/machine_kernels
BENCH_KERNEL_OBJECTS := \
	$(call objects,$(filter-out $(MACHINE_KERNELS).c,$(wildcard tests/bench/kernels/*.c))) \
	$(foreach simd,baseline avx2 avx512,$(foreach real,double float, \
		$(BUILD)/$(MACHINE_KERNELS).$(simd).$(real).o))
BENCH_NEEDS_PEER := $(if $(BENCH),$(filter peer operator,$(BENCH)),yes)

.PHONY: bench petsc-present

bench: $(if $(BENCH_NEEDS_PEER),$(BENCH_BUILD)/bench-peer) $(BENCH_BUILD)/bench-kernels \
	$(BENCH_BUILD)/bench-lone-rank all
	@PATH="$(abspath $(BIN)):$(abspath $(BENCH_BUILD)):$$PATH" \
		tests/bench/run.sh $(BUILD)/bench $(BENCH)

petsc-present:
	$(if $(PETSC_LIBS),,$(error the parts 'peer' and 'operator' need PETSc with HYPRE. Install \
		libpetsc-real-dev, or set PETSC_CFLAGS and PETSC_LIBS, or name other parts in BENCH))

$(PEER_OBJECTS): FILE_FLAGS = $(patsubst -I%,-isystem %,$(PETSC_CFLAGS))
$(PEER_OBJECTS): | petsc-present

$(BENCH_BUILD)/bench-peer: $(PEER_OBJECTS) $(BENCH_BUILD)/stopwatch.o $(BUILD)/libagca.a
	$(LINK) $^ $(PETSC_LIBS) $(LIBS) -o $@

$(BENCH_BUILD)/bench-kernels: $(BENCH_KERNEL_OBJECTS) $(BENCH_BUILD)/stopwatch.o $(BUILD)/libagca.a
	$(LINK) $^ $(LIBS) -o $@

$(BENCH_BUILD)/bench-lone-rank: $(call objects,$(wildcard tests/bench/lone_rank/*.c)) $(BUILD)/libagca.a
	$(LINK) $^ $(LIBS) -o $@
