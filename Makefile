# See docs/development.md.
SHELL := /bin/bash
.SHELLFLAGS := -euo pipefail -c
.DELETE_ON_ERROR:

MVN := mvn -B -q -Dstyle.color=never
PYTHON := .venv/bin/python
export R_LIBS := $(CURDIR)/build/R

sources = $(shell find $(1) -type f -not -path '*/target/*' -not -path '*/__pycache__/*' -not -path '*.egg-info/*' -not -name '*.jar' -not -name '*.o' -not -name '*.so')
JAVA_SOURCES := pom.xml $(wildcard */pom.xml) $(call sources,$(wildcard */src/main))

.PHONY: build demo test lint test-java test-r test-python test-cross test-install format bench bench-jmh \
	accuracy coverage dist clean system-build system-test

build: build/r.stamp build/python.stamp

system-build:
	@scripts/install-system-packages build

system-test:
	@scripts/install-system-packages test

build/jars.stamp: $(JAVA_SOURCES) | system-build
	$(MVN) -Dmaven.test.skip=true package
	mkdir -p build r-package/inst/java py-bridge/src/localqr/_jars
	cp arrow-schemas/target/*-runtime.jar r-package/inst/java/localqr.jar
	cp py-bridge/target/*-runtime.jar py-bridge/src/localqr/_jars/localqr.jar
	touch $@

build/r.stamp: build/jars.stamp $(call sources,r-package/R r-package/src r-package/man r-package/DESCRIPTION r-package/NAMESPACE)
	mkdir -p build/R
	R CMD INSTALL --preclean --clean --library=build/R r-package >build/r-install.log 2>&1 || { cat build/r-install.log; exit 1; }
	touch $@

.venv/tools.stamp: requirements-dev.txt | system-build
	python3 -m venv .venv
	$(PYTHON) -m pip install -q -r requirements-dev.txt
	touch $@

build/python.stamp: build/jars.stamp .venv/tools.stamp $(call sources,py-bridge/src/localqr py-bridge/pyproject.toml)
	rm -rf py-bridge/build
	$(PYTHON) -m pip install -q --no-deps --no-build-isolation --force-reinstall ./py-bridge
	rm -rf py-bridge/build py-bridge/src/*.egg-info
	touch $@

demo: build
	Rscript examples/demo.R build/demo.png
