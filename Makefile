PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
C_FILES := $(wildcard csrc/*.c csrc/*/*.c)
BUILD_INPUTS := pyproject.toml setup.py csrc/build_ffi.py $(C_FILES) $(wildcard csrc/*.h csrc/*/*.h)

.PHONY: report test lint warnings bench clean
.NOTPARALLEL:

report: $(VENV)/built
	$(BIN)/pyverify verify

test: $(VENV)/built $(VENV)/with-test
	$(BIN)/pytest -q

lint: $(VENV)/built $(VENV)/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

warnings:
	for file in $(C_FILES); do \
		$(CC) -std=c11 -O3 -ffp-contract=off -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror \
			-c $$file -o /dev/null || exit 1; \
	done

bench: $(VENV)/built $(VENV)/with-bench
	$(BIN)/pytest -q -o addopts=--import-mode=importlib tests/benchmarks --benchmark-columns=min,median,rounds

clean:
	rm -rf $(VENV) build *.egg-info pyverify/kernels/*.so

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"pyverify needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/built: $(BUILD_INPUTS) | $(BIN)/pip
	$(INSTALL) --editable .
	touch $@

$(VENV)/with-%: pyproject.toml | $(VENV)/built
	$(INSTALL) --editable '.[$*]'
	touch $@
