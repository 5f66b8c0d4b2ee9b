# Each tests/unit/test_*.c is one cmocka program. The other sources there are shared by all.
UNIT_SOURCES := $(wildcard tests/unit/test_*.c)
UNIT_SUPPORT := $(filter-out $(UNIT_SOURCES),$(wildcard tests/unit/*.c))
UNIT_PROGRAMS := $(UNIT_SOURCES:%.c=$(BUILD)/%)

.PHONY: unit-programs

unit-programs: $(UNIT_PROGRAMS)

$(UNIT_PROGRAMS): %: %.o $(call objects,$(UNIT_SUPPORT)) $(BUILD)/libagca.a
	$(LINK) $^ $(LIBS) -lcmocka -o $@
