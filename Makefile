# `make` builds the tools into bin/; V=1 shows the commands. docs/install.md lists the other targets
# and the settings, which may be given on the command line or in config.mk.
-include config.mk

VERSION := 1.0.0
BUILD ?= build
BIN ?= bin
CFLAGS ?= -O3 -g

.DEFAULT_GOAL := all
.PHONY: all demo clean
.DELETE_ON_ERROR:
.SECONDARY:
.SECONDEXPANSION:
ifndef V
.SILENT:
endif

include packaging/dependencies.mk

WARNINGS := -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 -Wvla -Wundef -Wno-unused-parameter -Wno-psabi
LANGUAGE := -std=c11 -fopenmp-simd -D_GNU_SOURCE -DAGCA_VERSION='"$(VERSION)"' -Ilib -I. $(DEPENDENCY_CFLAGS)
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) -ffp-contract=fast -fno-math-errno $(CPPFLAGS) $(CFLAGS) \
	$(FILE_FLAGS) -MMD -MP
# A tool loads only the libraries that it uses, which keeps the short stages quick to start.
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -Wl,--as-needed

TOOLS := $(filter-out common,$(notdir $(wildcard tools/*)))
PROGRAMS := $(TOOLS:%=$(BIN)/agca-%)
KERNEL_SOURCES := $(wildcard lib/*/*_kernels.c)
LIBRARY_SOURCES := $(filter-out $(KERNEL_SOURCES),$(wildcard lib/*/*.c formats/*/*.c formats/*/*/*.c \
	tools/common/*.c))
objects = $(patsubst %.c,$(BUILD)/%.o,$(1))

all: $(PROGRAMS)

demo: packages-for-build
	$(MAKE) $(AFRESH) all
	AGCA_BIN="$(abspath $(BIN))" pipelines/demo.sh

# Every object depends on a record of the flags, which is rewritten when they differ.
export AGCA_FLAGS := $(strip $(COMPILE) $(LINK) $(LIBS))
ifneq ($(AGCA_FLAGS),$(shell cat $(BUILD)/flags 2>/dev/null))
.PHONY: $(BUILD)/flags
endif
$(BUILD)/flags: Makefile
	mkdir -p $(@D)
	$(call require,MPI)
	$(call require,$(filter-out MPI,$(LIBRARIES)))
	printf '%s\n' "$$AGCA_FLAGS" >$@

# Each kernel source is compiled once per instruction set and precision; see lib/base/simd.h.
ifneq ($(filter x86_64%,$(shell $(CC) -dumpmachine 2>/dev/null)),)
SIMD_FLAGS_avx2 := -mavx2 -mfma
SIMD_FLAGS_avx512 := -mavx2 -mfma -mavx512f -mavx512vl
endif

define kernel_variant
KERNEL_OBJECTS += $(KERNEL_SOURCES:%.c=$(BUILD)/%.$(1).$(2).o)
$(BUILD)/%.$(1).$(2).o: %.c $(BUILD)/flags
	echo "compile $$< ($(1), $(2))"
	mkdir -p $$(@D)
	$$(COMPILE) $(SIMD_FLAGS_$(1)) -DKERNEL_SIMD=$(1) -DKERNEL_REAL=$(2) -c $$< -o $$@
endef
$(foreach simd,baseline avx2 avx512,$(foreach real,double float, \
	$(eval $(call kernel_variant,$(simd),$(real)))))

$(BUILD)/lib/function/sinker.o $(BUILD)/lib/function/elementary.o: FILE_FLAGS := -ffast-math
# Which side of a jump a point falls on should not depend on the processor.
$(BUILD)/lib/function/block.o $(BUILD)/lib/geometry/shell_map.o: FILE_FLAGS := -ffp-contract=off

$(BUILD)/%.o: %.c $(BUILD)/flags
	echo "compile $<"
	mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

$(BUILD)/libagca.a: $(call objects,$(LIBRARY_SOURCES)) $(KERNEL_OBJECTS)
	$(RM) $@
	$(AR) qcs $@ $^

$(BIN)/agca-%: $$(call objects,$$(wildcard tools/$$*/*.c)) $(BUILD)/libagca.a
	echo "link    $@"
	mkdir -p $(@D)
	$(LINK) $^ $(LIBS) -o $@

clean:
	$(RM) -r $(BUILD) $(BIN)

include tests/rules.mk
include tests/bench/rules.mk
include tests/fuzz/rules.mk
include packaging/rules.mk
include .ci/checks.mk

-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
