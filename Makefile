# SPDX-License-Identifier: GPL-2.0-only
# Builds the module alone on Debian 12. Each target first installs what it needs and lacks.
#
#   make            build/voip-fec, .venv   make lint       format, layer and static checks
#   make run        compare calls with      make format     rewrite sources in the house style
#                   and without FEC         make sanitize   the suites under ASan and UBSan
#   make test       the tests               make docs       build/html/index.html
#   make bench      every benchmark         make clean      remove what make created
#   make scratch/NAME    your own program, from scratch/NAME.cc
#   make fast            build-fast/voip-fec, on an ns-3 without asserts and logs (slow at first)
#   make figure-NAME     the figures and tables that NAME.py in utils/figures or utils/studies makes
#   make reproduce       the five papers' tables and figures; make studies, those of the studies
#   make calibrate       measure the estimated constants of Opus and AMR again (about 50 minutes)
#   make test-minimal    the suites, in a build with every optional library off
#   make test-listening  the tests that need PESQ, which it installs: read doc/how-to/speech.rst
#   make test-relations  the relations between runs, over many more random options
#   make fuzz            each parser under libFuzzer for FUZZ_SECONDS; FUZZ=NAME for just one
#   make record-runs, make record-release    see CONTRIBUTING.md
#   make test-packages   every way to pip install, also with the ns3 package (slow)

JOBS ?= $(shell nproc)
WERROR ?= OFF
SEED ?= 1
FUZZ_SECONDS ?= 300
SYSTEM_PYTHON ?= /usr/bin/python3

INSTALL := bash utils/install-packages.sh
PYTHON := .venv/bin/python
SAMPLES := utils/samples
BENCHMARKS := $(basename $(notdir $(wildcard utils/bench/bench-*.cc)))
CXX_FILES := $(wildcard $(foreach folder,model/* helper helper/* cli examples test test/* \
                                         utils/* python/* doc,\
                                  $(folder)/*.h $(folder)/*.cc))
NS3_LIBRARIES = $(filter-out %-test.so,$(wildcard /usr/lib/*/libns3-*.so))
CMAKE := cmake -S . -G Ninja --log-level=WARNING -DVOIP_WERROR=$(WERROR) \
         -DCMAKE_CXX_COMPILER_LAUNCHER="$$(command -v ccache)"
CTEST := ctest --parallel $(JOBS) --output-on-failure --no-tests=error --timeout 600
# Unoptimised builds run the suites alone, and leave out those that match SLOW_SUITES.
DEBUG_CTEST = $(CTEST) --label-regex suite $(if $(SLOW_SUITES),--exclude-regex '$(SLOW_SUITES)')

# Ninja runs the jobs. Two targets at once would race for apt's lock.
.NOTPARALLEL:
.PHONY: all run test test-packages check-python bench reproduce studies lint format sanitize \
        docs clean configure test-minimal test-listening test-relations record-runs record-release \
        calibrate figure-opus-fec fuzz bench-readers fast program figure-li-speed

all: program venv-run
	$(PYTHON) -m voipfec build

program: configure
	cmake --build build -j $(JOBS) --target voip-fec-program

run: configure
	cmake --build build -j $(JOBS) --target voip-fec-program voip-fec-compare
	build/voip-fec-compare

# The linker keeps only the ns-3 modules that the script uses.
scratch/%: scratch/%.cc program
	@echo Compiling $<
	@$(CXX) -std=c++17 -O1 -Wall -DNS3_LOG_ENABLE -DNS3_ASSERT_ENABLE $(CXXFLAGS) \
	    -Ibuild/include $< -o $@ -Lbuild -Wl,-rpath,'$$ORIGIN/../build' \
	    -Wl,--as-needed -lns3-voip-fec $(NS3_LIBRARIES)

fast:
	JOBS=$(JOBS) bash utils/build-fast-ns3.sh build-fast/ns-3 $(MODULES)
	$(CMAKE) -B build-fast -DCMAKE_PREFIX_PATH="$$(realpath build-fast/ns-3)" -DVOIP_DIAGNOSTICS=OFF
	cmake --build build-fast -j $(JOBS) --target voip-fec-program

test: packages-test configure check-python
	cmake --build build -j $(JOBS)
	$(CTEST) --test-dir build
	$(PYTHON) -m pytest

test-packages: all venv-test
	$(PYTHON) -m pytest -m packages

test-minimal: packages-build
	$(CMAKE) -B build-minimal -DVOIP_WITH_ALL=OFF -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=
	cmake --build build-minimal -j $(JOBS) --target voip-fec-test
	$(DEBUG_CTEST) --test-dir build-minimal

test-relations: packages-test all venv-test
	VOIP_RELATION_CASES=60 VOIP_RELATION_SEED=$(SEED) $(PYTHON) -m pytest test/python/program/test_relations.py

test-listening: packages-test all venv-test venv-listening
	$(PYTHON) -m pytest -m pesq

record-runs: packages-test all
	$(PYTHON) utils/release/seeded_runs.py

record-release: test venv-release
	$(PYTHON) utils/release/record_release.py

check-python: venv-run venv-test venv-docs
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check .
	$(PYTHON) -m mypy

bench: packages-bench all fast
	cmake --build build -j $(JOBS) --target benchmarks
	@status=0; for name in $(BENCHMARKS); do \
	    echo "== $$name"; build/$$name || status=1; \
	done; \
	echo "== bench_readers"; $(MAKE) --no-print-directory bench-readers || status=1; \
	for name in bench_builds bench_scenario bench_sweep; do \
	    echo "== $$name"; $(PYTHON) utils/bench/$$name.py || status=1; \
	done; exit $$status

bench-readers: packages-bench all
	PYTHONPATH=$(SAMPLES) $(PYTHON) utils/bench/bench_readers.py

reproduce: $(addprefix figure-,david assem apu amr huang li li-speed playout)

figure-li-speed: packages-bench all
	cmake --build build -j $(JOBS) --target bench-codes
	$(PYTHON) utils/figures/li-speed.py

studies: $(addprefix figure-,link-fec capacity cell-capacity networks break-even opus-fec)

# The check needs a program that has the new constants.
calibrate figure-opus-fec: export PYTHONPATH := utils/figures:utils/calibration
calibrate: packages-voices all
	$(PYTHON) utils/calibration/measuring.py
	$(PYTHON) utils/calibration/fitting.py
	cmake --build build -j $(JOBS) --target voip-fec-program
	$(PYTHON) utils/calibration/checking.py

figure-opus-fec: packages-voices all
	$(PYTHON) utils/calibration/opus_fec_study.py

lint: packages-lint configure check-python
	@echo clang-format; clang-format-14 --dry-run --Werror $(CXX_FILES)
	$(PYTHON) utils/check_includes.py
	@$(PYTHON) utils/check_std_headers.py $(CXX_FILES)
	$(PYTHON) utils/run_clang_tidy.py --jobs $(JOBS)

format: packages-lint venv-test
	@$(PYTHON) utils/check_std_headers.py --fix $(CXX_FILES)
	@echo clang-format; clang-format-14 -i $(CXX_FILES)
	$(PYTHON) -m ruff format .

sanitize: packages-build
	$(CMAKE) -B build-sanitize -DVOIP_SANITIZE=ON -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=-g1
	cmake --build build-sanitize -j $(JOBS) --target voip-fec-test
	$(DEBUG_CTEST) --test-dir build-sanitize

fuzz: packages-build packages-fuzz venv-test
	$(CMAKE) -B build-fuzz -DVOIP_FUZZ=ON -DVOIP_SANITIZE=ON -DVOIP_WERROR=OFF \
	    -DCMAKE_CXX_COMPILER=clang++-14 -DCMAKE_BUILD_TYPE=Debug \
	    -DCMAKE_CXX_FLAGS_DEBUG="-O1 -gline-tables-only"
	cmake --build build-fuzz -j $(JOBS) --target voip-fec-fuzz
	PYTHONPATH=$(SAMPLES) $(PYTHON) utils/fuzz/run_fuzzers.py --jobs $(JOBS) --seconds $(FUZZ_SECONDS) $(FUZZ)

# The reference is generated from the built library and its headers.
docs: packages-docs all venv-docs
	$(PYTHON) -m sphinx -q -W --keep-going -E -b html doc build/html
	doxygen doc/Doxyfile

# Only these score with PESQ, whose licence restricts use.
figure-li figure-neteq-listening figure-packet-time figure-stretching: venv-listening
figure-packet-time figure-stretching: packages-voices
figure-neteq-listening figure-stretching: venv-judges
figure-neteq figure-neteq-listening: packages-voices build/neteq-replay

build/neteq-replay: utils/neteq/replay.cc | packages-build packages-neteq
	@mkdir -p build
	$(CXX) -O1 -std=c++20 -Wall -DNDEBUG -DWEBRTC_POSIX -DWEBRTC_LINUX -isystem /usr/include/tg_owt $< \
	    -o $@ -ltg_owt $$(pkg-config --libs absl_strings absl_optional) -lpthread

figure-%: utils/figures/%.py packages-test all
	$(PYTHON) $<

figure-%: utils/studies/%.py packages-test all
	PYTHONPATH=utils/figures $(PYTHON) $<

clean:
	rm -rf build build-minimal build-sanitize build-fuzz build-fast .venv

configure: packages-build
	$(CMAKE) -B build

packages-test packages-lint: packages-%:
	@$(INSTALL) build python $*

packages-build packages-python packages-bench packages-voices packages-neteq \
    packages-fuzz packages-docs: packages-%:
	@$(INSTALL) $*

# A copy of the lists records what is installed, so pip runs only when they change.
VENVS := venv-run venv-test venv-docs venv-listening venv-judges venv-release
$(VENVS): LISTS = utils/packages/pip-$*.txt utils/packages/pip-pins.txt pyproject.toml
$(VENVS): venv-%: packages-python
	@cat $(LISTS) | cmp -s - .venv/installed-$* || { \
	    echo "Installing utils/packages/pip-$*.txt into .venv" && \
	    $(SYSTEM_PYTHON) -m venv .venv && \
	    $(PYTHON) -m pip install -q --disable-pip-version-check -r utils/packages/pip-$*.txt && \
	    cat $(LISTS) > .venv/installed-$*; }
