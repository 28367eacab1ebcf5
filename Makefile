# Every target does the set-up it needs. See docs/developers/contributing.md.

BIN := .venv/bin
WINE := xvfb-run -a --server-args='-screen 0 1280x800x24' $(BIN)/python packaging/wine.py

# No built-in rules, and no race between apt, pip and the tests.
.SUFFIXES:
.NOTPARALLEL:
.PHONY: help setup run test check benchmark pins dist bundle check-wheel check-git check-bundle
.PHONY: wine windows-bundle check-windows test-windows test-oldest

help:
	@echo 'make run        open the window (ARGS=FILE opens a corpus)'
	@echo 'make test       run the tests (ARGS goes to pytest)'
	@echo 'make check      check style, types and layers'
	@echo 'make benchmark  measure speed and accuracy (ARGS goes to the benchmarks)'
	@echo 'make setup      only make .venv'
	@echo 'make pins       write the versions in .venv to packaging/constraints.txt'
	@echo 'make dist       build the sdist and the wheel in dist/'
	@echo 'make bundle     build the bundle that needs no Python in dist/'
	@echo 'make check-wheel, check-git or check-bundle: install that way elsewhere, and try it'
	@echo 'make windows-bundle, check-windows or test-windows: the same for Windows, under Wine'
	@echo 'make test-oldest  run the tests with the oldest dependencies that pyproject.toml allows'

setup:
	@sh packaging/python-environment.sh

run: setup
	@if sh packaging/has-display.sh; then \
		$(BIN)/python packaging/system_libraries.py run && exec $(BIN)/gi-desktop $(ARGS); \
	else \
		sh packaging/run-headless.sh $(ARGS); \
	fi

test: setup
	@$(BIN)/python packaging/system_libraries.py test
	QT_QPA_PLATFORM=offscreen $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile $(ARGS)

check: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: setup
	@$(BIN)/python packaging/system_libraries.py benchmark
	$(BIN)/python -m tests.benchmarks $(ARGS)

dist: setup
	$(BIN)/python packaging/build_dist.py

bundle: dist
	@$(BIN)/python packaging/system_libraries.py bundle
	$(BIN)/python packaging/build_bundle.py

check-wheel: dist
check-bundle: bundle
check-wheel check-git check-bundle: setup
	@$(BIN)/python packaging/system_libraries.py test
	$(BIN)/python packaging/check_install.py $(@:check-%=%)

wine: setup
	@$(BIN)/python packaging/system_libraries.py wine

windows-bundle: dist wine
	$(WINE) packaging/build_bundle.py

check-windows: windows-bundle
	$(WINE) packaging/check_install.py bundle

# In a worker, so that a test which crashes does not end the run.
test-windows: wine
	$(WINE) -m pytest -n 1 $(ARGS)

test-oldest: setup
	@$(BIN)/python packaging/system_libraries.py test
	$(BIN)/python packaging/oldest_versions.py -n auto --maxprocesses 4 --dist loadfile $(ARGS)

pins:
	$(BIN)/python -m pip list --format=freeze --exclude-editable \
		--exclude pip --exclude setuptools --exclude torch > packaging/constraints.txt
