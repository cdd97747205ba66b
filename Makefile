# `make` builds the command and the library; `make check` runs the tests.
# The variables are in tools/make/settings.mk, and the other targets beside it.
include tools/make/settings.mk

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wvla -Wundef \
           -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wno-format-nonliteral -Wno-psabi
LANGUAGE = -std=c11 -D_XOPEN_SOURCE=700 -Iref -Itools -Itests $(INCLUDES)
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(ARCH) -ffp-contract=fast -fno-math-errno -fPIC \
          -fno-semantic-interposition $(CPPFLAGS) $(OPTIONS)
LINK = $(call brief,link $@)$(CC) $(OPTIONS) $(LDFLAGS) -o $@

# The fast engine is an option: without its folder, it and its tests are left out.
FAST := $(wildcard ref/fast/*.c)
SOURCES := $(sort $(shell find ref tools tests -name '*.[ch]' 2>/dev/null))
C_FILES := $(filter-out $(if $(FAST),,tests/unit/fast/%),$(filter %.c,$(SOURCES)))
# The objects of all the sources whose paths start in one of these ways.
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(foreach start,$(1),$(filter $(start)%,$(C_FILES))))
LIBRARY = $(call objects,ref/)
PROGRAM = $(call objects,tools/start/) $(LIBRARY)
COMMAND = $(call objects,tools/command/)

.PHONY: all clean
all: $(BUILD)/mhdref

$(BUILD)/mhdref: $(COMMAND) $(PROGRAM)
	$(LINK) $^ $(LDLIBS)

$(BUILD)/obj/%.o: %.c | $(MARK)
	@mkdir -p $(@D)
	$(call brief,compile $<)$(COMPILE) -MMD -MP -c -o $@ $<

$(BUILD)/obj/ref/run/engines.o: COMPILE += $(if $(FAST),-DMHDREF_FAST)

# The mark of a build folder lists the sources. When one goes, every program is linked again.
ifneq ($(C_FILES),$(shell cat $(MARK) 2>/dev/null))
.PHONY: $(MARK)
endif
$(MARK):
	@mkdir -p $(@D) && echo $(C_FILES) >$@
$(BUILD)/obj/ref/mhdref.o $(BUILD)/obj/ref/run/engines.o: $(MARK)

# Only what we made goes.
clean:
	$(call brief,clean $(BUILD))rm -rf $(addprefix $(BUILD)/,$(filter-out tests,$(BUILT)) $(addprefix tests/,all $(SUITES)))
	@rmdir $(BUILD)/tests $(BUILD) 2>/dev/null || true

include $(filter-out %/settings.mk,$(wildcard tools/make/*.mk))
-include $(wildcard $(C_FILES:%.c=$(BUILD)/obj/%.d))
