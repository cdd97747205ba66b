# `make report` and `make nightly` run a suite's jobs and write its page; see docs/reports.md.
NIGHTLY = $(BUILD)/mhdref-nightly
NIGHTS = report nightly report-slurm nightly-slurm report-page nightly-page report-baseline nightly-baseline \
    nightly-publish
# Paths reach the shell as variables, so they stay text. places.sh fills in those that are empty.
$(NIGHTS): export night_suite = $(or $(call given,SUITE),reports/$(firstword $(subst -, ,$@)).ini)
$(NIGHTS): export night_work = $(call given,WORK)
$(NIGHTS): export night_out = $(call given,OUT)
$(NIGHTS): export night_history = $(call given,HISTORY)
# A night that was meant for another suite or history would be green for the wrong reason.
PLACES = $(foreach name,SUITE HISTORY,$(if $(filter environment,$(origin $(name))), \
    echo 'make: the exported $(name) does not count; give it after make' >&2;)) . tools/nightly/places.sh
NIGHT = "$$night_suite" "$$night_work" "$$night_history" "$$night_out"

$(NIGHTLY): $(call objects,tools/nightly/) $(PROGRAM)
	$(LINK) $^ $(LDLIBS)

.PHONY: $(NIGHTS) current-report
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

# reports/current is a night's page with its SVG figures alone.
current-report:
	+@$(MAKE) --no-print-directory nightly
	@$(MAKE) --no-print-directory nightly-publish

nightly-publish:
	@$(PLACES); tools/nightly/publish.sh "$$night_out" reports/current
