# The variables that a user may set. Shells, conda and clusters export the same names for their own
# ends, so an exported value serves only if it makes sense here.
exported = $(filter environment%,$(origin $(1)))
say = $(if $(filter 0,$(MAKELEVEL)),$(shell echo 'make: $(1)' >&2))
ignore = $(call say,the exported $(1) is ignored: $(2))$(eval override undefine $(1))
without = $(if $(2),$(call without,$(subst $(firstword $(2)),,$(1)),$(wordlist 2,99,$(2))),$(1))
entries = $(notdir $(wildcard $(1)/* $(1)/.[!.]*))

# All that we make at the top of BUILD.
BUILT = .mhdref-build obj tests mhdref mhdref-nightly mhdref-measure mhdref-fuzz mhdref-$(VERSION).tar.gz \
    libmhdref.a libmhdref.so libmhdref.so.0 check check-full sanitize sanitize.log coverage coverage.log fuzz \
    kernels untuned mutants mechanical bench mypy linters step_case suspects.csv
VERSION := $(shell sed -n 's/.*MHDREF_VERSION "\(.*\)"/\1/p' ref/mhdref.h)
MARK = $(BUILD)/.mhdref-build
# A folder of release 0.1.0 has no mark.
is_ours = $(wildcard $(MARK) $(foreach in,. sanitize coverage fuzz,$(BUILD)/$(in)/obj/ref/mhdref.o))
is_foreign = $(if $(is_ours),,$(call entries,$(BUILD)))
is_unusable = $(or $(filter-out 1,$(words $(value BUILD))), \
    $(strip $(foreach mark,* ? [ ; & | < > : $$ ` ' " \ %,$(findstring $(mark),$(value BUILD)))))

ifneq ($(call exported,BUILD),)
ifneq ($(or $(is_unusable),$(filter $(build_alias),$(BUILD))),)
$(call ignore,BUILD,it is not meant as a folder for make)
else ifneq ($(is_foreign)$(filter-out $(BUILT),$(call entries,$(BUILD))),)
$(call ignore,BUILD,$(BUILD) holds files that we did not make)
else
$(call say,the build is in $(BUILD) as the exported BUILD asks)
endif
endif
BUILD ?= build
ifneq ($(is_unusable),)
$(error BUILD must be a path without blanks or marks of the shell)
else ifneq ($(and $(filter-out build,$(BUILD)),$(is_foreign)),)
$(error BUILD=$(BUILD) holds files that we did not make: name a new or empty folder)
endif

# ARCH= builds a binary that also runs on other processors.
$(if $(and $(call exported,ARCH),$(filter-out -%,$(ARCH))),$(call ignore,ARCH,it is no option of a compiler))
ARCH ?= -march=native

# An exported CFLAGS adds to ours, but can make the build neither slow nor blind to NaN.
CFLAGS ?= -O3 -g
OVERRULED = -O% -march=% -mtune=% -ffast-math -ffinite-math-only -funsafe-math-optimizations
ifneq ($(call exported,CFLAGS),)
OPTIONS = -O3 -g $(filter-out $(OVERRULED),$(CFLAGS))
$(if $(filter-out -O3,$(filter $(OVERRULED),$(CFLAGS))), \
    $(call say,the exported CFLAGS does not choose the optimization: give CFLAGS or ARCH after make for that))
else
OPTIONS = $(CFLAGS)
$(if $(filter -O2 -O3,$(lastword $(filter -O%,$(CFLAGS)))),,$(call say,CFLAGS has no -O3: this build will be slow))
endif

$(if $(and $(call exported,JOBS),$(if $(JOBS),$(call without,$(JOBS),0 1 2 3 4 5 6 7 8 9),empty)), \
    $(call ignore,JOBS,it is no number))
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)

# As in `make check ONLY=tests/charge`.
$(if $(and $(call exported,ONLY),$(ONLY)),$(call say,the exported ONLY narrows the tests))
ONLY ?=

# OpenBLAS, and not GSL's own slow CBLAS, serves GSL. Libraries outside the system's folders are
# found again at run time.
PKG_CONFIG ?= pkg-config
package = $(shell $(PKG_CONFIG) $(1) $(2) 2>/dev/null || echo $(3))
INCLUDES := $(patsubst -I%,-isystem %,$(call package,--cflags,openblas) $(call package,--cflags,gsl))
FOUND := $(call package,--libs,openblas,-lopenblas) $(filter-out -lgslcblas -lm,$(call package,--libs,gsl,-lgsl))
RUN_PATH = -Wl,-rpath,%
LDLIBS = $(FOUND) $(patsubst -L%,$(RUN_PATH),$(filter-out -L/usr/lib%,$(filter -L%,$(FOUND)))) -lm -pthread

# What a copy of the project needs.
PROJECT = $(wildcard Makefile README.md CHANGELOG.md CITATION.cff LICENSE* pyproject.toml ref tests tools cases docs python \
    reports .ci .clang-format .clang-tidy .gitignore)
