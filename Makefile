# `make` builds the command and the library; `make check` runs the tests.
# The other targets are in tools/make/.
BUILD ?= build
# ARCH= builds a binary that also runs on other processors.
ARCH ?= -march=native
CFLAGS ?= -O3 -g
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wvla -Wundef \
           -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wno-format-nonliteral -Wno-psabi
LANGUAGE = -std=c11 -D_XOPEN_SOURCE=700 -Iref -Itools -Itests
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(ARCH) -ffp-contract=fast -fno-math-errno -fPIC \
          -fno-semantic-interposition $(CPPFLAGS) $(CFLAGS)
# OpenBLAS stands first, so that it, and not GSL's own slow CBLAS, serves GSL.
LDLIBS = -lopenblas -lgsl -lm

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard $(1)))
LIBRARY = $(call objects,ref/*.c ref/*/*.c)
COMMAND = $(call objects,tools/command/*.c)

.PHONY: all clean
all: $(BUILD)/mhdref

$(BUILD)/mhdref: $(COMMAND) $(LIBRARY)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -MMD -MP -c -o $@ $<

clean:
	rm -rf $(BUILD)

include $(wildcard tools/make/*.mk)
-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d)
