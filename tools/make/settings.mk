# The variables that a user may set, after `make`. Shells, conda and clusters export the same names
# for their own ends, so exported ones do not count. CC, CPPFLAGS, LDFLAGS, PKG_CONFIG and DESTDIR
# mean the same to all, and count either way.
BUILD = build
PREFIX = /usr/local
# ARCH= builds a binary that also runs on other processors.
ARCH = -march=native
JOBS := $(shell getconf _NPROCESSORS_ONLN)
# As in `make check ONLY=tests/charge`.
ONLY =
# V=1 shows each command in full.
V =
unexport BUILD PREFIX ARCH JOBS V

# The value that $(1) was given after `make`, or else $(2). An exported value stays as it is, for
# the commands of a user's suite.
given = $(if $(findstring command,$(origin $(1))),$($(1)),$(2))
OPTIONS = $(call given,CFLAGS,-O3 -g)

# In front of a command, it prints the line $(1) in its place; with `make -s`, nothing.
SILENT = $(findstring s,$(firstword -$(MAKEFLAGS)))
brief = $(if $(filter 1,$(V)),,$(if $(SILENT),,$(info $(1)))@)

VERSION := $(shell sed -n 's/.*MHDREF_VERSION "\(.*\)"/\1/p' ref/mhdref.h)

# All that we make at the top of BUILD, and all that `make clean` removes.
BUILT = .mhdref-build obj tests mhdref mhdref-nightly mhdref-measure mhdref-fuzz mhdref-$(VERSION).tar.gz \
    libmhdref.a libmhdref.so libmhdref.so.0 check check-full sanitize sanitize.log coverage coverage.log fuzz \
    kernels untuned mutants mechanical bench mypy linters step_case suspects.csv
MARK = $(BUILD)/.mhdref-build
SHELL_MARKS = * ? [ ; & | < > : $$ ` ' " \ %
ifneq ($(words $(value BUILD))$(strip $(foreach mark,$(SHELL_MARKS),$(findstring $(mark),$(value BUILD)))),1)
$(error BUILD must be a path without blanks or marks of the shell)
else ifneq ($(if $(wildcard $(MARK))$(filter build,$(BUILD)),,$(wildcard $(BUILD)/* $(BUILD)/.[!.]*)),)
$(error BUILD=$(BUILD) holds files that we did not make: name a new or empty folder)
endif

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
