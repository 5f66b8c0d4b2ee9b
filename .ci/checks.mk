# The checks of .ci/run, each a target of its own. `make lint` runs all that only read the source.
# ONLY narrows them to some files or folders: `make -k -j2 lint-tidy ONLY="lib/mesh tools/solve"`.
ONLY ?= .ci formats lib packaging pipelines tests tools
named = $(sort $(shell find $(ONLY) -type f \( -false $(patsubst %,-o -name '%',$(1)) \)))
# $(call on_files,COMMAND,PATTERN...)
on_files = echo "$@"; $(if $(call named,$(2)),$(1) $(call named,$(2)))

LINTS := lint-format lint-layers lint-shell lint-flake8 lint-mypy lint-types lint-tidy
.PHONY: lint $(LINTS) sanitize always

lint: $(LINTS)

lint-format:
	$(call on_files,clang-format --dry-run --Werror,*.c *.h)

lint-layers:
	$(call on_files,awk -f .ci/layers.awk docs/architecture.md,*.c *.h)

lint-shell:
	$(call on_files,shellcheck --external-sources,*.sh *.bash *.bats *.sbatch run)

lint-flake8:
	$(call on_files,flake8 --config .ci/python.cfg,*.py)

lint-mypy:
	$(call on_files,mypy --config-file .ci/python.cfg --cache-dir $(BUILD)/mypy,*.py)

lint-types: $$(addprefix types/,$$(call named,*.c))
lint-tidy: $$(addprefix tidy/,$$(call named,*.c))

LINT_FLAGS = $(LANGUAGE) $(patsubst -I%,-isystem %,$(PETSC_CFLAGS) $(shell $(CC) --showme:compile))
STRICT_WARNINGS := $(WARNINGS) -Werror -Wduplicated-branches -Wduplicated-cond \
	-Wlogical-op -Wold-style-definition -Wpointer-arith -Wredundant-decls -Wwrite-strings
types = $(CC) $(LINT_FLAGS) $(STRICT_WARNINGS) -fsyntax-only $(1)

types/%.c: always
	$(call types,$*.c)
	$(if $(filter %_kernels,$*),$(call types,$*.c) -DKERNEL_SIMD=baseline -DKERNEL_REAL=float)

# The filter drops the count of the warnings that were suppressed in system headers.
tidy/%.c: always
	echo "lint-tidy $*.c"
	bash -o pipefail -c '"$$@" 2>&1 | sed "/ warnings\? generated/d"' - \
		clang-tidy --quiet $*.c -- $(LINT_FLAGS)

# The unit tests and a small pipeline under AddressSanitizer, LeakSanitizer and UBSan, in a build
# of their own. Open MPI has no frame pointers, so only the slow unwinder can tell its leaks apart.
SANITIZERS := -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
SANITIZED_SUITES ?= $(notdir $(UNIT_PROGRAMS)) smoke.bats

sanitize: export ASAN_OPTIONS := detect_leaks=1:fast_unwind_on_malloc=0:allocator_may_return_null=1
sanitize: export LSAN_OPTIONS := suppressions=$(CURDIR)/.ci/leaks.supp:print_suppressions=0
sanitize: export UBSAN_OPTIONS := print_stacktrace=1
sanitize: export AGCA_TEST_SECONDS := 1200
sanitize:
	$(MAKE) $(AFRESH) check BUILD=$(BUILD)/sanitize BIN=$(BUILD)/sanitize/bin \
		CFLAGS="-O1 -g -fno-omit-frame-pointer $(SANITIZERS)" SUITES="$(SANITIZED_SUITES)"
