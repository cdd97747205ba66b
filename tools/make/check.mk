# The four suites: one program for each folder of tests/.
SUITES = unit charge energy mms
SUPPORT = $(call objects,tests/support/*.c)

.SECONDEXPANSION:
$(SUITES:%=$(BUILD)/tests/%): $(BUILD)/tests/%: $$(call objects,tests/$$*/*.c) $(SUPPORT) $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(shell pkg-config --libs check) $(LDLIBS)

.PHONY: check
check: $(SUITES:%=$(BUILD)/tests/%)
	for suite in $^; do $$suite || exit 1; done
