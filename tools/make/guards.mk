# The checks of the harness itself: sanitizers, coverage, fuzzing, planted mistakes and the linters.
SANITIZERS = -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
SANITIZED = BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g $(SANITIZERS)'

.PHONY: sanitize coverage fuzz mutants mutants-mechanical check-kernels check-targets check-without-fast check-without-models lint format
# What is left out runs the same code as the rest, on meshes and rules that are too large for this.
SMALL_TESTS = --skip 'mistakes_of_*' --skip 'inf_sup_*' --skip 'export_holds_*/1' --skip 'every_known_*/1?' \
    --skip 'each_allocation_of_the_outputs_*' tests/energy tests/charge tests/unit tests/oracle tests/cli reproduction
# The names of further tests to leave out.
LEAVE_OUT =
sanitize: $(MARK)
	@$(MAKE) $(PARALLEL) $(SANITIZED) check ONLY="$(LEAVE_OUT:%=--skip %) $(or $(ONLY),$(SMALL_TESTS))"

# The least share of the lines, in percent.
COVERAGE = 95
coverage: $(MARK)
	@rm -f $(C_FILES:%.c=$(BUILD)/coverage/obj/%.gcda)
	@$(MAKE) $(PARALLEL) BUILD=$(BUILD)/coverage CFLAGS='$(or $(filter -O0,$(OPTIONS)),-O1) --coverage' check ONLY="$(or $(ONLY),$(SMALL_TESTS))" \
	    >$(BUILD)/coverage.log || { cat $(BUILD)/coverage.log; exit 1; }
	@tools/checks/coverage.sh $(BUILD)/coverage $(COVERAGE)

# Seconds of processor time for each target.
FUZZ_SECONDS = 600
FUZZ_SEED = 1
SEEDS_case = $(wildcard cases/*.ini tests/data/cases/*.ini cases/ladder/1*.ini)
SEEDS_mesh = $(wildcard tests/data/meshes/*.msh)
SEEDS_table = $(wildcard tools/fuzz/seeds/*.csv tests/data/expected/[fh]*/history.csv)
SEEDS_stored = $(wildcard tests/data/format-1/*.bin tests/data/format-1/*.json reports/*.ini)

$(BUILD)/mhdref-fuzz: $(call objects,tools/fuzz/ tools/nightly/suite tools/nightly/run_value) $(PROGRAM)
	$(LINK) $^ $(LDLIBS)

$(BUILD)/obj/tools/fuzz/main.o: COMPILE += -fno-sanitize-coverage=trace-pc

fuzz: $(MARK)
	@$(MAKE) $(PARALLEL) --keep-going BUILD=$(BUILD)/fuzz CFLAGS='-O1 -g $(SANITIZERS) -fsanitize-coverage=trace-pc' $(addprefix fuzz/,case mesh table stored)

fuzz/%: $(BUILD)/mhdref-fuzz
	@$< $* $(FUZZ_SECONDS) $(FUZZ_SEED) $(BUILD)/$*.input $(SEEDS_$*) || { echo "the input is in $(BUILD)/$*.input"; exit 1; }

# MISTAKES is a pattern for the names of those to plant, and ONLY lists the files of the tests to use.
mutants mutants-mechanical check-targets check-without-fast check-without-models: export PROJECT := $(PROJECT)
mutants: export MISTAKES := $(call given,MISTAKES)
mutants: $(MARK)
	@tools/mutants/planted.sh $(BUILD)/mutants $(JOBS) "$$MISTAKES"

MUTATIONS = 300
MUTATION_SEED = 1
mutants-mechanical: $(MARK)
	@tools/mutants/mechanical.sh $(BUILD)/mechanical $(JOBS) $(MUTATIONS) $(MUTATION_SEED)

check-kernels: $(BUILD)/mhdref
	+@tools/checks/kernels.sh $(BUILD)

check-targets:
	@tools/checks/targets.sh

check-without-fast check-without-models: check-without-%: $(BUILD)/mhdref
	+@tools/checks/without_$*.sh $<

# The analyser's default of 225,000 states for each function takes three times as long.
ANALYSER = -Xclang -analyzer-config -Xclang max-nodes=75000
lint:
	$(call brief,clang-format)clang-format --dry-run --Werror $(SOURCES)
	$(call brief,clang-tidy)printf '%s\n' $(C_FILES) | xargs -P $(JOBS) -n 1 sh -c 'clang-tidy --quiet "$$@" -- $(LANGUAGE) $(ANALYSER) $(if $(FAST),-DMHDREF_FAST) 2>/dev/null' sh

format:
	$(call brief,clang-format)clang-format -i $(SOURCES)
