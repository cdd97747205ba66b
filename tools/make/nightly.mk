# `make report` and `make nightly` run a suite's jobs and write its page; see docs/reports.md.
NIGHTLY = $(BUILD)/mhdref-nightly
# Paths reach the shell as variables, so they stay text.
PLACES = exported='$(foreach name,SUITE WORK OUT HISTORY,$(if $(call exported,$(name)),$(name)))' \
    default_suite=reports/$(firstword $(subst -, ,$@)).ini; . tools/nightly/places.sh
NIGHT = "$$night_suite" "$$night_work" "$$night_history" "$$night_out"

$(NIGHTLY): $(call objects,tools/nightly/) $(PROGRAM)
	$(LINK) $^ $(LDLIBS)

.PHONY: report nightly report-slurm nightly-slurm report-page nightly-page report-baseline nightly-baseline
report nightly: $(NIGHTLY) $(BUILD)/mhdref
	+@$(PLACES); jobs=$$($(NIGHTLY) begin "$$night_suite" "$$night_work") && \
	$(MAKE) --no-print-directory BUILD=$(BUILD) $$(printf 'job/%s ' $$jobs) && $(NIGHTLY) page $(NIGHT)

# A job that fails must not keep the others, or the page, from being made.
job/%:
	@$(NIGHTLY) job "$$night_suite" "$$night_work" $* || true

report-slurm nightly-slurm: $(NIGHTLY) $(BUILD)/mhdref
	@$(PLACES); tools/nightly/slurm.sh $(NIGHTLY) $(NIGHT)

report-page nightly-page: $(NIGHTLY) $(BUILD)/mhdref
	@$(PLACES); $(NIGHTLY) page $(NIGHT)

report-baseline nightly-baseline: $(NIGHTLY)
	@$(PLACES); $(NIGHTLY) pin "$$night_suite" "$$night_history"
