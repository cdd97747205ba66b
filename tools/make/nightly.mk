# `make report` and `make nightly` run a suite's jobs and write its page; see docs/reports.md.
NIGHTLY = $(BUILD)/mhdref-nightly
SUITE ?= reports/$(if $(filter report%,$(MAKECMDGOALS)),report,nightly).ini
HISTORY ?= results/history
# Paths reach the shell as variables, so they stay text.
export SUITE HISTORY WORK OUT GIGABYTES
NIGHT_PATHS = name=$$(basename "$$SUITE"); name=$${name%.*}; \
    export WORK="$${WORK:-results/nights/$$name}" OUT="$${OUT:-results/$$name}"; \
    export MHDREF_COMMIT=$${MHDREF_COMMIT:-$$(git describe --always --dirty 2>/dev/null)}

$(NIGHTLY): $(call objects,tools/nightly/*.c) $(LIBRARY)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)

.PHONY: report nightly report-slurm nightly-slurm report-page nightly-page report-baseline nightly-baseline
report nightly: $(NIGHTLY) $(BUILD)/mhdref
	+@$(NIGHT_PATHS); jobs=$$($(NIGHTLY) begin "$$SUITE" "$$WORK") && \
	$(MAKE) --no-print-directory $$(printf 'job/%s ' $$jobs) && \
	$(NIGHTLY) page "$$SUITE" "$$WORK" "$$HISTORY" "$$OUT"

# A job that fails must not keep the others, or the page, from being made.
job/%:
	@$(NIGHTLY) job "$$SUITE" "$$WORK" $* || true

report-slurm nightly-slurm: $(NIGHTLY) $(BUILD)/mhdref
	@$(NIGHT_PATHS); tools/nightly/slurm.sh $(NIGHTLY) "$$SUITE" "$$WORK" "$$HISTORY" "$$OUT"

report-page nightly-page: $(NIGHTLY)
	@$(NIGHT_PATHS); $(NIGHTLY) page "$$SUITE" "$$WORK" "$$HISTORY" "$$OUT"

report-baseline nightly-baseline: $(NIGHTLY)
	@$(NIGHTLY) pin "$$SUITE" "$$HISTORY"
