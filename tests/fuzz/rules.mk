# `make fuzz` runs each tests/fuzz/fuzz_*.c under libFuzzer, AddressSanitizer and UBSan for
# FUZZ_SECONDS; `make fuzz-msh` runs one. Corpora and failing inputs stay in $(BUILD)/fuzz.
FUZZ_SECONDS ?= 60
FUZZ_CC ?= OMPI_CC=clang MPICH_CC=clang $(CC)
FUZZ_FLAGS := -O1 -g -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
# Loops over an empty LIST add zero to a null pointer. GCC allows that, and Clang 14 reports it.
FUZZ_FLAGS += -fno-sanitize=pointer-overflow
# Clang 14 gives a cloned function no symbol that other files can call, and checked loops stay scalar.
FUZZ_FLAGS += '-Dtarget_clones(...)=' -Wno-pass-failed

FUZZ := $(BUILD)/fuzz
FUZZ_TARGETS := $(patsubst tests/fuzz/fuzz_%.c,fuzz-%,$(wildcard tests/fuzz/fuzz_*.c))
# What calls HDF5, netCDF or METIS stays out.
FUZZ_SOURCES := $(filter-out %/grid_file.c %_arrays.c %/partition.c, \
	$(wildcard formats/input/*/*.c lib/formula/*.c lib/geometry/*.c lib/mesh/*.c lib/meshgen/*.c \
	lib/partition/*.c lib/table/*.c)) \
	$(addprefix lib/base/,launcher.c memory.c open_mpi.c parallel.c sort.c status.c) \
	$(addprefix lib/function/,chart.c elementary.c function.c)

.PHONY: fuzz $(FUZZ_TARGETS)

fuzz: $(FUZZ_TARGETS)

$(FUZZ_TARGETS): fuzz-%: $(FUZZ)/fuzz_% $(FUZZ)/write_seeds
	mkdir -p $(FUZZ)/corpus/$*
	cd $(FUZZ)/corpus/$* && ../../write_seeds $*
	$< -max_total_time=$(FUZZ_SECONDS) -timeout=5 -malloc_limit_mb=64 -verbosity=0 \
		-print_funcs=0 -print_final_stats=1 -artifact_prefix=$(FUZZ)/$*- $(FUZZ)/corpus/$*

$(FUZZ)/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(FUZZ_CC) $(LANGUAGE) $(FUZZ_FLAGS) -fsanitize=fuzzer-no-link -MMD -MP -c $< -o $@

$(FUZZ)/fuzz_%: $(FUZZ)/tests/fuzz/fuzz_%.o $(FUZZ_SOURCES:%.c=$(FUZZ)/%.o)
	$(FUZZ_CC) $(FUZZ_FLAGS) -fsanitize=fuzzer $^ -lm -o $@

$(FUZZ)/write_seeds: $(call objects,tests/fuzz/write_seeds.c tests/unit/msh_writer.c $(FUZZ_SOURCES))
	@mkdir -p $(@D)
	$(LINK) $^ -lm -o $@
