# See docs/development.md.
SHELL := /bin/bash
.SHELLFLAGS := -euo pipefail -c
.DELETE_ON_ERROR:

MVN := mvn -B -q -Dstyle.color=never
PYTHON := .venv/bin/python
# R runs a make of its own, which must not look for the job server of this one.
ALONE := env -u MAKEFLAGS -u MFLAGS
VERSION := $(shell sed -n 's/^Version: //p' r-package/DESCRIPTION)
export R_LIBS := $(CURDIR)/build/R
export LOCALQR_CACHE := $(CURDIR)/build/cache

sources = $(shell find $(1) -type f -not -path '*/target/*' -not -path '*/__pycache__/*' -not -path '*.egg-info/*' -not -name '*.jar' -not -name '*.o' -not -name '*.so')
LICENSES := LICENSE NOTICE LICENSE-THIRD-PARTY
JAVA_SOURCES := $(LICENSES) pom.xml $(wildcard */pom.xml) $(call sources,java-core/src/main arrow-schemas/src/main py-bridge/src/main)

.PHONY: build demo check test lint test-java test-r test-python test-slow format bench bench-groups bench-jmh spark \
	accuracy coverage dependence shapes tables interactions inference censoring real-tables distribution paper peers dist clean system-build system-test lint-java lint-hosts java-checks host-checks FORCE

build: build/r.stamp build/python.stamp build/localqr-script

system-build:
	@scripts/install-system-packages build

system-test:
	@scripts/install-system-packages test

build/jars.stamp: $(JAVA_SOURCES) | system-build
	$(MVN) -Dmaven.test.skip=true -pl py-bridge -am package
	mkdir -p build r-package/inst/java r-package/inst/licenses py-bridge/src/localqr/_jars
	cp $(LICENSES) r-package/inst/licenses
	cp arrow-schemas/target/*-$(VERSION)-runtime.jar r-package/inst/java/localqr.jar
	cp py-bridge/target/*-$(VERSION)-runtime.jar py-bridge/src/localqr/_jars/localqr.jar
	for folder in r-package/inst/java py-bridge/src/localqr/_jars; do cp arrow-schemas/src/main/jvm.options $$folder; done
	touch $@

build/r.stamp: build/jars.stamp $(call sources,r-package/R r-package/src r-package/man r-package/DESCRIPTION r-package/NAMESPACE)
	mkdir -p build/R
	$(ALONE) R CMD INSTALL --preclean --clean --library=build/R r-package >build/r-install.log 2>&1 || { cat build/r-install.log; exit 1; }
	touch $@

.venv/tools.stamp: requirements-dev.txt | system-build
	python3 -m venv .venv
	$(PYTHON) -m pip install -q --no-compile -r requirements-dev.txt
	touch $@

build/python.stamp: build/jars.stamp .venv/tools.stamp $(call sources,py-bridge/src/localqr py-bridge/pyproject.toml)
	rm -rf py-bridge/build
	$(PYTHON) -m pip install -q --no-deps --no-build-isolation --force-reinstall ./py-bridge
	rm -rf py-bridge/build py-bridge/src/*.egg-info
	touch $@

build/localqr-script: build/jars.stamp $(call sources,graal-scripts/src/main) graal-scripts/localqr-script
	rm -rf build/graal graal-scripts/target/dependency
	$(MVN) -Dmaven.test.skip=true -pl graal-scripts -am package
	mv graal-scripts/target/dependency build/graal
	cp graal-scripts/target/localqr-graal-$(VERSION).jar build/graal
	cp graal-scripts/localqr-script $@

# PySpark is large, so only the targets that need it install it.
.venv/pyspark.stamp: .venv/tools.stamp | build/python.stamp
	$(PYTHON) -m pip install -q --no-compile pyspark==4.3.0
	touch $@

build/spark-jar.stamp: build/localqr-script $(call sources,spark/src/main)
	$(MVN) -Dmaven.test.skip=true -pl spark -am package
	cp spark/target/*-$(VERSION)-runtime.jar spark/python/localqr_spark/localqr-spark.jar
	touch $@

build/spark.stamp: build/spark-jar.stamp build/python.stamp .venv/pyspark.stamp $(call sources,spark/python/localqr_spark) spark/python/pyproject.toml
	$(PYTHON) -m pip install -q --no-deps --no-build-isolation --force-reinstall ./spark/python
	rm -rf spark/python/build spark/python/*.egg-info
	touch $@

spark: build/spark.stamp

demo: build/r.stamp
	Rscript examples/demo.R build/demo.png

# Linters and tests

PYTHON_CODE := py-bridge graal-scripts/src spark/python examples tests

check: | system-build
	$(MVN) test -pl java-core -Dtest='Architecture*,RecordedAnswers*,StoredRq*,Laws*,*Stage*,Cache*,FitStore*'

# Steps run side by side only where no two of them use Maven or pip at once.
test: | system-test
	$(MAKE) -j2 build/maven.stamp build spark
	$(MAKE) -j2 java-checks host-checks
	@echo "All checks passed."

java-checks:
	$(MAKE) lint-java
	$(MAKE) test-java

host-checks:
	$(MAKE) lint-hosts
	$(MAKE) test-r
	$(MAKE) test-python

lint: lint-hosts lint-java

lint-java: | system-build
	$(MVN) spotless:check

lint-hosts: build spark | system-test
	.venv/bin/ruff check $(PYTHON_CODE)
	.venv/bin/ruff format --check $(PYTHON_CODE)
	.venv/bin/mypy py-bridge/src py-bridge/setup.py graal-scripts/src/main/resources spark/python/localqr_spark examples/*.py
	cc -std=c99 -fsyntax-only -Wall -Wextra -Wpedantic -Werror $$(R CMD config --cppflags) r-package/src/*.c
	$(ALONE) Rscript scripts/lint.R

# A clean compile, with Error Prone and NullAway.
test-java: | system-test
	rm -rf */target/*classes tests/jmh/target
	scripts/fail-on-java-warnings mvn -B -Dstyle.color=never -Plint test

# With an empty repository, the check does not look for CRAN. It shares the processors with other
# checks, so it does not judge times. It runs on OpenBLAS, as conda's R does, and the other tests on the machine's BLAS.
test-r: dist build/openblas | system-test
	mkdir -p build/no-cran/src/contrib && touch build/no-cran/src/contrib/PACKAGES
	echo 'options(repos = c(CRAN = "file://$(CURDIR)/build/no-cran"))' >build/no-cran/profile.R
	cd build && _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false R_LIBS= \
		_R_CHECK_EXAMPLE_TIMING_THRESHOLD_=Inf _R_CHECK_EXAMPLE_TIMING_CPU_TO_ELAPSED_THRESHOLD_=1000 \
		R_LD_LIBRARY_PATH="$(CURDIR)/build/openblas:$$(R RHOME)/lib" \
		R_PROFILE_USER="$(CURDIR)/build/no-cran/profile.R" $(ALONE) R CMD check --as-cran --no-manual ../dist/localqr_*.tar.gz
	tail -n 4 build/localqr.Rcheck/tests/testthat.Rout
	! grep -E '(NOTE|WARNING|ERROR)$$' build/localqr.Rcheck/00check.log | grep -vE '^Status|CRAN incoming|future file timestamps'

build/openblas: | system-test
	scripts/unpack-openblas $@

# The long tests come first, so that none is left to run alone at the end.
test-python: build dist build/openblas | system-test
	$(ALONE) $(PYTHON) -m pytest -q -n 3 --dist load --maxschedchunk 1 --durations=8 -m 'not slow' tests py-bridge/tests

test-slow: build dist | system-test
	$(ALONE) $(PYTHON) -m pytest -q -n 2 -m slow tests

format: build
	$(MVN) spotless:apply
	.venv/bin/ruff check -q --fix $(PYTHON_CODE) || true
	.venv/bin/ruff format -q $(PYTHON_CODE)
	Rscript -e 'roxygen2::roxygenise("r-package", load_code = "source")'

# Packages

dist: build/dist.stamp build/maven.stamp

build/dist.stamp: build/r.stamp build/spark.stamp $(call sources,r-package/tests r-package/vignettes r-package/java) | system-test
	rm -rf dist/localqr* build/stage py-bridge/src/*.egg-info
	mkdir -p dist build/stage
	$(PYTHON) -m build -q --no-isolation --outdir dist py-bridge
	$(PYTHON) -m build -q --no-isolation --wheel --outdir dist spark/python
	rm -rf spark/python/build spark/python/*.egg-info
	cp -R r-package build/stage/localqr
	tar -c $(LICENSES) pom.xml {java-core,arrow-schemas}/{pom.xml,src/main} | tar -x -C build/stage/localqr/java
	cd build/stage && rm -r localqr/tools localqr/configure* && $(ALONE) R CMD build localqr >/dev/null && mv *.tar.gz ../../dist
	touch $@

build/maven.stamp: build/spark-jar.stamp $(if $(URL),FORCE)
	rm -rf dist/maven build/m2
	scripts/private-maven-repository build/m2
	$(MVN) -Pdist -Dmaven.repo.local=$(CURDIR)/build/m2 $(if $(URL),-Dlocalqr.url=$(URL) -Dlocalqr.scm=scm:git:$(URL)) \
		-Dmaven.test.skip=true -Dmaven.install.skip=true -Dmdep.skip=true -pl '!tests/jmh' -DaltDeploymentRepository=dist::file:$(CURDIR)/dist/maven deploy
	touch $@

# Studies

.venv/peers.stamp: requirements-bench.txt .venv/tools.stamp
	$(PYTHON) -m pip install -q -r requirements-bench.txt
	touch $@

# A usual install compiles Python's modules, and ours does not.
bench: build/r.stamp build/python.stamp .venv/peers.stamp
	@scripts/install-system-packages forest
	PYTHONDONTWRITEBYTECODE= PYTHONPYCACHEPREFIX=$(CURDIR)/build/pycache Rscript tests/bench/bench.R $(PARTS)

bench-groups: build/spark.stamp
	$(PYTHON) tests/bench/groups.py
	$(PYTHON) tests/bench/executors.py

bench-jmh: | system-build
	$(MVN) -Dmaven.test.skip=true -pl tests/jmh -am package
	java -cp tests/jmh/target/*-$(VERSION)-runtime.jar org.openjdk.jmh.Main | sed -n '/^Benchmark  /,$$p'

accuracy: build/r.stamp
	Rscript tests/studies/accuracy.R

coverage: build/r.stamp
	Rscript tests/studies/coverage.R

dependence: build/r.stamp
	Rscript tests/studies/dependence.R

shapes: build/r.stamp
	Rscript tests/studies/shapes.R

tables: build/r.stamp | system-test
	Rscript tests/studies/tables.R $(PARTS)

interactions: build/r.stamp
	Rscript tests/studies/interactions.R $(PARTS)

inference: build/r.stamp
	Rscript tests/studies/inference.R $(PARTS)

censoring: build/r.stamp
	Rscript tests/studies/censoring.R $(PARTS)

real-tables: build/r.stamp
	Rscript tests/studies/real_tables.R

distribution: build/r.stamp
	@scripts/install-system-packages forest
	Rscript tests/studies/distribution.R $(PARTS)

paper: build/r.stamp build/python.stamp | system-test
	Rscript tests/studies/paper/study.R build/paper $(SAMPLES)
	Rscript tests/studies/paper/applications.R build/paper

build/peers-r.stamp: tests/studies/peers/packages.txt
	@command -v micromamba >/dev/null || { echo "make peers needs micromamba on the PATH, to install qgam and cobs" \
		"from conda-forge. See https://mamba.readthedocs.io" >&2; exit 1; }
	rm -rf build/peers-r
	micromamba create -y -q -p "$(CURDIR)/build/peers-r" --override-channels -c conda-forge -f $<
	touch $@

# This R must not see the libraries of the machine's R. With one thread, qgam's time limit means the same everywhere.
peers: build/peers-r.stamp
	set -f; R_LIBS= R_LIBS_USER=NULL R_LIBS_SITE=NULL OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 \
		build/peers-r/bin/Rscript --vanilla tests/studies/peers/record.R build/peers $(PARTS)

clean:
	rm -rf build dist */target tests/jmh/target r-package/inst py-bridge/src/localqr/_jars
