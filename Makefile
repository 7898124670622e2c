# Needs only Python 3.11 or later. Everything is installed into .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test quick lint lock

run: .venv/installed
	$(BIN)/tariff-audit refresh --keep-going

test: lint
	$(BIN)/pytest -n 2 --dist loadfile

# The rules and the readers, without servers, browsers or data folders. It takes about a minute.
quick: .venv/installed-dev
	$(BIN)/pytest -n 2 --dist loadfile tests/calc tests/test_reasoning_cases.py \
		$(addprefix tests/extractors/,indices orders structure tabular text)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Pins the newest versions that pyproject.toml allows.
lock: .venv/installed
	$(BIN)/uv pip compile --quiet --universal --upgrade --no-header --no-annotate \
		--python-version 3.11 --all-extras pyproject.toml --output-file constraints.txt

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt uv

# Without compiled bytecode, Prefect's first start takes half a minute.
INSTALL := $(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python --constraint constraints.txt
# An editable install leaves the project's own code out of that.
COMPILE := $(BIN)/python -m compileall -q calc extractors flows tariffaudit warehouse

.venv/installed: pyproject.toml constraints.txt | $(BIN)/uv
	$(INSTALL) --editable .
	$(COMPILE)
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/uv
	$(INSTALL) --editable '.[dev,ocr,dask]'
	$(COMPILE)
	@touch $@ .venv/installed
