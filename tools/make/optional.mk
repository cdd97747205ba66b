# Targets that use programs which mhdref itself does not need.
# For DOLFINx, as in PYTHON='micromamba run -n fenics python'.
export PYTHON ?= python3

$(BUILD)/mhdref-measure: $(call objects,tools/bench/) $(PROGRAM)
	$(LINK) $^ $(LDLIBS)

.PHONY: bench bench-steady check-vtk check-fenicsx check-install check-python check-slurm find-libraries lint-python
bench: $(BUILD)/mhdref $(BUILD)/mhdref-measure
	@tools/bench/bench.sh $(BUILD) '$(call given,SIZES,4 8 12)'

bench-steady: $(BUILD)/mhdref $(BUILD)/mhdref-measure
	@tools/bench/steady.sh $(BUILD) '$(call given,CELLS,16 10 10)'

check-vtk: all
	PYTHONPATH=tools/python MHDREF_LIBRARY=$(BUILD)/libmhdref.so $(PYTHON) -B tools/checks/vtk_reads.py $(BUILD)

check-fenicsx: $(BUILD)/mhdref
	tools/checks/fenicsx_ladder.sh $(BUILD)
	$(PYTHON) -B tools/checks/fenicsx_suspects.py $(BUILD)

check-install: dist
	+tools/checks/install.sh $(TARBALL)

# For pip, which shows nothing until a build ends: this fails at once.
find-libraries:
	printf '#include <%s>\n' gsl/gsl_version.h cblas.h | $(CC) $(INCLUDES) $(CPPFLAGS) $(OPTIONS) -E - >/dev/null

check-python:
	tools/checks/python_package.sh

check-slurm: $(BUILD)/mhdref $(BUILD)/mhdref-nightly
	tools/checks/slurm.sh $(BUILD)

PYTHON_FILES = $(sort $(shell find tools docs -name '*.py'))
lint-python: $(MARK)
	ruff check --config tools/checks/ruff.toml $(PYTHON_FILES)
	ruff format --check --config tools/checks/ruff.toml $(PYTHON_FILES)
	mypy --strict --ignore-missing-imports --config-file tools/checks/mypy.ini --cache-dir $(BUILD)/mypy $(PYTHON_FILES)
