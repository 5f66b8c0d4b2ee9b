# `make test` installs what is missing and then does `make check`, which builds and runs the tests.
# SUITES picks some: `make check SUITES="test_grid faults.bats"`.

# Each tests/unit/test_*.c is one cmocka program. The other sources there are shared by all.
UNIT_SOURCES := $(wildcard tests/unit/test_*.c)
UNIT_SUPPORT := $(filter-out $(UNIT_SOURCES),$(wildcard tests/unit/*.c))
UNIT_PROGRAMS := $(UNIT_SOURCES:%.c=$(BUILD)/%)
# These communicate, so they run on three ranks as well as on one.
PARALLEL_UNITS := test_bodies test_field test_files test_operators test_remedies test_solver

UNIT_SUITES := $(addsuffix @3,$(filter $(addprefix %/,$(PARALLEL_UNITS)),$(UNIT_PROGRAMS))) \
	$(UNIT_PROGRAMS)
ALL_SUITES := $(UNIT_SUITES) $(sort $(wildcard tests/*/*.bats))
SUITES ?= $(notdir $(ALL_SUITES))
CHOSEN_SUITES = $(filter $(foreach suite,$(SUITES),%/$(suite) %/$(suite)@3),$(ALL_SUITES))
UNKNOWN_SUITES = $(filter-out $(notdir $(ALL_SUITES)),$(SUITES))

.PHONY: test check unit-programs

test: packages-for-test
	$(MAKE) $(AFRESH) check

check: all $(filter $(UNIT_PROGRAMS),$(CHOSEN_SUITES))
	$(if $(UNKNOWN_SUITES),$(error there is no suite $(UNKNOWN_SUITES)))
	AGCA_BIN="$(abspath $(BIN))" tests/run.sh $(JOBS) $(BUILD)/test-logs $(CHOSEN_SUITES)

unit-programs: $(UNIT_PROGRAMS)

$(UNIT_PROGRAMS): %: %.o $(call objects,$(UNIT_SUPPORT)) $(BUILD)/libagca.a
	$(LINK) $^ $(LIBS) $(CMOCKA_LIBS) -o $@
