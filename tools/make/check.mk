# build/tests/all holds every test; build/tests/SUITE holds those of one folder of tests/.
# The suites with the longest tests stand first, so that the workers finish together.
SUITES = mms energy charge oracle cli unit
SUPPORT = $(call objects,tests/support/ tools/nightly/run_value tools/command/progress)
TEST_OBJECTS = $(call objects,$(SUITES:%=tests/%/))
CHECK_INCLUDES := $(filter -I%,$(call package,--cflags,check))
TEST_LIBS = -Wl,--wrap=calloc,--wrap=free $(shell $(PKG_CONFIG) --libs check) $(LDLIBS)

$(BUILD)/tests/all: $(TEST_OBJECTS) $(SUPPORT) $(PROGRAM)
	@mkdir -p $(@D)
	$(LINK) $^ $(TEST_LIBS)

.SECONDEXPANSION:
$(SUITES:%=$(BUILD)/tests/%): $(BUILD)/tests/%: $$(call objects,tests/$$*/) $(SUPPORT) $(PROGRAM)
	@mkdir -p $(@D)
	$(LINK) $^ $(TEST_LIBS)

# The tests spend their time in the library, and compile three times as fast this way.
$(BUILD)/obj/tests/%.o: COMPILE += -O1 $(CHECK_INCLUDES)

.PHONY: test-programs check check-full
test-programs: $(BUILD)/tests/all $(BUILD)/mhdref $(BUILD)/mhdref-nightly $(BUILD)/libmhdref.so

PARALLEL = --no-print-directory -s $(if $(findstring -j,$(MAKEFLAGS)),,-j$(JOBS))
check check-full:
	@$(MAKE) $(PARALLEL) test-programs
	@mkdir -p $(BUILD)/$@
	OPENBLAS_NUM_THREADS=1 $(BUILD)/tests/all --jobs $(JOBS) --out $(BUILD)/$@ \
	    $(if $(filter check-full,$@),--full) $(ONLY)
